/* A signal that the host blocks stays pending, though threads of the library were started before.
 * Without a mask of their own they would inherit an open one, and SIGUSR1 would end the process. */
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>
#include <signal.h>
#include <time.h>
#include <unistd.h>

#include "support.h"

static void check_that_a_blocked_signal_waits(void) {
  sigset_t set, before;
  CHECK(sigemptyset(&set) == 0 && sigaddset(&set, SIGUSR1) == 0);
  CHECK(pthread_sigmask(SIG_BLOCK, &set, &before) == 0);
  CHECK(!sigismember(&before, SIGUSR1)); /* The library has left the caller's mask as it was. */
  CHECK(kill(getpid(), SIGUSR1) == 0);
  /* Gives any thread that could take the signal the time to do so. */
  nanosleep(&(struct timespec){.tv_nsec = 20000000}, NULL);
  CHECK(sigtimedwait(&set, NULL, &(struct timespec){0}) == SIGUSR1);
  CHECK(pthread_sigmask(SIG_SETMASK, &before, NULL) == 0);
}

static int check_at_the_first_write(void *has_checked, const void *bytes, size_t length) {
  (void)bytes, (void)length;
  if (!*(bool *)has_checked) check_that_a_blocked_signal_waits();
  *(bool *)has_checked = true;
  return 0;
}

int main(void) {
  text document = records(MANY);
  rdfbulk_input input = buffer_input("d", document.data);
  rdfbulk_options *options = small_batches();
  CHECK_OK(rdfbulk_options_set_number(options, RDFBULK_OPTION_SORT, 1, NULL));

  rdfbulk_loader *loader = start(&input, 1, options);
  check_that_a_blocked_signal_waits();
  rdfbulk_graph *graph;
  rdfbulk_cursor *cursor;
  const rdfbulk_block *block;
  CHECK_OK(rdfbulk_loader_graph(loader, &graph, NULL));
  CHECK_OK(rdfbulk_graph_triples(graph, RDFBULK_ORDER_OPS, &cursor, NULL));
  CHECK_OK(rdfbulk_cursor_next(cursor, &block, NULL));
  check_that_a_blocked_signal_waits();
  rdfbulk_cursor_free(cursor);
  rdfbulk_graph_free(graph);
  rdfbulk_loader_free(loader);

  bool has_checked = false;
  rdfbulk_converter *converter;
  rdfbulk_output output = {.size = sizeof output, .context = &has_checked, .write = check_at_the_first_write};
  CHECK_OK(rdfbulk_converter_new(&input, 1, options, &converter, NULL));
  CHECK_OK(rdfbulk_converter_run(converter, &output, NULL));
  CHECK(has_checked);
  rdfbulk_converter_free(converter);
  rdfbulk_options_free(options);
  free(document.data);
  return 0;
}
