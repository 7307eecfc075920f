/* Checks, inputs and a recording sink for the test programs. */
#ifndef SUPPORT_H
#define SUPPORT_H

#include <rdfbulk.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) check((condition), #condition, __FILE__, __LINE__)
#define CHECK_NUMBER(actual, expected) check_number((actual), (expected), __FILE__, __LINE__)
#define CHECK_TEXT(actual, expected) check_text((actual), (expected), __FILE__, __LINE__)
#define CHECK_OK(call) CHECK_NUMBER((call), RDFBULK_OK)
#define LENGTH(array) (sizeof(array) / sizeof *(array))

void check(bool holds, const char *condition, const char *file, int line);
void check_number(uint64_t actual, uint64_t expected, const char *file, int line);
void check_text(const char *actual, const char *expected, const char *file, int line);

/* Checks all that the header promises about the inside of a batch. */
void check_batch(const rdfbulk_batch *batch);

/* A document whose body starts on line 2. The prefix `e` stands for the IRI "e:". */
#define RDF_START "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:e='e:'>\n"
#define RDF(body) RDF_START body "</rdf:RDF>"

/* A growing string. It starts zeroed. */
typedef struct {
  char *data;
  size_t length, capacity;
} text;

void text_add(text *to, const char *format, ...) __attribute__((format(printf, 2, 3)));
void text_append(text *to, const void *bytes, size_t length);
text read_file(const char *path);
void write_file(const char *path, const char *content);

#define CHECK_AND_FREE(made, expected)   \
  do {                                   \
    text actual = (made);                \
    CHECK_TEXT(actual.data, (expected)); \
    free(actual.data);                   \
  } while (0)

/* A document in which <e:sN> has the <e:p> "N", for each N below `count`. */
text records(size_t count);

/* Enough records for more batches than fit in the queues, with `small_batches`. */
#define MANY 3000
rdfbulk_options *small_batches(void);

/* Options from pairs of a key and an int, ended by 0. */
rdfbulk_options *options_of(int key, ...);

/* Sets a text, and returns the options. It makes new ones in place of NULL. */
rdfbulk_options *with_text(rdfbulk_options *options, rdfbulk_option key, const char *value);

rdfbulk_input path_input(const char *path);
rdfbulk_input buffer_input(const char *name, const char *document);

/* Gives out `data` through a read callback, `step` bytes at a time, and then returns `last`. */
typedef struct {
  const char *data;
  size_t left, step;
  ptrdiff_t last;
  bool has_ended;
} stream;

rdfbulk_input stream_input(const char *name, stream *source);

rdfbulk_loader *start(const rdfbulk_input *inputs, size_t count, const rdfbulk_options *options);
uint64_t count_of(const rdfbulk_loader *loader, rdfbulk_count key);

/* What a sink saw. It starts zeroed. Blank nodes are numbered in `events` as they first appear. */
typedef struct {
  text events, warnings;
  char *labels[16];
  size_t label_count, triples;
} transcript;

rdfbulk_sink transcript_sink(transcript *record);
void transcript_free(transcript *record);

/* Loads into a new transcript, checks the code, and frees the options. */
transcript load(const rdfbulk_input *inputs, size_t count, rdfbulk_options *options,
                rdfbulk_code expected);

/* Checks the events of a transcript, and frees it. */
#define CHECK_EVENTS(load, expected)          \
  do {                                        \
    transcript seen = (load);                 \
    CHECK_TEXT(seen.events.data, (expected)); \
    transcript_free(&seen);                   \
  } while (0)

#endif
