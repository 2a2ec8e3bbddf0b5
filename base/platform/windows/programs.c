#include "base/platform/programs.h"
#include "base/paths.h"
#include "base/platform/windows/search.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <windows.h>

/* The C library's own reading of the command line. */
/* NOLINTNEXTLINE(bugprone-reserved-identifier) */
int __wgetmainargs(int *count, wchar_t ***arguments, wchar_t ***environment, int expands, int *mode);

/* The list, and then the words, in one allocation. */
static char **narrowed(wchar_t **wide, int count) {
    enum { MOST_BYTES_EACH = 3 };
    size_t list_bytes = ((size_t)count + 1) * sizeof(char *), bytes = list_bytes;
    for (int i = 0; i < count; i++)
        bytes += MOST_BYTES_EACH * wcslen(wide[i]) + 1;
    char **narrow = calloc(bytes, 1);
    if (!narrow)
        return NULL;

    char *at = (char *)narrow + list_bytes, *end = (char *)narrow + bytes;
    for (int i = 0; i < count; i++) {
        narrow[i] = at;
        at += WideCharToMultiByte(CP_UTF8, 0, wide[i], -1, at, (int)(end - at), NULL, NULL);
    }
    return narrow;
}

char **start_program(int *count, char **arguments) {
    SetConsoleOutputCP(CP_UTF8);
    file_standard(STANDARD_OUTPUT);

    int given;
    wchar_t **wide, **environment;
    char **narrow = __wgetmainargs(&given, &wide, &environment, false, &(int){0}) ? NULL : narrowed(wide, given);
    if (!narrow)
        return arguments;
    *count = given;
    return narrow;
}

typedef struct {
    const char **paths, *pattern;
    size_t count;
    bool lacks_memory;
} expansion;

static void add_path(expansion *e, const char *path) {
    const char **longer = path ? realloc(e->paths, (e->count + 1) * sizeof *longer) : NULL;
    e->lacks_memory |= !longer;
    if (longer) {
        e->paths = longer;
        e->paths[e->count++] = path;
    }
}

static void add_match(void *user, const char *name) {
    expansion *e = user;
    char path[PATH_BYTES];
    snprintf(path, sizeof path, "%.*s%s", (int)(name_in_path(e->pattern) - e->pattern), e->pattern, name);
    if (facts_of_path(path).kind == REGULAR_FILE)
        add_path(e, strdup(path));
} /* NOLINT(clang-analyzer-unix.Malloc): without memory, the program is about to end */

const char **expand_patterns(const char **paths, size_t *count) {
    expansion e = {0};
    for (size_t i = 0; i < *count; i++) {
        size_t before = e.count;
        e.pattern = paths[i];
        if (strpbrk(name_in_path(e.pattern), "*?"))
            visit_matches(e.pattern, add_match, &e);
        if (e.count == before)
            add_path(&e, e.pattern);
    }

    if (e.lacks_memory || !e.count) {
        free(e.paths);
        return paths;
    }
    *count = e.count;
    return e.paths;
}

void default_environment(const char *name, const char *value) {
    if (!getenv(name))
        _putenv_s(name, value);
}

bool has_vulkan_loader(void) {
    return LoadLibraryA("vulkan-1.dll");
}

void catch_endings(void (*handler)(int)) {
    if (handler)
        signal(SIGINT, handler);
}

void end_within(unsigned seconds) {
    (void)seconds;
}
