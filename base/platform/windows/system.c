#include "base/platform/system.h"

#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <windows.h>

enum { HELPER_STACK = 4 << 20 };

double seconds_now(void) {
    LARGE_INTEGER ticks, each_second;
    QueryPerformanceCounter(&ticks);
    QueryPerformanceFrequency(&each_second);
    return (double)ticks.QuadPart / (double)each_second.QuadPart;
}

struct tm time_in_greenwich(void) {
    time_t seconds = time(NULL);
    struct tm fields = {0};
    gmtime_s(&fields, &seconds);
    return fields;
}

int available_threads(void) {
    DWORD_PTR allowed, all;
    return GetProcessAffinityMask(GetCurrentProcess(), &allowed, &all) && allowed ? __builtin_popcountll(allowed) : 1;
}

/* The helper outlives the call, so the library must not be unloaded under it. */
bool start_helper(void *(*body)(void *)) {
    static const char here = 0;
    HMODULE library;
    GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN, &here, &library);

    pthread_attr_t how;
    pthread_t thread;
    if (pthread_attr_init(&how))
        return false;
    pthread_attr_setdetachstate(&how, PTHREAD_CREATE_DETACHED);
    pthread_attr_setstacksize(&how, HELPER_STACK);
    bool is_started = !pthread_create(&thread, &how, body, NULL);
    pthread_attr_destroy(&how);
    return is_started;
}

bool call_after_fork(void (*reset)(void)) {
    (void)reset;
    return true;
}

void yield_thread(void) {
    SwitchToThread();
}

void sleep_briefly(void) {
    Sleep(1);
}

typedef struct {
    int threading;
    char name[];
} kept_locale;

/* The oldest C library of Windows has one locale for all threads, which is then left alone. */
void *enter_plain_locale(void) {
    const char *name = setlocale(LC_NUMERIC, NULL);
    kept_locale *before = name && strcmp(name, "C") != 0 ? malloc(sizeof *before + strlen(name) + 1) : NULL;
    if (!before)
        return NULL;

    memcpy(before->name, name, strlen(name) + 1);
    before->threading = _configthreadlocale(_ENABLE_PER_THREAD_LOCALE);
    if (before->threading < 0) {
        free(before);
        return NULL;
    }
    setlocale(LC_NUMERIC, "C");
    return before;
}

void leave_plain_locale(void *before) {
    kept_locale *kept = before;
    if (kept) {
        setlocale(LC_NUMERIC, kept->name);
        _configthreadlocale(kept->threading);
        free(kept);
    }
}

void prefer_huge_pages(void *memory, size_t bytes) {
    (void)memory, (void)bytes;
}

void *map_huge_pages(size_t bytes) {
    return VirtualAlloc(NULL, bytes, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
}

void return_free_pages(void) {}
