/* Answers a triple pattern. Whichever terms are given, one of the three indexes starts with them. */
#include <stdio.h>
#include <string.h>

#include "store.h"

/* How many of an index's leading positions are given. */
static int given_at_start(const bool is_given[3], int index) {
  int count = 0;
  while (count < 3 && is_given[(index + count) % 3]) count++;
  return count;
}

static uint64_t find_id(store *self, const char *term) {
  return store_find_id(self, (rdfbulk_key){term, strlen(term)});
}

static void print_term(store *self, const char *before, uint64_t id) {
  rdfbulk_key term = store_find_term(self, id);
  fputs(before, stdout);
  fwrite(term.text, 1, term.length, stdout);
}

static void print_triple(store *self, int index, const unsigned char *ids, uint64_t graph) {
  for (int position = 0; position < 3; position++) {
    int column = (position + 3 - index) % 3;
    print_term(self, position > 0 ? " " : "", read_id(ids + column * ID_SIZE));
  }
  if (graph != RDFBULK_NO_ID) print_term(self, " ", graph);
  putchar('\n');
}

void print_matches(store *self, char *const pattern[3], const char *graph) {
  bool is_any_graph = strcmp(graph, "?") == 0;
  uint64_t wanted_graph = find_id(self, graph);
  if (!is_any_graph && wanted_graph == RDFBULK_NO_ID) return;

  bool is_given[3];
  for (int i = 0; i < 3; i++) is_given[i] = strcmp(pattern[i], "?") != 0;
  int index = 0;
  for (int other = 1; other < INDEX_COUNT; other++)
    if (given_at_start(is_given, other) > given_at_start(is_given, index)) index = other;

  unsigned char start[3 * ID_SIZE] = {0};
  int given = given_at_start(is_given, index);
  for (int column = 0; column < given; column++) {
    uint64_t id = find_id(self, pattern[(index + column) % 3]);
    if (id == RDFBULK_NO_ID) return;
    write_id(id, start + column * ID_SIZE);
  }

  MDB_val key = {sizeof start, start}, nothing;
  int code = mdb_cursor_get(self->indexes[index], &key, &nothing, MDB_SET_RANGE);
  while (code == MDB_SUCCESS && memcmp(key.mv_data, start, (size_t)given * ID_SIZE) == 0) {
    const unsigned char *ids = key.mv_data;
    uint64_t name = key.mv_size > sizeof start ? read_id(ids + sizeof start) : RDFBULK_NO_ID;
    if (is_any_graph || name == wanted_graph) print_triple(self, index, ids, name);
    code = mdb_cursor_get(self->indexes[index], &key, &nothing, MDB_NEXT);
  }
  if (code != MDB_NOTFOUND) check_lmdb(code);
}
