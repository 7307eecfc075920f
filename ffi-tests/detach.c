/* Ending a load without waiting for its threads. */
#define _POSIX_C_SOURCE 200809L
#include <dirent.h>
#include <fcntl.h>
#include <sched.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support.h"

/* 0 where the system does not list them. */
static size_t thread_count(void) {
  size_t count = 0;
  DIR *threads = opendir("/proc/self/task");
  while (threads && readdir(threads)) count++;
  if (threads) closedir(threads);
  return count;
}

static void a_silent_pipe_does_not_hold_up_the_caller(void) {
  CHECK(mkfifo("pipe", 0600) == 0);
  rdfbulk_input input = path_input("pipe");
  rdfbulk_loader *loader = start(&input, 1, NULL);
  /* This returns once a worker has opened the pipe. That worker then waits for bytes. */
  int writer = open("pipe", O_WRONLY);
  CHECK(writer >= 0);
  rdfbulk_loader_detach(loader);
  CHECK(close(writer) == 0);
}

/* A memory checker sees any worker that reads the buffer after it has been freed. */
static void a_buffer_is_not_used_afterwards(void) {
  rdfbulk_options *options = small_batches();
  for (int taken = 0; taken < 3; taken++) {
    text document = records(4 * MANY);
    stream source = {.data = document.data, .left = document.length, .step = 100};
    rdfbulk_input inputs[] = {buffer_input("a", document.data), stream_input("b", &source)};
    rdfbulk_loader *loader = start(inputs, 2, options);
    for (int i = 0; i < taken; i++) {
      const rdfbulk_batch *batch;
      CHECK_OK(rdfbulk_loader_next(loader, &batch, NULL));
      rdfbulk_batch_release(batch);
    }
    rdfbulk_loader_detach(loader);
    free(document.data);
  }
  rdfbulk_options_free(options);
}

int main(void) {
  alarm(300); /* A hang becomes a failure. */
  /* A sanitizer may add a thread of its own to the first that the program starts. */
  rdfbulk_input input = buffer_input("d", RDF(""));
  CHECK_EVENTS(load(&input, 1, NULL, RDFBULK_OK), "begin d\nend d ok\n");
  size_t before = thread_count();

  rdfbulk_loader_detach(NULL);
  a_silent_pipe_does_not_hold_up_the_caller();
  a_buffer_is_not_used_afterwards();
  while (thread_count() > before) sched_yield();
  return 0;
}
