/* Fills a triple store in LMDB, and answers triple patterns from it. store.h has the tables. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "store.h"

static const char USAGE[] =
    "usage: lmdb-store fill STORE INPUT...           makes the directory STORE, by appending\n"
    "       lmdb-store fill-unsorted STORE INPUT...  the same from plain batches, by inserting\n"
    "       lmdb-store match STORE S P O [GRAPH]     each is '?' or a term, such as '\"a\"@en'\n";

static void fill(const char *directory, char *const *paths, size_t count, bool sorts) {
  rdfbulk_input *inputs = calloc(count, sizeof *inputs);
  if (!inputs) die("out of memory");
  for (size_t i = 0; i < count; i++)
    inputs[i] = (rdfbulk_input){.size = sizeof *inputs, .path = paths[i]};
  store self = store_open(directory, true);
  (sorts ? fill_from_graph : fill_from_batches)(&self, inputs, count);
  store_commit(&self);
  free(inputs);
}

int main(int argc, char **argv) {
  const char *command = argc >= 4 ? argv[1] : "";
  if (strcmp(command, "fill") == 0 || strcmp(command, "fill-unsorted") == 0) {
    fill(argv[2], argv + 3, (size_t)argc - 3, strcmp(command, "fill") == 0);
  } else if (strcmp(command, "match") == 0 && (argc == 6 || argc == 7)) {
    store self = store_open(argv[2], false);
    print_matches(&self, argv + 3, argc == 7 ? argv[6] : "?");
    store_commit(&self);
    if (fflush(stdout) != 0 || ferror(stdout)) die("cannot write the answers");
  } else {
    fputs(USAGE, stderr);
    return 2;
  }
  return 0;
}
