/* Fills the store from plain batches, for comparison. Each term of a batch is looked up once, and
 * each triple is inserted into the three indexes. */
#include <stdlib.h>
#include <string.h>

#include "store.h"

typedef struct {
  store *store;
  uint64_t next_id;
  /* The term that is being spelled. */
  char *text;
  size_t length, capacity;
} filler;

static void append_bytes(filler *self, const char *bytes, size_t length) {
  if (self->length + length >= self->capacity) {
    self->capacity = 2 * (self->length + length) + 1;
    if (!(self->text = realloc(self->text, self->capacity))) die("out of memory");
  }
  memcpy(self->text + self->length, bytes, length);
  self->length += length;
}

static void append(filler *self, const char *text) { append_bytes(self, text, strlen(text)); }

static void spell_literal(filler *self, const rdfbulk_batch *batch, const rdfbulk_term *term) {
  append(self, "\"");
  append_bytes(self, term->text, term->length);
  append(self, "\"");
  if (term->language) {
    append(self, "@");
    append(self, term->language);
    if (term->direction != RDFBULK_DIRECTION_NONE)
      append(self, term->direction == RDFBULK_DIRECTION_LTR ? "--ltr" : "--rtl");
  } else if (term->datatype != RDFBULK_NO_INDEX) {
    const char *datatype = batch->terms[term->datatype].text;
    if (strcmp(datatype, "http://www.w3.org/2001/XMLSchema#string") == 0) return;
    append(self, "^^<");
    append(self, datatype);
    append(self, ">");
  }
}

/* Spells a term as the sorted graph does. */
static void spell(filler *self, const rdfbulk_batch *batch, uint32_t index) {
  const rdfbulk_term *term = &batch->terms[index];
  if (term->kind == RDFBULK_TERM_LITERAL) {
    spell_literal(self, batch, term);
  } else if (term->kind == RDFBULK_TERM_TRIPLE) {
    rdfbulk_triple triple = batch->triple_terms[term->triple];
    const uint32_t parts[3] = {triple.subject, triple.predicate, triple.object};
    append(self, "<<( ");
    for (int i = 0; i < 3; i++) {
      spell(self, batch, parts[i]);
      append(self, " ");
    }
    append(self, ")>>");
  } else {
    if (term->kind == RDFBULK_TERM_BLANK) append(self, "_:");
    append_bytes(self, term->text, term->length);
  }
}

/* `known` has the id of each term of the batch that has been looked up. */
static uint64_t find_or_add(filler *self, const rdfbulk_batch *batch, uint32_t index, uint64_t *known) {
  if (known[index] != RDFBULK_NO_ID) return known[index];
  self->length = 0;
  spell(self, batch, index);
  rdfbulk_key term = {self->text, self->length};
  uint64_t id = store_find_id(self->store, term);
  if (id == RDFBULK_NO_ID) store_add_term(self->store, id = self->next_id++, term, false);
  return known[index] = id;
}

static int on_batch(void *context, const rdfbulk_batch *batch) {
  filler *self = context;
  uint64_t *known = malloc((batch->term_count + 1) * sizeof *known);
  if (!known) die("out of memory");
  for (size_t i = 0; i < batch->term_count; i++) known[i] = RDFBULK_NO_ID;
  for (size_t i = 0; i < batch->triple_count; i++) {
    rdfbulk_triple triple = batch->triples[i];
    const uint32_t terms[3] = {triple.subject, triple.predicate, triple.object};
    /* S P O S P, so that each index finds its three ids side by side. */
    uint64_t ids[5];
    for (int position = 0; position < 5; position++)
      ids[position] = find_or_add(self, batch, terms[position % 3], known);
    uint32_t name = batch->graphs ? batch->graphs[i] : RDFBULK_NO_INDEX;
    uint64_t graph = name == RDFBULK_NO_INDEX ? RDFBULK_NO_ID : find_or_add(self, batch, name, known);
    for (int index = 0; index < INDEX_COUNT; index++)
      store_add_triple(self->store, index, &ids[index], graph, false);
  }
  free(known);
  return 0;
}

void fill_from_batches(store *target, const rdfbulk_input *inputs, size_t count) {
  filler self = {.store = target};
  rdfbulk_sink sink = {
      .size = sizeof sink, .context = &self, .batch = on_batch, .warning = print_warning};
  rdfbulk_error *error;
  rdfbulk_options *options = keeping_graph_names();
  check_rdfbulk(rdfbulk_load(inputs, count, options, &sink, &error), &error);
  rdfbulk_options_free(options);
  free(self.text);
}
