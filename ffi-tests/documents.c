/* Several documents: their triples, terms, blank nodes and descriptions. */
#include "support.h"

static const char KNOWS[] = RDF("<rdf:Description rdf:nodeID='a'><e:knows rdf:nodeID='b'/>"
                                "<e:is rdf:nodeID='a'/></rdf:Description>");

static rdfbulk_options *ordered(void) { return options_of(RDFBULK_OPTION_ORDERED, 1, 0); }

static void every_kind_of_input_loads_with_its_own_blank_nodes(void) {
  write_file("file.rdf", KNOWS);
  stream source = {.data = KNOWS, .left = strlen(KNOWS), .step = 7};
  rdfbulk_input inputs[] = {path_input("file.rdf"), buffer_input(NULL, KNOWS),
                            buffer_input("empty", RDF("")), stream_input(NULL, &source),
                            path_input("file.rdf")};
  CHECK_EVENTS(load(inputs, LENGTH(inputs), ordered(), RDFBULK_OK),
               "begin file.rdf\n_:1 <e:knows> _:2\n_:1 <e:is> _:1\nend file.rdf ok\n"
               "begin <buffer>\n_:3 <e:knows> _:4\n_:3 <e:is> _:3\nend <buffer> ok\n"
               "begin empty\nend empty ok\n"
               "begin <stream>\n_:5 <e:knows> _:6\n_:5 <e:is> _:5\nend <stream> ok\n"
               "begin file.rdf\n_:7 <e:knows> _:8\n_:7 <e:is> _:7\nend file.rdf ok\n");
}

static void every_kind_of_term_arrives_unescaped(void) {
  rdfbulk_input input = buffer_input(
      "terms",
      RDF("<rdf:Description rdf:about='e:caf&#xE9;' rdf:version='1.2'"
          " xmlns:its='http://www.w3.org/2005/11/its'>"
          "<e:plain>a &amp; \"b\"&#10;</e:plain>"
          "<e:empty/>"
          "<e:typed rdf:datatype='e:number'>1</e:typed>"
          "<e:tagged xml:lang='EN-gb'>colour</e:tagged>"
          "<e:left xml:lang='en' its:dir='ltr'>l</e:left>"
          "<e:right xml:lang='ar' its:dir='rtl'>r</e:right>"
          "<e:says rdf:parseType='Triple'><rdf:Description rdf:about='e:a'>"
          "<e:says rdf:parseType='Triple'><rdf:Description e:p='x'/></e:says>"
          "</rdf:Description></e:says></rdf:Description>"));
  CHECK_EVENTS(load(&input, 1, NULL, RDFBULK_OK),
               "begin terms\n"
               "<e:caf\xC3\xA9> <e:plain> 'a & \"b\"\n'\n"
               "<e:caf\xC3\xA9> <e:empty> ''\n"
               "<e:caf\xC3\xA9> <e:typed> '1'^^<e:number>\n"
               "<e:caf\xC3\xA9> <e:tagged> 'colour'@en-gb\n"
               "<e:caf\xC3\xA9> <e:left> 'l'@en--ltr\n"
               "<e:caf\xC3\xA9> <e:right> 'r'@ar--rtl\n"
               "<e:caf\xC3\xA9> <e:says> (<e:a> <e:says> (_:1 <e:p> 'x'))\n"
               "end terms ok\n");
}

static void a_second_pass_gives_the_same_labels_unless_it_is_salted(void) {
  rdfbulk_input input = buffer_input("knows", KNOWS);
  rdfbulk_options *salted = rdfbulk_options_new();
  CHECK_OK(rdfbulk_options_set_text(salted, RDFBULK_OPTION_BLANK_SALT, "salt", NULL));
  transcript passes[] = {load(&input, 1, NULL, RDFBULK_OK),
                         load(&input, 1, small_batches(), RDFBULK_OK),
                         load(&input, 1, salted, RDFBULK_OK)};
  CHECK_TEXT(passes[1].labels[0], passes[0].labels[0]);
  CHECK(strcmp(passes[2].labels[0], passes[0].labels[0]) != 0);
  for (size_t i = 0; i < LENGTH(passes); i++) transcript_free(&passes[i]);
}

static void the_base_of_an_input_beats_the_option_and_the_location(void) {
  rdfbulk_input inputs[2];
  inputs[0] = inputs[1] = buffer_input("d", RDF("<rdf:Description rdf:about='s' e:p='o'/>"));
  inputs[0].location = inputs[1].location = "e://location/";
  inputs[1].base = "e://input/";
  CHECK_EVENTS(load(inputs, 1, NULL, RDFBULK_OK), "begin d\n<e://location/s> <e:p> 'o'\nend d ok\n");
  rdfbulk_options *options = ordered();
  CHECK_OK(rdfbulk_options_set_text(options, RDFBULK_OPTION_BASE, "e://option/", NULL));
  CHECK_EVENTS(load(inputs, 2, options, RDFBULK_OK),
               "begin d\n<e://option/s> <e:p> 'o'\nend d ok\n"
               "begin d\n<e://input/s> <e:p> 'o'\nend d ok\n");
}

static void the_format_of_an_input_beats_the_option(void) {
  rdfbulk_input input = buffer_input("d", RDF("<rdf:Description rdf:bagID='bag' e:p='o'/>"));
  input.base = "e:base";
  rdfbulk_options *options = rdfbulk_options_new();
  rdfbulk_sink nothing = {.size = sizeof nothing};
  CHECK_NUMBER(rdfbulk_load(&input, 1, options, &nothing, NULL), RDFBULK_CODE_GRAMMAR);
  CHECK_OK(rdfbulk_options_set_text(options, RDFBULK_OPTION_FORMAT, "rdf1999", NULL));
  CHECK_OK(rdfbulk_load(&input, 1, options, &nothing, NULL));
  input.format = "rdfxml";
  CHECK_NUMBER(rdfbulk_load(&input, 1, options, &nothing, NULL), RDFBULK_CODE_GRAMMAR);
  rdfbulk_options_free(options);
}

static void embedded_rdf_is_read(void) {
  rdfbulk_input input = buffer_input(
      "host", "<host xml:lang='fr'>" RDF("<rdf:Description rdf:about='e:s' e:p='o'/>") "</host>");
  CHECK_EVENTS(load(&input, 1, options_of(RDFBULK_OPTION_EMBEDDED, 1, 0), RDFBULK_OK),
               "begin host\n<e:s> <e:p> 'o'@fr\nend host ok\n");
}

typedef struct {
  text lines;
  uint64_t last_id;
} descriptions;

static int describe(void *context, const rdfbulk_document *document) {
  descriptions *seen = context;
  CHECK(document->id != seen->last_id);
  seen->last_id = document->id;
  text_add(&seen->lines, "%s %s %lld\n", document->base ? document->base : "-",
           document->iri ? document->iri : "-",
           document->offset == RDFBULK_UNKNOWN ? -1 : (long long)document->offset);
  return 0;
}

static void documents_describe_themselves(void) {
  descriptions seen = {0};
  rdfbulk_sink sink = {.size = sizeof sink, .context = &seen, .begin = describe};
  rdfbulk_input input = buffer_input("d", RDF(""));
  CHECK_OK(rdfbulk_load(&input, 1, NULL, &sink, NULL));

  input = buffer_input("d", RDF("") "\n" RDF(""));
  input.location = "e:location";
  input.base = "e:base";
  rdfbulk_options *options = options_of(RDFBULK_OPTION_ORDERED, 1, RDFBULK_OPTION_CONCATENATED, 1, 0);
  CHECK_OK(rdfbulk_load(&input, 1, options, &sink, NULL));
  CHECK_NUMBER(strlen(RDF("") "\n"), 90);
  CHECK_TEXT(seen.lines.data, "- - -1\ne:base e:location#0 0\ne:base e:location#90 90\n");
  rdfbulk_options_free(options);
  free(seen.lines.data);
}

static void pulled_batches_hold_a_large_document_in_order(void) {
  text document = records(MANY);
  rdfbulk_input input = buffer_input("d", document.data);
  rdfbulk_options *options = small_batches();
  rdfbulk_loader *loader = start(&input, 1, options);
  rdfbulk_options_free(options);

  size_t triples = 0, batches = 0, begins = 0, ends = 0;
  for (;; batches++) {
    const rdfbulk_batch *batch;
    CHECK_OK(rdfbulk_loader_next(loader, &batch, NULL));
    if (!batch) break;
    check_batch(batch);
    for (size_t i = 0; i < batch->triple_count; i++)
      CHECK_NUMBER(strtoul(batch->terms[batch->triples[i].object].text, NULL, 10), triples++);
    for (size_t i = 0; i < batch->span_count; i++) {
      begins += batch->spans[i].begins;
      CHECK(begins == 1 && ends == 0);
      ends += batch->spans[i].ends;
    }
    rdfbulk_batch_release(batch);
  }
  CHECK(triples == MANY && batches > 1 && ends == 1);
  rdfbulk_loader_free(loader);
  free(document.data);
}

int main(void) {
  every_kind_of_input_loads_with_its_own_blank_nodes();
  every_kind_of_term_arrives_unescaped();
  a_second_pass_gives_the_same_labels_unless_it_is_salted();
  the_base_of_an_input_beats_the_option_and_the_location();
  the_format_of_an_input_beats_the_option();
  embedded_rdf_is_read();
  documents_describe_themselves();
  pulled_batches_hold_a_large_document_in_order();
  return 0;
}
