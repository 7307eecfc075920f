/* Fills a sord model from RDF/XML, with commit or rollback for each document.
 *
 *   sord-fill classes INPUT...   prints each class with its number of instances
 *   sord-fill dump INPUT...      prints the model as N-Triples
 *
 * An INPUT that ends in .nt takes sord's usual route, its own N-Triples reader. */
#include <inttypes.h>
#include <rdfbulk.h>
#include <sord/sord.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  SordWorld *world;
  SordModel *model;
  /* The triples of the open document. sord has no transactions of its own. */
  SordModel *pending;
  /* A node for each term of the current batch. */
  SordNode **nodes;
  size_t node_count;
  bool has_lost_a_document;
} store;

static void forget_nodes(store *self) {
  while (self->node_count > 0) sord_node_free(self->world, self->nodes[--self->node_count]);
  free(self->nodes);
  self->nodes = NULL;
}

/* NULL for triple terms and base directions, which sord cannot hold. */
static SordNode *convert(const store *self, const rdfbulk_term *term) {
  const uint8_t *text = (const uint8_t *)term->text;
  if (term->kind == RDFBULK_TERM_IRI) return sord_new_uri(self->world, text);
  if (term->kind == RDFBULK_TERM_BLANK) return sord_new_blank(self->world, text);
  if (term->kind == RDFBULK_TERM_TRIPLE || term->direction != RDFBULK_DIRECTION_NONE) return NULL;
  SordNode *datatype = term->datatype == RDFBULK_NO_INDEX ? NULL : self->nodes[term->datatype];
  return sord_new_literal(self->world, datatype, text, term->language);
}

static int on_batch(void *context, const rdfbulk_batch *batch) {
  store *self = context;
  forget_nodes(self);
  self->nodes = calloc(batch->term_count + 1, sizeof *self->nodes);
  if (!self->nodes) return 1;
  for (; self->node_count < batch->term_count; self->node_count++)
    self->nodes[self->node_count] = convert(self, &batch->terms[self->node_count]);
  return 0;
}

static int on_warning(void *context, const rdfbulk_error *warning) {
  (void)context;
  fprintf(stderr, "warning: %s\n", rdfbulk_error_message(warning));
  return 0;
}

static int on_begin(void *context, const rdfbulk_document *document) {
  store *self = context;
  (void)document;
  self->pending = sord_new(self->world, SORD_SPO, false);
  return 0;
}

static int on_triples(void *context, const rdfbulk_batch *batch, const rdfbulk_span *span) {
  store *self = context;
  for (size_t i = 0; i < span->triple_count; i++) {
    rdfbulk_triple triple = batch->triples[span->first_triple + i];
    SordQuad quad = {self->nodes[triple.subject], self->nodes[triple.predicate],
                     self->nodes[triple.object], NULL};
    if (!quad[SORD_OBJECT]) {
      fputs("error: sord cannot hold the terms of RDF 1.2\n", stderr);
      return 1;
    }
    sord_add(self->pending, quad);
  }
  return 0;
}

static void commit(store *self) {
  SordIter *at = sord_begin(self->pending);
  for (; !sord_iter_end(at); sord_iter_next(at)) {
    SordQuad quad;
    sord_iter_get(at, quad);
    sord_add(self->model, quad);
  }
  sord_iter_free(at);
}

static void drop_pending(store *self) {
  sord_free(self->pending);
  self->pending = NULL;
}

static int on_end(void *context, const rdfbulk_document *document, const rdfbulk_error *error) {
  store *self = context;
  (void)document;
  if (error) {
    fprintf(stderr, "rolled back: %s\n", rdfbulk_error_message(error));
    self->has_lost_a_document = true;
  } else {
    commit(self);
  }
  drop_pending(self);
  return 0;
}

static bool load_rdfxml(store *self, const rdfbulk_input *inputs, size_t count) {
  rdfbulk_options *options = rdfbulk_options_new();
  /* One document is open at a time, and a broken one costs only itself. */
  rdfbulk_options_set_number(options, RDFBULK_OPTION_ORDERED, 1, NULL);
  rdfbulk_options_set_number(options, RDFBULK_OPTION_KEEP_GOING, 1, NULL);
  rdfbulk_sink sink = {.size = sizeof sink,
                       .context = self,
                       .batch = on_batch,
                       .warning = on_warning,
                       .begin = on_begin,
                       .triples = on_triples,
                       .end = on_end};
  rdfbulk_error *error;
  rdfbulk_code code = rdfbulk_load(inputs, count, options, &sink, &error);
  if (error) fprintf(stderr, "error: %s\n", rdfbulk_error_message(error));
  rdfbulk_error_free(error);
  rdfbulk_options_free(options);
  drop_pending(self);
  forget_nodes(self);
  return code == RDFBULK_OK && !self->has_lost_a_document;
}

static bool load_ntriples(store *self, SerdEnv *env, const char *path, int number) {
  char prefix[32];
  snprintf(prefix, sizeof prefix, "file%dx", number);
  SerdReader *reader = sord_new_reader(self->model, env, SERD_NTRIPLES, NULL);
  serd_reader_add_blank_prefix(reader, (const uint8_t *)prefix);
  SerdStatus status = serd_reader_read_file(reader, (const uint8_t *)path);
  serd_reader_free(reader);
  return status <= SERD_FAILURE;
}

static void print_classes(const store *self) {
  const char *rdf_type = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type";
  SordNode *type = sord_new_uri(self->world, (const uint8_t *)rdf_type);
  const SordNode *previous = NULL;
  SordIter *at = sord_search(self->model, NULL, type, NULL, NULL);
  for (; !sord_iter_end(at); sord_iter_next(at)) {
    const SordNode *class = sord_iter_get_node(at, SORD_OBJECT);
    if (class != previous && sord_node_get_type(class) == SORD_URI)
      printf("%" PRIu64 " %s\n", sord_count(self->model, NULL, type, class, NULL),
             (const char *)sord_node_get_string(class));
    previous = class;
  }
  sord_iter_free(at);
  sord_node_free(self->world, type);
}

static void dump(const store *self, SerdEnv *env) {
  SerdWriter *writer =
      serd_writer_new(SERD_NTRIPLES, SERD_STYLE_ASCII, env, NULL, serd_file_sink, stdout);
  sord_write(self->model, writer, NULL);
  serd_writer_free(writer);
}

int main(int argc, char **argv) {
  if (argc < 3 || (strcmp(argv[1], "classes") != 0 && strcmp(argv[1], "dump") != 0)) {
    fputs("usage: sord-fill classes|dump INPUT...\n", stderr);
    return 2;
  }
  rdfbulk_input *inputs = calloc((size_t)argc, sizeof *inputs);
  if (!inputs) return 1;
  store self = {.world = sord_world_new()};
  self.model = sord_new(self.world, SORD_SPO | SORD_POS, false);
  SerdEnv *env = serd_env_new(NULL);

  bool is_complete = true;
  size_t count = 0;
  for (int i = 2; i < argc; i++) {
    const char *extension = strrchr(argv[i], '.');
    if (extension && strcmp(extension, ".nt") == 0)
      is_complete &= load_ntriples(&self, env, argv[i], i);
    else
      inputs[count++] = (rdfbulk_input){.size = sizeof *inputs, .path = argv[i]};
  }
  if (count > 0) is_complete &= load_rdfxml(&self, inputs, count);

  if (strcmp(argv[1], "dump") == 0) dump(&self, env);
  else print_classes(&self);

  serd_env_free(env);
  sord_free(self.model);
  sord_world_free(self.world);
  free(inputs);
  return is_complete ? 0 : 1;
}
