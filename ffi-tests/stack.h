/* Measures the stack that some work needs on a thread of its own. */
#ifndef STACK_H
#define STACK_H

#include <pthread.h>

#include "support.h"

/* What rdfbulk.h promises for an optimised build. */
#ifndef STACK_LIMIT
#define STACK_LIMIT (32 << 10)
#endif

/* Returns the bytes that were used, with what the C library keeps on a thread's stack. It gives the
 * thread far more and looks how deep that was written to, since glibc on aarch64 refuses a stack
 * under 128 KiB, and a crash would not say by how much the limit was missed. */
static size_t stack_used_by(void *(*work)(void *), void *argument) {
  enum { SIZE = 1 << 20, PAINT = 0xA5 };
  void *memory = NULL;
  CHECK(posix_memalign(&memory, 1 << 16, SIZE) == 0);
  const unsigned char *stack = memset(memory, PAINT, SIZE);
  pthread_attr_t attributes;
  pthread_t thread;
  CHECK(pthread_attr_init(&attributes) == 0 && pthread_attr_setstack(&attributes, memory, SIZE) == 0);
  CHECK(pthread_create(&thread, &attributes, work, argument) == 0 && pthread_join(thread, NULL) == 0);
  pthread_attr_destroy(&attributes);
  size_t untouched = 0;
  while (stack[untouched] == PAINT) untouched++;
  free(memory);
  return SIZE - untouched;
}

#endif
