/* A client of all that release 1.1 added. It must keep compiling and passing as it is.
 * Its argument is the directory of that release's stored outputs. */
#include <rdfbulk.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) \
  ((condition) ? (void)0 : (fprintf(stderr, "client.c:%d: %s\n", __LINE__, #condition), exit(1)))
#define OK(call) CHECK((call) == RDFBULK_OK)
#define TEXT(key, value) OK(rdfbulk_options_set_text(options, RDFBULK_OPTION_##key, value, NULL))
#define NUMBER(key, value) OK(rdfbulk_options_set_number(options, RDFBULK_OPTION_##key, value, NULL))
#define COUNT(kind, key) (rdfbulk_##kind##_count(kind, RDFBULK_COUNT_##key, &number) ? 999 : number)
#define RDF "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:e='e:'>\n"

typedef struct {
  char data[8192];
  size_t length;
} bytes;

static const char *directory;
static bytes source, made;
static uint64_t number;
static int shards, warnings, failures;

static int append(void *context, const void *data, size_t length) {
  bytes *to = context;
  CHECK(length < sizeof to->data - to->length);
  memcpy(to->data + to->length, data, length);
  to->data[to->length += length] = 0;
  return 0;
}

static void read_stored(const char *name, bytes *to) {
  char path[4096];
  snprintf(path, sizeof path, "%s/%s", directory, name);
  FILE *file = fopen(path, "rb");
  CHECK(file);
  to->length = fread(to->data, 1, sizeof to->data, file);
  fclose(file);
}

static void check_made(const char *name) {
  static bytes stored;
  read_stored(name, &stored);
  CHECK(made.length == stored.length && memcmp(made.data, stored.data, made.length) == 0);
  made.length = 0;
}

static rdfbulk_input input_of(const char *data, size_t length, const char *format) {
  return (rdfbulk_input){.size = sizeof(rdfbulk_input), .data = data, .length = length, .format = format};
}

static int on_shard(void *context) { return (void)context, shards++, 0; }
static int on_failure(void *context, const rdfbulk_error *error) {
  return (void)context, failures += rdfbulk_error_code(error) == RDFBULK_CODE_TRUNCATED, 0;
}
static int on_left_out(void *context, const rdfbulk_error *warning) {
  return (void)context, warnings += rdfbulk_error_code(warning) == RDFBULK_CODE_INEXPRESSIBLE, 0;
}
static const rdfbulk_output output = {sizeof output, &made, append, on_shard, on_left_out, on_failure};

static void convert(const rdfbulk_options *options, const char *stored) {
  rdfbulk_input input = input_of(source.data, source.length, "turtle");
  rdfbulk_converter *converter;
  OK(rdfbulk_converter_new(&input, 1, options, &converter, NULL));
  OK(rdfbulk_converter_run(converter, &output, NULL));
  CHECK(COUNT(converter, TRIPLES) == 12 && COUNT(converter, BYTES_DONE) == source.length);
  rdfbulk_converter_free(converter);
  check_made(stored);
}

static void outputs_keep_their_bytes(void) {
  convert(NULL, "output.nt");
  rdfbulk_options *options = rdfbulk_options_new();
  TEXT(TO, "turtle");
  convert(options, "output.ttl");
  TEXT(TO, "hdt");
  convert(options, "output.hdt");
  TEXT(TO, "ntriples");
  TEXT(SKOLEMIZE, "http://e.org");
  TEXT(TEMP_DIR, ".");
  NUMBER(SORT, 1);
  NUMBER(MEMORY, 64 << 20);
  convert(options, "sorted.nt");
  rdfbulk_options_free(options);
}

static void a_conversion_reports_shards_and_faults(void) {
  const char *lines = "<e:s> <e:1> <e:o> .\n<e:s> <e:p> <e:o> .\n";
  rdfbulk_input inputs[3];
  inputs[0] = inputs[1] = input_of(lines, strlen(lines), "ntriples");
  inputs[2] = input_of(RDF, strlen(RDF), NULL);
  rdfbulk_options *options = rdfbulk_options_new();
  TEXT(TO, "rdfxml");
  TEXT(PREFIX, "mine=e:");
  TEXT(STRICTNESS, "lenient");
  NUMBER(KEEP_GOING, 1);
  NUMBER(SHARD_SIZE, 1);
  rdfbulk_converter *converter;
  OK(rdfbulk_converter_new(inputs, 3, options, &converter, NULL));
  OK(rdfbulk_converter_run(converter, &output, NULL));
  CHECK(shards == 1 && warnings == 2 && failures == 1 && strstr(made.data, "<mine:p "));
  CHECK(COUNT(converter, WRITTEN_TRIPLES) == 2 && COUNT(converter, INEXPRESSIBLE_TRIPLES) == 2);
  CHECK(COUNT(converter, PHASE) == RDFBULK_PHASE_LOADING && COUNT(converter, PHASE_TOTAL) == 0);
  rdfbulk_converter_free(converter);

  OK(rdfbulk_converter_new(inputs, 1, options, &converter, NULL));
  OK(rdfbulk_converter_cancel(converter));
  CHECK(rdfbulk_converter_run(converter, &output, NULL) == RDFBULK_CODE_CANCELLED);
  rdfbulk_converter_free(converter);
  rdfbulk_options_free(options);
  made.length = 0;
}

static rdfbulk_graph *graph_of(rdfbulk_options *options) {
  rdfbulk_input input = input_of(source.data, source.length, "turtle");
  rdfbulk_loader *loader;
  rdfbulk_graph *graph;
  NUMBER(SORT, 1);
  OK(rdfbulk_loader_start(&input, 1, options, &loader, NULL));
  OK(rdfbulk_loader_graph(loader, &graph, NULL));
  rdfbulk_loader_detach(loader);
  return graph;
}

static void a_graph_keeps_its_keys_and_ids(void) {
  rdfbulk_options *options = rdfbulk_options_new();
  rdfbulk_graph *graph = graph_of(options);
  rdfbulk_cursor *cursor;
  const rdfbulk_block *block;
  char line[64];
  OK(rdfbulk_graph_terms(graph, &cursor, NULL));
  for (uint64_t id = 0; !rdfbulk_cursor_next(cursor, &block, NULL) && block; id += block->count) {
    CHECK(block->first_id == id);
    for (const rdfbulk_key *key = block->keys; key < block->keys + block->count; key++) {
      append(&made, key->text, key->length);
      append(&made, "\n", 1);
    }
  }
  rdfbulk_cursor_free(cursor);
  OK(rdfbulk_graph_triples(graph, RDFBULK_ORDER_SPO, &cursor, NULL));
  while (!rdfbulk_cursor_next(cursor, &block, NULL) && block) {
    for (const uint64_t *ids = block->ids; ids < block->ids + 3 * block->count; ids += 3)
      append(&made, line, (size_t)sprintf(line, "%d %d %d\n", (int)ids[0], (int)ids[1], (int)ids[2]));
    CHECK(!block->graphs);
  }
  rdfbulk_cursor_free(cursor);
  check_made("graph.txt");

  CHECK(COUNT(graph, TERMS) == 15 && COUNT(graph, TRIPLES) == 11 && COUNT(graph, SUBJECTS) == 4);
  CHECK(COUNT(graph, PREDICATES) == 5 && COUNT(graph, OBJECTS) == 10);
  CHECK(COUNT(graph, SPILLED_BYTES) == 0 && COUNT(graph, PHASE_DONE) == COUNT(graph, PHASE_TOTAL));
  size_t length;
  OK(rdfbulk_graph_find_id(graph, "http://e.org/s", 14, &number, NULL));
  OK(rdfbulk_graph_find_key(graph, 2, line, sizeof line, &length, NULL));
  CHECK(number == 10 && length == 11 && strcmp(line, "\"x\"@ar--rtl") == 0);
  rdfbulk_graph_free(graph);

  TEXT(GRAPH, "urn:g");
  NUMBER(DOCUMENT_GRAPHS, 1);
  graph = graph_of(options);
  OK(rdfbulk_graph_triples(graph, RDFBULK_ORDER_POS, &cursor, NULL));
  OK(rdfbulk_cursor_next(cursor, &block, NULL));
  CHECK(block->ids[0] == 8 && block->ids[1] == 0 && block->ids[2] == 10 && block->graphs[0] == 15);
  rdfbulk_cursor_free(cursor);
  OK(rdfbulk_graph_terms(graph, &cursor, NULL));
  OK(rdfbulk_graph_cancel(graph));
  CHECK(rdfbulk_cursor_next(cursor, &block, NULL) == RDFBULK_CODE_CANCELLED);
  rdfbulk_cursor_free(cursor);
  rdfbulk_graph_free(graph);
  rdfbulk_options_free(options);
}

static int on_warning(void *context, const rdfbulk_error *warning) {
  size_t before;
  if (rdfbulk_error_repair(warning) != RDFBULK_REPAIR_SKIPPED_TEXT) return 0;
  const char *line = rdfbulk_error_excerpt(warning, &before);
  return append(context, line + before, 5);
}

static int on_end(void *context, const rdfbulk_document *document, const rdfbulk_error *error) {
  CHECK(!error && document->prefix_count == 2 && strcmp(document->prefixes[1].iri, "e:") == 0);
  return append(context, document->prefixes[1].name, strlen(document->prefixes[1].name));
}

static void a_parser_takes_chunks(void) {
  const char *document = RDF "stray<e:A rdf:about='a'/></rdf:RDF>";
  rdfbulk_sink sink = {.size = sizeof sink, .context = &made, .warning = on_warning, .end = on_end};
  rdfbulk_options *options = rdfbulk_options_new();
  TEXT(STRICTNESS, "lenient");
  TEXT(INVALID_IRIS, "drop");
  TEXT(INCLUDE, "*.rdf");
  TEXT(EXCLUDE, "old");
  NUMBER(LINT, 1);
  rdfbulk_parser *parser;
  OK(rdfbulk_parser_new(options, &parser, NULL));
  OK(rdfbulk_parser_begin(parser, "doc", "http://e.org/doc", NULL, NULL));
  for (const char *at = document; *at; at++) OK(rdfbulk_parser_feed(parser, at, 1, &sink, NULL));
  OK(rdfbulk_parser_finish(parser, &sink, NULL));
  CHECK(strcmp(made.data, "straye") == 0);
  rdfbulk_parser_free(parser);

  rdfbulk_input input = input_of(document, strlen(document), NULL);
  input.base = "http://e.org/";
  rdfbulk_loader *loader;
  OK(rdfbulk_loader_start(&input, 1, options, &loader, NULL));
  OK(rdfbulk_loader_run(loader, &sink, NULL));
  CHECK(COUNT(loader, SKIPPED_TEXTS) == 1 && COUNT(loader, SKIPPED_ATTRIBUTES) == 0);
  CHECK(COUNT(loader, SKIPPED_ELEMENTS) == 0);
  rdfbulk_loader_free(loader);
  rdfbulk_options_free(options);
}

int main(int count, char **arguments) {
  CHECK(count == 2);
  directory = arguments[1];
  read_stored("input.ttl", &source);
  outputs_keep_their_bytes();
  a_conversion_reports_shards_and_faults();
  a_graph_keeps_its_keys_and_ids();
  a_parser_takes_chunks();
  return 0;
}
