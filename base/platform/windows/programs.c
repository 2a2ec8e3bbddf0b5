#include "base/platform/programs.h"

#include <signal.h>
#include <stdlib.h>
#include <windows.h>

/* The C library's own reading of the command line. It can expand wildcards, which the shells of Windows leave alone. */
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
    char **narrow = __wgetmainargs(&given, &wide, &environment, true, &(int){0}) ? NULL : narrowed(wide, given);
    if (!narrow)
        return arguments;
    *count = given;
    return narrow;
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
