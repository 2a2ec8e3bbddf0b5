/* Windows and WebAssembly have neither the viewer nor the importer, and so start no other program. */
#include "base/platform/programs.h"

#if defined(_WIN32) || defined(__EMSCRIPTEN__)

#include <errno.h>

bool find_companion(const char *name, char path[PATH_BYTES]) {
    (void)name;
    *path = 0;
    return false;
}

bool find_beside_program(const char *way, char path[PATH_BYTES]) {
    return find_companion(way, path);
}

void become_program(const char *path, char **arguments) {
    (void)path, (void)arguments;
}

int child_start(child *c, const char *program, const char *argument) {
    (void)c, (void)program, (void)argument;
    return ENOSYS;
}

ptrdiff_t child_read(const child *c, void *bytes, size_t size) {
    (void)c, (void)bytes, (void)size;
    return 0;
}

child_end child_finish(child *c, bool by_force) {
    (void)c, (void)by_force;
    return (child_end){0};
}

#endif
