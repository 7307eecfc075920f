/* Counts the statements of a file with serd. Like a store, it expands names and relative IRIs.
 *
 *   serd-count SYNTAX BASE FILE */
#include <serd/serd.h>
#include <stdio.h>
#include <string.h>

typedef struct {
  SerdEnv *names;
  unsigned long long statements;
} Tally;

static SerdStatus set_base(void *tally, const SerdNode *iri) {
  return serd_env_set_base_uri(((Tally *)tally)->names, iri);
}

static SerdStatus set_prefix(void *tally, const SerdNode *name, const SerdNode *iri) {
  return serd_env_set_prefix(((Tally *)tally)->names, name, iri);
}

static SerdStatus count(void *context, SerdStatementFlags flags, const SerdNode *graph, const SerdNode *subject,
                        const SerdNode *predicate, const SerdNode *object, const SerdNode *datatype,
                        const SerdNode *language) {
  Tally *tally = context;
  const SerdNode *nodes[] = {graph, subject, predicate, object, datatype};
  for (size_t i = 0; i < sizeof nodes / sizeof *nodes; i++) {
    if (!nodes[i]) continue;
    bool is_relative = nodes[i]->type == SERD_URI && !serd_uri_string_has_scheme(nodes[i]->buf);
    if (!is_relative && nodes[i]->type != SERD_CURIE) continue;
    SerdNode iri = serd_env_expand_node(tally->names, nodes[i]);
    serd_node_free(&iri);
  }
  (void)flags, (void)language;
  tally->statements++;
  return SERD_SUCCESS;
}

int main(int argc, char **argv) {
  static const char *const syntaxes[] = {
      [SERD_TURTLE] = "turtle", [SERD_NTRIPLES] = "ntriples", [SERD_NQUADS] = "nquads", [SERD_TRIG] = "trig"};
  FILE *file = argc == 4 ? fopen(argv[3], "rb") : NULL;
  for (SerdSyntax syntax = SERD_TURTLE; file && syntax <= SERD_TRIG; syntax++) {
    if (strcmp(argv[1], syntaxes[syntax]) != 0) continue;
    SerdNode base = serd_node_from_string(SERD_URI, (const uint8_t *)argv[2]);
    Tally tally = {serd_env_new(&base), 0};
    SerdReader *reader = serd_reader_new(syntax, &tally, NULL, set_base, set_prefix, count, NULL);
    SerdStatus status = serd_reader_read_file_handle(reader, file, (const uint8_t *)argv[3]);
    printf("%llu\n", tally.statements);
    return status > SERD_FAILURE;
  }
  return 2;
}
