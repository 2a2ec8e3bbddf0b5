#include "base/platform/programs.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __APPLE__
#include <crt_externs.h>
#define environ (*_NSGetEnviron())
#define VULKAN_LOADER "libvulkan.1.dylib"
#else
#define VULKAN_LOADER "libvulkan.so.1"
#endif

enum { PATIENCE_MILLISECONDS = 100 };

char **start_program(int *count, char **arguments) { /* NOLINT(readability-non-const-parameter): Windows sets it */
    (void)count;
    return arguments;
}

const char **expand_patterns(const char **paths, size_t *count) { /* NOLINT(readability-non-const-parameter) */
    (void)count;
    return paths;
}

void default_environment(const char *name, const char *value) {
    setenv(name, value, false);
}

static bool is_in(const char *folder, const char *way, const char *name, char path[PATH_BYTES]) {
    return snprintf(path, PATH_BYTES, "%s/%s%s", folder, way, name) < PATH_BYTES && !access(path, X_OK);
}

static bool is_beside(const char *file, const char *name, char path[PATH_BYTES]) {
    char folder[PATH_BYTES];
    if (!strchr(file, '/') || !real_path(file, folder))
        return false;

    *strrchr(folder, '/') = 0;
    return is_in(folder, "", name, path) || is_in(folder, "../libexec/batten/", name, path) ||
           is_in(folder, "../../libexec/batten/", name, path);
}

/* The Debian package is moved to /usr after it is built. */
bool find_companion(const char *name, char path[PATH_BYTES]) {
    static const char here = 0;
    Dl_info library;
    return (dladdr(&here, &library) && is_beside(library.dli_fname, name, path)) ||
           is_beside("/proc/self/exe", name, path) || is_in(BATTEN_PREFIX, "libexec/batten/", name, path) ||
           is_in("/usr", "libexec/batten/", name, path);
}

bool find_beside_program(const char *way, char path[PATH_BYTES]) {
    char own[2 * PATH_BYTES];
    if (!real_path("/proc/self/exe", own))
        return false;

    snprintf(strrchr(own, '/') + 1, PATH_BYTES, "%s", way);
    return real_path(own, path);
}

bool has_vulkan_loader(void) {
    void *loader = dlopen(VULKAN_LOADER, RTLD_LAZY);
    if (loader)
        dlclose(loader);
    return loader;
}

void become_program(const char *path, char **arguments) {
    execv(path, arguments);
}

void catch_endings(void (*handler)(int)) {
    static const int endings[] = {SIGINT, SIGTERM, SIGHUP, SIGALRM};
    for (size_t i = 0; handler && i < sizeof endings / sizeof *endings; i++)
        if (signal(endings[i], handler) == SIG_IGN)
            signal(endings[i], SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

void end_within(unsigned seconds) {
    alarm(seconds);
}

static bool open_pipe(int ends[2]) {
#ifdef __linux__
    return !pipe2(ends, O_CLOEXEC);
#else
    return !pipe(ends) && !fcntl(ends[0], F_SETFD, FD_CLOEXEC) && !fcntl(ends[1], F_SETFD, FD_CLOEXEC);
#endif
}

int child_start(child *c, const char *program, const char *argument) {
    int ends[2];
    if (!open_pipe(ends))
        return errno;
    c->output = ends[0];

    pid_t process = 0;
    posix_spawn_file_actions_t actions;
    int cause = posix_spawn_file_actions_init(&actions);
    if (!cause) {
        posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
        posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
        cause = posix_spawn(&process, program, &actions, NULL, (char *[]){(char *)program, (char *)argument, NULL},
                            environ);
        posix_spawn_file_actions_destroy(&actions);
    }

    close(ends[1]);
    c->process = cause ? 0 : process;
    return cause;
}

ptrdiff_t child_read(const child *c, void *bytes, size_t size) {
    return poll(&(struct pollfd){c->output, POLLIN, 0}, 1, PATIENCE_MILLISECONDS) > 0 ? read(c->output, bytes, size)
                                                                                      : -1;
}

child_end child_finish(child *c, bool by_force) {
    int status = 0;
    if (c->process && by_force)
        kill(c->process, SIGKILL);
    while (c->process && waitpid(c->process, &status, 0) < 0 && errno == EINTR)
        continue;
    if (c->output)
        close(c->output);
    *c = (child){0};

    if (WIFSIGNALED(status))
        return (child_end){.signal = strsignal(WTERMSIG(status)), WTERMSIG(status) == SIGXCPU};
    return (child_end){.status = WEXITSTATUS(status)};
}
