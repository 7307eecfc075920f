/* A panic inside the library becomes an error, and prints nothing.
 *
 * The library has no hook for this. Rust's standard library panics if closedir or pthread_join
 * fails, so this program replaces both with versions that can report a failure. */
#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <sys/stat.h>

#include "support.h"

static bool closedir_fails, join_fails;

int closedir(DIR *directory) {
  int (*real)(DIR *);
  *(void **)&real = dlsym(RTLD_NEXT, "closedir");
  int status = real(directory);
  if (!__atomic_exchange_n(&closedir_fails, false, __ATOMIC_RELAXED)) return status;
  errno = EBADF;
  return -1;
}

int pthread_join(pthread_t thread, void **result) {
  int (*real)(pthread_t, void **);
  *(void **)&real = dlsym(RTLD_NEXT, "pthread_join");
  int status = real(thread, result);
  return __atomic_exchange_n(&join_fails, false, __ATOMIC_RELAXED) ? EINVAL : status;
}

/* Makes one call fail during a load, and frees the options. */
static void check_panic(const rdfbulk_input inputs[2], rdfbulk_options *options, bool *failure,
                        const char *cause) {
  rdfbulk_sink nothing = {.size = sizeof nothing};
  rdfbulk_error *error;
  *failure = true;
  CHECK_NUMBER(rdfbulk_load(inputs, 2, options, &nothing, &error), RDFBULK_CODE_INTERNAL);
  CHECK(strstr(rdfbulk_error_cause(error), cause));
  rdfbulk_error_free(error);
  rdfbulk_options_free(options);
}

int main(void) {
  text document = records(MANY);
  CHECK(mkdir("folder", 0700) == 0 || errno == EEXIST);
  write_file("folder/a.rdf", RDF("<e:a/>"));
  rdfbulk_input inputs[] = {buffer_input("sound", document.data), path_input("folder")};
  for (int flags = 0; flags < 8; flags++) {
    rdfbulk_options *options =
        options_of(RDFBULK_OPTION_THREADS, flags & 1 ? 3 : 1, RDFBULK_OPTION_CHUNK_SIZE, 1000,
                   RDFBULK_OPTION_ORDERED, (flags & 2) != 0, RDFBULK_OPTION_KEEP_GOING, (flags & 4) != 0, 0);
    check_panic(inputs, options, &closedir_fails, "a worker panicked: ");
  }
  check_panic(inputs, small_batches(), &join_fails, "rdfbulk panicked: ");

  transcript record = load(inputs, 2, NULL, RDFBULK_OK);
  CHECK_NUMBER(record.triples, MANY + 1);
  transcript_free(&record);
  free(document.data);
  return 0;
}
