/* A library that was built with an empty RDFBULK_FEATURES refuses what it lacks, and says why. */
#include "support.h"

static void check_missing(rdfbulk_code code, rdfbulk_error **error, const char *feature) {
  CHECK(code != RDFBULK_OK && strstr(rdfbulk_error_cause(*error), feature));
  rdfbulk_error_free(*error);
}

int main(void) {
  rdfbulk_error *error;
  rdfbulk_options *options = rdfbulk_options_new();
  check_missing(rdfbulk_options_set_number(options, RDFBULK_OPTION_SORT, 1, &error), &error, "`graph`");
  check_missing(rdfbulk_options_set_number(options, RDFBULK_OPTION_LINT, 1, &error), &error, "`lint`");

  rdfbulk_input input = buffer_input("d", RDF("<e:a/>"));
  rdfbulk_loader *loader = start(&input, 1, options);
  rdfbulk_graph *graph = (rdfbulk_graph *)loader;
  check_missing(rdfbulk_loader_graph(loader, &graph, &error), &error, "`graph`");
  CHECK(!graph);
  rdfbulk_loader_free(loader);

  rdfbulk_converter *converter;
  with_text(options, RDFBULK_OPTION_TO, "hdt");
  check_missing(rdfbulk_converter_new(&input, 1, options, &converter, &error), &error, "`graph`");
  rdfbulk_options_free(options);
  check_missing(rdfbulk_converter_new_for_path(&input, 1, NULL, "a.hdt", &converter, &error), &error, "`graph`");
  check_missing(rdfbulk_converter_new_for_path(&input, 1, NULL, "a.zst", &converter, &error), &error, "`zstd`");
  CHECK_OK(rdfbulk_converter_new_for_path(&input, 1, NULL, "a.ttl", &converter, NULL));
  CHECK_OK(rdfbulk_converter_run(converter, NULL, NULL));
  rdfbulk_converter_free(converter);
  text turtle = read_file("a.ttl");
  CHECK(strstr(turtle.data, " a e:a ."));
  free(turtle.data);

  rdfbulk_sink nothing = {.size = sizeof nothing};
  input = path_input("a.ttl");
  CHECK_OK(rdfbulk_load(&input, 1, NULL, &nothing, NULL));
  return 0;
}
