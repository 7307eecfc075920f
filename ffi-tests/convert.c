/* Conversion to a write callback. */
#include <pthread.h>

#include "support.h"

#define REFUSED(call) CHECK_NUMBER((call), RDFBULK_CODE_INVALID_ARGUMENT)
#define RECORD "<rdf:Description rdf:about='e:s' e:p='a &lt; b'/>"

/* What the callbacks saw, and what they return. It starts zeroed. */
typedef struct {
  text bytes, faults;
  int shards, write_status, fault_status;
  rdfbulk_converter *to_cancel;
} destination;

static pthread_t main_thread;

static int on_write(void *context, const void *bytes, size_t length) {
  destination *to = context;
  CHECK(pthread_equal(pthread_self(), main_thread) && length > 0);
  text_append(&to->bytes, bytes, length);
  if (to->to_cancel) CHECK_OK(rdfbulk_converter_cancel(to->to_cancel));
  return to->write_status;
}

static int on_next_shard(void *context) {
  destination *to = context;
  CHECK(strstr(to->bytes.data, "</rdf:RDF>"));
  to->bytes.length = 0;
  to->shards++;
  return 0;
}

static int note(destination *to, const char *kind, const rdfbulk_error *fault) {
  CHECK(pthread_equal(pthread_self(), main_thread));
  text_add(&to->faults, "%s %s\n", kind, rdfbulk_code_name(rdfbulk_error_code(fault)));
  return to->fault_status;
}

static int on_warning(void *context, const rdfbulk_error *fault) { return note(context, "warning", fault); }
static int on_failure(void *context, const rdfbulk_error *fault) { return note(context, "failure", fault); }

static rdfbulk_output output_to(destination *to) {
  return (rdfbulk_output){sizeof(rdfbulk_output), to, on_write, on_next_shard, on_warning, on_failure};
}

static rdfbulk_options *syntax(const char *name) { return with_text(NULL, RDFBULK_OPTION_TO, name); }

/* Frees the options. */
static rdfbulk_converter *prepare(const rdfbulk_input *inputs, size_t count, rdfbulk_options *options) {
  rdfbulk_converter *converter;
  CHECK_OK(rdfbulk_converter_new(inputs, count, options, &converter, NULL));
  rdfbulk_options_free(options);
  return converter;
}

static uint64_t converter_count(const rdfbulk_converter *converter, rdfbulk_count key) {
  uint64_t value;
  CHECK_OK(rdfbulk_converter_count(converter, key, &value));
  return value;
}

/* Frees the options. */
static text convert(const char *document, rdfbulk_options *options, rdfbulk_code expected) {
  stream source = {.data = document, .left = strlen(document), .step = 11};
  rdfbulk_input input = stream_input("d", &source);
  rdfbulk_converter *converter = prepare(&input, 1, options);
  destination to = {0};
  rdfbulk_output output = {.size = sizeof output, .context = &to, .write = on_write};
  CHECK_NUMBER(rdfbulk_converter_run(converter, &output, NULL), expected);
  rdfbulk_converter_free(converter);
  return to.bytes;
}

static void every_syntax_reads_back(void) {
  static const char *const names[] = {"ntriples",    "turtle", "rdfxml", "sub-rdfxml",
                                      "treetriples", "rxml",   "zml"};
  for (size_t i = 0; i < LENGTH(names); i++) {
    text written = convert(RDF(RECORD), syntax(names[i]), RDFBULK_OK);
    rdfbulk_input input = buffer_input("d", written.data);
    input.format = names[i];
    CHECK_EVENTS(load(&input, 1, NULL, RDFBULK_OK), "begin d\n<e:s> <e:p> 'a < b'\nend d ok\n");
    free(written.data);
  }
  text hdt = convert(RDF(RECORD), syntax("hdt"), RDFBULK_OK);
  CHECK(strncmp(hdt.data, "$HDT\1", 5) == 0);
  bool has_literal = false;
  for (size_t i = 0; i < hdt.length; i++) has_literal |= strcmp(hdt.data + i, "\"a < b\"") == 0;
  CHECK(has_literal);
  free(hdt.data);
}

static void hdt_is_an_input_unless_it_is_cut_off(void) {
  text hdt = convert(RDF(RECORD), syntax("hdt"), RDFBULK_OK);
  stream source = {.data = hdt.data, .left = hdt.length, .step = 7};
  rdfbulk_input input = stream_input("d", &source);
  CHECK_EVENTS(load(&input, 1, NULL, RDFBULK_OK), "begin d\n<e:s> <e:p> 'a < b'\nend d ok\n");

  source = (stream){.data = hdt.data, .left = hdt.length - 1, .step = 7};
  input.format = "hdt";
  transcript cut_off = load(&input, 1, NULL, RDFBULK_CODE_TRUNCATED);
  CHECK_NUMBER(cut_off.triples, 0);
  transcript_free(&cut_off);
  free(hdt.data);
}

static void each_option_has_its_effect(void) {
  CHECK_AND_FREE(convert(RDF(RECORD), NULL, RDFBULK_OK), "<e:s> <e:p> \"a < b\" .\n");
  CHECK_AND_FREE(convert(RDF(RECORD), with_text(syntax("nquads"), RDFBULK_OPTION_GRAPH, "e:g"), RDFBULK_OK),
                 "<e:s> <e:p> \"a < b\" <e:g> .\n");
  CHECK_AND_FREE(convert(RDF(RECORD "<rdf:Description rdf:about='e:a' e:p=''/>" RECORD),
                         options_of(RDFBULK_OPTION_SORT, 1, 0), RDFBULK_OK),
                 "<e:a> <e:p> \"\" .\n<e:s> <e:p> \"a < b\" .\n");

  text packed = convert(RDF(RECORD), with_text(NULL, RDFBULK_OPTION_COMPRESS, "zstd"), RDFBULK_OK);
  CHECK(memcmp(packed.data, "\x28\xB5\x2F\xFD", 4) == 0);
  rdfbulk_input input = {.size = sizeof input, .data = packed.data, .length = packed.length, .name = "d"};
  input.format = "ntriples";
  CHECK_EVENTS(load(&input, 1, NULL, RDFBULK_OK), "begin d\n<e:s> <e:p> 'a < b'\nend d ok\n");
  free(packed.data);

  rdfbulk_options *options = with_text(syntax("turtle"), RDFBULK_OPTION_PREFIX, "mine=e:");
  REFUSED(rdfbulk_options_set_text(options, RDFBULK_OPTION_PREFIX, "mine", NULL));
  REFUSED(rdfbulk_options_set_text(options, RDFBULK_OPTION_TO, "jsonld", NULL));
  text turtle = convert(RDF("<e:a/>"), with_text(options, RDFBULK_OPTION_SKOLEMIZE, "f://host/b/"), RDFBULK_OK);
  CHECK(strstr(turtle.data, "mine:a") && strstr(turtle.data, "<f://host/b/") && !strstr(turtle.data, "_:"));
  free(turtle.data);
}

static void faults_reach_their_callbacks_and_are_counted(void) {
  rdfbulk_input inputs[] = {buffer_input("a", "<e:s> <e:1> <e:o> .\n<e:s> <e:p> <e:o> .\n"),
                            buffer_input("b", RDF_START)};
  inputs[0].format = "ntriples";
  destination to = {0};
  rdfbulk_output output = output_to(&to);
  rdfbulk_converter *converter = prepare(inputs, 1, syntax("rdfxml"));
  CHECK_NUMBER(rdfbulk_converter_run(converter, &output, NULL), RDFBULK_CODE_INEXPRESSIBLE);
  rdfbulk_converter_free(converter);

  rdfbulk_options *options = options_of(RDFBULK_OPTION_KEEP_GOING, 1, RDFBULK_OPTION_ORDERED, 1, 0);
  with_text(with_text(options, RDFBULK_OPTION_TO, "rdfxml"), RDFBULK_OPTION_STRICTNESS, "lenient");
  converter = prepare(inputs, 2, options);
  CHECK_OK(rdfbulk_converter_run(converter, &output, NULL));
  CHECK(strstr(to.faults.data, "warning inexpressible\n") && strstr(to.faults.data, "failure truncated\n"));
  CHECK_NUMBER(converter_count(converter, RDFBULK_COUNT_WARNINGS), 1);
  free(to.faults.data);
  CHECK_NUMBER(converter_count(converter, RDFBULK_COUNT_TRIPLES), 2);
  CHECK_NUMBER(converter_count(converter, RDFBULK_COUNT_WRITTEN_TRIPLES), 1);
  CHECK_NUMBER(converter_count(converter, RDFBULK_COUNT_INEXPRESSIBLE_TRIPLES), 1);
  CHECK_NUMBER(converter_count(converter, RDFBULK_COUNT_FAILED_DOCUMENTS), 1);
  CHECK_NUMBER(converter_count(converter, RDFBULK_COUNT_BYTES_DONE), inputs[0].length + inputs[1].length);
  CHECK_NUMBER(converter_count(converter, RDFBULK_COUNT_PHASE), RDFBULK_PHASE_LOADING);
  REFUSED(rdfbulk_converter_run(converter, &output, NULL));
  rdfbulk_converter_free(converter);
  free(to.bytes.data);
}

static void shards_are_whole_files(void) {
  rdfbulk_input inputs[3];
  inputs[0] = inputs[1] = inputs[2] = buffer_input("d", RDF(RECORD));
  rdfbulk_converter *converter =
      prepare(inputs, 3, with_text(options_of(RDFBULK_OPTION_SHARD_SIZE, 1, 0), RDFBULK_OPTION_TO, "rdfxml"));
  destination to = {0};
  rdfbulk_output output = output_to(&to);
  output.next_shard = NULL;
  REFUSED(rdfbulk_converter_run(converter, &output, NULL));
  output = output_to(&to);
  CHECK_OK(rdfbulk_converter_run(converter, &output, NULL));
  CHECK(to.shards == 2);
  rdfbulk_converter_free(converter);
  free(to.bytes.data);
}

/* The buffer is freed right after the converter, so a memory checker sees a worker that is late. */
static void check_stop(destination to, bool cancels, rdfbulk_code code, const char *cause) {
  text document = {0};
  text_add(&document, RDF_START "<e:a rdf:about='e:a b'/>");
  for (int i = 0; i < MANY; i++) text_add(&document, RECORD);
  text_add(&document, "</rdf:RDF>");
  rdfbulk_input input = buffer_input("d", document.data);
  rdfbulk_converter *converter = prepare(&input, 1, small_batches());
  if (cancels) to.to_cancel = converter;
  rdfbulk_output output = output_to(&to);
  rdfbulk_error *error;
  CHECK_NUMBER(rdfbulk_converter_run(converter, &output, &error), code);
  CHECK(strstr(rdfbulk_error_cause(error), cause));
  rdfbulk_converter_free(converter);
  free(document.data);
  rdfbulk_error_free(error);
  free(to.bytes.data);
  free(to.faults.data);
}

static void bad_arguments_are_refused(void) {
  rdfbulk_input input = buffer_input("d", RDF(RECORD));
  rdfbulk_options *options = with_text(syntax("turtle"), RDFBULK_OPTION_GRAPH, "e:g");
  rdfbulk_converter *converter;
  REFUSED(rdfbulk_converter_new(&input, 1, options, &converter, NULL));
  CHECK(!converter);
  rdfbulk_options_free(options);
  REFUSED(rdfbulk_converter_new(&input, 1, NULL, NULL, NULL));

  converter = prepare(&input, 1, NULL);
  rdfbulk_output output = {.size = sizeof output};
  uint64_t number;
  REFUSED(rdfbulk_converter_run(converter, &output, NULL));
  REFUSED(rdfbulk_converter_run(converter, NULL, NULL));
  REFUSED(rdfbulk_converter_count(converter, 0, &number));
  REFUSED(rdfbulk_converter_cancel(NULL));
  rdfbulk_converter_free(converter);
  rdfbulk_converter_free(NULL);
}

int main(void) {
  main_thread = pthread_self();
  every_syntax_reads_back();
  hdt_is_an_input_unless_it_is_cut_off();
  each_option_has_its_effect();
  faults_reach_their_callbacks_and_are_counted();
  shards_are_whole_files();
  check_stop((destination){.write_status = 28}, false, RDFBULK_CODE_IO, "the write callback returned 28");
  check_stop((destination){.fault_status = -7}, false, RDFBULK_CODE_CANCELLED, "-7");
  check_stop((destination){0}, true, RDFBULK_CODE_CANCELLED, "cancelled");
  bad_arguments_are_refused();
  return 0;
}
