/* Every function works on a small stack, with every syntax and with deeply nested input.
 * With an argument, it prints the bytes that each case used. */
#define _POSIX_C_SOURCE 200809L
#include "stack.h"

static int describe(void *context, const rdfbulk_error *fault) {
  (void)context;
  CHECK(*rdfbulk_error_message(fault) && *rdfbulk_code_name(rdfbulk_error_code(fault)));
  return 0;
}

static int discard(void *context, const void *bytes, size_t length) {
  (void)context, (void)bytes, (void)length;
  return 0;
}

static const rdfbulk_sink SINK = {.size = sizeof SINK, .warning = describe};
static text large;

static rdfbulk_options *demanding(void) {
  rdfbulk_options *options = options_of(RDFBULK_OPTION_DICTIONARY, 1, RDFBULK_OPTION_LINT, 1, 0);
  with_text(options, RDFBULK_OPTION_STRICTNESS, "lenient");
  text glob = {0};
  for (int i = 0; i < 50; i++) text_append(&glob, "{a,", 3);
  for (int i = 0; i < 50; i++) text_append(&glob, "b}", 2);
  text_append(&glob, "[0-9]*.rdf", 10);
  with_text(options, RDFBULK_OPTION_INCLUDE, glob.data);
  free(glob.data);
  return with_text(options, RDFBULK_OPTION_EXCLUDE, "**/?old*/**");
}

static void *use_a_loader(void *unused) {
  stream source = {.data = large.data, .left = large.length, .step = 999};
  rdfbulk_input inputs[] = {buffer_input("a", RDF("<e:a rdf:about='e:a b'/>")), path_input("."),
                            stream_input("b", &source)};
  rdfbulk_options *options = demanding();
  CHECK_OK(rdfbulk_load(inputs, 1, options, &SINK, NULL));
  rdfbulk_loader_detach(start(inputs, 1, options));
  rdfbulk_loader *loader = start(inputs, 2, options);
  CHECK(count_of(loader, RDFBULK_COUNT_BYTES_TOTAL) > inputs[0].length);
  CHECK_OK(rdfbulk_loader_cancel(loader));
  rdfbulk_loader_free(loader);

  loader = start(inputs, 3, options);
  const rdfbulk_batch *batch;
  CHECK_OK(rdfbulk_loader_next(loader, &batch, NULL));
  CHECK_OK(rdfbulk_loader_run(loader, &SINK, NULL));
  uint64_t id;
  size_t length;
  CHECK_OK(rdfbulk_loader_find_id(loader, "e:p", 3, &id));
  CHECK_OK(rdfbulk_loader_find_iri(loader, id, NULL, 0, &length));
  rdfbulk_loader_free(loader);
  rdfbulk_batch_release(batch);
  rdfbulk_options_free(options);
  return unused;
}

static void read_to_the_end(rdfbulk_cursor *cursor) {
  const rdfbulk_block *block;
  do CHECK_OK(rdfbulk_cursor_next(cursor, &block, NULL));
  while (block);
  rdfbulk_cursor_free(cursor);
}

static void *use_a_graph(void *memory) {
  rdfbulk_input input = buffer_input("d", large.data);
  rdfbulk_options *options = options_of(RDFBULK_OPTION_SORT, 1, RDFBULK_OPTION_MEMORY, *(int *)memory, 0);
  rdfbulk_loader *loader = start(&input, 1, options);
  rdfbulk_graph *graph;
  rdfbulk_cursor *cursor;
  CHECK_OK(rdfbulk_loader_graph(loader, &graph, NULL));
  rdfbulk_loader_free(loader);
  CHECK_OK(rdfbulk_graph_terms(graph, &cursor, NULL));
  read_to_the_end(cursor);
  for (rdfbulk_order order = RDFBULK_ORDER_SPO; order <= RDFBULK_ORDER_OPS; order++) {
    CHECK_OK(rdfbulk_graph_triples(graph, order, &cursor, NULL));
    read_to_the_end(cursor);
  }
  uint64_t id;
  size_t length;
  CHECK_OK(rdfbulk_graph_find_id(graph, "e:p", 3, &id, NULL));
  CHECK_OK(rdfbulk_graph_find_key(graph, id, NULL, 0, &length, NULL));
  rdfbulk_graph_free(graph);
  rdfbulk_options_free(options);
  return NULL;
}

static void *write_a_file(void *path) {
  rdfbulk_input input = buffer_input("d", large.data);
  rdfbulk_converter *converter;
  CHECK_OK(rdfbulk_converter_new_for_path(&input, 1, NULL, path, &converter, NULL));
  CHECK_OK(rdfbulk_converter_run(converter, NULL, NULL));
  rdfbulk_converter_free(converter);
  CHECK(remove(path) == 0);
  return NULL;
}

static void *use_a_converter(void *syntax) {
  rdfbulk_input inputs[] = {buffer_input("d", large.data), path_input(".")};
  rdfbulk_options *options = with_text(demanding(), RDFBULK_OPTION_TO, syntax);
  rdfbulk_output output = {.size = sizeof output, .write = discard, .warning = describe};
  rdfbulk_converter *converter;
  uint64_t total;
  CHECK_OK(rdfbulk_converter_new(inputs, 2, options, &converter, NULL));
  CHECK_OK(rdfbulk_converter_count(converter, RDFBULK_COUNT_BYTES_TOTAL, &total));
  CHECK_OK(rdfbulk_converter_run(converter, &output, NULL));
  rdfbulk_converter_free(converter);
  rdfbulk_options_free(options);
  return NULL;
}

/* A document of `head`, `depth` times `open`, `middle`, as many times `close`, and `tail`. */
typedef struct {
  const char *name, *format;
  int depth;
  const char *head, *open, *middle, *close, *tail;
  rdfbulk_code outcome;
  text document;
} sample;

#define END "</rdf:RDF>"
#define NODE "<rdf:Description rdf:about='e:s' rdf:version='1.2'>"

static sample samples[] = {
    {"nodes", "rdfxml", 2000, RDF_START, "<e:a><e:p>", "<e:a/>", "</e:p></e:a>", END, RDFBULK_OK, {0}},
    {"nodes of 1999", "rdf1999", 2000, RDF_START, "<e:a><e:p>", "<e:a/>", "</e:p></e:a>", END, RDFBULK_OK, {0}},
    {"triple terms", "rdfxml", 63, RDF_START, NODE "<e:p rdf:parseType='Triple'>",
     "<rdf:Description e:p='o'/>", "</e:p></rdf:Description>", END, RDFBULK_OK, {0}},
    {"deep triple terms", "rdfxml", 20000, RDF_START, NODE "<e:p rdf:parseType='Triple'>",
     "<rdf:Description e:p='o'/>", "</e:p></rdf:Description>", END, RDFBULK_OK, {0}},
    {"an XML literal", "rdfxml", 2000, RDF_START "<e:a><e:p rdf:parseType='Literal'>", "<b e:c='d'>",
     "&#233;", "</b>", "</e:p></e:a>" END, RDFBULK_OK, {0}},
    {"a content model", "rdfxml", 2000, "<!DOCTYPE a [<!ENTITY e 'e:'><!ELEMENT a ", "(", "b", ")",
     ">]>" RDF("<e:a rdf:about='&e;s'/>"), RDFBULK_OK, {0}},
    {"repairs", "auto", 10, "<?xml version='1.0' encoding='Shift_JIS'?>" RDF_START,
     "<e:a x='&nbsp; &' rdf:about='a b' rdf:resorce='y'>z<e:p xml:lang='en_US'>a<b/></e:p></e:a>",
     "<e:a><e:p rdf:datatype='http://www.w3.org/2001/XMLSchema#dateTime'>1</e:p></e:a>", "", END, RDFBULK_OK, {0}},
    {"a cut-off document", "auto", 2000, RDF_START, "<e:a><e:p>", "", "", "", RDFBULK_CODE_TRUNCATED, {0}},
    {"Turtle lists", "turtle", 2000, "<e:s> <e:p> ", "([<e:p> ", "1", "])", " .", RDFBULK_OK, {0}},
    {"Turtle triple terms", "turtle", 2000, "<e:s> <e:p> ", "<<( <e:s> <e:p> ", "1", " )>>", " .", RDFBULK_OK, {0}},
    {"too many triple terms", "ntriples", 2000, "<e:s> <e:p> ", "<<( <e:s> <e:p> ", "<e:o>", " )>>", " .\n",
     RDFBULK_CODE_LIMIT, {0}},
};

static void *use_a_parser(void *argument) {
  const sample *given = argument;
  rdfbulk_options *options = with_text(demanding(), RDFBULK_OPTION_FORMAT, given->format);
  if (given->outcome != RDFBULK_CODE_LIMIT)
    CHECK_OK(rdfbulk_options_set_number(options, RDFBULK_OPTION_MAX_TRIPLE_DEPTH, UINT64_MAX, NULL));
  rdfbulk_parser *parser;
  CHECK_OK(rdfbulk_parser_new(options, &parser, NULL));
  for (int round = 0; round < 2; round++) {
    rdfbulk_error *error;
    CHECK_OK(rdfbulk_parser_begin(parser, given->name, "e://location/", NULL, NULL));
    rdfbulk_parser_feed(parser, given->document.data, given->document.length, &SINK, NULL);
    if (rdfbulk_parser_finish(parser, &SINK, &error) != given->outcome)
      CHECK_TEXT(rdfbulk_error_message(error), rdfbulk_code_name(given->outcome));
    rdfbulk_error_free(error);
  }
  rdfbulk_parser_free(parser);
  rdfbulk_options_free(options);
  return NULL;
}

static bool is_verbose, has_failed;

static void measure(const char *name, void *(*work)(void *), const void *argument) {
  size_t used = stack_used_by(work, (void *)argument);
  if (is_verbose || used > STACK_LIMIT) fprintf(stderr, "%zu bytes of stack: %s\n", used, name);
  has_failed |= used > STACK_LIMIT;
}

static int keep(void *context, const void *bytes, size_t length) {
  text_append(context, bytes, length);
  return 0;
}

/* The push parser reads what a converter has written. */
static void measure_syntax(const char *syntax) {
  sample written = {.name = syntax, .format = syntax};
  rdfbulk_input input = buffer_input("d", large.data);
  rdfbulk_options *options = with_text(NULL, RDFBULK_OPTION_TO, syntax);
  rdfbulk_output output = {.size = sizeof output, .context = &written.document, .write = keep};
  rdfbulk_converter *converter;
  CHECK_OK(rdfbulk_converter_new(&input, 1, options, &converter, NULL));
  CHECK_OK(rdfbulk_converter_run(converter, &output, NULL));
  measure(syntax, use_a_parser, &written);
  rdfbulk_converter_free(converter);
  rdfbulk_options_free(options);
  free(written.document.data);
}

/* Each entity refers to the one before. */
static void measure_entities(void) {
  sample chain = {.name = "entities", .format = "rdfxml"};
  text_add(&chain.document, "<!DOCTYPE a [<!ENTITY e0 'x'><!ENTITY m0 '<e:p>x</e:p>'>");
  int depth = 1;
  for (; depth < 500; depth++)
    text_add(&chain.document, "<!ENTITY e%d '&e%d;'><!ENTITY m%d '&m%d;'>", depth, depth - 1, depth, depth - 1);
  text_add(&chain.document, "]>" RDF("<e:a e:p='&e%d;'>&m%d;</e:a>"), depth - 1, depth - 1);
  measure(chain.name, use_a_parser, &chain);
  free(chain.document.data);
}

int main(int argc, char **argv) {
  (void)argv;
  is_verbose = argc > 1;
  large = records(MANY);
  write_file("a1.rdf", RDF("<e:a/>"));
  measure("a loader", use_a_loader, NULL);
  measure("a graph in memory", use_a_graph, &(int){0});
  measure("a graph in files", use_a_graph, &(int){64 << 10});
  measure("a streaming converter", use_a_converter, "turtle");
  measure("a converter to a path", write_a_file, "out.ttl.gz");
  measure("a sorting converter", use_a_converter, "hdt");

  static const char *const syntaxes[] = {"ntriples", "nquads", "turtle", "trig", "rdfxml",
                                         "sub-rdfxml", "treetriples", "rxml", "zml"};
  for (size_t i = 0; i < LENGTH(syntaxes); i++) measure_syntax(syntaxes[i]);
  for (sample *given = samples; given < samples + LENGTH(samples); given++) {
    text_add(&given->document, "%s", given->head);
    for (int i = 0; i < given->depth; i++) text_add(&given->document, "%s", given->open);
    text_add(&given->document, "%s", given->middle);
    for (int i = 0; i < given->depth; i++) text_add(&given->document, "%s", given->close);
    text_add(&given->document, "%s", given->tail);
    measure(given->name, use_a_parser, given);
    free(given->document.data);
  }
  measure_entities();
  free(large.data);
  return has_failed;
}
