/* Running other programs, and their files. */
#include "apps/bench/bench.h"

#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

void run_program(void *arguments) {
    pid_t child;
    int status;
    if (posix_spawn(&child, *(char **)arguments, NULL, NULL, arguments, environ) || waitpid(child, &status, 0) < 0 ||
        (status && WEXITSTATUS(status) != 3))
        give_up("%s failed", *(char **)arguments);
}

void make_temporary(char path[PATH_MAX], const char *extension) {
    snprintf(path, PATH_MAX, "%s/batten-bench-XXXXXX%s", getenv("TMPDIR") ? getenv("TMPDIR") : P_tmpdir, extension);
    if (close(mkstemps(path, (int)strlen(extension))))
        give_up("cannot make %s", path);
}

void find_command(char path[PATH_MAX]) {
    if (!realpath("/proc/self/exe", path))
        give_up("cannot find the batten command");
    *strrchr(path, '-') = 0;
}

void gunzip(const char *packed, const char *plain) {
    run_program((const char *[]){"/bin/sh", "-c", "gzip -dc <\"$0\" >\"$1\"", packed, plain, NULL});
}

/* By GNU time, since a child of this large program would count its parent's memory as its own. */
double peak_megabytes(const char *const *arguments) {
    enum { MOST_ARGUMENTS = 32, OWN = 5 };
    char report[PATH_MAX], text[32] = "";
    make_temporary(report, ".txt");
    const char *line[MOST_ARGUMENTS] = {"/usr/bin/time", "-f", "%M", "-o", report};
    for (size_t i = 0; arguments[i] && OWN + i + 1 < MOST_ARGUMENTS; i++)
        line[OWN + i] = arguments[i];
    if (!access(line[0], X_OK))
        run_program(line);

    FILE *file = fopen(report, "r");
    double kilobytes = file && fgets(text, sizeof text, file) ? strtod(text, NULL) : 0;
    if (file)
        fclose(file);
    unlink(report);
    return kilobytes / 1000;
}
