/* Fills the store from the sorted graph. Everything comes once and in order, so it is appended. */
#include "store.h"

static rdfbulk_graph *load_graph(const rdfbulk_input *inputs, size_t count) {
  rdfbulk_error *error;
  rdfbulk_options *options = keeping_graph_names();
  check_rdfbulk(rdfbulk_options_set_number(options, RDFBULK_OPTION_SORT, 1, &error), &error);
  rdfbulk_loader *loader;
  check_rdfbulk(rdfbulk_loader_start(inputs, count, options, &loader, &error), &error);
  rdfbulk_sink sink = {.size = sizeof sink, .warning = print_warning};
  check_rdfbulk(rdfbulk_loader_run(loader, &sink, &error), &error);
  rdfbulk_graph *graph;
  check_rdfbulk(rdfbulk_loader_graph(loader, &graph, &error), &error);
  rdfbulk_loader_free(loader);
  rdfbulk_options_free(options);
  return graph;
}

/* NULL at the end, where it frees the cursor. */
static const rdfbulk_block *next_block(rdfbulk_cursor *cursor) {
  rdfbulk_error *error;
  const rdfbulk_block *block;
  check_rdfbulk(rdfbulk_cursor_next(cursor, &block, &error), &error);
  if (!block) rdfbulk_cursor_free(cursor);
  return block;
}

void fill_from_graph(store *self, const rdfbulk_input *inputs, size_t count) {
  rdfbulk_graph *graph = load_graph(inputs, count);
  rdfbulk_error *error;
  rdfbulk_cursor *cursor;
  const rdfbulk_block *block;

  check_rdfbulk(rdfbulk_graph_terms(graph, &cursor, &error), &error);
  while ((block = next_block(cursor)))
    for (size_t i = 0; i < block->count; i++)
      store_add_term(self, block->first_id + i, block->keys[i], true);

  const uint32_t orders[INDEX_COUNT] = {RDFBULK_ORDER_SPO, RDFBULK_ORDER_POS, RDFBULK_ORDER_OSP};
  for (int index = 0; index < INDEX_COUNT; index++) {
    check_rdfbulk(rdfbulk_graph_triples(graph, orders[index], &cursor, &error), &error);
    while ((block = next_block(cursor)))
      for (size_t i = 0; i < block->count; i++)
        store_add_triple(self, index, &block->ids[3 * i],
                         block->graphs ? block->graphs[i] : RDFBULK_NO_ID, true);
  }
  rdfbulk_graph_free(graph);
}
