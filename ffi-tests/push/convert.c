/* Acts as `rdfbulk convert`, but through the push parser and on a small stack, so that conformance
 * suites can test both.
 *
 *   convert convert --feed BYTES [FLAG...] FILE
 *
 * It knows the flags that the suites use. The exit status is 1 if the document fails, and 3 if the
 * parser needs more stack than the header promises. */
#define _POSIX_C_SOURCE 200809L
#include "../stack.h"

static void print_text(const rdfbulk_term *term, const char *escaped) {
  for (const char *at = term->text; at < term->text + term->length; at++)
    if ((unsigned char)*at < ' ' || strchr(escaped, *at)) printf("\\u%04X", *at);
    else putchar(*at);
}

static void print_triple(const rdfbulk_batch *batch, rdfbulk_triple triple);

static void print_term(const rdfbulk_batch *batch, uint32_t index) {
  const rdfbulk_term *term = &batch->terms[index];
  if (term->kind == RDFBULK_TERM_IRI) {
    putchar('<'), print_text(term, " <>\"{}|^`\\"), putchar('>');
  } else if (term->kind == RDFBULK_TERM_BLANK) {
    printf("_:%s", term->text);
  } else if (term->kind == RDFBULK_TERM_TRIPLE) {
    printf("<<( "), print_triple(batch, batch->triple_terms[term->triple]), printf(" )>>");
  } else {
    putchar('"'), print_text(term, "\"\\"), putchar('"');
    if (term->language) printf("@%s", term->language);
    if (term->direction) printf(term->direction == RDFBULK_DIRECTION_LTR ? "--ltr" : "--rtl");
    if (term->datatype != RDFBULK_NO_INDEX) printf("^^"), print_term(batch, term->datatype);
  }
}

static void print_triple(const rdfbulk_batch *batch, rdfbulk_triple triple) {
  print_term(batch, triple.subject), putchar(' ');
  print_term(batch, triple.predicate), putchar(' ');
  print_term(batch, triple.object);
}

static struct {
  rdfbulk_options *options;
  const char *path;
  text document;
  size_t feed;
  /* Printing waits for the main thread, so that only the library's use of the stack is measured. */
  const rdfbulk_batch *batches[1024];
  size_t batch_count;
  rdfbulk_error *error;
} job;

static int keep(void *context, const rdfbulk_batch *batch) {
  (void)context;
  CHECK(job.batch_count < LENGTH(job.batches));
  job.batches[job.batch_count++] = rdfbulk_batch_retain(batch);
  return 0;
}

static void *parse(void *location) {
  rdfbulk_sink sink = {.size = sizeof sink, .batch = keep};
  rdfbulk_parser *parser;
  CHECK_OK(rdfbulk_parser_new(job.options, &parser, NULL));
  CHECK_OK(rdfbulk_parser_begin(parser, job.path, location, NULL, NULL));
  for (size_t at = 0; at < job.document.length; at += job.feed) {
    size_t left = job.document.length - at;
    if (rdfbulk_parser_feed(parser, job.document.data + at, left < job.feed ? left : job.feed, &sink, NULL)) break;
  }
  rdfbulk_parser_finish(parser, &sink, &job.error);
  rdfbulk_parser_free(parser);
  return NULL;
}

static void read_arguments(char **word) {
  job.options = rdfbulk_options_new();
  for (; word[1]; word++) {
    if (strcmp(*word, "--feed") == 0) job.feed = strtoul(*++word, NULL, 10);
    else if (strcmp(*word, "--base") == 0) with_text(job.options, RDFBULK_OPTION_BASE, *++word);
    else if (strcmp(*word, "--invalid-iris") == 0) with_text(job.options, RDFBULK_OPTION_INVALID_IRIS, *++word);
    else if (strcmp(*word, "--format") == 0) with_text(job.options, RDFBULK_OPTION_FORMAT, *++word);
    else if (strcmp(*word, "--to") == 0)
      with_text(job.options, RDFBULK_OPTION_NAMED_GRAPHS, strcmp(*++word, "nquads") == 0 ? "keep" : "refuse");
    else if (strcmp(*word, "--merge-graphs") == 0) with_text(job.options, RDFBULK_OPTION_NAMED_GRAPHS, "merge");
    else if (strcmp(*word, "--embedded") == 0) rdfbulk_options_set_number(job.options, RDFBULK_OPTION_EMBEDDED, 1, NULL);
    else if (strcmp(*word, "--keep-going") == 0) rdfbulk_options_set_number(job.options, RDFBULK_OPTION_KEEP_GOING, 1, NULL);
    else if (strcmp(*word, "--strict") == 0 || strcmp(*word, "--lenient") == 0)
      with_text(job.options, RDFBULK_OPTION_STRICTNESS, *word + 2);
    else fprintf(stderr, "unknown flag %s\n", *word), exit(2);
  }
  job.path = *word;
}

int main(int argc, char **argv) {
  if (argc < 5) return 2;
  read_arguments(argv + 2);
  if (!job.path || job.feed == 0) return 2;
  job.document = read_file(job.path);
  size_t stack = stack_used_by(parse, "file:///document");

  bool has_failed = job.error != NULL;
  for (size_t i = 0; i < job.batch_count; i++) {
    const rdfbulk_batch *batch = job.batches[i];
    for (size_t j = 0; j < batch->triple_count; j++) {
      print_triple(batch, batch->triples[j]);
      if (batch->graphs && batch->graphs[j] != RDFBULK_NO_INDEX) putchar(' '), print_term(batch, batch->graphs[j]);
      puts(" .");
    }
    for (size_t j = 0; j < batch->warning_count; j++)
      fprintf(stderr, "warning: %s\n", rdfbulk_error_message(batch->warnings[j]));
    for (size_t j = 0; j < batch->span_count && !job.error; j++) {
      if (!batch->spans[j].error) continue;
      fprintf(stderr, "error: %s\n", rdfbulk_error_message(batch->spans[j].error));
      has_failed = true;
    }
  }
  if (job.error) fprintf(stderr, "error: %s\n", rdfbulk_error_message(job.error));
  if (stack <= STACK_LIMIT) return has_failed;
  fprintf(stderr, "%zu bytes of stack\n", stack);
  return 3;
}
