/* Read callbacks that fail, lie or alternate. */
#include "support.h"

#define RECORD "<rdf:Description rdf:about='e:s' e:p='o'/>\n"

static void a_failure_is_an_error_even_after_a_whole_document(void) {
  static const char *const contents[] = {"", RDF_START RECORD, RDF(RECORD)};
  for (size_t i = 0; i < LENGTH(contents); i++) {
    stream source = {.data = contents[i], .left = strlen(contents[i]), .step = 5, .last = -42};
    rdfbulk_input input = stream_input("socket", &source);
    rdfbulk_sink nothing = {.size = sizeof nothing};
    rdfbulk_error *error;
    CHECK_NUMBER(rdfbulk_load(&input, 1, NULL, &nothing, &error), RDFBULK_CODE_IO);
    CHECK(strstr(rdfbulk_error_cause(error), "the read callback returned -42"));
    CHECK_TEXT(rdfbulk_error_document(error), "socket");
    rdfbulk_error_free(error);
  }
}

static void a_failure_costs_only_its_document_when_the_load_keeps_going(void) {
  stream failing = {.data = "", .step = 1, .last = -1};
  stream sound = {.data = RDF(RECORD), .left = strlen(RDF(RECORD)), .step = 1};
  rdfbulk_input inputs[] = {stream_input("a", &failing), stream_input("b", &sound)};
  rdfbulk_options *options = options_of(RDFBULK_OPTION_ORDERED, 1, RDFBULK_OPTION_KEEP_GOING, 1, 0);
  CHECK_EVENTS(load(inputs, 2, options, RDFBULK_OK),
               "begin a\nend a io\nbegin b\n<e:s> <e:p> 'o'\nend b ok\n");
}

static void more_bytes_than_fit_are_an_error(void) {
  stream source = {.data = "", .step = 1, .last = PTRDIFF_MAX};
  rdfbulk_input input = stream_input("d", &source);
  CHECK_EVENTS(load(&input, 1, NULL, RDFBULK_CODE_IO), "begin d\nend d io\n");
}

static void more_streams_than_threads_are_all_read(void) {
  text document = records(MANY / 10);
  stream sources[5];
  rdfbulk_input inputs[LENGTH(sources)];
  for (int ordered = 0; ordered < 2; ordered++) {
    for (size_t i = 0; i < LENGTH(sources); i++) {
      sources[i] = (stream){.data = document.data, .left = document.length, .step = 1 + 100 * i};
      inputs[i] = stream_input("d", &sources[i]);
    }
    rdfbulk_options *options = small_batches();
    CHECK_OK(rdfbulk_options_set_number(options, RDFBULK_OPTION_ORDERED, (uint64_t)ordered, NULL));
    transcript record = load(inputs, LENGTH(inputs), options, RDFBULK_OK);
    CHECK_NUMBER(record.triples, LENGTH(sources) * (MANY / 10));
    transcript_free(&record);
  }
  free(document.data);
}

int main(void) {
  a_failure_is_an_error_even_after_a_whole_document();
  a_failure_costs_only_its_document_when_the_load_keeps_going();
  more_bytes_than_fit_are_an_error();
  more_streams_than_threads_are_all_read();
  return 0;
}
