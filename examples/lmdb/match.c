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

static void print_triple(store *self, int index, const unsigned char *ids) {
  for (int position = 0; position < 3; position++) {
    int column = (position + 3 - index) % 3;
    rdfbulk_key term = store_find_term(self, read_id(ids + column * ID_SIZE));
    fwrite(term.text, 1, term.length, stdout);
    putchar(position < 2 ? ' ' : '\n');
  }
}

void print_matches(store *self, char *const pattern[3]) {
  bool is_given[3];
  for (int i = 0; i < 3; i++) is_given[i] = strcmp(pattern[i], "?") != 0;
  int index = 0;
  for (int other = 1; other < INDEX_COUNT; other++)
    if (given_at_start(is_given, other) > given_at_start(is_given, index)) index = other;

  unsigned char start[3 * ID_SIZE] = {0};
  int given = given_at_start(is_given, index);
  for (int column = 0; column < given; column++) {
    const char *term = pattern[(index + column) % 3];
    uint64_t id = store_find_id(self, (rdfbulk_key){term, strlen(term)});
    if (id == RDFBULK_NO_ID) return;
    write_id(id, start + column * ID_SIZE);
  }

  MDB_val key = {sizeof start, start}, nothing;
  int code = mdb_cursor_get(self->indexes[index], &key, &nothing, MDB_SET_RANGE);
  while (code == MDB_SUCCESS && memcmp(key.mv_data, start, (size_t)given * ID_SIZE) == 0) {
    print_triple(self, index, key.mv_data);
    code = mdb_cursor_get(self->indexes[index], &key, &nothing, MDB_NEXT);
  }
  if (code != MDB_NOTFOUND) check_lmdb(code);
}
