/* Searches, invalid IRIs, Turtle, and the prefixes of documents. */
#define _POSIX_C_SOURCE 200809L
#include <sys/stat.h>

#include "support.h"

static rdfbulk_options *ordered(void) { return options_of(RDFBULK_OPTION_ORDERED, 1, 0); }

static void each_call_adds_a_glob(void) {
  CHECK(mkdir("models", 0700) == 0);
  static const char *const files[] = {"models/a.cellml", "models/b.rdf", "models/c.sbml", "models/old.sbml"};
  for (size_t i = 0; i < LENGTH(files); i++) write_file(files[i], RDF(""));
  rdfbulk_options *options = with_text(ordered(), RDFBULK_OPTION_INCLUDE, "*.cellml");
  with_text(options, RDFBULK_OPTION_INCLUDE, "*.sbml");
  with_text(options, RDFBULK_OPTION_EXCLUDE, "old.*");
  CHECK_NUMBER(rdfbulk_options_set_text(options, RDFBULK_OPTION_EXCLUDE, "[", NULL),
               RDFBULK_CODE_INVALID_ARGUMENT);
  rdfbulk_input input = path_input("models");
  CHECK_EVENTS(load(&input, 1, options, RDFBULK_OK),
               "begin models/a.cellml\nend models/a.cellml ok\n"
               "begin models/c.sbml\nend models/c.sbml ok\n");
}

static void a_search_can_take_every_syntax(void) {
  CHECK(mkdir("mixed", 0700) == 0);
  write_file("mixed/a.rdf", RDF(""));
  write_file("mixed/b.nq", "<e:s> <e:p> <e:o> .\n");
  rdfbulk_input input = path_input("mixed");
  CHECK_EVENTS(load(&input, 1, ordered(), RDFBULK_OK), "begin mixed/a.rdf\nend mixed/a.rdf ok\n");
  CHECK_EVENTS(load(&input, 1, options_of(RDFBULK_OPTION_ORDERED, 1, RDFBULK_OPTION_ALL_FORMATS, 1, 0), RDFBULK_OK),
               "begin mixed/a.rdf\nend mixed/a.rdf ok\nbegin mixed/b.nq\n<e:s> <e:p> <e:o>\nend mixed/b.nq ok\n");
}

static void an_invalid_iri_is_kept_encoded_or_dropped(void) {
  static const char *const cases[][2] = {
      {"keep", "begin d\n<e:100%> <e:p> 'o'\nend d ok\n"},
      {"encode", "begin d\n<e:100%25> <e:p> 'o'\nend d ok\n"},
      {"drop", "begin d\nend d ok\n"},
  };
  rdfbulk_input input = buffer_input("d", RDF("<rdf:Description rdf:about='e:100%' e:p='o'/>"));
  for (size_t i = 0; i < LENGTH(cases); i++)
    CHECK_EVENTS(load(&input, 1, with_text(NULL, RDFBULK_OPTION_INVALID_IRIS, cases[i][0]), RDFBULK_OK),
                 cases[i][1]);
}

static void turtle_and_ntriples_are_read(void) {
  rdfbulk_input inputs[] = {buffer_input("a", "@prefix e: <e:> . e:s e:p 'o' ."),
                            buffer_input("b", "<e:s> <e:p> _:o .\n")};
  inputs[1].format = "ntriples";
  CHECK_EVENTS(load(inputs, 2, with_text(ordered(), RDFBULK_OPTION_FORMAT, "turtle"), RDFBULK_OK),
               "begin a\n<e:s> <e:p> 'o'\nend a ok\nbegin b\n<e:s> <e:p> _:1\nend b ok\n");
}

static int list_prefixes(void *context, const rdfbulk_document *document, const rdfbulk_error *error) {
  CHECK(!error);
  text_add(context, "%s:", document->name);
  for (size_t i = 0; i < document->prefix_count; i++)
    text_add(context, " %s=%s", document->prefixes[i].name, document->prefixes[i].iri);
  text_add(context, "\n");
  return 0;
}

static void each_document_has_its_own_prefixes(void) {
  rdfbulk_input inputs[] = {
      buffer_input("a", "<a xmlns='e:' xmlns:f='f:'/>"), buffer_input("b", "<a xmlns='e:' xmlns:f='f:'/>"),
      buffer_input("c", "<f:a xmlns:f='g:'/>"), buffer_input("d", "<e:s> <e:p> <e:o> .\n")};
  inputs[3].format = "ntriples";
  text seen = {0};
  rdfbulk_sink sink = {.size = sizeof sink, .context = &seen, .end = list_prefixes};
  rdfbulk_options *options = ordered();
  CHECK_OK(rdfbulk_load(inputs, LENGTH(inputs), options, &sink, NULL));
  CHECK_TEXT(seen.data, "a: =e: f=f:\nb: =e: f=f:\nc: f=g:\nd:\n");
  rdfbulk_options_free(options);
  free(seen.data);
}

int main(void) {
  each_call_adds_a_glob();
  a_search_can_take_every_syntax();
  an_invalid_iri_is_kept_encoded_or_dropped();
  turtle_and_ntriples_are_read();
  each_document_has_its_own_prefixes();
  return 0;
}
