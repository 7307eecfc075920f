/* Graph names in batches, in the sorted graph and in conversions, and a format for each document. */
#include "support.h"

#define QUADS "<e:s> <e:p> <e:o> .\n<e:s> <e:p> <e:o> <e:g> .\n_:b <e:p> <e:o> _:b .\n"
#define KEPT "<e:s> <e:p> <e:o>\n<e:s> <e:p> <e:o> in <e:g>\n_:1 <e:p> <e:o> in _:1\n"

static rdfbulk_input in_format(const char *format, const char *document) {
  rdfbulk_input input = buffer_input("d", document);
  input.format = format;
  input.location = "e:doc";
  return input;
}

static rdfbulk_options *named_graphs(const char *treatment) {
  return with_text(NULL, RDFBULK_OPTION_NAMED_GRAPHS, treatment);
}

static void names_are_kept_merged_or_refused(void) {
  const rdfbulk_input inputs[] = {
      in_format("nquads", QUADS),
      in_format("trig", "<e:s> <e:p> <e:o> . <e:g> { <e:s> <e:p> <e:o> } GRAPH _:b { _:b <e:p> <e:o> }")};
  for (const rdfbulk_input *input = inputs; input < inputs + LENGTH(inputs); input++) {
    CHECK_EVENTS(load(input, 1, named_graphs("keep"), RDFBULK_OK), "begin d\n" KEPT "end d ok\n");
    CHECK_EVENTS(load(input, 1, named_graphs("merge"), RDFBULK_OK),
                 "begin d\n<e:s> <e:p> <e:o>\n<e:s> <e:p> <e:o>\n_:1 <e:p> <e:o>\nend d ok\n");
    CHECK_EVENTS(load(input, 1, NULL, RDFBULK_CODE_NAMED_GRAPH),
                 "begin d\n<e:s> <e:p> <e:o>\nend d named-graph\n");
  }
}

static void only_a_document_without_graphs_is_a_graph(void) {
  const char *const formats[] = {"ntriples", "nquads"};
  for (size_t i = 0; i < LENGTH(formats); i++) {
    rdfbulk_input input = in_format(formats[i], "<e:s> <e:p> <e:o> .\n");
    rdfbulk_options *options = named_graphs("keep");
    rdfbulk_loader *loader = start(&input, 1, options);
    const rdfbulk_batch *batch;
    CHECK_OK(rdfbulk_loader_next(loader, &batch, NULL));
    CHECK(batch->triple_count == 1 && !batch->graphs);
    const rdfbulk_document *document = batch->spans[0].document;
    CHECK_TEXT(document->iri, "e:doc");
    CHECK_TEXT(document->graph_name ? document->graph_name : "none", i == 0 ? "e:doc" : "none");
    rdfbulk_batch_release(batch);
    rdfbulk_loader_free(loader);
    rdfbulk_options_free(options);
  }
}

static void the_sorted_graph_keeps_names(void) {
  rdfbulk_input input = in_format("nquads", QUADS QUADS);
  rdfbulk_options *options = with_text(options_of(RDFBULK_OPTION_SORT, 1, 0), RDFBULK_OPTION_NAMED_GRAPHS, "keep");
  rdfbulk_loader *loader = start(&input, 1, options);
  rdfbulk_graph *graph;
  rdfbulk_cursor *cursor;
  const rdfbulk_block *block;
  uint64_t name;
  CHECK_OK(rdfbulk_loader_graph(loader, &graph, NULL));
  CHECK_OK(rdfbulk_graph_find_id(graph, "e:g", 3, &name, NULL));
  CHECK_OK(rdfbulk_graph_triples(graph, RDFBULK_ORDER_SPO, &cursor, NULL));
  CHECK_OK(rdfbulk_cursor_next(cursor, &block, NULL));
  CHECK_NUMBER(block->count, 3);
  CHECK_NUMBER(block->graphs[0], block->ids[0]);
  CHECK_NUMBER(block->graphs[1], RDFBULK_NO_ID);
  CHECK_NUMBER(block->graphs[2], name);
  rdfbulk_cursor_free(cursor);
  rdfbulk_graph_free(graph);
  rdfbulk_loader_free(loader);
  rdfbulk_options_free(options);
}

/* Frees the options. */
static rdfbulk_code convert_to(const char *path, rdfbulk_options *options) {
  rdfbulk_input input = in_format("nquads", "<e:s> <e:p> <e:o> <e:g> .\n");
  rdfbulk_converter *converter;
  CHECK_OK(rdfbulk_converter_new_for_path(&input, 1, options, path, &converter, NULL));
  rdfbulk_code code = rdfbulk_converter_run(converter, NULL, NULL);
  rdfbulk_converter_free(converter);
  rdfbulk_options_free(options);
  return code;
}

static void a_converter_keeps_names_if_its_syntax_can(void) {
  CHECK_OK(convert_to("out.trig", NULL));
  CHECK_AND_FREE(read_file("out.trig"), "\n<e:g> {\n    <e:s> <e:p> <e:o> .\n}\n");
  CHECK_OK(convert_to("out.nq", with_text(named_graphs("merge"), RDFBULK_OPTION_GRAPH, "e:one")));
  CHECK_AND_FREE(read_file("out.nq"), "<e:s> <e:p> <e:o> <e:one> .\n");
  CHECK_NUMBER(convert_to("out.nt", NULL), RDFBULK_CODE_NAMED_GRAPH);
  CHECK_NUMBER(convert_to("out.nt", named_graphs("keep")), RDFBULK_CODE_NAMED_GRAPH);
  CHECK_OK(convert_to("out.nt", named_graphs("merge")));
  CHECK_AND_FREE(read_file("out.nt"), "<e:s> <e:p> <e:o> .\n");
  CHECK(remove("out.trig") == 0 && remove("out.nq") == 0 && remove("out.nt") == 0);
}

static void a_parser_takes_a_format_for_each_document(void) {
  rdfbulk_options *options = named_graphs("keep");
  rdfbulk_parser *parser;
  transcript record = {0};
  rdfbulk_sink sink = transcript_sink(&record);
  CHECK_OK(rdfbulk_parser_new(options, &parser, NULL));
  CHECK_NUMBER(rdfbulk_parser_set_format(parser, "n3", NULL), RDFBULK_CODE_INVALID_ARGUMENT);
  CHECK_NUMBER(rdfbulk_parser_set_format(parser, NULL, NULL), RDFBULK_CODE_INVALID_ARGUMENT);
  CHECK_NUMBER(rdfbulk_parser_set_format(NULL, "trig", NULL), RDFBULK_CODE_INVALID_ARGUMENT);

  CHECK_OK(rdfbulk_parser_begin(parser, "quads", NULL, NULL, NULL));
  CHECK_OK(rdfbulk_parser_set_format(parser, "nquads", NULL));
  CHECK_OK(rdfbulk_parser_feed(parser, QUADS, strlen(QUADS), &sink, NULL));
  CHECK_NUMBER(rdfbulk_parser_set_format(parser, "turtle", NULL), RDFBULK_CODE_INVALID_ARGUMENT);
  CHECK_OK(rdfbulk_parser_finish(parser, &sink, NULL));

  /* An empty document is Turtle, but not RDF/XML, which the parser then goes back to. */
  rdfbulk_sink nothing = {.size = sizeof nothing};
  CHECK_OK(rdfbulk_parser_set_format(parser, "turtle", NULL));
  CHECK_OK(rdfbulk_parser_finish(parser, &nothing, NULL));
  CHECK(rdfbulk_parser_finish(parser, &nothing, NULL) != RDFBULK_OK);
  CHECK_EVENTS(record, "begin quads\n" KEPT "end quads ok\n");
  rdfbulk_parser_free(parser);
  rdfbulk_options_free(options);
}

int main(void) {
  names_are_kept_merged_or_refused();
  only_a_document_without_graphs_is_a_graph();
  the_sorted_graph_keeps_names();
  a_converter_keeps_names_if_its_syntax_can();
  a_parser_takes_a_format_for_each_document();
  return 0;
}
