/* Both formats state the size and the checksum of what they hold, so it is unpacked into just so much memory. */
#include "formats/io/archive.h"
#include "base/limits.h"
#include "base/vec.h"
#include "formats/io/checksum.h"
#include "formats/io/inflate.h"

#include <string.h>
#include <strings.h>

enum { STORED = 0, DEFLATED = 8 };

typedef struct {
    size_t start, packed_size, size;
    uint32_t checksum, method;
} member;

static noreturn void damaged(task *t) {
    reject(t, "the archive is damaged or cut short");
}

static uint32_t number_at(task *t, const input *in, size_t at, size_t bytes) {
    if (at + bytes > in->size)
        damaged(t);
    uint32_t number = 0;
    while (bytes--)
        number = number << 8 | (unsigned char)in->bytes[at + bytes];
    return number;
}

bool is_archive(const input *in) {
    return !memcmp(in->bytes, "\x1f\x8b", 2) || !memcmp(in->bytes, "PK\3\4", 4);
}

/* RFC 1952. */
static member gzip_member(task *t, const input *in) {
    enum { HEADER_CHECKSUM = 2, EXTRA = 4, NAME = 8, COMMENT = 16, HEADER = 10, TRAILER = 8 };
    uint32_t flags = number_at(t, in, 3, 1);
    size_t at = HEADER + (flags & EXTRA ? 2 + number_at(t, in, HEADER, 2) : 0);
    for (uint32_t text = NAME; text <= COMMENT; text *= 2)
        while (flags & text && number_at(t, in, at++, 1))
            continue;
    at += flags & HEADER_CHECKSUM ? 2 : 0;
    if (at + TRAILER > in->size)
        damaged(t);
    return (member){at, in->size - at - TRAILER, number_at(t, in, in->size - 4, 4),
                    number_at(t, in, in->size - TRAILER, 4), number_at(t, in, 2, 1)};
}

static bool has_cad_name(const char *name, size_t length) {
    static const char *const endings[] = {".stp", ".step", ".p21", ".igs", ".iges"};
    for (size_t i = 0; i < COUNT(endings) && strncmp(name, "__MACOSX", 8) != 0; i++)
        if (length >= strlen(endings[i]) &&
            !strncasecmp(name + length - strlen(endings[i]), endings[i], strlen(endings[i])))
            return true;
    return false;
}

/* By the central directory, which a record near the end points to. */
static member zip_member(task *t, const input *in) {
    enum { END_RECORD = 22, ENTRY = 46, LOCAL_HEADER = 30, ENCRYPTED = 1 };
    size_t end = in->size < END_RECORD ? 0 : in->size - END_RECORD;
    while (memcmp(in->bytes + end, "PK\5\6", 4) != 0)
        if (!end--)
            damaged(t);

    size_t count = number_at(t, in, end + 10, 2), at = number_at(t, in, end + 16, 4), chosen = at, found = 0;
    for (size_t i = 0; i < count; i++) {
        size_t name_length = number_at(t, in, at + 28, 2);
        if (number_at(t, in, at, 4) != 0x02014b50 || at + ENTRY + name_length > in->size)
            damaged(t);
        if (has_cad_name(in->bytes + at + ENTRY, name_length) && !found++)
            chosen = at;
        at += ENTRY + name_length + number_at(t, in, at + 30, 2) + number_at(t, in, at + 32, 2);
    }
    if (found > 1)
        reject(t, "this zip file holds %zu CAD files; unpack it, and name one", found);
    if (!found && count != 1)
        reject(t, "this is a zip file or a workbook, with no STEP or IGES file in it; save a sheet as CSV");
    if (number_at(t, in, chosen + 8, 2) & ENCRYPTED)
        reject(t, "this zip file is encrypted");

    size_t local = number_at(t, in, chosen + 42, 4);
    return (member){local + LOCAL_HEADER + number_at(t, in, local + 26, 2) + number_at(t, in, local + 28, 2),
                    number_at(t, in, chosen + 20, 4), number_at(t, in, chosen + 24, 4),
                    number_at(t, in, chosen + 16, 4), number_at(t, in, chosen + 10, 2)};
}

static uint32_t checksum_of(const char *bytes, size_t size) {
    checksum sum;
    checksum_start(&sum);
    checksum_add(&sum, bytes, size);
    return sum.value;
}

void unpack(task *t, input *in) {
    member m = in->bytes[0] == 'P' ? zip_member(t, in) : gzip_member(t, in);
    if (m.start + m.packed_size > in->size || (m.method == STORED && m.size != m.packed_size))
        damaged(t);
    if (m.method != STORED && m.method != DEFLATED)
        reject(t, "the archive is packed by method %u, and batten knows only deflate", m.method);
    if (MAX(m.size, m.packed_size) > MAX_UNPACKED_BYTES || m.size > MAX_UNPACKING * m.packed_size + (1 << 20))
        fail(t, BATTEN_ERROR_LIMIT,
             "the archive is cut short, or unpacks to %zu bytes; the limits are 2 GiB, and %d times its own size",
             m.size, MAX_UNPACKING);

    char *bytes = TMP_RAW(t, char, m.size + INPUT_PADDING);
    if (m.method == STORED)
        memcpy(bytes, in->bytes + m.start, m.size);
    else if (!inflate_into(bytes, m.size, in->bytes + m.start, m.packed_size))
        damaged(t);
    if (checksum_of(bytes, m.size) != m.checksum)
        damaged(t);

    memset(bytes + m.size, 0, INPUT_PADDING);
    release(t, in->bytes);
    *in = (input){bytes, m.size, m.size + 1, m.size, NULL, NULL};
}
