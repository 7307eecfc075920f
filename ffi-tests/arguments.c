/* NULL, out-of-range arguments, and structs from other releases. */
#include "support.h"

#define REFUSED(call) CHECK_NUMBER((call), RDFBULK_CODE_INVALID_ARGUMENT)

static const rdfbulk_sink NOTHING = {.size = sizeof NOTHING};

static void null_is_freed_and_stands_for_no_error(void) {
  rdfbulk_options_free(NULL);
  rdfbulk_loader_free(NULL);
  rdfbulk_batch_release(NULL);
  rdfbulk_error_free(NULL);
  CHECK(!rdfbulk_batch_retain(NULL));
  CHECK_OK(rdfbulk_error_code(NULL));
  CHECK_TEXT(rdfbulk_error_message(NULL), "");
  CHECK_TEXT(rdfbulk_error_cause(NULL), "");
  CHECK(!rdfbulk_error_document(NULL) && !rdfbulk_error_line(NULL) && !rdfbulk_error_column(NULL));
  CHECK_NUMBER(rdfbulk_error_offset(NULL), RDFBULK_UNKNOWN);
}

static void null_is_refused(rdfbulk_input input) {
  rdfbulk_options *options = options_of(RDFBULK_OPTION_DICTIONARY, 1, 0);
  rdfbulk_loader *loader = start(&input, 1, options), *other = loader;
  const rdfbulk_batch *batch;
  uint64_t number;
  size_t length;
  REFUSED(rdfbulk_options_set_number(NULL, RDFBULK_OPTION_THREADS, 1, NULL));
  REFUSED(rdfbulk_options_set_text(NULL, RDFBULK_OPTION_BASE, "e:", NULL));
  REFUSED(rdfbulk_options_set_text(options, RDFBULK_OPTION_BASE, NULL, NULL));
  REFUSED(rdfbulk_load(NULL, 1, NULL, &NOTHING, NULL));
  REFUSED(rdfbulk_load(&input, 1, NULL, NULL, NULL));
  REFUSED(rdfbulk_loader_start(&input, 1, NULL, NULL, NULL));
  REFUSED(rdfbulk_loader_start(NULL, 1, NULL, &other, NULL));
  CHECK(!other);
  REFUSED(rdfbulk_loader_next(NULL, &batch, NULL));
  REFUSED(rdfbulk_loader_next(loader, NULL, NULL));
  REFUSED(rdfbulk_loader_run(NULL, &NOTHING, NULL));
  REFUSED(rdfbulk_loader_run(loader, NULL, NULL));
  REFUSED(rdfbulk_loader_cancel(NULL));
  REFUSED(rdfbulk_loader_count(NULL, RDFBULK_COUNT_TRIPLES, &number));
  REFUSED(rdfbulk_loader_count(loader, RDFBULK_COUNT_TRIPLES, NULL));
  REFUSED(rdfbulk_loader_count(loader, 0, &number));

  /* None of this has harmed the load. */
  CHECK_OK(rdfbulk_loader_run(loader, &NOTHING, NULL));
  CHECK_NUMBER(count_of(loader, RDFBULK_COUNT_TRIPLES), 1);

  REFUSED(rdfbulk_loader_find_id(NULL, "e:a", 3, &number));
  REFUSED(rdfbulk_loader_find_id(loader, NULL, 3, &number));
  REFUSED(rdfbulk_loader_find_id(loader, "e:a", SIZE_MAX, &number));
  REFUSED(rdfbulk_loader_find_id(loader, "e:a", 3, NULL));
  REFUSED(rdfbulk_loader_find_iri(NULL, 0, NULL, 0, &length));
  REFUSED(rdfbulk_loader_find_iri(loader, 0, NULL, 8, &length));
  REFUSED(rdfbulk_loader_find_iri(loader, 0, NULL, 0, NULL));
  rdfbulk_loader_free(loader);
  rdfbulk_options_free(options);
}

static void bad_options_are_refused_and_change_nothing(rdfbulk_input input) {
  rdfbulk_options *options = rdfbulk_options_new();
  REFUSED(rdfbulk_options_set_number(options, 0, 0, NULL));
  REFUSED(rdfbulk_options_set_number(options, RDFBULK_OPTION_BASE, 0, NULL));
  REFUSED(rdfbulk_options_set_number(options, RDFBULK_OPTION_ORDERED, 2, NULL));
  REFUSED(rdfbulk_options_set_number(options, RDFBULK_OPTION_THREADS, 1025, NULL));
  REFUSED(rdfbulk_options_set_number(options, RDFBULK_OPTION_MAX_TERM_SIZE, UINT64_MAX, NULL));
  REFUSED(rdfbulk_options_set_text(options, RDFBULK_OPTION_THREADS, "1", NULL));
  REFUSED(rdfbulk_options_set_text(options, RDFBULK_OPTION_BASE, "relative", NULL));
  REFUSED(rdfbulk_options_set_text(options, RDFBULK_OPTION_BLANK_SALT, "\xFF", NULL));
  rdfbulk_error *error;
  REFUSED(rdfbulk_options_set_text(options, RDFBULK_OPTION_FORMAT, "jsonld", &error));
  CHECK(strstr(rdfbulk_error_message(error), "'jsonld' is not a format"));
  rdfbulk_error_free(error);
  CHECK_OK(rdfbulk_load(&input, 1, options, &NOTHING, &error));
  CHECK(!error);
  rdfbulk_options_free(options);
}

static void the_largest_numbers_are_refused_or_work(rdfbulk_input input) {
  rdfbulk_options *options = rdfbulk_options_new();
  int accepted = 0;
  for (rdfbulk_option key = 0; key < 1000; key++)
    accepted += rdfbulk_options_set_number(options, key, UINT64_MAX, NULL) == RDFBULK_OK;
  transcript record = load(&input, 1, options, RDFBULK_OK);
  CHECK(accepted > 0 && record.triples == 1);
  transcript_free(&record);
}

static void a_bad_input_is_named_by_its_index(rdfbulk_input good) {
  rdfbulk_input bad[9];
  for (size_t i = 0; i < LENGTH(bad); i++) bad[i] = good;
  bad[0].size = 0;
  bad[1].size = SIZE_MAX;
  bad[2].data = NULL;
  bad[3].path = "also.rdf";
  bad[4].length = SIZE_MAX;
  bad[5].name = "\xFF";
  bad[6].base = "relative";
  bad[7].location = "relative";
  bad[8].format = "jsonld";
  for (size_t i = 0; i < LENGTH(bad); i++) {
    rdfbulk_input inputs[] = {good, bad[i]};
    rdfbulk_error *error;
    REFUSED(rdfbulk_load(inputs, 2, NULL, &NOTHING, &error));
    CHECK(strncmp(rdfbulk_error_message(error), "input 1: ", 9) == 0);
    rdfbulk_error_free(error);
  }
  REFUSED(rdfbulk_load(&good, SIZE_MAX, NULL, &NOTHING, NULL));
  CHECK_NUMBER(rdfbulk_load(NULL, 0, NULL, &NOTHING, NULL), RDFBULK_CODE_NO_DOCUMENT);
}

static void a_longer_struct_is_taken_if_its_new_members_are_zero(rdfbulk_input input) {
  struct {
    rdfbulk_input known;
    const char *later;
  } inputs[2] = {{input, NULL}, {input, NULL}};
  inputs[0].known.size = inputs[1].known.size = sizeof *inputs;
  transcript record = load((rdfbulk_input *)inputs, 2, NULL, RDFBULK_OK);
  CHECK_NUMBER(record.triples, 2);
  transcript_free(&record);
  inputs[1].later = "set";
  REFUSED(rdfbulk_load((rdfbulk_input *)inputs, 2, NULL, &NOTHING, NULL));

  struct {
    rdfbulk_sink known;
    const char *later;
  } sink = {{.size = sizeof sink}, NULL};
  CHECK_OK(rdfbulk_load(&input, 1, NULL, &sink.known, NULL));
  sink.later = "set";
  REFUSED(rdfbulk_load(&input, 1, NULL, &sink.known, NULL));
  sink.known.size = 0;
  REFUSED(rdfbulk_load(&input, 1, NULL, &sink.known, NULL));
}

/* The sizes are written out, so that they stay when the structs grow. Each struct ends where its
 * allocation does, so a memory checker sees any read beyond it. */
static void structs_of_version_1_0_are_taken(rdfbulk_input input) {
  const size_t input_size = 10 * sizeof(void *), sink_size = 7 * sizeof(void *);
  transcript record = {0};
  rdfbulk_sink sink = transcript_sink(&record);
  input.size = input_size;
  sink.size = sink_size;
  char *inputs = malloc(2 * input_size), *old_sink = malloc(sink_size);
  CHECK(inputs && old_sink);
  for (size_t i = 0; i < 2; i++) memcpy(inputs + i * input_size, &input, input_size);
  memcpy(old_sink, &sink, sink_size);
  CHECK_OK(rdfbulk_load((void *)inputs, 2, NULL, (void *)old_sink, NULL));
  CHECK_NUMBER(record.triples, 2);
  transcript_free(&record);
  free(inputs);
  free(old_sink);

  /* No release had shorter ones. */
  input.size -= sizeof(void *);
  REFUSED(rdfbulk_load(&input, 1, NULL, &NOTHING, NULL));
  input.size = sizeof input;
  sink.size -= sizeof(void *);
  REFUSED(rdfbulk_load(&input, 1, NULL, &sink, NULL));
}

static void the_library_names_its_version_and_its_codes(void) {
  uint32_t number = rdfbulk_version_number();
  CHECK(number >= RDFBULK_VERSION_NUMBER && number / 1000000 == RDFBULK_VERSION_MAJOR);
  char version[32];
  sprintf(version, "%u.%u.%u", number / 1000000, number / 1000 % 1000, number % 1000);
  CHECK_TEXT(rdfbulk_version(), version);
  CHECK_TEXT(rdfbulk_code_name(RDFBULK_OK), "ok");
  CHECK_TEXT(rdfbulk_code_name(RDFBULK_CODE_INVALID_IRI), "invalid-iri");
  CHECK_TEXT(rdfbulk_code_name(UINT32_MAX), "unknown");
}

int main(void) {
  rdfbulk_input input = buffer_input("d", RDF("<e:a/>"));
  null_is_freed_and_stands_for_no_error();
  null_is_refused(input);
  bad_options_are_refused_and_change_nothing(input);
  the_largest_numbers_are_refused_or_work(input);
  a_bad_input_is_named_by_its_index(input);
  a_longer_struct_is_taken_if_its_new_members_are_zero(input);
  structs_of_version_1_0_are_taken(input);
  the_library_names_its_version_and_its_codes();
  return 0;
}
