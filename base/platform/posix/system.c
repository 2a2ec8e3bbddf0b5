#include "base/platform/system.h"

#include <locale.h>
#include <sched.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif
#ifdef __APPLE__
#include <xlocale.h>
#endif

enum { HELPER_STACK = 4 << 20, PAGE = 4096, BRIEF_MICROSECONDS = 200 };

double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

struct tm time_in_greenwich(void) {
    time_t seconds = time(NULL);
    struct tm fields = {0};
    gmtime_r(&seconds, &fields);
    return fields;
}

int available_threads(void) {
#if defined(__EMSCRIPTEN__)
    return 1;
#elif defined(__linux__)
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) ? (int)sysconf(_SC_NPROCESSORS_ONLN) : CPU_COUNT(&cores);
#else
    return (int)sysconf(_SC_NPROCESSORS_ONLN);
#endif
}

#ifdef __EMSCRIPTEN__

bool start_helper(void *(*body)(void *)) {
    (void)body;
    return false;
}

bool call_after_fork(void (*reset)(void)) {
    (void)reset;
    return true;
}

#else

bool start_helper(void *(*body)(void *)) {
    pthread_attr_t how;
    if (pthread_attr_init(&how))
        return false;
    pthread_attr_setdetachstate(&how, PTHREAD_CREATE_DETACHED);
    pthread_attr_setstacksize(&how, HELPER_STACK);

    /* A thread starts with its maker's mask. */
    sigset_t all, callers;
    pthread_t thread;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &callers);
    bool is_started = !pthread_create(&thread, &how, body, NULL);
    pthread_sigmask(SIG_SETMASK, &callers, NULL);
    pthread_attr_destroy(&how);
    return is_started;
}

bool call_after_fork(void (*reset)(void)) {
    return !pthread_atfork(NULL, NULL, reset);
}

#endif

void yield_thread(void) {
    sched_yield();
}

void sleep_briefly(void) {
    usleep(BRIEF_MICROSECONDS);
}

void *enter_plain_locale(void) {
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain ? uselocale(plain) : NULL;
}

void leave_plain_locale(void *before) {
    if (before)
        freelocale(uselocale(before));
}

void prefer_huge_pages(void *memory, size_t bytes) {
#ifdef __linux__
    madvise((char *)memory - (uintptr_t)memory % PAGE, bytes, MADV_HUGEPAGE);
#else
    (void)memory, (void)bytes;
#endif
}

void *map_huge_pages(size_t bytes) {
#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__)
    char *mapped = mmap(NULL, bytes + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED)
        return NULL;

    mapped += HUGE_PAGE - (uintptr_t)mapped % HUGE_PAGE;
    prefer_huge_pages(mapped, bytes);
    return mapped;
#else
    (void)bytes;
    return NULL;
#endif
}

void return_free_pages(void) {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}
