/* Stopping early, and what outlives what. */
#include "support.h"

/* Notes the first letter of each callback, and stops in the one that is named. */
typedef struct {
  char stop_in;
  text calls;
} stopper;

static int note(void *context, char callback) {
  stopper *self = context;
  text_add(&self->calls, "%c", callback);
  return callback == self->stop_in ? -7 : 0;
}

static int on_batch(void *context, const rdfbulk_batch *batch) { return (void)batch, note(context, 'B'); }
static int on_warning(void *context, const rdfbulk_error *w) { return (void)w, note(context, 'w'); }
static int on_begin(void *context, const rdfbulk_document *d) { return (void)d, note(context, 'b'); }

static int on_triples(void *context, const rdfbulk_batch *batch, const rdfbulk_span *span) {
  return (void)batch, (void)span, note(context, 't');
}

static int on_end(void *context, const rdfbulk_document *document, const rdfbulk_error *error) {
  return (void)document, (void)error, note(context, 'e');
}

static void any_callback_stops_the_load_at_once(void) {
  static const char *const expected[] = {"B", "Bw", "Bwb", "Bwbt", "Bwbte"};
  rdfbulk_input inputs[] = {buffer_input("a", RDF("<e:a rdf:about='e:a b'/>")),
                            buffer_input("b", RDF("<e:a/>"))};
  rdfbulk_options *options = options_of(RDFBULK_OPTION_ORDERED, 1, 0);
  for (size_t i = 0; i < LENGTH(expected); i++) {
    stopper self = {.stop_in = expected[i][i]};
    rdfbulk_sink sink = {sizeof sink, &self, on_batch, on_warning, on_begin, on_triples, on_end};
    rdfbulk_loader *loader = start(inputs, 2, options);
    rdfbulk_error *error;
    CHECK_NUMBER(rdfbulk_loader_run(loader, &sink, &error), RDFBULK_CODE_CANCELLED);
    CHECK(strstr(rdfbulk_error_cause(error), "-7") && !rdfbulk_error_document(error));
    CHECK_NUMBER(rdfbulk_loader_run(loader, &sink, NULL), RDFBULK_CODE_CANCELLED);
    CHECK_TEXT(self.calls.data, expected[i]);
    rdfbulk_error_free(error);
    rdfbulk_loader_free(loader);
    free(self.calls.data);
  }
  rdfbulk_options_free(options);
}

static void a_loader_is_freed_in_mid_load(void) {
  text document = records(MANY);
  rdfbulk_options *options = small_batches();
  for (int taken = 0; taken < 3; taken++) {
    stream source = {.data = document.data, .left = document.length, .step = 100};
    rdfbulk_input inputs[] = {buffer_input("a", document.data), stream_input("b", &source)};
    rdfbulk_loader *loader = start(inputs, 2, options);
    for (int i = 0; i < taken; i++) {
      const rdfbulk_batch *batch;
      CHECK_OK(rdfbulk_loader_next(loader, &batch, NULL));
      CHECK(batch);
      rdfbulk_batch_release(batch);
    }
    size_t left = source.left;
    rdfbulk_loader_free(loader);
    CHECK_NUMBER(source.left, left);
    CHECK(taken > 0 || left == document.length);
  }
  rdfbulk_options_free(options);
  free(document.data);
}

static void a_batch_outlives_its_loader_and_its_input(void) {
  text document = {0}, name = {0};
  text_add(&document, RDF_START "<rdf:Description rdf:about='e:a b' e:p='kept'/>");
  text_add(&name, "gone");
  rdfbulk_input input = buffer_input(name.data, document.data);
  rdfbulk_loader *loader = start(&input, 1, NULL);
  free(name.data);
  const rdfbulk_batch *batch;
  CHECK_OK(rdfbulk_loader_next(loader, &batch, NULL));
  rdfbulk_loader_free(loader);
  memset(document.data, '?', document.length);
  free(document.data);

  check_batch(batch);
  CHECK(batch->triple_count == 1 && batch->span_count == 1 && batch->warning_count == 1);
  CHECK_TEXT(batch->terms[batch->triples[0].object].text, "kept");
  CHECK_TEXT(batch->spans[0].document->name, "gone");
  CHECK(strstr(rdfbulk_error_message(batch->spans[0].error), "[truncated]"));
  CHECK(strstr(rdfbulk_error_message(batch->warnings[0]), "[invalid-iri]"));
  rdfbulk_batch_release(batch);
}

typedef struct {
  const rdfbulk_batch *batches[MANY];
  size_t count;
} shelf;

static int keep(void *context, const rdfbulk_batch *batch) {
  shelf *kept = context;
  CHECK(kept->count < LENGTH(kept->batches));
  kept->batches[kept->count++] = rdfbulk_batch_retain(batch);
  return 0;
}

static void retained_batches_are_not_used_again(void) {
  static shelf kept;
  text document = records(MANY);
  rdfbulk_input input = buffer_input("d", document.data);
  rdfbulk_options *options = small_batches();
  rdfbulk_sink sink = {.size = sizeof sink, .context = &kept, .batch = keep};
  CHECK_OK(rdfbulk_load(&input, 1, options, &sink, NULL));
  rdfbulk_options_free(options);
  free(document.data);

  size_t number = MANY;
  CHECK(kept.count > 1);
  while (kept.count > 0) {
    const rdfbulk_batch *batch = kept.batches[--kept.count];
    kept.batches[kept.count] = NULL;
    for (size_t i = batch->triple_count; i-- > 0;)
      CHECK_NUMBER(strtoul(batch->terms[batch->triples[i].object].text, NULL, 10), --number);
    rdfbulk_batch_release(batch);
  }
  CHECK_NUMBER(number, 0);
}

int main(void) {
  any_callback_stops_the_load_at_once();
  a_loader_is_freed_in_mid_load();
  a_batch_outlives_its_loader_and_its_input();
  retained_batches_are_not_used_again();
  return 0;
}
