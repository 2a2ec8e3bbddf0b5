/* Each member's checksum and sizes follow its data, so nothing has to be sought. The layout is PKWARE's APPNOTE's. */
#include "formats/io/zip.h"
#include "base/vec.h"
#include "formats/io/checksum.h"
#include "formats/io/deflate.h"

#include <string.h>

enum { PIECE = 1 << 17, PIECES_AT_ONCE = 16 };

typedef struct {
    const char *name;
    uint64_t start, packed_size, size;
    uint32_t checksum;
} member;

struct zip {
    output *file, *pending;
    bool is_zip64;
    uint64_t written;
    LIST(member) members;
    checksum sum;
    char *packed; /* room for the pieces that are packed at once */
};

zip *zip_open(task *t, output *file, bool may_be_large) {
    enum { USUAL_MEMBERS = 4 };
    zip *z = TMP(t, zip, 1);
    z->file = file;
    z->is_zip64 = may_be_large;
    z->pending = output_in_memory(t);
    z->packed = TMP_RAW(t, char, PIECES_AT_ONCE *most_deflated(PIECE));
    RESERVE_IN(t, &t->scratch, z->members, USUAL_MEMBERS);
    return z;
}

static void put_raw(task *t, zip *z, const void *bytes, size_t size) {
    put_bytes(t, z->file, bytes, size);
    z->written += size;
}

static void put_field(task *t, zip *z, uint64_t value, size_t bytes) {
    put_raw(t, z, &value, bytes);
}

typedef struct {
    zip *zip;
    const char *bytes;
    size_t size, packed_sizes[PIECES_AT_ONCE];
} packing;

/* The first job is the checksum. */
static void pack_piece(task *t, void *argument, size_t job) {
    (void)t;
    packing *p = argument;
    size_t piece = job - 1;
    if (!job)
        checksum_add(&p->zip->sum, p->bytes, p->size);
    else
        p->packed_sizes[piece] = deflate_piece(p->bytes + piece * PIECE, MIN(PIECE, p->size - piece * PIECE),
                                               p->zip->packed + piece * most_deflated(PIECE));
}

static void pack_pending(task *t, zip *z) {
    member *own = &z->members.at[z->members.count - 1];
    size_t size;
    const char *bytes = output_gathered(z->pending, &size);
    for (size_t done = 0; done < size;) {
        packing p = {z, bytes + done, .size = MIN(size - done, (size_t)PIECES_AT_ONCE * PIECE)};
        size_t pieces = (p.size + PIECE - 1) / PIECE;
        parallel_for(t, 1 + pieces, pack_piece, &p);
        for (size_t k = 0; k < pieces; k++) {
            put_raw(t, z, z->packed + k * most_deflated(PIECE), p.packed_sizes[k]);
            own->packed_size += p.packed_sizes[k];
        }
        done += p.size;
    }
    own->size += size;
    output_forget(z->pending);
}

void zip_drain(task *t, zip *z) {
    size_t size;
    output_gathered(z->pending, &size);
    if (size > (size_t)(PIECES_AT_ONCE - 1) * PIECE)
        pack_pending(t, z);
}

static void end_member(task *t, zip *z) {
    member *own = &z->members.at[z->members.count - 1];
    pack_pending(t, z);
    put_raw(t, z, DEFLATE_END, 2);
    own->packed_size += 2;
    own->checksum = z->sum.value;

    put_raw(t, z, "PK\7\10", 4);
    put_field(t, z, own->checksum, 4);
    put_field(t, z, own->packed_size, z->is_zip64 ? 8 : 4);
    put_field(t, z, own->size, z->is_zip64 ? 8 : 4);
}

/* What a member's own header and its entry in the directory share. The date is fixed, so that the bytes are. */
static void put_description(task *t, zip *z, const member *m, size_t extra_bytes) {
    enum { SIZES_FOLLOW = 8, DEFLATED = 8, START_OF_1980 = 0x210000 };
    put_field(t, z, z->is_zip64 ? 45 : 20, 2);
    put_field(t, z, SIZES_FOLLOW, 2);
    put_field(t, z, DEFLATED, 2);
    put_field(t, z, START_OF_1980, 4);
    put_field(t, z, m->checksum, 4);
    put_field(t, z, z->is_zip64 ? UINT32_MAX : m->packed_size, 4);
    put_field(t, z, z->is_zip64 ? UINT32_MAX : m->size, 4);
    put_field(t, z, strlen(m->name), 2);
    put_field(t, z, z->is_zip64 ? 4 + extra_bytes : 0, 2);
}

static void put_name(task *t, zip *z, const member *m, size_t extra_bytes) {
    put_raw(t, z, m->name, strlen(m->name));
    if (z->is_zip64) {
        put_field(t, z, 1 | extra_bytes << 16, 4);
        put_raw(t, z, (uint64_t[]){m->size, m->packed_size, m->start}, extra_bytes);
    }
}

output *zip_member(task *t, zip *z, const char *name) {
    if (z->members.count)
        end_member(t, z);
    const member own = {name, .start = z->written};
    PUSH_TMP(t, z->members, own);
    checksum_start(&z->sum);

    put_raw(t, z, "PK\3\4", 4);
    put_description(t, z, &own, 16);
    put_name(t, z, &own, 16);
    return z->pending;
}

static void put_zip64_end(task *t, zip *z, uint64_t directory, uint64_t end) {
    put_raw(t, z, "PK\6\6", 4);
    put_field(t, z, 44, 8);
    put_raw(t, z, (uint32_t[]){45 | 45 << 16, 0, 0}, 12);
    put_raw(t, z, (uint64_t[]){z->members.count, z->members.count, end - directory, directory}, 32);
    put_raw(t, z, "PK\6\7\0\0\0", 8);
    put_field(t, z, end, 8);
    put_field(t, z, 1, 4);
}

void zip_close(task *t, zip *z) {
    end_member(t, z);
    uint64_t directory = z->written;
    for (const member *m = z->members.at; m < z->members.at + z->members.count; m++) {
        put_raw(t, z, "PK\1\2\55", 6);
        put_description(t, z, m, 24);
        put_raw(t, z, (char[10]){0}, 10);
        put_field(t, z, z->is_zip64 ? UINT32_MAX : m->start, 4);
        put_name(t, z, m, 24);
    }

    uint64_t end = z->written;
    if (z->is_zip64)
        put_zip64_end(t, z, directory, end);
    put_raw(t, z, "PK\5\6\0\0\0", 8);
    put_field(t, z, z->members.count * 0x10001, 4);
    put_field(t, z, end - directory, 4);
    put_field(t, z, MIN(directory, UINT32_MAX), 4);
    put_field(t, z, 0, 2);
}
