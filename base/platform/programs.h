/* This program, and starting others. */
#ifndef BASE_PLATFORM_PROGRAMS_H
#define BASE_PLATFORM_PROGRAMS_H

#include "base/platform/files.h"

/* Makes the arguments UTF-8, and standard output binary. Returns the arguments. */
char **start_program(int *count, char **arguments);
/* The shells of Windows leave * and ? in a file's name to the program. A pattern that matches nothing stays. The list
 * that is returned lasts as long as the program. */
const char **expand_patterns(const char **paths, size_t *count);
/* Gives a variable of the environment a value, unless it has one. */
void default_environment(const char *name, const char *value);
/* Finds a program of batten's own, beside this one or this library, or where they install theirs. */
bool find_companion(const char *name, char path[PATH_BYTES]);
/* Finds a file from the folder of this program, where the system says which that is. */
bool find_beside_program(const char *way, char path[PATH_BYTES]);
bool has_vulkan_loader(void);
/* Returns only if it fails. */
void become_program(const char *path, char **arguments);

/* Has the signals that ask a program to end call a handler, if there is one, but for those that it was told to ignore.
 * A write past a limit of size then fails like any other. */
void catch_endings(void (*handler)(int));
/* Calls that handler again after so long, where the system can. */
void end_within(unsigned seconds);

/* It starts zeroed. */
typedef struct child {
    int process, output;
} child;

typedef struct child_end {
    int status;         /* that it gave */
    const char *signal; /* that ended it, or NULL */
    bool is_out_of_time;
} child_end;

/* Returns 0, or the cause of a failure. What it prints on standard error is dropped. */
int child_start(child *c, const char *program, const char *argument);
/* From its standard output: 0 bytes at the end, and -1 if nothing came in a tenth of a second. */
ptrdiff_t child_read(const child *c, void *bytes, size_t size);
child_end child_finish(child *c, bool by_force);

#endif
