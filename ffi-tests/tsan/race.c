/* A deliberate data race between the sinks of two loads, which ThreadSanitizer has to report. */
#include <pthread.h>

#include "../support.h"

static size_t triples;

static int count_without_a_lock(void *context, const rdfbulk_batch *batch) {
  (void)context;
  triples += batch->triple_count;
  return 0;
}

static void *load_and_count(void *document) {
  rdfbulk_input input = buffer_input("d", document);
  rdfbulk_sink sink = {.size = sizeof sink, .batch = count_without_a_lock};
  CHECK_OK(rdfbulk_load(&input, 1, NULL, &sink, NULL));
  return NULL;
}

int main(void) {
  text document = records(10 * MANY);
  pthread_t other;
  CHECK(pthread_create(&other, NULL, load_and_count, document.data) == 0);
  load_and_count(document.data);
  CHECK(pthread_join(other, NULL) == 0);
  free(document.data);
  return 0;
}
