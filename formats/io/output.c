/* Buffered, all-or-nothing output. */
#include "formats/io/output.h"
#include "base/vec.h"
#include "formats/io/text.h"

#include <errno.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BUFFERED = 1 << 16, SHARE_BYTES = 1 << 18, MOST_ENCODERS = 16 };

struct output {
    int file; /* -1 in memory */
    const char *name;
    char target[PATH_BYTES], temporary[PATH_BYTES + 64];
    LIST(char) buffer;
};

static void discard(void *memory) {
    const output *o = memory;
    if (o->file > STANDARD_ERROR)
        file_close(o->file);
    if (*o->temporary)
        file_remove(o->temporary);
}

static noreturn void fail_writing(task *t, const output *o, int cause) {
    place_leave(t, 0);
    fail(t, BATTEN_ERROR_FILE, "%s: cannot write: %s", o->name, strerror(cause));
}

output *output_in_memory(task *t) {
    output *o = defer(t, &t->scratch, sizeof *o, discard);
    o->file = -1;
    RESERVE_IN(t, &t->scratch, o->buffer, BUFFERED);
    return o;
}

const char *output_gathered(const output *o, size_t *size) {
    *size = o->buffer.count;
    return o->buffer.at;
}

void output_forget(output *o) {
    o->buffer.count = 0;
}

void make_folder(const char *path) {
    char own[PATH_BYTES + 1];
    snprintf(own, sizeof own, "%.*s/", PATH_BYTES - 1, path);
    make_folders_to(own);
}

static void open_temporary(output *o) {
    unsigned own = 0; /* so that many in one folder need not try each other's names */
    for (const char *c = o->target; *c; c++)
        own = 31 * own + (unsigned char)*c;

    char name[sizeof o->temporary];
    errno = EEXIST;
    for (unsigned k = 0; o->file < 0 && errno == EEXIST && k < 10000; k++) {
        snprintf(name, sizeof name, "%.*s.batten-%u-%u.tmp", (int)(name_in_path(o->target) - o->target), o->target,
                 process_number(), own + k);
        o->file = file_open(name, TO_CREATE);
    }
    if (o->file >= 0)
        memcpy(o->temporary, name, sizeof name);
}

output *output_open(task *t, const char *path) {
    progress(t, "writing", 0);
    output *o = output_in_memory(t);
    o->name = strcmp(path, "-") != 0 ? path : "standard output";
    if (strlen(path) >= PATH_BYTES)
        fail_writing(t, o, ENAMETOOLONG);

    file_facts old = facts_of_path(path);
    if (o->name != path) {
        o->file = file_standard(STANDARD_OUTPUT);
    } else if (old.kind != NO_FILE && old.kind != REGULAR_FILE) { /* a pipe or a device cannot be replaced */
        o->file = file_open(path, TO_WRITE_INTO);
    } else if (old.kind == NO_FILE || may_write(path)) {
        if (old.kind == NO_FILE || !real_path(path, o->target))
            snprintf(o->target, sizeof o->target, "%s", path);
        open_temporary(o);
        if (old.kind != NO_FILE && o->file >= 0)
            file_permit(o->file, old.permissions);
    }

    if (o->file < 0)
        fail_writing(t, o, errno);
    return o;
}

/* Returns 0, or the cause of a failure. */
static int write_all(int file, const char *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        ptrdiff_t written = file_write(file, bytes + done, size - done);
        if (written < 0)
            return errno;
        done += (size_t)written;
    }
    return 0;
}

static void flush(task *t, output *o) {
    int cause = write_all(o->file, o->buffer.at, o->buffer.count);
    if (cause)
        fail_writing(t, o, cause);
    o->buffer.count = 0;
}

void output_finish(task *t, output *o) {
    flush(t, o);
    release(t, o->buffer.at);
    memset(&o->buffer, 0, sizeof o->buffer);
    progress(t, "writing", 1);
    int file = o->file;
    o->file = -1;
    if (file > STANDARD_ERROR && !file_close(file))
        fail_writing(t, o, errno);
}

void output_rename(task *t, output *o) {
    if (*o->temporary && !file_replace(o->target, o->temporary))
        fail_writing(t, o, errno);
    *o->temporary = 0;
}

void output_commit(task *t, output *o) {
    output_finish(t, o);
    output_rename(t, o);
}

static char *room_for(task *t, output *o, size_t size) {
    if (o->file >= 0 && o->buffer.count + size > o->buffer.capacity)
        flush(t, o);
    RESERVE_IN(t, &t->scratch, o->buffer, o->buffer.count + size);
    return o->buffer.at + o->buffer.count;
}

void put_bytes(task *t, output *o, const void *bytes, size_t size) {
    memcpy(room_for(t, o, size), bytes, size);
    o->buffer.count += size;
}

void put_text(task *t, output *o, const char *format, ...) {
    for (size_t size = 256;;) {
        char *at = room_for(t, o, size);
        va_list arguments;
        va_start(arguments, format);
        size_t needed = (size_t)vsnprintf(at, size, format, arguments);
        va_end(arguments);
        if (needed < size) {
            o->buffer.count += needed;
            return;
        }
        size = needed + 1;
    }
}

void put_number(task *t, output *o, double x) {
    char text[32];
    int length = snprintf(text, sizeof text, "%.15g", x + 0.0);
    if (strtod(text, NULL) != x)
        length = snprintf(text, sizeof text, "%.17g", x);
    put_bytes(t, o, text, (size_t)length);
}

void put_json_string(task *t, output *o, const char *text) {
    put_bytes(t, o, "\"", 1);
    for (size_t length; *text; text += MAX(length, 1)) {
        length = utf8_length(text);
        if (!length || (unsigned char)*text < ' ' || *text == '"' || *text == '\\')
            put_text(t, o, "\\u%04x", (unsigned char)*text);
        else
            put_bytes(t, o, text, length);
    }
    put_bytes(t, o, "\"", 1);
}

static char *encode_range(encoder *encode, const void *context, size_t from, size_t to, char *at) {
    for (; from < to; from += ENCODED_AT_ONCE)
        at = encode(context, from, MIN(to, from + ENCODED_AT_ONCE), at);
    return at;
}

typedef struct {
    int file, cause;
    size_t from, to, each, largest;
    encoder *encode;
    const void *context;
    atomic_size_t taken, written; /* shares */
} relay;

/* One thread writes its share while the others encode the next. */
static void encode_shares(task *t, void *argument, size_t thread) {
    (void)thread;
    relay *r = argument;
    char *own = TMP_RAW(t, char, r->each * r->largest);
    for (size_t share, from; (from = r->from + (share = r->taken++) * r->each) < r->to; r->written++) {
        char *end = encode_range(r->encode, r->context, from, MIN(r->to, from + r->each), own);
        for (int tries = 0; r->written != share; tries++)
            tries < 2000 ? yield_thread() : sleep_briefly();
        r->cause = r->cause ? r->cause : write_all(r->file, own, (size_t)(end - own));
    }
}

void put_items(task *t, output *o, size_t from, size_t to, size_t largest, encoder *encode, const void *context) {
    size_t each = ENCODED_AT_ONCE * (1 + SHARE_BYTES / (ENCODED_AT_ONCE * largest)),
           shares = (to - from + each - 1) / each;
    if (shares < 2) {
        char *at = room_for(t, o, (to - from) * largest);
        o->buffer.count += (size_t)(encode_range(encode, context, from, to, at) - at);
        return;
    }
    flush(t, o);
    relay r = {o->file, 0, from, to, each, largest, encode, context, 0, 0};
    parallel_for(t, MIN(MIN((size_t)t->threads, MOST_ENCODERS), shares), encode_shares, &r);
    if (r.cause)
        fail_writing(t, o, r.cause);
}
