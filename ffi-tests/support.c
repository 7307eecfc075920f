#include "support.h"

#include <inttypes.h>
#include <stdarg.h>

void check(bool holds, const char *condition, const char *file, int line) {
  if (holds) return;
  fprintf(stderr, "%s:%d: failed: %s\n", file, line, condition);
  _Exit(1);
}

void check_number(uint64_t actual, uint64_t expected, const char *file, int line) {
  if (actual != expected) fprintf(stderr, "expected %" PRIu64 ", got %" PRIu64 "\n", expected, actual);
  check(actual == expected, "the numbers are equal", file, line);
}

void check_text(const char *actual, const char *expected, const char *file, int line) {
  bool equal = actual && strcmp(actual, expected) == 0;
  if (!equal) fprintf(stderr, "expected:\n%s\ngot:\n%s\n", expected, actual ? actual : "NULL");
  check(equal, "the texts are equal", file, line);
}

static bool is_resource(const rdfbulk_term *term) {
  return term->kind == RDFBULK_TERM_IRI || term->kind == RDFBULK_TERM_BLANK;
}

static void check_triple(const rdfbulk_term *terms, size_t limit, rdfbulk_triple triple) {
  CHECK(triple.subject < limit && triple.predicate < limit && triple.object < limit);
  CHECK(is_resource(&terms[triple.subject]) && terms[triple.predicate].kind == RDFBULK_TERM_IRI);
}

static void check_term(const rdfbulk_batch *batch, size_t index) {
  const rdfbulk_term *term = &batch->terms[index];
  CHECK(strlen(term->text) == term->length && term->reserved == 0);
  CHECK(term->id == RDFBULK_NO_ID || term->kind == RDFBULK_TERM_IRI);
  CHECK(term->direction == RDFBULK_DIRECTION_NONE || term->language);
  CHECK(!term->language || term->kind == RDFBULK_TERM_LITERAL);
  if (term->datatype != RDFBULK_NO_INDEX) {
    CHECK(term->kind == RDFBULK_TERM_LITERAL && !term->language && term->datatype < index);
    CHECK(batch->terms[term->datatype].kind == RDFBULK_TERM_IRI);
  }
  CHECK((term->triple != RDFBULK_NO_INDEX) == (term->kind == RDFBULK_TERM_TRIPLE));
  if (term->kind == RDFBULK_TERM_TRIPLE) {
    CHECK(term->triple < batch->triple_term_count && term->length == 0);
    check_triple(batch->terms, index, batch->triple_terms[term->triple]);
  }
}

static int compare_terms(const void *left, const void *right) {
  const rdfbulk_term *a = left, *b = right;
  return a->kind != b->kind ? a->kind - b->kind : strcmp(a->text, b->text);
}

static void check_resources_are_distinct(const rdfbulk_batch *batch) {
  rdfbulk_term *sorted = calloc(batch->term_count + 1, sizeof *sorted);
  CHECK(sorted);
  for (size_t i = 0; i < batch->term_count; i++) sorted[i] = batch->terms[i];
  qsort(sorted, batch->term_count, sizeof *sorted, compare_terms);
  for (size_t i = 1; i < batch->term_count; i++)
    CHECK(!is_resource(&sorted[i]) || compare_terms(&sorted[i - 1], &sorted[i]) != 0);
  free(sorted);
}

void check_batch(const rdfbulk_batch *batch) {
  for (size_t i = 0; i < batch->term_count; i++) check_term(batch, i);
  check_resources_are_distinct(batch);
  for (size_t i = 0; i < batch->triple_count; i++)
    check_triple(batch->terms, batch->term_count, batch->triples[i]);
  size_t covered = 0;
  for (size_t i = 0; i < batch->span_count; i++) {
    const rdfbulk_span *span = &batch->spans[i];
    CHECK(span->first_triple == covered && span->document->name && (span->ends || !span->error));
    covered += span->triple_count;
  }
  CHECK_NUMBER(covered, batch->triple_count);
}

static void text_reserve(text *to, size_t more) {
  if (to->length + more < to->capacity) return;
  to->capacity = 2 * (to->length + more + 1);
  to->data = realloc(to->data, to->capacity);
  CHECK(to->data);
}

void text_add(text *to, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  text_reserve(to, (size_t)vsnprintf(NULL, 0, format, arguments));
  va_end(arguments);
  va_start(arguments, format);
  to->length += (size_t)vsprintf(to->data + to->length, format, arguments);
  va_end(arguments);
}

void text_append(text *to, const void *bytes, size_t length) {
  text_reserve(to, length);
  memcpy(to->data + to->length, bytes, length);
  to->length += length;
  to->data[to->length] = '\0';
}

text read_file(const char *path) {
  text content = {0};
  FILE *file = fopen(path, "rb");
  CHECK(file);
  while (!feof(file)) {
    text_reserve(&content, BUFSIZ);
    content.length += fread(content.data + content.length, 1, BUFSIZ, file);
    CHECK(!ferror(file));
  }
  fclose(file);
  content.data[content.length] = '\0';
  return content;
}

void write_file(const char *path, const char *content) {
  FILE *file = fopen(path, "w");
  CHECK(file && fputs(content, file) >= 0 && fclose(file) == 0);
}

text records(size_t count) {
  text document = {0};
  text_add(&document, RDF_START);
  for (size_t i = 0; i < count; i++)
    text_add(&document, "<rdf:Description rdf:about='e:s%zu' e:p='%zu'/>\n", i, i);
  text_add(&document, "</rdf:RDF>");
  return document;
}

rdfbulk_options *small_batches(void) {
  return options_of(RDFBULK_OPTION_THREADS, 2, RDFBULK_OPTION_CHUNK_SIZE, 1000, 0);
}

rdfbulk_options *options_of(int key, ...) {
  rdfbulk_options *options = rdfbulk_options_new();
  va_list rest;
  for (va_start(rest, key); key != 0; key = va_arg(rest, int)) {
    uint64_t value = (uint64_t)va_arg(rest, int);
    CHECK_OK(rdfbulk_options_set_number(options, (rdfbulk_option)key, value, NULL));
  }
  va_end(rest);
  return options;
}

rdfbulk_options *with_text(rdfbulk_options *options, rdfbulk_option key, const char *value) {
  if (!options) options = rdfbulk_options_new();
  CHECK_OK(rdfbulk_options_set_text(options, key, value, NULL));
  return options;
}

rdfbulk_input path_input(const char *path) {
  return (rdfbulk_input){.size = sizeof(rdfbulk_input), .path = path};
}

rdfbulk_input buffer_input(const char *name, const char *document) {
  return (rdfbulk_input){
      .size = sizeof(rdfbulk_input), .data = document, .length = strlen(document), .name = name};
}

static ptrdiff_t read_stream(void *context, void *buffer, size_t capacity) {
  stream *source = context;
  CHECK(!source->has_ended && capacity > 0);
  size_t count = source->step < capacity ? source->step : capacity;
  count = count < source->left ? count : source->left;
  memcpy(buffer, source->data, count);
  source->data += count;
  source->left -= count;
  source->has_ended = count == 0;
  return count == 0 ? source->last : (ptrdiff_t)count;
}

rdfbulk_input stream_input(const char *name, stream *source) {
  return (rdfbulk_input){
      .size = sizeof(rdfbulk_input), .read = read_stream, .context = source, .name = name};
}

rdfbulk_loader *start(const rdfbulk_input *inputs, size_t count, const rdfbulk_options *options) {
  rdfbulk_loader *loader;
  CHECK_OK(rdfbulk_loader_start(inputs, count, options, &loader, NULL));
  return loader;
}

uint64_t count_of(const rdfbulk_loader *loader, rdfbulk_count key) {
  uint64_t value;
  CHECK_OK(rdfbulk_loader_count(loader, key, &value));
  return value;
}
