/* Writing a file under a temporary name, which it loses only when it is whole. */
#ifndef FORMATS_OUTPUT_H
#define FORMATS_OUTPUT_H

#include "base/paths.h"
#include "base/task.h"

typedef struct output output;

/* "-" is standard output. The output is scratch, and its file is removed unless it is committed. */
output *output_open(task *t, const char *path);
void output_commit(task *t, output *o);
/* The two halves of that, for several files that are to appear together. */
void output_finish(task *t, output *o);
void output_rename(task *t, output *o);
/* With those above it. If that fails, writing into it says why. */
void make_folder(const char *path);
/* An output that only gathers its bytes. */
output *output_in_memory(task *t);
const char *output_gathered(const output *o, size_t *size);
void output_forget(output *o);

void put_bytes(task *t, output *o, const void *bytes, size_t size);
void put_text(task *t, output *o, const char *format, ...) PRINTF(3);
/* The shorter of two forms that reads back as the same double. */
void put_number(task *t, output *o, double x);
/* In quotes, escaped, and as valid UTF-8. */
void put_json_string(task *t, output *o, const char *text);

/* Writes items `from` to `to` - 1 at `at`, and returns their end. It may run on any thread, and cannot fail. */
typedef char *encoder(const void *context, size_t from, size_t to, char *at);
enum { ENCODED_AT_ONCE = 1024 };
/* Encodes items of at most `largest` bytes on all threads, and writes them in order. */
void put_items(task *t, output *o, size_t from, size_t to, size_t largest, encoder *encode, const void *context);

enum { FLOAT_CHARS = 16, INTEGER_CHARS = 11 };
/* Nine digits give a float back exactly. Both end with `after`. */
char *print_float(char *at, float x, int digits, char after);
char *print_integer(char *at, uint32_t n, char after);

#endif
