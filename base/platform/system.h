/* What differs between operating systems, but for files and other programs. Nothing else calls one.
 * posix/ serves Linux, macOS and WebAssembly, and windows/ the rest. */
#ifndef BASE_PLATFORM_SYSTEM_H
#define BASE_PLATFORM_SYSTEM_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>
#include <time.h>

/* For a function whose argument `at` is a format of C's own kind, which Windows' is not. */
#if defined(__MINGW32__) && !defined(__clang__)
#define PRINTF(at) __attribute__((format(gnu_printf, at, (at) + 1)))
#else
#define PRINTF(at) __attribute__((format(printf, at, (at) + 1)))
#endif

/* From any start, and never backwards. */
double seconds_now(void);
struct tm time_in_greenwich(void);

/* Locks and conditions are POSIX's, which MinGW has too. */
int available_threads(void);
/* It gets no signals, and is never joined. Returns false if it cannot be started. */
bool start_helper(void *(*body)(void *));
/* Has a forked child, which has no other threads, call this first. Returns false if that cannot be arranged. */
bool call_after_fork(void (*reset)(void));
void yield_thread(void);
void sleep_briefly(void);

/* Makes this thread write and read numbers with a point, until it goes back to what this returns. */
void *enter_plain_locale(void);
void leave_plain_locale(void *before);

enum { HUGE_PAGE = 2 << 20 };

/* Faulting in small pages costs more than filling them. */
void prefer_huge_pages(void *memory, size_t bytes);
/* Memory for the life of the process, in huge pages if the system gives them freely. It may be NULL. */
void *map_huge_pages(size_t bytes);
/* Each thread's heap holds on to what was freed in it, which no other can use. This is slow, so only for large work. */
void return_free_pages(void);

#endif
