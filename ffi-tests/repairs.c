/* What a lenient load repairs, and what RDFBULK_OPTION_LINT adds. */
#include "support.h"

static int note(void *context, const rdfbulk_error *warning) {
  size_t before = 99;
  const char *line = rdfbulk_error_excerpt(warning, &before);
  CHECK(line == rdfbulk_error_excerpt(warning, NULL) && (line || before == 0));
  text_add(context, "%s %u", rdfbulk_code_name(rdfbulk_error_code(warning)),
           rdfbulk_error_repair(warning));
  if (line) text_add(context, " %.*s^%s", (int)before, line, line + before);
  text_add(context, "\n");
  return 0;
}

/* Loads a document to its end, checks its warnings, and frees the options. */
static rdfbulk_loader *check_warnings(const char *document, rdfbulk_options *options,
                                      const char *expected) {
  text seen = {0};
  rdfbulk_input input = buffer_input("d", document);
  rdfbulk_sink sink = {.size = sizeof sink, .context = &seen, .warning = note};
  rdfbulk_loader *loader = start(&input, 1, options);
  CHECK_OK(rdfbulk_loader_run(loader, &sink, NULL));
  CHECK_TEXT(seen.data, expected);
  free(seen.data);
  rdfbulk_options_free(options);
  return loader;
}

static void each_repair_is_named_and_counted(void) {
  rdfbulk_loader *loader = check_warnings(
      RDF("<e:a rdf:about='e:a b'/><e:a colour='red'/><e:a size='1'/><e:a shape='round'/>"
          "one<e:a/>two<rdf:li/><e:a e:p='salt & pepper'/>"),
      with_text(NULL, RDFBULK_OPTION_STRICTNESS, "lenient"),
      "invalid-iri 0\ngrammar 2\ngrammar 2\ngrammar 2\ngrammar 3\ngrammar 3\ngrammar 4\n"
      "ill-formed-xml 1\n");
  CHECK_NUMBER(count_of(loader, RDFBULK_COUNT_SKIPPED_ATTRIBUTES), 3);
  CHECK_NUMBER(count_of(loader, RDFBULK_COUNT_SKIPPED_TEXTS), 2);
  CHECK_NUMBER(count_of(loader, RDFBULK_COUNT_SKIPPED_ELEMENTS), 1);
  rdfbulk_loader_free(loader);
}

#define INTEGER "<e:p rdf:datatype='http://www.w3.org/2001/XMLSchema#integer'>"

static void lint_adds_warnings_and_excerpts(void) {
  static const char document[] = RDF("<e:\xC3\xA9/><e:a rdf:about='e:a b'/>\n");
  rdfbulk_loader_free(check_warnings(document, NULL, "invalid-iri 0\n"));
  rdfbulk_loader_free(check_warnings(document, options_of(RDFBULK_OPTION_LINT, 1, 0),
                                     "invalid-iri 0 <e:\xC3\xA9/>^<e:a rdf:about='e:a b'/>\n"));

  rdfbulk_input input = buffer_input("d", RDF("<e:a>" INTEGER "one</e:p></e:a>"));
  transcript record = load(&input, 1, options_of(RDFBULK_OPTION_LINT, 1, 0), RDFBULK_OK);
  CHECK_TEXT(record.warnings.data, "d:2 invalid-literal\n");
  transcript_free(&record);
}

int main(void) {
  CHECK(!rdfbulk_error_excerpt(NULL, NULL) && rdfbulk_error_repair(NULL) == RDFBULK_REPAIR_NONE);
  each_repair_is_named_and_counted();
  lint_adds_warnings_and_excerpts();
  return 0;
}
