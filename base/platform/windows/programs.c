#include "base/platform/programs.h"

#include <signal.h>
#include <stdlib.h>
#include <windows.h>

/* The C library's own reading of the command line. It can expand wildcards, which the shells of Windows leave alone. */
int __wgetmainargs(int *count, wchar_t ***arguments, wchar_t ***environment, int expands, int *mode);

char **start_program(int *count, char **arguments) {
    SetConsoleOutputCP(CP_UTF8);
    file_standard(STANDARD_OUTPUT);

    int given;
    wchar_t **wide, **environment;
    char **narrow =
        __wgetmainargs(&given, &wide, &environment, true, &(int){0}) ? NULL : calloc((size_t)given + 1, sizeof *narrow);
    for (int i = 0; narrow && i < given; i++) {
        int bytes = WideCharToMultiByte(CP_UTF8, 0, wide[i], -1, NULL, 0, NULL, NULL);
        if (!(narrow[i] = malloc((size_t)bytes)))
            return arguments;
        WideCharToMultiByte(CP_UTF8, 0, wide[i], -1, narrow[i], bytes, NULL, NULL);
    }

    *count = narrow ? given : *count;
    return narrow ? narrow : arguments;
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
