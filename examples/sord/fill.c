/* Fills a sord model from RDF and its graph names, with commit or rollback for each document.
 *
 *   sord-fill classes INPUT...   prints each class with its number of instances
 *   sord-fill dump INPUT...      prints the model as N-Quads
 *
 * An INPUT that ends in .nt takes sord's usual route, its own N-Triples reader. */
#include <inttypes.h>
#include <rdfbulk.h>
#include <sord/sord.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* sord reads a missing graph name as "any graph", and would take a triple of the default graph and
 * the same triple in a named graph for one. So the default graph gets a name inside the model. */
#define DEFAULT_GRAPH "urn:x-sord-fill:default-graph"

/* A growing array that holds a reference to each of its nodes. It starts zeroed. */
typedef struct {
  SordNode **items;
  size_t count, capacity;
} node_list;

typedef struct {
  SordWorld *world;
  SordModel *model;
  /* The names of the model's graphs, which sord cannot list. The first is the default graph. */
  node_list graphs;
  /* Four nodes for each triple of the open document. sord has no transactions of its own. */
  node_list pending;
  /* A node for each term of the current batch. */
  node_list nodes;
  bool has_lost_a_document;
} store;

/* Takes over the caller's reference to the node. */
static void push(node_list *list, SordNode *node) {
  if (list->count == list->capacity) {
    list->capacity = 2 * list->capacity + 16;
    if (!(list->items = realloc(list->items, list->capacity * sizeof *list->items))) abort();
  }
  list->items[list->count++] = node;
}

static void clear(const store *self, node_list *list) {
  while (list->count > 0) sord_node_free(self->world, list->items[--list->count]);
  free(list->items);
  *list = (node_list){0};
}

/* NULL for triple terms and base directions, which sord cannot hold. */
static SordNode *convert(const store *self, const rdfbulk_term *term) {
  const uint8_t *text = (const uint8_t *)term->text;
  if (term->kind == RDFBULK_TERM_IRI) return sord_new_uri(self->world, text);
  if (term->kind == RDFBULK_TERM_BLANK) return sord_new_blank(self->world, text);
  if (term->kind == RDFBULK_TERM_TRIPLE || term->direction != RDFBULK_DIRECTION_NONE) return NULL;
  SordNode *datatype = term->datatype == RDFBULK_NO_INDEX ? NULL : self->nodes.items[term->datatype];
  return sord_new_literal(self->world, datatype, text, term->language);
}

static int on_batch(void *context, const rdfbulk_batch *batch) {
  store *self = context;
  clear(self, &self->nodes);
  for (size_t i = 0; i < batch->term_count; i++) push(&self->nodes, convert(self, &batch->terms[i]));
  return 0;
}

static int on_warning(void *context, const rdfbulk_error *warning) {
  (void)context;
  fprintf(stderr, "warning: %s\n", rdfbulk_error_message(warning));
  return 0;
}

static int on_triples(void *context, const rdfbulk_batch *batch, const rdfbulk_span *span) {
  store *self = context;
  SordNode **nodes = self->nodes.items;
  for (size_t i = span->first_triple; i < span->first_triple + span->triple_count; i++) {
    rdfbulk_triple triple = batch->triples[i];
    uint32_t name = batch->graphs ? batch->graphs[i] : RDFBULK_NO_INDEX;
    SordQuad quad = {nodes[triple.subject], nodes[triple.predicate], nodes[triple.object],
                     name == RDFBULK_NO_INDEX ? self->graphs.items[0] : nodes[name]};
    if (!quad[SORD_OBJECT]) {
      fputs("error: sord cannot hold the terms of RDF 1.2\n", stderr);
      return 1;
    }
    for (int place = 0; place < 4; place++) push(&self->pending, sord_node_copy(quad[place]));
  }
  return 0;
}

static void commit(store *self) {
  for (size_t i = 0; i < self->pending.count; i += 4) {
    SordNode **nodes = &self->pending.items[i], *graph = nodes[SORD_GRAPH];
    if (graph != self->graphs.items[0] && !sord_ask(self->model, NULL, NULL, NULL, graph))
      push(&self->graphs, sord_node_copy(graph));
    sord_add(self->model, (SordQuad){nodes[0], nodes[1], nodes[2], graph});
  }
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
  clear(self, &self->pending);
  return 0;
}

static bool load(store *self, const rdfbulk_input *inputs, size_t count) {
  rdfbulk_options *options = rdfbulk_options_new();
  /* One document is open at a time, and a broken one costs only itself. */
  rdfbulk_options_set_number(options, RDFBULK_OPTION_ORDERED, 1, NULL);
  rdfbulk_options_set_number(options, RDFBULK_OPTION_KEEP_GOING, 1, NULL);
  rdfbulk_options_set_text(options, RDFBULK_OPTION_NAMED_GRAPHS, "keep", NULL);
  rdfbulk_sink sink = {.size = sizeof sink,
                       .context = self,
                       .batch = on_batch,
                       .warning = on_warning,
                       .triples = on_triples,
                       .end = on_end};
  rdfbulk_error *error;
  rdfbulk_code code = rdfbulk_load(inputs, count, options, &sink, &error);
  if (error) fprintf(stderr, "error: %s\n", rdfbulk_error_message(error));
  rdfbulk_error_free(error);
  rdfbulk_options_free(options);
  clear(self, &self->pending);
  clear(self, &self->nodes);
  return code == RDFBULK_OK && !self->has_lost_a_document;
}

static bool load_ntriples(store *self, SerdEnv *env, const char *path, int number) {
  char prefix[32];
  snprintf(prefix, sizeof prefix, "file%dx", number);
  SerdReader *reader = sord_new_reader(self->model, env, SERD_NTRIPLES, self->graphs.items[0]);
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

/* sord_write would leave out the name of the graph. */
static void write_graph(const store *self, SerdWriter *writer, const SordNode *graph) {
  const SerdNode *name = graph == self->graphs.items[0] ? NULL : sord_node_to_serd_node(graph);
  SordIter *at = sord_search(self->model, NULL, NULL, NULL, graph);
  for (; !sord_iter_end(at); sord_iter_next(at)) {
    SordQuad quad;
    sord_iter_get(at, quad);
    const SordNode *datatype = sord_node_get_datatype(quad[SORD_OBJECT]);
    const char *tag = sord_node_get_language(quad[SORD_OBJECT]);
    SerdNode language = serd_node_from_string(SERD_LITERAL, (const uint8_t *)tag);
    serd_writer_write_statement(writer, 0, name, sord_node_to_serd_node(quad[SORD_SUBJECT]),
                                sord_node_to_serd_node(quad[SORD_PREDICATE]),
                                sord_node_to_serd_node(quad[SORD_OBJECT]),
                                datatype ? sord_node_to_serd_node(datatype) : NULL, tag ? &language : NULL);
  }
  sord_iter_free(at);
}

static void dump(const store *self, SerdEnv *env) {
  SerdWriter *writer =
      serd_writer_new(SERD_NQUADS, SERD_STYLE_ASCII, env, NULL, serd_file_sink, stdout);
  for (size_t i = 0; i < self->graphs.count; i++) write_graph(self, writer, self->graphs.items[i]);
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
  self.model = sord_new(self.world, SORD_SPO | SORD_POS, true);
  push(&self.graphs, sord_new_uri(self.world, (const uint8_t *)DEFAULT_GRAPH));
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
  if (count > 0) is_complete &= load(&self, inputs, count);

  if (strcmp(argv[1], "dump") == 0) dump(&self, env);
  else print_classes(&self);

  serd_env_free(env);
  clear(&self, &self.graphs);
  sord_free(self.model);
  sord_world_free(self.world);
  free(inputs);
  return is_complete ? 0 : 1;
}
