/* The importer is a program of its own, so that nothing that happens in Open CASCADE can harm the
 * caller. It prints lines that start with ! (an error), ? (a warning) or - (a face it lost), then a model file. */
#include "formats/importer.h"
#include "formats/readers.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define IMPORTER "batten-import"

static bool is_beside(const char *file, char *path) {
    char real[PATH_MAX];
    if (!file || !realpath(file, real))
        return false;
    *strrchr(real, '/') = 0;
    static const char *const ways[] = {"", "../libexec/batten/", "../../libexec/batten/"};
    for (size_t i = 0; i < COUNT(ways); i++)
        if (snprintf(path, PATH_MAX, "%s/%s" IMPORTER, real, ways[i]) < PATH_MAX && !access(path, X_OK))
            return true;
    return false;
}

static bool find_importer(char *path) {
    const char *named = getenv("BATTEN_IMPORTER");
    Dl_info library;
    if (!named &&
        ((dladdr(kind_names, &library) && strchr(library.dli_fname, '/') && is_beside(library.dli_fname, path)) ||
         is_beside("/proc/self/exe", path)))
        return true;
    snprintf(path, PATH_MAX, "%s", named ? named : BATTEN_LIBEXEC "/" IMPORTER);
    if (!named && access(path, X_OK)) /* where the Debian package puts it */
        snprintf(path, PATH_MAX, "/usr/libexec/batten/" IMPORTER);
    return !access(path, X_OK);
}

bool has_importer(void) {
    char path[PATH_MAX];
    return find_importer(path);
}

typedef struct {
    pid_t process;
    int pipe[2];
} child;

static int end_child(child *c, bool by_force) {
    int status = 0;
    if (c->process > 0 && by_force)
        kill(c->process, SIGKILL);
    while (c->process > 0 && waitpid(c->process, &status, 0) < 0 && errno == EINTR)
        continue;
    c->process = 0;
    return status;
}

static void clean_up(void *memory) {
    child *c = memory;
    end_child(c, true);
    for (int k = 0; k < 2; k++)
        if (c->pipe[k] > 0)
            close(c->pipe[k]);
}

static child *start_importer(task *t, const char *file) {
    char program[PATH_MAX];
    if (!find_importer(program))
        fail(t, BATTEN_ERROR_FILE,
             "that reader needs the program " IMPORTER ", which was not found. Install Open CASCADE "
             "(libocct-data-exchange-dev and libocct-ocaf-dev) and build batten again, or name the program in "
             "BATTEN_IMPORTER");
    child *c = defer(t, &t->scratch, sizeof *c, clean_up);
    posix_spawn_file_actions_t actions;
    int cause = pipe2(c->pipe, O_CLOEXEC) ? errno : posix_spawn_file_actions_init(&actions);
    if (!cause) {
        posix_spawn_file_actions_adddup2(&actions, c->pipe[1], STDOUT_FILENO);
        posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
        cause = posix_spawn(&c->process, program, &actions, NULL, (char *[]){program, (char *)file, NULL}, environ);
        posix_spawn_file_actions_destroy(&actions);
        close(c->pipe[1]);
        c->pipe[1] = 0;
    }
    if (cause)
        fail(t, BATTEN_ERROR_FILE, "cannot start %s: %s", program, strerror(cause));
    return c;
}

static char *gather(task *t, const child *c) {
    enum { AT_ONCE = 1 << 16 };
    LIST(char) text = {0};
    for (ssize_t got = 1; got; text.count += got < 0 ? 0 : (size_t)got) {
        progress(t, "reading", 0);
        if (text.count > 4 * (size_t)MAX_FILE_BYTES)
            fail(t, BATTEN_ERROR_LIMIT, "its geometry takes more than %d MiB", MAX_FILE_BYTES >> 18);
        RESERVE_IN(t, &t->scratch, text, text.count + AT_ONCE + 1);
        got = poll(&(struct pollfd){c->pipe[0], POLLIN, 0}, 1, 100) > 0
                  ? read(c->pipe[0], text.at + text.count, AT_ONCE)
                  : -1;
    }
    text.at[text.count] = 0;
    return text.at;
}

void read_with_importer(task *t, batten_model *model, const char *path) {
    struct stat about;
    if (stat(path, &about) || access(path, R_OK) || S_ISDIR(about.st_mode))
        fail(t, BATTEN_ERROR_FILE, "cannot read: %s", strerror(access(path, R_OK) ? errno : EISDIR));
    if (about.st_size > MAX_FILE_BYTES)
        fail(t, BATTEN_ERROR_LIMIT, "the file is larger than the limit of %d MiB", MAX_FILE_BYTES >> 20);
    if (S_ISREG(about.st_mode) && !about.st_size)
        reject(t, "the file is empty");
    child *c = start_importer(t, path);
    char *text = gather(t, c);
    int status = end_child(c, false);
    while (*text && strchr("!?-", *text)) {
        const char *line = next_line(&text);
        if (*line == '!')
            reject(t, "%.800s", line + 1);
        report(t, BATTEN_WARNING, "%.800s", line + 1);
        model->lost_faces += *line == '-';
    }
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGXCPU)
        fail(t, BATTEN_ERROR_LIMIT, "the importer did not finish in the time that a file of this size is given");
    if (WIFSIGNALED(status))
        reject(t, "the importer crashed on this file (%s), which is likely to be damaged", strsignal(WTERMSIG(status)));
    if (status || !*text)
        reject(t, "the importer ended with status %d%s", WEXITSTATUS(status),
               WEXITSTATUS(status) == 127 ? "; install Open CASCADE's libraries" : "");
    json_t *root = parse_json(t, text);
    place_enter(t, ": ");
    read_model_file(t, model, root);
}
