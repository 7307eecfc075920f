/* The push parser: chunks, reuse, failures and stops. */
#include "support.h"

#define REFUSED(call) CHECK_NUMBER((call), RDFBULK_CODE_INVALID_ARGUMENT)
#define GOOD RDF("<rdf:Description rdf:about='e:s' e:p='o'/>")
#define GOOD_EVENTS "begin d\n<e:s> <e:p> 'o'\nend d ok\n"

static const rdfbulk_sink NOTHING = {.size = sizeof NOTHING};

/* Each chunk is in an allocation that ends with it and is freed at once. */
static transcript parse(rdfbulk_parser *parser, const char *document, size_t step, rdfbulk_code expected) {
  transcript record = {0};
  rdfbulk_sink sink = transcript_sink(&record);
  CHECK_OK(rdfbulk_parser_begin(parser, "d", NULL, "e://base/", NULL));
  for (size_t left = strlen(document), size; left > 0; document += size, left -= size) {
    size = left < step ? left : step;
    char *chunk = malloc(size);
    CHECK(chunk);
    rdfbulk_code code = rdfbulk_parser_feed(parser, memcpy(chunk, document, size), size, &sink, NULL);
    CHECK(code == RDFBULK_OK || code == expected);
    free(chunk);
  }
  CHECK_NUMBER(rdfbulk_parser_finish(parser, &sink, NULL), expected);
  return record;
}

static void it_gives_what_a_load_gives(rdfbulk_parser *parser, const char *document, rdfbulk_code code) {
  static const size_t steps[] = {1, 7, 4096, SIZE_MAX};
  rdfbulk_input input = buffer_input("d", document);
  input.base = "e://base/";
  transcript loaded = load(&input, 1, NULL, code);
  for (size_t i = 0; i < LENGTH(steps); i++) {
    transcript pushed = parse(parser, document, steps[i], code);
    CHECK_TEXT(pushed.warnings.data, loaded.warnings.data);
    CHECK_NUMBER(pushed.label_count, loaded.label_count);
    for (size_t j = 0; j < loaded.label_count; j++) CHECK_TEXT(pushed.labels[j], loaded.labels[j]);
    CHECK_EVENTS(pushed, loaded.events.data);
  }
  transcript_free(&loaded);
}

static void a_location_is_the_base_and_keeps_blank_nodes_apart(rdfbulk_parser *parser) {
  static const char document[] = RDF("<rdf:Description><e:p rdf:resource='o'/></rdf:Description>");
  transcript record = {0};
  rdfbulk_sink sink = transcript_sink(&record);
  for (int i = 0; i < 2; i++) {
    CHECK_OK(rdfbulk_parser_begin(parser, "d", i ? "e://b/" : "e://a/", NULL, NULL));
    CHECK_OK(rdfbulk_parser_feed(parser, document, strlen(document), &sink, NULL));
    CHECK_OK(rdfbulk_parser_finish(parser, &sink, NULL));
  }
  CHECK_EVENTS(record, "begin d\n_:1 <e:p> <e://a/o>\nend d ok\nbegin d\n_:2 <e:p> <e://b/o>\nend d ok\n");
}

static void a_failure_is_repeated_until_the_end(rdfbulk_parser *parser, const text *large) {
  CHECK_OK(rdfbulk_parser_feed(parser, large->data, large->length, &NOTHING, NULL));
  rdfbulk_error *error;
  CHECK_NUMBER(rdfbulk_parser_feed(parser, large->data, large->length, &NOTHING, NULL),
               RDFBULK_CODE_ILL_FORMED_XML);
  CHECK_NUMBER(rdfbulk_parser_feed(parser, NULL, 0, &NOTHING, NULL), RDFBULK_CODE_ILL_FORMED_XML);
  CHECK_NUMBER(rdfbulk_parser_finish(parser, &NOTHING, &error), RDFBULK_CODE_ILL_FORMED_XML);
  CHECK_NUMBER(rdfbulk_error_offset(error), large->length);
  rdfbulk_error_free(error);
}

static void keep_going_hides_no_failure(void) {
  rdfbulk_options *options = options_of(RDFBULK_OPTION_KEEP_GOING, 1, 0);
  rdfbulk_parser *parser;
  CHECK_OK(rdfbulk_parser_new(options, &parser, NULL));
  CHECK_EVENTS(parse(parser, RDF_START, 7, RDFBULK_CODE_TRUNCATED), "begin d\nend d truncated\n");
  CHECK_OK(rdfbulk_parser_feed(parser, GOOD, strlen(GOOD), &NOTHING, NULL));
  CHECK_OK(rdfbulk_parser_finish(parser, &NOTHING, NULL));
  rdfbulk_parser_free(parser);

  /* The documents after a broken one are still read, and the first failure is the outcome. */
  text joined = {0}, large = records(MANY);
  text_add(&joined, "%s\n%s\n%s", RDF("<rdf:li/>"), large.data, RDF_START);
  CHECK_OK(rdfbulk_options_set_number(options, RDFBULK_OPTION_CONCATENATED, 1, NULL));
  CHECK_OK(rdfbulk_parser_new(options, &parser, NULL));
  transcript record = parse(parser, joined.data, 4096, RDFBULK_CODE_GRAMMAR);
  CHECK_NUMBER(record.triples, MANY);
  transcript_free(&record);
  CHECK_OK(rdfbulk_parser_feed(parser, joined.data, joined.length, &NOTHING, NULL));
  CHECK_OK(rdfbulk_parser_begin(parser, NULL, NULL, NULL, NULL));
  CHECK_OK(rdfbulk_parser_feed(parser, GOOD, strlen(GOOD), &NOTHING, NULL));
  CHECK_OK(rdfbulk_parser_finish(parser, &NOTHING, NULL));
  rdfbulk_parser_free(parser);
  rdfbulk_options_free(options);
  free(joined.data);
  free(large.data);
}

typedef struct {
  rdfbulk_parser *parser;
  const rdfbulk_batch *kept;
} keeper;

static int keep_one_and_stop(void *context, const rdfbulk_batch *batch) {
  keeper *self = context;
  CHECK(!self->kept);
  REFUSED(rdfbulk_parser_finish(self->parser, &NOTHING, NULL));
  self->kept = rdfbulk_batch_retain(batch);
  return -7;
}

static void a_callback_stops_one_document(bool finishes) {
  text document = records(10 * MANY);
  keeper self = {0};
  CHECK_OK(rdfbulk_parser_new(NULL, &self.parser, NULL));
  rdfbulk_sink sink = {.size = sizeof sink, .context = &self, .batch = keep_one_and_stop};
  CHECK_NUMBER(rdfbulk_parser_feed(self.parser, document.data, document.length, &sink, NULL),
               RDFBULK_CODE_CANCELLED);
  CHECK_NUMBER(rdfbulk_parser_feed(self.parser, " ", 1, &sink, NULL), RDFBULK_CODE_CANCELLED);
  if (finishes) CHECK_NUMBER(rdfbulk_parser_finish(self.parser, &sink, NULL), RDFBULK_CODE_CANCELLED);
  free(document.data);
  CHECK_EVENTS(parse(self.parser, GOOD, 5, RDFBULK_OK), GOOD_EVENTS);

  CHECK_OK(rdfbulk_parser_feed(self.parser, "<", 1, &NOTHING, NULL));
  rdfbulk_parser_free(self.parser);
  check_batch(self.kept);
  CHECK_TEXT(self.kept->terms[self.kept->triples[0].subject].text, "e:s0");
  rdfbulk_batch_release(self.kept);
}

static void bad_arguments_are_refused_and_harm_nothing(rdfbulk_parser *parser) {
  CHECK_OK(rdfbulk_parser_feed(parser, GOOD, strlen(GOOD), &NOTHING, NULL));
  REFUSED(rdfbulk_parser_new(NULL, NULL, NULL));
  REFUSED(rdfbulk_parser_begin(NULL, NULL, NULL, NULL, NULL));
  REFUSED(rdfbulk_parser_begin(parser, "\xFF", NULL, NULL, NULL));
  REFUSED(rdfbulk_parser_begin(parser, NULL, "relative", NULL, NULL));
  REFUSED(rdfbulk_parser_feed(parser, NULL, 1, &NOTHING, NULL));
  REFUSED(rdfbulk_parser_feed(parser, "<", 1, NULL, NULL));
  REFUSED(rdfbulk_parser_finish(parser, NULL, NULL));
  rdfbulk_parser_free(NULL);
  CHECK_OK(rdfbulk_parser_finish(parser, &NOTHING, NULL));
}

int main(void) {
  text large = records(MANY / 2);
  rdfbulk_parser *parser;
  CHECK_OK(rdfbulk_parser_new(NULL, &parser, NULL));
  CHECK_EVENTS(parse(parser, GOOD, 1, RDFBULK_OK), GOOD_EVENTS);
  it_gives_what_a_load_gives(parser, RDF("<e:a><e:p rdf:resource='a b'/><e:q rdf:nodeID='n'/></e:a>"), RDFBULK_OK);
  it_gives_what_a_load_gives(parser, RDF_START "<e:a/>", RDFBULK_CODE_TRUNCATED);
  it_gives_what_a_load_gives(parser, "", RDFBULK_CODE_WRONG_FORMAT);
  it_gives_what_a_load_gives(parser, large.data, RDFBULK_OK);
  a_location_is_the_base_and_keeps_blank_nodes_apart(parser);
  a_failure_is_repeated_until_the_end(parser, &large);
  bad_arguments_are_refused_and_harm_nothing(parser);
  rdfbulk_parser_free(parser);
  keep_going_hides_no_failure();
  a_callback_stops_one_document(true);
  a_callback_stops_one_document(false);
  free(large.data);
  return 0;
}
