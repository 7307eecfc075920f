/* Usage: sink THREADS INPUT...
 * A sink that reads every member and both ends of the text of every term, and every triple.
 * It prints the number of triples, and on standard error a sum that depends on all it has read. */
#include <inttypes.h>
#include <rdfbulk.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
  uint64_t triples, sum;
} totals;

static int touch(void *context, const rdfbulk_batch *batch) {
  uint64_t sum = 0;
  for (size_t i = 0; i < batch->term_count; i++) {
    const rdfbulk_term *term = &batch->terms[i];
    const unsigned char *text = (const unsigned char *)term->text;
    sum += term->id + term->length + term->datatype + term->triple + term->kind + term->direction;
    sum += (uint64_t)text[0] + text[term->length - (term->length > 0)];
    if (term->language) sum += (unsigned char)term->language[0];
  }
  for (size_t i = 0; i < batch->triple_count; i++) {
    const rdfbulk_triple *triple = &batch->triples[i];
    sum += (uint64_t)triple->subject + triple->predicate + triple->object;
  }
  totals *seen = context;
  seen->triples += batch->triple_count;
  seen->sum += sum;
  return 0;
}

int main(int argc, char **argv) {
  if (argc < 3) return fputs("usage: sink THREADS INPUT...\n", stderr), 2;
  size_t count = (size_t)argc - 2;
  rdfbulk_input *inputs = calloc(count, sizeof *inputs);
  if (!inputs) return 1;
  for (size_t i = 0; i < count; i++)
    inputs[i] = (rdfbulk_input){.size = sizeof *inputs, .path = argv[i + 2]};

  totals seen = {0};
  rdfbulk_sink sink = {.size = sizeof sink, .context = &seen, .batch = touch};
  rdfbulk_options *options = rdfbulk_options_new();
  rdfbulk_error *error;
  uint64_t threads = strtoull(argv[1], NULL, 10);
  if (rdfbulk_options_set_number(options, RDFBULK_OPTION_THREADS, threads, &error) ||
      rdfbulk_load(inputs, count, options, &sink, &error))
    return fprintf(stderr, "%s\n", rdfbulk_error_message(error)), 1;

  printf("%" PRIu64 "\n", seen.triples);
  fprintf(stderr, "sum %" PRIu64 "\n", seen.sum);
  rdfbulk_options_free(options);
  free(inputs);
  return 0;
}
