/* A file, standard input or memory, whose start can be looked at before the rest is read. */
#ifndef FORMATS_IO_INPUT_H
#define FORMATS_IO_INPUT_H

#include "base/task.h"

/* The zero bytes after an input's last, so that a scanner may read ahead. */
enum { INPUT_PADDING = 64 };

/* Scratch. */
typedef struct input {
    char *bytes; /* those that have been read */
    size_t size, room;
    size_t expected;  /* in all, if that is known */
    int *file;        /* NULL for memory, and at the end */
    const char *rest; /* of memory */
} input;

/* Each reads the first few thousand bytes. "-" is standard input. */
input input_open(task *t, const char *path);
input input_of_memory(task *t, const void *bytes, size_t size);

/* Reads a few more megabytes. Returns false if there were none. Fails once it is past `limit`, or is known to be. */
bool input_more(task *t, input *in, size_t limit);

#endif
