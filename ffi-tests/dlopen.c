/* Usage: dlopen LIBRARY
 * Opens the library as a plug-in, loads a document and closes it again, on threads that end later. */
#include <dlfcn.h>
#include <pthread.h>
#include <rdfbulk.h>
#include <stdio.h>
#include <string.h>

static int count(void *context, const rdfbulk_batch *batch) {
  *(size_t *)context += batch->triple_count;
  return 0;
}

/* Returns NULL, or what went wrong. */
static void *use_plug_in(void *path) {
  void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
  if (!library) return "dlopen failed";
  rdfbulk_code (*load)(const rdfbulk_input *, size_t, const rdfbulk_options *, const rdfbulk_sink *,
                       rdfbulk_error **);
  void *symbol = dlsym(library, "rdfbulk_load");
  if (!symbol) return "dlsym failed";
  memcpy(&load, &symbol, sizeof load);

  static const char document[] = "<e:a xmlns:e='e:' e:p='o'/>";
  size_t triples = 0;
  rdfbulk_input input = {.size = sizeof input, .data = document, .length = sizeof document - 1};
  rdfbulk_sink sink = {.size = sizeof sink, .context = &triples, .batch = count};
  if (load(&input, 1, NULL, &sink, NULL) != RDFBULK_OK || triples != 2) return "the load failed";
  return dlclose(library) == 0 ? NULL : "dlclose failed";
}

int main(int argc, char **argv) {
  void *failure = argc == 2 ? NULL : "name the library";
  for (int round = 0; round < 3 && !failure; round++) {
    pthread_t thread;
    if (pthread_create(&thread, NULL, use_plug_in, argv[1]) || pthread_join(thread, &failure))
      failure = "there is no thread";
  }
  if (failure) fprintf(stderr, "%s\n", (char *)failure);
  return failure != NULL;
}
