/* Reading into one growing buffer. */
#include "formats/io/input.h"
#include "base/platform/files.h"
#include "base/vec.h"

#include <errno.h>
#include <string.h>

enum { FIRST_BYTES = 8192, BYTES_AT_ONCE = 1 << 22 };

static void close_file(void *file) {
    if (*(int *)file > STANDARD_INPUT)
        file_close(*(int *)file);
}

static void make_room(task *t, input *in, size_t room) {
    in->bytes = resize(t, &t->scratch, in->bytes, room + INPUT_PADDING, 1);
    in->room = room;
}

/* Returns the bytes that came, which are none only at the end. */
static size_t read_some(task *t, input *in, size_t wanted) {
    ptrdiff_t got = 0;
    if (in->rest) {
        got = (ptrdiff_t)MIN(wanted, in->expected - in->size);
        memcpy(in->bytes + in->size, in->rest + in->size, (size_t)got);
    }
    if (in->file && (got = file_read(*in->file, in->bytes + in->size, wanted)) < 0)
        fail(t, BATTEN_ERROR_FILE, "cannot read: %s", strerror(errno));

    if (!got) {
        release(t, in->file);
        in->file = NULL;
    }
    in->size += (size_t)got;
    memset(in->bytes + in->size, 0, INPUT_PADDING);
    return (size_t)got;
}

static void read_start(task *t, input *in) {
    make_room(t, in, FIRST_BYTES);
    while (in->size < FIRST_BYTES && read_some(t, in, FIRST_BYTES - in->size))
        continue;
}

input input_open(task *t, const char *path) {
    input in = {.file = defer(t, &t->scratch, sizeof *in.file, close_file)};
    *in.file = strcmp(path, "-") != 0 ? file_open(path, TO_READ) : file_standard(STANDARD_INPUT);
    if (*in.file < 0)
        fail(t, BATTEN_ERROR_FILE, "cannot read: %s", strerror(errno));

    file_facts facts = facts_of_file(*in.file);
    in.expected = facts.kind == REGULAR_FILE ? (size_t)MIN(facts.size, SIZE_MAX) : 0;
    read_start(t, &in);
    return in;
}

input input_of_memory(task *t, const void *bytes, size_t size) {
    input in = {.expected = size, .rest = size ? bytes : NULL};
    read_start(t, &in);
    return in;
}

bool input_more(task *t, input *in, size_t limit) {
    if (MAX(in->expected, in->size) > MIN(limit, UINT32_MAX - INPUT_PADDING))
        fail(t, BATTEN_ERROR_LIMIT, "the file is larger than the limit of %zu %s", limit >> (limit >> 30 ? 30 : 20),
             limit >> 30 ? "GiB" : "MiB");

    /* One byte more than is expected shows the end without another move. */
    if (in->size == in->room && in->expected >= in->size) {
        input start = *in;
        in->bytes = NULL;
        make_room(t, in, in->expected + 1);
        memcpy(in->bytes, start.bytes, start.size);
        release(t, start.bytes);
    } else if (in->size == in->room) {
        make_room(t, in, MIN(2 * in->size + BYTES_AT_ONCE, limit + 1));
    }
    return read_some(t, in, MIN(in->room - in->size, BYTES_AT_ONCE)) > 0;
}
