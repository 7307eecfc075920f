/* The sizes and offsets of version 1. This file only has to compile.
 *
 * P is the size of a pointer. A struct that may grow is held to the members that it has had. */
#include <rdfbulk.h>

#define P sizeof(void *)
#define WIDTH(type, member) sizeof(((type *)0)->member)
#define MEMBER(type, member, offset, width)                                         \
  _Static_assert(offsetof(type, member) == (offset) && WIDTH(type, member) == (width), \
                 #type "." #member " has moved or changed its size")
#define FROZEN(type, size) _Static_assert(sizeof(type) == (size), #type " has changed its size")
#define MAY_GROW(type, size) _Static_assert(sizeof(type) >= (size), #type " has shrunk")

FROZEN(rdfbulk_code, 4);
FROZEN(rdfbulk_option, 4);
FROZEN(rdfbulk_count, 4);
FROZEN(rdfbulk_repair, 4);
FROZEN(rdfbulk_order, 4);

FROZEN(rdfbulk_term, 2 * P + 24);
MEMBER(rdfbulk_term, text, 0, P);
MEMBER(rdfbulk_term, language, P, P);
MEMBER(rdfbulk_term, id, 2 * P, 8);
MEMBER(rdfbulk_term, length, 2 * P + 8, 4);
MEMBER(rdfbulk_term, datatype, 2 * P + 12, 4);
MEMBER(rdfbulk_term, triple, 2 * P + 16, 4);
MEMBER(rdfbulk_term, kind, 2 * P + 20, 1);
MEMBER(rdfbulk_term, direction, 2 * P + 21, 1);
MEMBER(rdfbulk_term, reserved, 2 * P + 22, 2);

FROZEN(rdfbulk_triple, 12);
MEMBER(rdfbulk_triple, subject, 0, 4);
MEMBER(rdfbulk_triple, predicate, 4, 4);
MEMBER(rdfbulk_triple, object, 8, 4);

FROZEN(rdfbulk_span, 5 * P);
MEMBER(rdfbulk_span, document, 0, P);
MEMBER(rdfbulk_span, error, P, P);
MEMBER(rdfbulk_span, first_triple, 2 * P, P);
MEMBER(rdfbulk_span, triple_count, 3 * P, P);
MEMBER(rdfbulk_span, begins, 4 * P, 1);
MEMBER(rdfbulk_span, ends, 4 * P + 1, 1);

#define OFFSET_AFTER_IRI (P == 4 && _Alignof(uint64_t) == 8 ? 24 : 8 + 3 * P)
MAY_GROW(rdfbulk_document, OFFSET_AFTER_IRI + 8);
MEMBER(rdfbulk_document, id, 0, 8);
MEMBER(rdfbulk_document, name, 8, P);
MEMBER(rdfbulk_document, base, 8 + P, P);
MEMBER(rdfbulk_document, iri, 8 + 2 * P, P);
MEMBER(rdfbulk_document, offset, OFFSET_AFTER_IRI, 8);
MEMBER(rdfbulk_document, prefixes, OFFSET_AFTER_IRI + 8, P);
MEMBER(rdfbulk_document, prefix_count, OFFSET_AFTER_IRI + 8 + P, P);
MEMBER(rdfbulk_document, graph_name, OFFSET_AFTER_IRI + 8 + 2 * P, P);

FROZEN(rdfbulk_prefix, 2 * P);
MEMBER(rdfbulk_prefix, name, 0, P);
MEMBER(rdfbulk_prefix, iri, P, P);

MAY_GROW(rdfbulk_batch, 10 * P);
MEMBER(rdfbulk_batch, terms, 0, P);
MEMBER(rdfbulk_batch, term_count, P, P);
MEMBER(rdfbulk_batch, triples, 2 * P, P);
MEMBER(rdfbulk_batch, triple_count, 3 * P, P);
MEMBER(rdfbulk_batch, triple_terms, 4 * P, P);
MEMBER(rdfbulk_batch, triple_term_count, 5 * P, P);
MEMBER(rdfbulk_batch, spans, 6 * P, P);
MEMBER(rdfbulk_batch, span_count, 7 * P, P);
MEMBER(rdfbulk_batch, warnings, 8 * P, P);
MEMBER(rdfbulk_batch, warning_count, 9 * P, P);
MEMBER(rdfbulk_batch, graphs, 10 * P, P);

MAY_GROW(rdfbulk_input, 10 * P);
MEMBER(rdfbulk_input, size, 0, P);
MEMBER(rdfbulk_input, path, P, P);
MEMBER(rdfbulk_input, data, 2 * P, P);
MEMBER(rdfbulk_input, length, 3 * P, P);
MEMBER(rdfbulk_input, read, 4 * P, P);
MEMBER(rdfbulk_input, context, 5 * P, P);
MEMBER(rdfbulk_input, name, 6 * P, P);
MEMBER(rdfbulk_input, location, 7 * P, P);
MEMBER(rdfbulk_input, base, 8 * P, P);
MEMBER(rdfbulk_input, format, 9 * P, P);

MAY_GROW(rdfbulk_sink, 7 * P);
MEMBER(rdfbulk_sink, size, 0, P);
MEMBER(rdfbulk_sink, context, P, P);
MEMBER(rdfbulk_sink, batch, 2 * P, P);
MEMBER(rdfbulk_sink, warning, 3 * P, P);
MEMBER(rdfbulk_sink, begin, 4 * P, P);
MEMBER(rdfbulk_sink, triples, 5 * P, P);
MEMBER(rdfbulk_sink, end, 6 * P, P);

FROZEN(rdfbulk_key, 2 * P);
MEMBER(rdfbulk_key, text, 0, P);
MEMBER(rdfbulk_key, length, P, P);

#define OFFSET_AFTER_COUNT (_Alignof(uint64_t) == 8 ? 8 : P)
MAY_GROW(rdfbulk_block, OFFSET_AFTER_COUNT + 8 + 3 * P);
MEMBER(rdfbulk_block, count, 0, P);
MEMBER(rdfbulk_block, first_id, OFFSET_AFTER_COUNT, 8);
MEMBER(rdfbulk_block, keys, OFFSET_AFTER_COUNT + 8, P);
MEMBER(rdfbulk_block, ids, OFFSET_AFTER_COUNT + 8 + P, P);
MEMBER(rdfbulk_block, graphs, OFFSET_AFTER_COUNT + 8 + 2 * P, P);

MAY_GROW(rdfbulk_output, 6 * P);
MEMBER(rdfbulk_output, size, 0, P);
MEMBER(rdfbulk_output, context, P, P);
MEMBER(rdfbulk_output, write, 2 * P, P);
MEMBER(rdfbulk_output, next_shard, 3 * P, P);
MEMBER(rdfbulk_output, warning, 4 * P, P);
MEMBER(rdfbulk_output, failure, 5 * P, P);
