/* Conversion to a path. */
#define _POSIX_C_SOURCE 200809L
#include <dirent.h>
#include <time.h>
#include <unistd.h>

#include "support.h"

#define REFUSED(call) CHECK_NUMBER((call), RDFBULK_CODE_INVALID_ARGUMENT)
#define GOOD RDF("<rdf:Description rdf:about='e:s' e:p='o'/>")
#define LINE "<e:s> <e:p> \"o\" .\n"

/* Frees the options. */
static rdfbulk_code convert(const rdfbulk_input *inputs, size_t count, rdfbulk_options *options,
                            const char *path, const rdfbulk_output *output) {
  rdfbulk_converter *converter;
  rdfbulk_code code = rdfbulk_converter_new_for_path(inputs, count, options, path, &converter, NULL);
  rdfbulk_options_free(options);
  CHECK((code == RDFBULK_OK) == (converter != NULL));
  if (converter) code = rdfbulk_converter_run(converter, output, NULL);
  rdfbulk_converter_free(converter);
  return code;
}

static rdfbulk_code convert_text(const char *document, rdfbulk_options *options, const char *path) {
  stream source = {.data = document, .left = strlen(document), .step = 11};
  rdfbulk_input input = stream_input("d", &source);
  return convert(&input, 1, options, path, NULL);
}

static bool exists(const char *path) { return access(path, F_OK) == 0; }

/* Returns the size of the file. */
static size_t check_start(const char *path, const char *start) {
  text content = read_file(path);
  CHECK(strncmp(content.data, start, strlen(start)) == 0);
  free(content.data);
  return content.length;
}

static void the_extension_chooses_the_syntax_unless_one_is_set(void) {
  static const char *const starts[][2] = {
      {"a.ttl", "@prefix"}, {"a.OWL", "<?xml"}, {"a.hdt", "$HDT"}, {"a.nt", LINE}, {"\xFF", LINE}};
  for (size_t i = 0; i < LENGTH(starts); i++) {
    CHECK_OK(convert_text(GOOD, NULL, starts[i][0]));
    check_start(starts[i][0], starts[i][1]);
  }
  CHECK_OK(convert_text(GOOD, with_text(NULL, RDFBULK_OPTION_TO, "ntriples"), "a.ttl"));
  CHECK_AND_FREE(read_file("a.ttl"), LINE);
  CHECK_OK(convert_text(GOOD, with_text(NULL, RDFBULK_OPTION_GRAPH, "e:g"), "a.nq"));
  CHECK_AND_FREE(read_file("a.nq"), "<e:s> <e:p> \"o\" <e:g> .\n");
}

static void the_extension_or_an_option_compresses(void) {
  text document = records(MANY);
  CHECK_OK(convert_text(document.data, options_of(RDFBULK_OPTION_LEVEL, 1, 0), "fast.rdf.gz"));
  CHECK_OK(convert_text(document.data, options_of(RDFBULK_OPTION_LEVEL, 9, 0), "small.rdf.gz"));
  free(document.data);
  CHECK(check_start("small.rdf.gz", "\x1F\x8B") < check_start("fast.rdf.gz", "\x1F\x8B"));
  rdfbulk_input input = path_input("small.rdf.gz");
  transcript loaded = load(&input, 1, NULL, RDFBULK_OK);
  CHECK_NUMBER(loaded.triples, MANY);
  transcript_free(&loaded);
  CHECK_OK(convert_text(GOOD, with_text(NULL, RDFBULK_OPTION_COMPRESS, "zstd"), "packed"));
  check_start("packed", "\x28\xB5\x2F\xFD");

  REFUSED(convert_text(GOOD, with_text(NULL, RDFBULK_OPTION_COMPRESS, "zstd"), "b.gz"));
  REFUSED(convert_text(GOOD, options_of(RDFBULK_OPTION_LEVEL, 10, 0), "b.gz"));
  REFUSED(convert_text(GOOD, options_of(RDFBULK_OPTION_LEVEL, 1, 0), "b.nt"));
  REFUSED(convert_text(GOOD, NULL, "b.xz"));
  CHECK(!exists("b.gz") && !exists("b.nt") && !exists("b.xz"));
  rdfbulk_options *options = rdfbulk_options_new();
  REFUSED(rdfbulk_options_set_number(options, RDFBULK_OPTION_LEVEL, 257, NULL));
  REFUSED(rdfbulk_options_set_text(options, RDFBULK_OPTION_COMPRESS, "xz", NULL));
  rdfbulk_options_free(options);
}

static void an_input_is_never_overwritten(void) {
  write_file("in.rdf", GOOD);
  CHECK(symlink("in.rdf", "link.nt") == 0);
  rdfbulk_input input = path_input("in.rdf");
  REFUSED(convert(&input, 1, NULL, "./in.rdf", NULL));
  REFUSED(convert(&input, 1, NULL, "link.nt", NULL));
  CHECK_AND_FREE(read_file("in.rdf"), GOOD);
}

/* It is slow, so that a conversion which did not wait for it would have ended. */
static int stop_late(void *context, const rdfbulk_error *fault) {
  nanosleep(&(struct timespec){.tv_nsec = 200000000}, NULL);
  *(rdfbulk_code *)context = rdfbulk_error_code(fault);
  return 1;
}

static void the_old_file_outlasts_an_error_or_a_stop(void) {
  write_file("old.nt", "old");
  CHECK_NUMBER(convert_text(RDF_START "<e:a/>", NULL, "old.nt"), RDFBULK_CODE_TRUNCATED);
  CHECK_NUMBER(convert_text(RDF_START, options_of(RDFBULK_OPTION_KEEP_GOING, 1, 0), "old.nt"),
               RDFBULK_CODE_NO_DOCUMENT);

  rdfbulk_code seen = RDFBULK_OK;
  rdfbulk_input inputs[] = {buffer_input("a", RDF("<e:a rdf:about='e:a b'/>")), buffer_input("b", RDF_START)};
  rdfbulk_output output = {.size = sizeof output, .context = &seen, .warning = stop_late};
  CHECK_NUMBER(convert(inputs, 1, NULL, "old.nt", &output), RDFBULK_CODE_CANCELLED);
  CHECK_NUMBER(seen, RDFBULK_CODE_INVALID_IRI);
  output = (rdfbulk_output){.size = sizeof output, .context = &seen, .failure = stop_late};
  CHECK_NUMBER(convert(inputs, 2, options_of(RDFBULK_OPTION_KEEP_GOING, 1, 0), "old.nt", &output),
               RDFBULK_CODE_CANCELLED);
  CHECK_NUMBER(seen, RDFBULK_CODE_TRUNCATED);

  rdfbulk_converter *converter;
  CHECK_OK(rdfbulk_converter_new_for_path(inputs, 1, NULL, "old.nt", &converter, NULL));
  CHECK_OK(rdfbulk_converter_cancel(converter));
  CHECK_NUMBER(rdfbulk_converter_run(converter, NULL, NULL), RDFBULK_CODE_CANCELLED);
  rdfbulk_converter_free(converter);
  CHECK_AND_FREE(read_file("old.nt"), "old");
}

static int cancel_late(void *converter, const rdfbulk_error *fault) {
  (void)fault;
  nanosleep(&(struct timespec){.tv_nsec = 200000000}, NULL);
  return (int)rdfbulk_converter_cancel(converter);
}

static void the_old_file_outlasts_a_cancellation_after_the_load(void) {
  static const char *const paths[] = {"late.nt", "late.ttl", "late.hdt", "late.nt.gz"};
  rdfbulk_input input = buffer_input("a", RDF("<e:a rdf:about='e:a b'/>"));
  for (size_t i = 0; i < LENGTH(paths); i++) {
    write_file(paths[i], "old");
    rdfbulk_converter *converter;
    CHECK_OK(rdfbulk_converter_new_for_path(&input, 1, NULL, paths[i], &converter, NULL));
    rdfbulk_output output = {.size = sizeof output, .context = converter, .warning = cancel_late};
    CHECK_NUMBER(rdfbulk_converter_run(converter, &output, NULL), RDFBULK_CODE_CANCELLED);
    rdfbulk_converter_free(converter);
    CHECK_AND_FREE(read_file(paths[i]), "old");
  }
}

static void shards_are_replaced_as_a_set(void) {
  rdfbulk_input inputs[] = {buffer_input("a", GOOD), buffer_input("b", GOOD), buffer_input("c", GOOD)};
  CHECK_OK(convert(inputs, 3, options_of(RDFBULK_OPTION_SHARD_SIZE, 1, 0), "s.nt", NULL));
  CHECK_AND_FREE(read_file("s-shard-00003.nt"), LINE);
  CHECK_OK(convert(inputs, 2, options_of(RDFBULK_OPTION_SHARD_SIZE, 1, 0), "s.nt", NULL));
  CHECK(exists("s-shard-00002.nt") && !exists("s-shard-00003.nt") && !exists("s.nt"));
}

static int discard(void *context, const void *bytes, size_t length) {
  (void)context, (void)bytes, (void)length;
  return 0;
}

static void bad_arguments_are_refused(void) {
  rdfbulk_input input = buffer_input("d", GOOD);
  rdfbulk_output output = {.size = sizeof output, .write = discard};
  REFUSED(convert(&input, 1, NULL, "c.nt", &output));
  REFUSED(convert(&input, 1, NULL, NULL, NULL));
  REFUSED(rdfbulk_converter_new_for_path(&input, 1, NULL, "c.nt", NULL, NULL));
  CHECK_NUMBER(convert(&input, 1, NULL, "missing/c.nt", NULL), RDFBULK_CODE_IO);
  CHECK(convert(&input, 1, NULL, "", NULL) != RDFBULK_OK && !exists("c.nt"));
}

static void an_hdt_file_gets_its_index_and_its_dataset(void) {
  rdfbulk_options *options = options_of(RDFBULK_OPTION_HDT_INDEX, 1, 0);
  CHECK_OK(convert_text(GOOD, with_text(options, RDFBULK_OPTION_DATASET, "e:data"), "i.hdt"));
  check_start("i.hdt.index.v1-1", "$HDT\5");
  text hdt = read_file("i.hdt");
  const char *header = memchr(hdt.data, ';', hdt.length); /* A zero and a checksum follow. */
  CHECK(header && strncmp(header + 4, "<e:data> ", 9) == 0);
  free(hdt.data);

  REFUSED(convert_text(GOOD, options_of(RDFBULK_OPTION_HDT_INDEX, 1, 0), "i.hdt.gz"));
  REFUSED(convert_text(GOOD, with_text(NULL, RDFBULK_OPTION_DATASET, "e:data"), "i.nt"));
  rdfbulk_input input = path_input("missing.rdf");
  rdfbulk_converter *converter;
  options = with_text(options_of(RDFBULK_OPTION_HDT_INDEX, 1, 0), RDFBULK_OPTION_TO, "hdt");
  REFUSED(rdfbulk_converter_new(&input, 1, options, &converter, NULL));
  rdfbulk_options_free(options);
}

static void no_unfinished_file_is_left(void) {
  DIR *directory = opendir(".");
  CHECK(directory);
  for (const struct dirent *entry; (entry = readdir(directory));) CHECK(!strstr(entry->d_name, ".part"));
  closedir(directory);
}

int main(void) {
  the_extension_chooses_the_syntax_unless_one_is_set();
  the_extension_or_an_option_compresses();
  an_input_is_never_overwritten();
  the_old_file_outlasts_an_error_or_a_stop();
  the_old_file_outlasts_a_cancellation_after_the_load();
  shards_are_replaced_as_a_set();
  bad_arguments_are_refused();
  an_hdt_file_gets_its_index_and_its_dataset();
  no_unfinished_file_is_left();
  return 0;
}
