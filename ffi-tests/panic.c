/* A panic in a worker, which a debug build of the library has on a document named "<panic>". */
#include "support.h"

int main(void) {
  text document = records(MANY);
  rdfbulk_input inputs[] = {buffer_input("sound", document.data), buffer_input("<panic>", document.data)};
  rdfbulk_sink nothing = {.size = sizeof nothing};
  for (int flags = 0; flags < 8; flags++) {
    rdfbulk_options *options =
        options_of(RDFBULK_OPTION_THREADS, flags & 1 ? 3 : 1, RDFBULK_OPTION_CHUNK_SIZE, 1000,
                   RDFBULK_OPTION_ORDERED, (flags & 2) != 0, RDFBULK_OPTION_KEEP_GOING, (flags & 4) != 0, 0);
    rdfbulk_error *error;
    CHECK_NUMBER(rdfbulk_load(inputs, 2, options, &nothing, &error), RDFBULK_CODE_INTERNAL);
    CHECK_TEXT(rdfbulk_error_message(error), "a worker panicked: on request [internal]");
    rdfbulk_error_free(error);
    rdfbulk_options_free(options);
  }

  transcript record = load(inputs, 1, NULL, RDFBULK_OK);
  CHECK_NUMBER(record.triples, MANY);
  transcript_free(&record);
  free(document.data);
  return 0;
}
