/* A small store of triples and their graph names in LMDB.
 *
 * Terms are the keys that rdfbulk's sorted graph uses: http://example.org/a, _:label, "text"@en.
 * Ids are stored with their highest byte first, so that LMDB's byte order is their order.
 *
 *   terms           id -> term
 *   ids             the start of a term -> the ids of all terms that start so
 *   spo, pos, osp   three ids, and in a named graph the id of its name -> nothing
 *
 * A function that fails prints why and ends the process, which abandons the transaction. */
#ifndef STORE_H
#define STORE_H

#include <lmdb.h>
#include <rdfbulk.h>

enum { ID_SIZE = 8, INDEX_COUNT = 3 };

typedef struct {
  MDB_env *environment;
  MDB_txn *transaction;
  MDB_cursor *terms, *ids;
  /* Index n starts at position n of a triple: SPO, POS, OSP. */
  MDB_cursor *indexes[INDEX_COUNT];
} store;

/* store.c */
void die(const char *message);
void check_lmdb(int code);
/* The error is passed by its address, so that the call which sets it can be the first argument. */
void check_rdfbulk(rdfbulk_code code, rdfbulk_error **error);
int print_warning(void *context, const rdfbulk_error *warning);
/* Options that keep the graph names of N-Quads and TriG. */
rdfbulk_options *keeping_graph_names(void);
void write_id(uint64_t id, unsigned char *bytes);
uint64_t read_id(const unsigned char *bytes);
/* Opens a store to read it, or makes an empty one to fill it. */
store store_open(const char *directory, bool fills);
void store_commit(store *self);
/* With `is_last`, the term or triple must be greater than all before it, and is only appended.
 * `graph` is RDFBULK_NO_ID for the default graph, which comes before the others. */
void store_add_term(store *self, uint64_t id, rdfbulk_key term, bool is_last);
void store_add_triple(store *self, int index, const uint64_t ids[3], uint64_t graph, bool is_last);
/* RDFBULK_NO_ID if the store does not have the term. */
uint64_t store_find_id(store *self, rdfbulk_key term);
rdfbulk_key store_find_term(store *self, uint64_t id);

/* from_graph.c and from_batches.c */
void fill_from_graph(store *self, const rdfbulk_input *inputs, size_t count);
void fill_from_batches(store *self, const rdfbulk_input *inputs, size_t count);

/* match.c: prints the triples that have these terms and this graph name. "?" stands for any. */
void print_matches(store *self, char *const pattern[3], const char *graph);

#endif
