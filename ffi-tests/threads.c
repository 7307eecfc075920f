/* Cancellation, progress, and loads beside each other. */
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>
#include <sched.h>

#include "support.h"

static pthread_t spawn(void *(*work)(void *), void *argument) {
  pthread_t thread;
  CHECK(pthread_create(&thread, NULL, work, argument) == 0);
  return thread;
}

static void join(pthread_t thread) { CHECK(pthread_join(thread, NULL) == 0); }

/* A document that never ends, so only cancellation can end its load. */
static ptrdiff_t read_for_ever(void *context, void *buffer, size_t capacity) {
  static const char record[] = "<rdf:Description rdf:about='e:s' e:p='o'/>\n";
  const char **rest = context;
  if (**rest == '\0') *rest = record;
  size_t count = strlen(*rest) < capacity ? strlen(*rest) : capacity;
  memcpy(buffer, *rest, count);
  *rest += count;
  return (ptrdiff_t)count;
}

static void *cancel_after_the_first_triple(void *loader) {
  while (count_of(loader, RDFBULK_COUNT_TRIPLES) == 0) sched_yield();
  CHECK_NUMBER(count_of(loader, RDFBULK_COUNT_BYTES_TOTAL), RDFBULK_UNKNOWN);
  CHECK_OK(rdfbulk_loader_cancel(loader));
  return NULL;
}

static void another_thread_cancels_an_endless_load(void) {
  const char *rest = RDF_START;
  rdfbulk_input input = {.size = sizeof input, .read = read_for_ever, .context = &rest};
  rdfbulk_options *options = small_batches();
  rdfbulk_loader *loader = start(&input, 1, options);
  pthread_t canceller = spawn(cancel_after_the_first_triple, loader);
  rdfbulk_sink nothing = {.size = sizeof nothing};
  CHECK_NUMBER(rdfbulk_loader_run(loader, &nothing, NULL), RDFBULK_CODE_CANCELLED);
  join(canceller);
  CHECK_NUMBER(count_of(loader, RDFBULK_COUNT_DOCUMENTS), 0);
  rdfbulk_loader_free(loader);
  rdfbulk_options_free(options);
}

static int cancel_from_inside(void *context, const rdfbulk_batch *batch) {
  const rdfbulk_batch *next = batch;
  CHECK_NUMBER(rdfbulk_loader_next(context, &next, NULL), RDFBULK_CODE_INVALID_ARGUMENT);
  CHECK(!next);
  CHECK_OK(rdfbulk_loader_cancel(context));
  return 0;
}

static void a_callback_may_cancel_but_not_take_batches(const text *document) {
  rdfbulk_input input = buffer_input("d", document->data);
  rdfbulk_options *options = small_batches();
  rdfbulk_loader *loader = start(&input, 1, options);
  rdfbulk_sink sink = {.size = sizeof sink, .context = loader, .batch = cancel_from_inside};
  CHECK_NUMBER(rdfbulk_loader_run(loader, &sink, NULL), RDFBULK_CODE_CANCELLED);
  CHECK(count_of(loader, RDFBULK_COUNT_TRIPLES) < MANY);
  rdfbulk_loader_free(loader);
  rdfbulk_options_free(options);
}

typedef struct {
  rdfbulk_loader *loader;
  uint64_t bytes, triples;
} progress;

static int follow(void *context, const rdfbulk_batch *batch) {
  progress *last = context;
  uint64_t bytes = count_of(last->loader, RDFBULK_COUNT_BYTES_DONE);
  CHECK(last->bytes <= bytes && bytes <= count_of(last->loader, RDFBULK_COUNT_BYTES_TOTAL));
  last->bytes = bytes;
  last->triples += batch->triple_count;
  CHECK_NUMBER(count_of(last->loader, RDFBULK_COUNT_TRIPLES), last->triples);
  return 0;
}

static void progress_rises_to_the_total(const text *document) {
  rdfbulk_input inputs[] = {buffer_input("a", document->data), buffer_input("b", RDF(""))};
  uint64_t total = inputs[0].length + inputs[1].length;
  rdfbulk_options *options = small_batches();
  progress last = {.loader = start(inputs, 2, options)};
  CHECK_NUMBER(count_of(last.loader, RDFBULK_COUNT_BYTES_TOTAL), total);
  rdfbulk_sink sink = {.size = sizeof sink, .context = &last, .batch = follow};
  CHECK_OK(rdfbulk_loader_run(last.loader, &sink, NULL));
  CHECK_NUMBER(count_of(last.loader, RDFBULK_COUNT_BYTES_DONE), total);
  CHECK_NUMBER(last.triples, MANY);

  /* It is too late to cancel. */
  CHECK_OK(rdfbulk_loader_cancel(last.loader));
  CHECK_OK(rdfbulk_loader_run(last.loader, &sink, NULL));
  rdfbulk_loader_free(last.loader);
  rdfbulk_options_free(options);
}

typedef struct {
  pthread_t owner;
  rdfbulk_input inner;
  size_t triples;
} job;

static ptrdiff_t read_on_owner(void *context, void *buffer, size_t capacity) {
  job *self = context;
  CHECK(pthread_equal(pthread_self(), self->owner));
  return self->inner.read(self->inner.context, buffer, capacity);
}

static int count_on_owner(void *context, const rdfbulk_batch *batch) {
  job *self = context;
  CHECK(pthread_equal(pthread_self(), self->owner));
  self->triples += batch->triple_count;
  return 0;
}

static void *load_on_this_thread(void *argument) {
  const text *document = argument;
  stream source = {.data = document->data, .left = document->length, .step = 999};
  job self = {.owner = pthread_self(), .inner = stream_input("d", &source)};
  rdfbulk_input input = {.size = sizeof input, .read = read_on_owner, .context = &self};
  rdfbulk_sink sink = {.size = sizeof sink, .context = &self, .batch = count_on_owner};
  rdfbulk_options *options = small_batches();
  CHECK_OK(rdfbulk_load(&input, 1, options, &sink, NULL));
  CHECK_NUMBER(self.triples, MANY);
  rdfbulk_options_free(options);
  return NULL;
}

static void two_loads_run_at_once_each_calling_back_on_its_own_thread(text *document) {
  pthread_t other = spawn(load_on_this_thread, document);
  load_on_this_thread(document);
  join(other);
}

static void *check_and_release(void *batch) {
  check_batch(batch);
  rdfbulk_batch_release(batch);
  return NULL;
}

static void a_batch_is_shared_with_another_thread(void) {
  rdfbulk_input input = buffer_input("d", RDF("<e:a/>"));
  rdfbulk_loader *loader = start(&input, 1, NULL);
  const rdfbulk_batch *batch;
  CHECK_OK(rdfbulk_loader_next(loader, &batch, NULL));
  pthread_t other = spawn(check_and_release, (void *)rdfbulk_batch_retain(batch));
  check_and_release((void *)batch);
  rdfbulk_loader_free(loader);
  join(other);
}

int main(void) {
  text document = records(MANY);
  another_thread_cancels_an_endless_load();
  a_callback_may_cancel_but_not_take_batches(&document);
  progress_rises_to_the_total(&document);
  two_loads_run_at_once_each_calling_back_on_its_own_thread(&document);
  a_batch_is_shared_with_another_thread();
  free(document.data);
  return 0;
}
