/* The sorted graph: its terms, its six orders, look-ups, memory limits and cancellation. */
#include "support.h"

#define REFUSED(call) CHECK_NUMBER((call), RDFBULK_CODE_INVALID_ARGUMENT)

static const char FIRST[] =
    RDF("<rdf:Description rdf:about='e:b'><e:p rdf:resource='e:a'/><e:q xml:lang='en'>x</e:q>"
        "<e:p rdf:datatype='http://www.w3.org/2001/XMLSchema#string'>\"y\"</e:p></rdf:Description>");
static const char SECOND[] =
    RDF("<rdf:Description rdf:about='e:b' e:p='\"y\"'/>"
        "<rdf:Description rdf:about='e:a'><e:q rdf:datatype='e:n'>1</e:q></rdf:Description>");

static rdfbulk_options *sorted(void) { return options_of(RDFBULK_OPTION_SORT, 1, 0); }

/* Frees the options. */
static rdfbulk_graph *graph_of(const rdfbulk_input *inputs, size_t count, rdfbulk_options *options) {
  rdfbulk_loader *loader = start(inputs, count, options);
  rdfbulk_options_free(options);
  rdfbulk_graph *graph;
  CHECK_OK(rdfbulk_loader_graph(loader, &graph, NULL));
  CHECK_OK(rdfbulk_loader_cancel(loader)); /* The graph no longer depends on it. */
  rdfbulk_loader_free(loader);
  return graph;
}

static uint64_t graph_count(const rdfbulk_graph *graph, rdfbulk_count key) {
  uint64_t value;
  CHECK_OK(rdfbulk_graph_count(graph, key, &value));
  return value;
}

static const rdfbulk_block *next_block(rdfbulk_cursor *cursor) {
  const rdfbulk_block *block;
  CHECK_OK(rdfbulk_cursor_next(cursor, &block, NULL));
  CHECK(!block || block->count > 0);
  return block;
}

/* The keys, each followed by a space. */
static text terms_of(const rdfbulk_graph *graph) {
  text seen = {0};
  text_add(&seen, "%s", "");
  uint64_t id = 0;
  rdfbulk_cursor *cursor;
  CHECK_OK(rdfbulk_graph_terms(graph, &cursor, NULL));
  for (const rdfbulk_block *block; (block = next_block(cursor)); id += block->count) {
    CHECK(block->first_id == id && !block->ids && !block->graphs);
    for (size_t i = 0; i < block->count; i++)
      text_add(&seen, "%.*s ", (int)block->keys[i].length, block->keys[i].text);
  }
  CHECK(!next_block(cursor) && id == graph_count(graph, RDFBULK_COUNT_TERMS));
  rdfbulk_cursor_free(cursor);
  return seen;
}

/* The triples as in "3.6.2 ", with "@" and the graph name's id if there is one. */
static text triples_of(const rdfbulk_graph *graph, rdfbulk_order order) {
  text seen = {0};
  text_add(&seen, "%s", "");
  rdfbulk_cursor *cursor;
  CHECK_OK(rdfbulk_graph_triples(graph, order, &cursor, NULL));
  for (const rdfbulk_block *block; (block = next_block(cursor));) {
    CHECK(!block->keys);
    for (size_t i = 0; i < block->count; i++) {
      const uint64_t *ids = &block->ids[3 * i];
      text_add(&seen, "%d.%d.%d", (int)ids[0], (int)ids[1], (int)ids[2]);
      if (block->graphs && block->graphs[i] != RDFBULK_NO_ID) text_add(&seen, "@%d", (int)block->graphs[i]);
      text_add(&seen, " ");
    }
  }
  rdfbulk_cursor_free(cursor);
  return seen;
}

static void terms_and_triples_come_sorted_and_once(void) {
  stream source = {.data = SECOND, .left = strlen(SECOND), .step = 9};
  rdfbulk_input inputs[] = {buffer_input("a", FIRST), stream_input("b", &source)};
  rdfbulk_graph *graph = graph_of(inputs, 2, sorted());
  CHECK_AND_FREE(terms_of(graph), "\"\"y\"\" \"1\"^^<e:n> \"x\"@en e:a e:b e:p e:q ");
  CHECK_AND_FREE(triples_of(graph, RDFBULK_ORDER_SPO), "3.6.1 4.5.0 4.5.3 4.6.2 ");
  CHECK_AND_FREE(triples_of(graph, RDFBULK_ORDER_SOP), "3.1.6 4.0.5 4.2.6 4.3.5 ");
  CHECK_AND_FREE(triples_of(graph, RDFBULK_ORDER_PSO), "5.4.0 5.4.3 6.3.1 6.4.2 ");
  CHECK_AND_FREE(triples_of(graph, RDFBULK_ORDER_POS), "5.0.4 5.3.4 6.1.3 6.2.4 ");
  CHECK_AND_FREE(triples_of(graph, RDFBULK_ORDER_OSP), "0.4.5 1.3.6 2.4.6 3.4.5 ");
  CHECK_AND_FREE(triples_of(graph, RDFBULK_ORDER_OPS), "0.5.4 1.6.3 2.6.4 3.5.4 ");
  CHECK_NUMBER(graph_count(graph, RDFBULK_COUNT_TRIPLES), 4);
  CHECK_NUMBER(graph_count(graph, RDFBULK_COUNT_SUBJECTS), 2);
  CHECK_NUMBER(graph_count(graph, RDFBULK_COUNT_PREDICATES), 2);
  CHECK_NUMBER(graph_count(graph, RDFBULK_COUNT_OBJECTS), 4);
  CHECK_NUMBER(graph_count(graph, RDFBULK_COUNT_SPILLED_BYTES), 0);
  CHECK_NUMBER(graph_count(graph, RDFBULK_COUNT_PHASE), RDFBULK_PHASE_READING);

  uint64_t id;
  CHECK_OK(rdfbulk_graph_find_id(graph, "e:bc", 3, &id, NULL));
  CHECK_NUMBER(id, 4);
  CHECK_OK(rdfbulk_graph_find_id(graph, "e:bc", 4, &id, NULL));
  CHECK_NUMBER(id, RDFBULK_NO_ID);
  char key[7];
  size_t length;
  CHECK_OK(rdfbulk_graph_find_key(graph, 2, key, sizeof key, &length, NULL));
  CHECK_TEXT(key, "\"x\"@en");
  CHECK_OK(rdfbulk_graph_find_key(graph, 1, key, sizeof key, &length, NULL));
  CHECK(length == 10 && !*key);
  REFUSED(rdfbulk_graph_find_key(graph, 7, key, sizeof key, &length, NULL));
  rdfbulk_graph_free(graph);
}

static void triples_can_keep_graph_names(void) {
  rdfbulk_input inputs[2];
  inputs[0] = inputs[1] = buffer_input("d", RDF("<rdf:Description rdf:about='e:s' e:p='o'/>"));
  inputs[1].location = "e:g";
  rdfbulk_graph *graph =
      graph_of(inputs, 2, options_of(RDFBULK_OPTION_SORT, 1, RDFBULK_OPTION_DOCUMENT_GRAPHS, 1, 0));
  CHECK_AND_FREE(terms_of(graph), "\"o\" e:g e:p e:s ");
  CHECK_AND_FREE(triples_of(graph, RDFBULK_ORDER_SPO), "3.2.0 3.2.0@1 ");
  rdfbulk_graph_free(graph);

  graph = graph_of(inputs, 2, with_text(sorted(), RDFBULK_OPTION_GRAPH, "e:z"));
  CHECK_AND_FREE(triples_of(graph, RDFBULK_ORDER_SPO), "2.1.0@3 ");
  rdfbulk_graph_free(graph);
}

static rdfbulk_options *little_memory(const char *directory) {
  return with_text(options_of(RDFBULK_OPTION_SORT, 1, RDFBULK_OPTION_MEMORY, 64 << 10,
                              RDFBULK_OPTION_CHUNK_SIZE, 4000, 0),
                   RDFBULK_OPTION_TEMP_DIR, directory);
}

static void little_memory_gives_the_same_graph(rdfbulk_input large) {
  rdfbulk_graph *whole = graph_of(&large, 1, sorted()), *spilled = graph_of(&large, 1, little_memory("."));
  CHECK(graph_count(spilled, RDFBULK_COUNT_SPILLED_BYTES) > 0);
  CHECK_NUMBER(graph_count(spilled, RDFBULK_COUNT_TRIPLES), MANY);
  text terms = terms_of(whole), triples = triples_of(whole, RDFBULK_ORDER_OSP);
  CHECK_AND_FREE(terms_of(spilled), terms.data);
  CHECK_AND_FREE(triples_of(spilled, RDFBULK_ORDER_OSP), triples.data);
  free(terms.data);
  free(triples.data);
  rdfbulk_graph_free(whole);
  rdfbulk_graph_free(spilled);
}

static void a_missing_temporary_folder_is_an_error(rdfbulk_input large) {
  rdfbulk_options *options = little_memory("missing");
  rdfbulk_loader *loader;
  rdfbulk_graph *graph = NULL;
  rdfbulk_error *error;
  if (rdfbulk_loader_start(&large, 1, options, &loader, &error) == RDFBULK_OK)
    rdfbulk_loader_graph(loader, &graph, &error);
  CHECK(!graph && strstr(rdfbulk_error_message(error), "missing"));
  rdfbulk_error_free(error);
  rdfbulk_loader_free(loader);
  rdfbulk_options_free(options);
}

static void a_sink_may_see_the_load_first(void) {
  rdfbulk_input inputs[] = {buffer_input("a", RDF_START "<e:a rdf:about='e:a b'/>"),
                            buffer_input("b", FIRST)};
  rdfbulk_options *options = options_of(RDFBULK_OPTION_SORT, 1, RDFBULK_OPTION_KEEP_GOING, 1, 0);
  rdfbulk_loader *loader = start(inputs, 2, options);
  transcript record = {0};
  rdfbulk_sink sink = transcript_sink(&record);
  CHECK_OK(rdfbulk_loader_run(loader, &sink, NULL));
  CHECK_TEXT(record.warnings.data, "a:2 invalid-iri\n");
  CHECK_NUMBER(count_of(loader, RDFBULK_COUNT_PHASE), RDFBULK_PHASE_LOADING);
  rdfbulk_graph *graph, *again;
  CHECK_OK(rdfbulk_loader_graph(loader, &graph, NULL));
  CHECK(count_of(loader, RDFBULK_COUNT_PHASE) != RDFBULK_PHASE_LOADING);
  CHECK_NUMBER(graph_count(graph, RDFBULK_COUNT_TRIPLES), 4);
  REFUSED(rdfbulk_loader_graph(loader, &again, NULL));
  rdfbulk_graph_free(graph);
  rdfbulk_loader_free(loader);
  rdfbulk_options_free(options);
  transcript_free(&record);
}

/* Frees the options. */
static void check_no_graph(const char *document, rdfbulk_options *options, bool cancels, rdfbulk_code code) {
  rdfbulk_input input = buffer_input("d", document);
  rdfbulk_loader *loader = start(&input, 1, options);
  rdfbulk_sink nothing = {.size = sizeof nothing};
  if (cancels) {
    CHECK_OK(rdfbulk_loader_run(loader, &nothing, NULL));
    CHECK_OK(rdfbulk_loader_cancel(loader));
  }
  for (int attempt = 0; attempt < 2; attempt++) {
    rdfbulk_graph *graph = (rdfbulk_graph *)loader;
    CHECK_NUMBER(rdfbulk_loader_graph(loader, &graph, NULL), code);
    CHECK(!graph);
  }
  rdfbulk_loader_free(loader);
  rdfbulk_options_free(options);
}

static void a_cursor_outlives_its_graph_but_not_cancellation(rdfbulk_input large) {
  rdfbulk_graph *graph = graph_of(&large, 1, little_memory("."));
  rdfbulk_cursor *cursor;
  CHECK_OK(rdfbulk_graph_triples(graph, RDFBULK_ORDER_POS, &cursor, NULL));
  rdfbulk_graph_free(graph);
  CHECK(next_block(cursor));
  rdfbulk_cursor_free(cursor);

  graph = graph_of(&large, 1, sorted());
  CHECK_OK(rdfbulk_graph_triples(graph, RDFBULK_ORDER_POS, &cursor, NULL));
  CHECK_OK(rdfbulk_graph_cancel(graph));
  const rdfbulk_block *block;
  for (int attempt = 0; attempt < 2; attempt++)
    CHECK(rdfbulk_cursor_next(cursor, &block, NULL) == RDFBULK_CODE_CANCELLED && !block);
  rdfbulk_cursor_free(cursor);
  rdfbulk_graph_free(graph);
}

static void an_empty_graph_has_no_blocks_and_refuses_bad_arguments(void) {
  rdfbulk_input input = buffer_input("d", RDF(""));
  rdfbulk_graph *graph = graph_of(&input, 1, sorted());
  CHECK_AND_FREE(terms_of(graph), "");
  CHECK_AND_FREE(triples_of(graph, RDFBULK_ORDER_OPS), "");
  rdfbulk_cursor *cursor;
  const rdfbulk_block *block;
  uint64_t number;
  REFUSED(rdfbulk_graph_triples(graph, 0, &cursor, NULL));
  REFUSED(rdfbulk_graph_terms(NULL, &cursor, NULL));
  REFUSED(rdfbulk_graph_terms(graph, NULL, NULL));
  REFUSED(rdfbulk_cursor_next(NULL, &block, NULL));
  REFUSED(rdfbulk_graph_count(graph, RDFBULK_COUNT_WARNINGS, &number));
  REFUSED(rdfbulk_graph_find_id(graph, NULL, 1, &number, NULL));
  REFUSED(rdfbulk_graph_cancel(NULL));
  rdfbulk_graph_free(graph);
  rdfbulk_graph_free(NULL);
  rdfbulk_cursor_free(NULL);
}

int main(void) {
  text document = records(MANY);
  rdfbulk_input large = buffer_input("large", document.data);
  terms_and_triples_come_sorted_and_once();
  triples_can_keep_graph_names();
  little_memory_gives_the_same_graph(large);
  a_missing_temporary_folder_is_an_error(large);
  a_sink_may_see_the_load_first();
  check_no_graph(FIRST, NULL, false, RDFBULK_CODE_INVALID_ARGUMENT);
  check_no_graph(RDF_START "<e:a/>", sorted(), false, RDFBULK_CODE_TRUNCATED);
  check_no_graph(FIRST, sorted(), true, RDFBULK_CODE_CANCELLED);
  a_cursor_outlives_its_graph_but_not_cancellation(large);
  an_empty_graph_has_no_blocks_and_refuses_bad_arguments();
  free(document.data);
  return 0;
}
