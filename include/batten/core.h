/* What every part of batten shares: the version, errors and hooks.
 *
 * A struct that starts with `size` grows only at its end. Make one with its BATTEN_... macro, or zero it and set
 * `size` to its sizeof. Zero, or NULL, means the default. */
#ifndef BATTEN_CORE_H
#define BATTEN_CORE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined(_WIN32) && defined(BATTEN_BUILDING)
#define BATTEN_VISIBLE __declspec(dllexport)
#elif defined(_WIN32)
#define BATTEN_VISIBLE
#else
#define BATTEN_VISIBLE __attribute__((visibility("default")))
#endif

#ifdef __cplusplus
#define BATTEN_API extern "C" BATTEN_VISIBLE
#else
#define BATTEN_API BATTEN_VISIBLE
#endif

#define BATTEN_VERSION "1.2.0"

/* A pointer to a temporary struct with its size set, in C. */
#define BATTEN_STRUCT(type, ...) (&(type){.size = sizeof(type), __VA_ARGS__})

typedef enum batten_status {
    BATTEN_OK,
    BATTEN_ERROR_INPUT,    /* a model, file or argument is wrong */
    BATTEN_ERROR_FILE,     /* reading or writing failed */
    BATTEN_ERROR_MEMORY,   /* an allocation failed */
    BATTEN_ERROR_LIMIT,    /* past a limit of docs/limits.md */
    BATTEN_ERROR_DEVICE,   /* Vulkan is missing or failed */
    BATTEN_ERROR_CANCELLED /* a callback returned false */
} batten_status;

/* Every function that can fail takes one of these last, or NULL, and returns false or NULL when it does. */
typedef struct batten_error {
    batten_status status;
    char message[1020]; /* the file, the place and the cause */
} batten_error;

typedef enum batten_level { BATTEN_NOTE, BATTEN_WARNING } batten_level;

typedef struct batten_hooks {
    size_t size;
    void *user;
    /* As realloc, aligned to 16 bytes; 0 bytes frees. It is called from any thread. */
    void *(*reallocate)(void *user, void *memory, size_t bytes);
    /* These two are called on the thread that called batten. `progress` returns false to cancel. */
    void (*log)(void *user, batten_level level, const char *message);
    bool (*progress)(void *user, const char *stage, double fraction);
} batten_hooks;
#define BATTEN_HOOKS(...) BATTEN_STRUCT(batten_hooks, __VA_ARGS__)

/* The version of the library that is running. */
BATTEN_API const char *batten_version(void);

#endif
