#include "store.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* LMDB's keys are short, so `ids` holds only this much of a term. */
enum { LONGEST_KEY = 200 };

/* Address space only: the file grows as it is filled. */
static const size_t MAP_SIZE = (size_t)1 << (sizeof(size_t) > 4 ? 38 : 30);

void die(const char *message) {
  fprintf(stderr, "error: %s\n", message);
  exit(1);
}

void check_lmdb(int code) {
  if (code != MDB_SUCCESS) die(mdb_strerror(code));
}

void check_rdfbulk(rdfbulk_code code, rdfbulk_error **error) {
  if (code != RDFBULK_OK) die(rdfbulk_error_message(*error));
}

int print_warning(void *context, const rdfbulk_error *warning) {
  (void)context;
  fprintf(stderr, "warning: %s\n", rdfbulk_error_message(warning));
  return 0;
}

rdfbulk_options *keeping_graph_names(void) {
  rdfbulk_error *error;
  rdfbulk_options *options = rdfbulk_options_new();
  check_rdfbulk(rdfbulk_options_set_text(options, RDFBULK_OPTION_NAMED_GRAPHS, "keep", &error), &error);
  return options;
}

void write_id(uint64_t id, unsigned char *bytes) {
  for (int i = 0; i < ID_SIZE; i++) bytes[i] = (unsigned char)(id >> (56 - 8 * i));
}

uint64_t read_id(const unsigned char *bytes) {
  uint64_t id = 0;
  for (int i = 0; i < ID_SIZE; i++) id = id << 8 | bytes[i];
  return id;
}

static MDB_cursor *open_table(store *self, const char *name, unsigned flags) {
  MDB_dbi table;
  MDB_cursor *cursor;
  check_lmdb(mdb_dbi_open(self->transaction, name, flags, &table));
  check_lmdb(mdb_cursor_open(self->transaction, table, &cursor));
  return cursor;
}

store store_open(const char *directory, bool fills) {
  if (fills && mkdir(directory, 0777) != 0)
    die(errno == EEXIST ? "the store's directory exists already" : strerror(errno));
  store self;
  unsigned access = fills ? 0 : MDB_RDONLY, create = fills ? MDB_CREATE : 0;
  check_lmdb(mdb_env_create(&self.environment));
  check_lmdb(mdb_env_set_maxdbs(self.environment, 2 + INDEX_COUNT));
  check_lmdb(mdb_env_set_mapsize(self.environment, MAP_SIZE));
  check_lmdb(mdb_env_open(self.environment, directory, access, 0666));
  check_lmdb(mdb_txn_begin(self.environment, NULL, access, &self.transaction));
  self.terms = open_table(&self, "terms", create);
  self.ids = open_table(&self, "ids", create | MDB_DUPSORT);
  const char *names[INDEX_COUNT] = {"spo", "pos", "osp"};
  for (int i = 0; i < INDEX_COUNT; i++) self.indexes[i] = open_table(&self, names[i], create);
  return self;
}

void store_commit(store *self) {
  mdb_cursor_close(self->terms);
  mdb_cursor_close(self->ids);
  for (int i = 0; i < INDEX_COUNT; i++) mdb_cursor_close(self->indexes[i]);
  check_lmdb(mdb_txn_commit(self->transaction));
  mdb_env_close(self->environment);
}

static MDB_val start_of(rdfbulk_key term) {
  return (MDB_val){term.length < LONGEST_KEY ? term.length : LONGEST_KEY, (void *)term.text};
}

void store_add_term(store *self, uint64_t id, rdfbulk_key term, bool is_last) {
  unsigned char bytes[ID_SIZE];
  write_id(id, bytes);
  MDB_val number = {ID_SIZE, bytes}, text = {term.length, (void *)term.text};
  check_lmdb(mdb_cursor_put(self->terms, &number, &text, MDB_APPEND));
  MDB_val start = start_of(term);
  int code = mdb_cursor_put(self->ids, &start, &number, is_last ? MDB_APPEND : 0);
  /* The term before this one starts in the same way. */
  if (code == MDB_KEYEXIST) code = mdb_cursor_put(self->ids, &start, &number, MDB_APPENDDUP);
  check_lmdb(code);
}

void store_add_triple(store *self, int index, const uint64_t ids[3], uint64_t graph, bool is_last) {
  unsigned char bytes[4 * ID_SIZE];
  for (int i = 0; i < 3; i++) write_id(ids[i], bytes + i * ID_SIZE);
  write_id(graph, bytes + 3 * ID_SIZE);
  MDB_val key = {(graph == RDFBULK_NO_ID ? 3 : 4) * ID_SIZE, bytes}, nothing = {0, bytes};
  check_lmdb(mdb_cursor_put(self->indexes[index], &key, &nothing, is_last ? MDB_APPEND : 0));
}

static bool is_term(store *self, uint64_t id, rdfbulk_key term) {
  rdfbulk_key known = store_find_term(self, id);
  return known.length == term.length && memcmp(known.text, term.text, term.length) == 0;
}

uint64_t store_find_id(store *self, rdfbulk_key term) {
  if (term.length == 0) return RDFBULK_NO_ID;
  MDB_val start = start_of(term), number;
  int code = mdb_cursor_get(self->ids, &start, &number, MDB_SET);
  for (; code == MDB_SUCCESS; code = mdb_cursor_get(self->ids, &start, &number, MDB_NEXT_DUP)) {
    uint64_t id = read_id(number.mv_data);
    if (term.length < LONGEST_KEY || is_term(self, id, term)) return id;
  }
  if (code != MDB_NOTFOUND) check_lmdb(code);
  return RDFBULK_NO_ID;
}

rdfbulk_key store_find_term(store *self, uint64_t id) {
  unsigned char bytes[ID_SIZE];
  write_id(id, bytes);
  MDB_val number = {ID_SIZE, bytes}, text;
  check_lmdb(mdb_cursor_get(self->terms, &number, &text, MDB_SET));
  return (rdfbulk_key){text.mv_data, text.mv_size};
}
