/* Buffered, all-or-nothing output. */
#include "formats/io/output.h"
#include "base/vec.h"
#include "formats/io/text.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BUFFERED = 1 << 16, SHARE_BYTES = 1 << 18, MOST_ENCODERS = 16 };

struct output {
    int file; /* -1 in memory */
    const char *name;
    char target[PATH_MAX], temporary[PATH_MAX + 64];
    LIST(char) buffer;
};

const char *extension_of(const char *path) {
    const char *dot = strrchr(path, '.');
    return dot && !strchr(dot, '/') ? dot + 1 : "";
}

static void discard(void *memory) {
    const output *o = memory;
    if (o->file > STDERR_FILENO)
        close(o->file);
    if (*o->temporary)
        unlink(o->temporary);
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
    char own[PATH_MAX + 1];
    snprintf(own, sizeof own, "%.*s/", PATH_MAX - 1, path);
    for (char *slash = own; (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = 0;
        mkdir(own, 0777);
    }
}

static void open_temporary(output *o) {
    unsigned own = 0; /* so that many in one folder need not try each other's names */
    for (const char *c = o->target; *c; c++)
        own = 31 * own + (unsigned char)*c;

    const char *slash = strrchr(o->target, '/');
    char name[sizeof o->temporary];
    errno = EEXIST;
    for (unsigned k = 0; o->file < 0 && errno == EEXIST && k < 10000; k++) {
        snprintf(name, sizeof name, "%.*s.batten-%d-%u.tmp", slash ? (int)(slash + 1 - o->target) : 0, o->target,
                 (int)getpid(), own + k);
        o->file = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    }
    if (o->file >= 0)
        memcpy(o->temporary, name, sizeof name);
}

output *output_open(task *t, const char *path) {
    progress(t, "writing", 0);
    output *o = output_in_memory(t);
    o->name = strcmp(path, "-") != 0 ? path : "standard output";
    struct stat old;
    bool exists = o->name == path && !stat(path, &old);
    if (strlen(path) >= PATH_MAX)
        fail_writing(t, o, ENAMETOOLONG);
    if (o->name != path) {
        o->file = STDOUT_FILENO;
    } else if (exists && !S_ISREG(old.st_mode)) { /* a pipe or a device cannot be replaced */
        o->file = open(path, O_WRONLY | O_CLOEXEC);
    } else if (!exists || !access(path, W_OK)) {
        if (!exists || !realpath(path, o->target))
            snprintf(o->target, sizeof o->target, "%s", path);
        open_temporary(o);
        if (exists && o->file >= 0)
            fchmod(o->file, old.st_mode & 0777);
    }
    if (o->file < 0)
        fail_writing(t, o, errno);
    return o;
}

/* Returns 0, or the cause of a failure. */
static int write_all(int file, const char *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t written = write(file, bytes + done, size - done);
        if (written < 0 && errno != EINTR)
            return errno;
        done += written < 0 ? 0 : (size_t)written;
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
    if (file > STDERR_FILENO && close(file))
        fail_writing(t, o, errno);
}

void output_rename(task *t, output *o) {
    if (*o->temporary && rename(o->temporary, o->target))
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
            tries < 2000 ? sched_yield() : usleep(200);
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
