/* Load-wide IRI ids and their look-up. */
#include "support.h"

/* The subjects of `records`, and their predicate. */
#define IRIS (MANY + 1)

typedef struct {
  rdfbulk_loader *loader;
  bool seen[IRIS];
} census;

static int look_up_each_iri(void *context, const rdfbulk_batch *batch) {
  census *self = context;
  check_batch(batch);
  for (size_t i = 0; i < batch->term_count; i++) {
    const rdfbulk_term *term = &batch->terms[i];
    if (term->kind != RDFBULK_TERM_IRI) continue;
    CHECK(term->id < IRIS);
    self->seen[term->id] = true;
    uint64_t id;
    CHECK_OK(rdfbulk_loader_find_id(self->loader, term->text, term->length, &id));
    CHECK_NUMBER(id, term->id);
    char iri[32];
    size_t length;
    CHECK_OK(rdfbulk_loader_find_iri(self->loader, id, iri, sizeof iri, &length));
    CHECK_TEXT(iri, term->text);
    CHECK_NUMBER(length, term->length);
  }
  return 0;
}

static void a_short_buffer_is_told_the_length(const rdfbulk_loader *loader) {
  uint64_t id;
  size_t length;
  char buffer[] = "?????";
  CHECK_OK(rdfbulk_loader_find_id(loader, "e:p and more", 3, &id));
  CHECK_OK(rdfbulk_loader_find_iri(loader, id, NULL, 0, &length));
  CHECK_NUMBER(length, 3);
  CHECK_OK(rdfbulk_loader_find_iri(loader, id, buffer, 3, &length));
  CHECK(length == 3 && memcmp(buffer, "\0????", 5) == 0);
  CHECK_OK(rdfbulk_loader_find_iri(loader, id, buffer, 4, &length));
  CHECK(length == 3 && memcmp(buffer, "e:p\0?", 5) == 0);
}

static void what_was_not_met_is_not_found(const rdfbulk_loader *loader) {
  uint64_t id = 0;
  size_t length;
  CHECK_OK(rdfbulk_loader_find_id(loader, "e:other", 7, &id));
  CHECK_NUMBER(id, RDFBULK_NO_ID);
  CHECK_OK(rdfbulk_loader_find_id(loader, "\xFF", 1, &id));
  CHECK_NUMBER(id, RDFBULK_NO_ID);
  CHECK_NUMBER(rdfbulk_loader_find_iri(loader, IRIS, NULL, 0, &length), RDFBULK_CODE_INVALID_ARGUMENT);
  CHECK_NUMBER(rdfbulk_loader_find_iri(loader, RDFBULK_NO_ID, NULL, 0, &length),
               RDFBULK_CODE_INVALID_ARGUMENT);
}

static void ids_are_dense_and_hold_across_batches_and_documents(void) {
  static census self;
  text document = records(MANY), shorter = records(MANY / 10);
  rdfbulk_input inputs[] = {buffer_input("a", document.data), buffer_input("b", shorter.data)};
  rdfbulk_options *options = small_batches();
  CHECK_OK(rdfbulk_options_set_number(options, RDFBULK_OPTION_DICTIONARY, 1, NULL));
  self.loader = start(inputs, 2, options);
  rdfbulk_sink sink = {.size = sizeof sink, .context = &self, .batch = look_up_each_iri};
  CHECK_OK(rdfbulk_loader_run(self.loader, &sink, NULL));
  for (size_t id = 0; id < IRIS; id++) CHECK(self.seen[id]);
  CHECK_NUMBER(count_of(self.loader, RDFBULK_COUNT_IRIS), IRIS);

  a_short_buffer_is_told_the_length(self.loader);
  what_was_not_met_is_not_found(self.loader);
  rdfbulk_loader_free(self.loader);
  rdfbulk_options_free(options);
  free(document.data);
  free(shorter.data);
}

static void there_is_no_dictionary_by_default(void) {
  rdfbulk_input input = buffer_input("d", RDF("<e:a/>"));
  rdfbulk_loader *loader = start(&input, 1, NULL);
  const rdfbulk_batch *batch;
  CHECK_OK(rdfbulk_loader_next(loader, &batch, NULL));
  CHECK_NUMBER(batch->terms[batch->triples[0].predicate].id, RDFBULK_NO_ID);
  CHECK_NUMBER(count_of(loader, RDFBULK_COUNT_IRIS), 0);
  uint64_t id;
  CHECK_NUMBER(rdfbulk_loader_find_id(loader, "e:a", 3, &id), RDFBULK_CODE_INVALID_ARGUMENT);
  rdfbulk_batch_release(batch);
  rdfbulk_loader_free(loader);
}

int main(void) {
  ids_are_dense_and_hold_across_batches_and_documents();
  there_is_no_dictionary_by_default();
  return 0;
}
