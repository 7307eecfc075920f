/* Errors and warnings: their codes, their places, and what they do to the load. */
#include "support.h"

#define GOOD "<rdf:Description rdf:about='e:s' e:p='o'/>\n"
#define BEFORE_THE_ERROR RDF_START GOOD "<!-- \xC3\xA9 -->"
static const char BROKEN[] = BEFORE_THE_ERROR "<rdf:li/></rdf:RDF>";

static void an_error_gives_its_place_and_is_repeated(void) {
  rdfbulk_input input = buffer_input("bro\033ken", BROKEN);
  rdfbulk_loader *loader = start(&input, 1, NULL);
  rdfbulk_sink nothing = {.size = sizeof nothing};
  CHECK_NUMBER(rdfbulk_loader_run(loader, &nothing, NULL), RDFBULK_CODE_GRAMMAR);
  const rdfbulk_batch *batch;
  rdfbulk_error *error;
  CHECK_NUMBER(rdfbulk_loader_next(loader, &batch, &error), RDFBULK_CODE_GRAMMAR);
  CHECK(!batch);
  rdfbulk_loader_free(loader);

  CHECK_TEXT(rdfbulk_error_document(error), "bro\033ken");
  CHECK_NUMBER(rdfbulk_error_line(error), 3);
  CHECK_NUMBER(rdfbulk_error_column(error), 11);
  CHECK_NUMBER(rdfbulk_error_offset(error), strlen(BEFORE_THE_ERROR));
  CHECK(strstr(rdfbulk_error_cause(error), "rdf:li"));
  text message = {0};
  text_add(&message, "bro\\u{1b}ken:3:11 (byte %zu): %s [grammar]", strlen(BEFORE_THE_ERROR),
           rdfbulk_error_cause(error));
  CHECK_TEXT(rdfbulk_error_message(error), message.data);
  free(message.data);
  rdfbulk_error_free(error);
}

static void a_missing_file_fails_without_a_position(void) {
  rdfbulk_input input = path_input("missing.rdf");
  rdfbulk_sink nothing = {.size = sizeof nothing};
  rdfbulk_error *error;
  CHECK_NUMBER(rdfbulk_load(&input, 1, NULL, &nothing, &error), RDFBULK_CODE_IO);
  CHECK_TEXT(rdfbulk_error_document(error), "missing.rdf");
  CHECK(rdfbulk_error_line(error) == 0 && rdfbulk_error_column(error) == 0);
  CHECK_NUMBER(rdfbulk_error_offset(error), RDFBULK_UNKNOWN);
  rdfbulk_error_free(error);
}

static void a_failure_ends_the_load_unless_it_keeps_going(void) {
  rdfbulk_input inputs[] = {buffer_input("a", BROKEN), buffer_input("b", RDF(GOOD))};
  rdfbulk_options *options = options_of(RDFBULK_OPTION_ORDERED, 1, 0);
  CHECK_EVENTS(load(inputs, 2, options, RDFBULK_CODE_GRAMMAR),
               "begin a\n<e:s> <e:p> 'o'\nend a grammar\n");

  options = options_of(RDFBULK_OPTION_ORDERED, 1, RDFBULK_OPTION_KEEP_GOING, 1, 0);
  rdfbulk_loader *loader = start(inputs, 2, options);
  transcript record = {0};
  rdfbulk_sink sink = transcript_sink(&record);
  CHECK_OK(rdfbulk_loader_run(loader, &sink, NULL));
  CHECK_EVENTS(record, "begin a\n<e:s> <e:p> 'o'\nend a grammar\nbegin b\n<e:s> <e:p> 'o'\nend b ok\n");
  CHECK_NUMBER(count_of(loader, RDFBULK_COUNT_DOCUMENTS), 1);
  CHECK_NUMBER(count_of(loader, RDFBULK_COUNT_FAILED_DOCUMENTS), 1);
  CHECK_NUMBER(count_of(loader, RDFBULK_COUNT_TRIPLES), 2);
  rdfbulk_loader_free(loader);
  rdfbulk_options_free(options);
}

static int count_open_documents(void *context, const rdfbulk_batch *batch) {
  for (size_t i = 0; i < batch->span_count; i++)
    *(int *)context += batch->spans[i].begins - batch->spans[i].ends;
  return 0;
}

static void every_document_that_began_ends_before_the_error(void) {
  text large = records(MANY);
  rdfbulk_input inputs[] = {buffer_input("a", large.data), buffer_input("b", BROKEN),
                            buffer_input("c", large.data), buffer_input("d", "not XML")};
  rdfbulk_options *options = small_batches();
  int open = 0;
  rdfbulk_sink sink = {.size = sizeof sink, .context = &open, .batch = count_open_documents};
  CHECK_NUMBER(rdfbulk_load(inputs, LENGTH(inputs), options, &sink, NULL), RDFBULK_CODE_GRAMMAR);
  CHECK(open == 0);
  rdfbulk_options_free(options);
  free(large.data);
}

static void what_is_mended_comes_with_a_warning(void) {
  rdfbulk_input input = buffer_input("d", RDF("<rdf:Description rdf:about='e:a b'>\n"
                                              "<e:p xml:lang='en_US'>o</e:p></rdf:Description>"));
  transcript record = {0};
  rdfbulk_sink sink = transcript_sink(&record);
  rdfbulk_loader *loader = start(&input, 1, NULL);
  CHECK_OK(rdfbulk_loader_run(loader, &sink, NULL));
  CHECK_NUMBER(count_of(loader, RDFBULK_COUNT_WARNINGS), 2);
  rdfbulk_loader_free(loader);
  CHECK_TEXT(record.warnings.data, "d:2 invalid-iri\nd:3 invalid-language\n");
  CHECK_EVENTS(record, "begin d\n<e:a%20b> <e:p> 'o'@en-us\nend d ok\n");

  CHECK_EVENTS(load(&input, 1, with_text(NULL, RDFBULK_OPTION_STRICTNESS, "strict"), RDFBULK_CODE_INVALID_IRI),
               "begin d\nend d invalid-iri\n");

  input = buffer_input("d", BROKEN);
  record = load(&input, 1, with_text(NULL, RDFBULK_OPTION_STRICTNESS, "lenient"), RDFBULK_OK);
  CHECK_TEXT(record.warnings.data, "d:3 grammar\n");
  CHECK_EVENTS(record, "begin d\n<e:s> <e:p> 'o'\nend d ok\n");
}

static void each_fault_has_its_code(void) {
  static const struct {
    const char *document;
    rdfbulk_code code;
  } cases[] = {
      {"", RDFBULK_CODE_WRONG_FORMAT},
      {"{\"@id\": \"e:s\"}", RDFBULK_CODE_WRONG_FORMAT},
      {"<?xml version='1.0' encoding='x-none'?>" RDF(""), RDFBULK_CODE_ENCODING},
      {RDF("<e:a></e:b>"), RDFBULK_CODE_ILL_FORMED_XML},
      {RDF_START GOOD, RDFBULK_CODE_TRUNCATED},
      {RDF("<e:a e:p='\1'/>"), RDFBULK_CODE_ILLEGAL_CHARACTER},
      {"<!DOCTYPE r [<!ENTITY x SYSTEM 'x'>]>" RDF("&x;"), RDFBULK_CODE_EXTERNAL_ENTITY},
      {"\n<?xml version='1.0'?>" RDF(""), RDFBULK_CODE_LATE_DECLARATION},
      {RDF("<e:a rdf:about='relative'/>"), RDFBULK_CODE_NO_BASE},
      {RDF("<e:a xml:base='e:' rdf:ID='a'/><e:a xml:base='e:' rdf:ID='a'/>"), RDFBULK_CODE_REPEATED_ID},
      {RDF("<e:a rdf:nodeID='1'/>"), RDFBULK_CODE_INVALID_ID},
  };
  for (size_t i = 0; i < LENGTH(cases); i++) {
    rdfbulk_input input = buffer_input("d", cases[i].document);
    transcript record = load(&input, 1, NULL, cases[i].code);
    transcript_free(&record);
  }
}

static void a_limit_names_its_option(void) {
  static const struct {
    int key;
    const char *flag, *document;
  } cases[] = {
      {RDFBULK_OPTION_MAX_DEPTH, "--max-depth", RDF("<e:a><e:p><e:b/></e:p></e:a>")},
      {RDFBULK_OPTION_MAX_ATTRIBUTES, "--max-attributes", RDF("<e:a e:p='' e:q='' e:r=''/>")},
      {RDFBULK_OPTION_MAX_TERM_SIZE, "--max-term-size", RDF("<e:a e:p='long'/>")},
  };
  for (size_t i = 0; i < LENGTH(cases); i++) {
    rdfbulk_input input = buffer_input("d", cases[i].document);
    rdfbulk_options *options = options_of(cases[i].key, 2, 0);
    rdfbulk_sink nothing = {.size = sizeof nothing};
    rdfbulk_error *error;
    CHECK_OK(rdfbulk_load(&input, 1, NULL, &nothing, NULL));
    CHECK_NUMBER(rdfbulk_load(&input, 1, options, &nothing, &error), RDFBULK_CODE_LIMIT);
    CHECK(strstr(rdfbulk_error_cause(error), cases[i].flag));
    rdfbulk_error_free(error);
    rdfbulk_options_free(options);
  }
}

int main(void) {
  an_error_gives_its_place_and_is_repeated();
  a_missing_file_fails_without_a_position();
  a_failure_ends_the_load_unless_it_keeps_going();
  every_document_that_began_ends_before_the_error();
  what_is_mended_comes_with_a_warning();
  each_fault_has_its_code();
  a_limit_names_its_option();
  return 0;
}
