/* Usage: dumps FILE [concatenated]
 * Loads FILE as a path, as a buffer and through a read callback, checks that the three agree, and
 * prints what the sink saw. */
#include "support.h"

static transcript load_dump(rdfbulk_input input, bool concatenated) {
  input.name = "dump";
  rdfbulk_options *options = options_of(RDFBULK_OPTION_ORDERED, 1, RDFBULK_OPTION_KEEP_GOING, 1,
                                        RDFBULK_OPTION_CONCATENATED, concatenated, 0);
  return load(&input, 1, options, RDFBULK_OK);
}

int main(int argc, char **argv) {
  CHECK(argc >= 2);
  bool concatenated = argc > 2;
  text content = read_file(argv[1]);
  rdfbulk_input buffer = {.size = sizeof buffer, .data = content.data, .length = content.length};
  stream source = {.data = content.data, .left = content.length, .step = 3};

  transcript from_path = load_dump(path_input(argv[1]), concatenated);
  CHECK_EVENTS(load_dump(buffer, concatenated), from_path.events.data);
  CHECK_EVENTS(load_dump(stream_input(NULL, &source), concatenated), from_path.events.data);
  fputs(from_path.events.data, stdout);
  transcript_free(&from_path);
  free(content.data);
  return 0;
}
