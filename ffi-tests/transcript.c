/* The sink that writes down what it is given. */
#include <inttypes.h>

#include "support.h"

static size_t blank_number(transcript *record, const char *label) {
  for (size_t i = 0; i < record->label_count; i++)
    if (strcmp(record->labels[i], label) == 0) return i + 1;
  CHECK(record->label_count < LENGTH(record->labels));
  text copy = {0};
  text_add(&copy, "%s", label);
  record->labels[record->label_count] = copy.data;
  return ++record->label_count;
}

static void add_triple(transcript *record, const rdfbulk_batch *batch, rdfbulk_triple triple);

static void add_term(transcript *record, const rdfbulk_batch *batch, uint32_t index) {
  const rdfbulk_term *term = &batch->terms[index];
  text *out = &record->events;
  if (term->kind == RDFBULK_TERM_IRI) {
    text_add(out, "<%s>", term->text);
  } else if (term->kind == RDFBULK_TERM_BLANK) {
    text_add(out, "_:%zu", blank_number(record, term->text));
  } else if (term->kind == RDFBULK_TERM_TRIPLE) {
    text_add(out, "(");
    add_triple(record, batch, batch->triple_terms[term->triple]);
    text_add(out, ")");
  } else {
    CHECK_NUMBER(term->kind, RDFBULK_TERM_LITERAL);
    text_add(out, "'%s'", term->text);
    if (term->language) text_add(out, "@%s", term->language);
    if (term->direction == RDFBULK_DIRECTION_LTR) text_add(out, "--ltr");
    if (term->direction == RDFBULK_DIRECTION_RTL) text_add(out, "--rtl");
    if (term->datatype != RDFBULK_NO_INDEX) text_add(out, "^^<%s>", batch->terms[term->datatype].text);
  }
}

static void add_triple(transcript *record, const rdfbulk_batch *batch, rdfbulk_triple triple) {
  add_term(record, batch, triple.subject);
  text_add(&record->events, " ");
  add_term(record, batch, triple.predicate);
  text_add(&record->events, " ");
  add_term(record, batch, triple.object);
}

static int on_batch(void *context, const rdfbulk_batch *batch) {
  check_batch(batch);
  ((transcript *)context)->triples += batch->triple_count;
  return 0;
}

static int on_warning(void *context, const rdfbulk_error *warning) {
  text_add(&((transcript *)context)->warnings, "%s:%" PRIu64 " %s\n",
           rdfbulk_error_document(warning), rdfbulk_error_line(warning),
           rdfbulk_code_name(rdfbulk_error_code(warning)));
  return 0;
}

static int on_begin(void *context, const rdfbulk_document *document) {
  text_add(&((transcript *)context)->events, "begin %s\n", document->name);
  return 0;
}

static int on_triples(void *context, const rdfbulk_batch *batch, const rdfbulk_span *span) {
  transcript *record = context;
  CHECK(span->triple_count > 0);
  for (size_t i = 0; i < span->triple_count; i++) {
    add_triple(record, batch, batch->triples[span->first_triple + i]);
#ifdef RDFBULK_OPTION_NAMED_GRAPHS /* This file is also built with the header of version 1.0. */
    if (batch->graphs && batch->graphs[span->first_triple + i] != RDFBULK_NO_INDEX) {
      text_add(&record->events, " in ");
      add_term(record, batch, batch->graphs[span->first_triple + i]);
    }
#endif
    text_add(&record->events, "\n");
  }
  return 0;
}

static int on_end(void *context, const rdfbulk_document *document, const rdfbulk_error *error) {
  text_add(&((transcript *)context)->events, "end %s %s\n", document->name,
           rdfbulk_code_name(rdfbulk_error_code(error)));
  return 0;
}

rdfbulk_sink transcript_sink(transcript *record) {
  text_add(&record->events, "%s", "");
  text_add(&record->warnings, "%s", "");
  return (rdfbulk_sink){.size = sizeof(rdfbulk_sink),
                        .context = record,
                        .batch = on_batch,
                        .warning = on_warning,
                        .begin = on_begin,
                        .triples = on_triples,
                        .end = on_end};
}

void transcript_free(transcript *record) {
  free(record->events.data);
  free(record->warnings.data);
  for (size_t i = 0; i < record->label_count; i++) free(record->labels[i]);
}

transcript load(const rdfbulk_input *inputs, size_t count, rdfbulk_options *options,
                rdfbulk_code expected) {
  transcript record = {0};
  rdfbulk_sink sink = transcript_sink(&record);
  rdfbulk_error *error;
  rdfbulk_code code = rdfbulk_load(inputs, count, options, &sink, &error);
  if (code != expected) fprintf(stderr, "the load gave: %s\n", rdfbulk_error_message(error));
  CHECK_NUMBER(code, expected);
  CHECK_NUMBER(rdfbulk_error_code(error), expected);
  rdfbulk_error_free(error);
  rdfbulk_options_free(options);
  return record;
}
