/* Writing a renderer's picture as PNG. Bands of rows are packed side by side, and each is a chunk of its own. */
#include "engine/render/paint.h"
#include "formats/io/checksum.h"
#include "formats/io/deflate.h"
#include "formats/io/output.h"

#include <string.h>

enum { PIXEL_BYTES = 4, BAND_ROWS = 64 };
enum { LESS_THE_PIXEL_BEFORE = 1 }; /* a row's filter */

typedef struct {
    const uint8_t *pixels;
    size_t row_bytes, rows;
    uint8_t *filtered; /* each row with its filter's number before it */
    char *packed;      /* each band at a multiple of band_room() */
    size_t *packed_sizes;
} packing;

static size_t band_room(const packing *p) {
    return most_deflated(BAND_ROWS * (p->row_bytes + 1));
}

static void pack_band(task *t, void *argument, size_t band) {
    (void)t;
    const packing *p = argument;
    size_t first = band * BAND_ROWS, end = MIN(first + BAND_ROWS, p->rows), stride = p->row_bytes + 1;
    for (size_t row = first; row < end; row++) {
        const uint8_t *from = p->pixels + row * p->row_bytes;
        uint8_t *to = p->filtered + row * stride;
        *to++ = LESS_THE_PIXEL_BEFORE;
        memcpy(to, from, PIXEL_BYTES);
        for (size_t k = PIXEL_BYTES; k < p->row_bytes; k++)
            to[k] = (uint8_t)(from[k] - from[k - PIXEL_BYTES]);
    }

    p->packed_sizes[band] =
        deflate_piece((char *)p->filtered + first * stride, (end - first) * stride, p->packed + band * band_room(p));
}

/* RFC 1950's check of the unpacked bytes. */
static uint32_t adler_sum(const uint8_t *bytes, size_t size) {
    enum { MODULUS = 65521, MOST_UNREDUCED = 5552 };
    uint32_t low = 1, high = 0;
    for (size_t at = 0; at < size; low %= MODULUS, high %= MODULUS)
        for (size_t end = MIN(at + MOST_UNREDUCED, size); at < end; at++) {
            low += bytes[at];
            high += low;
        }
    return high << 16 | low;
}

static void put_chunk(task *t, output *o, checksum *sum, const char *kind, const void *bytes, size_t size) {
    sum->value = 0;
    checksum_add(sum, kind, 4);
    checksum_add(sum, bytes, size);

    const uint32_t length = __builtin_bswap32((uint32_t)size), check = __builtin_bswap32(sum->value);
    put_bytes(t, o, &length, sizeof length);
    put_bytes(t, o, kind, 4);
    put_bytes(t, o, bytes, size);
    put_bytes(t, o, &check, sizeof check);
}

static void put_png(task *t, output *o, const uint8_t *pixels, uint32_t width, uint32_t height) {
    size_t bands = (height + BAND_ROWS - 1) / BAND_ROWS, filtered_bytes = ((size_t)PIXEL_BYTES * width + 1) * height;
    packing p = {pixels, (size_t)PIXEL_BYTES * width, height, TMP_RAW(t, uint8_t, filtered_bytes),
                 .packed_sizes = TMP_RAW(t, size_t, bands)};
    p.packed = TMP_RAW(t, char, bands *band_room(&p));
    parallel_for(t, bands, pack_band, &p);

    enum { BITS = 8, RGBA = 6, HEADER_BYTES = 13 };
    const uint32_t header[] = {__builtin_bswap32(width), __builtin_bswap32(height), BITS | RGBA << 8, 0};
    const uint32_t adler = __builtin_bswap32(adler_sum(p.filtered, filtered_bytes));
    checksum *sum = TMP_RAW(t, checksum, 1);
    checksum_start(sum);

    put_bytes(t, o, "\x89PNG\r\n\x1a\n", 8);
    put_chunk(t, o, sum, "IHDR", header, HEADER_BYTES);
    put_chunk(t, o, sum, "IDAT", "\x78\x01", 2);
    for (size_t band = 0; band < bands; band++)
        put_chunk(t, o, sum, "IDAT", p.packed + band * band_room(&p), p.packed_sizes[band]);
    put_chunk(t, o, sum, "IDAT", DEFLATE_END, sizeof DEFLATE_END - 1);
    put_chunk(t, o, sum, "IDAT", &adler, sizeof adler);
    put_chunk(t, o, sum, "IEND", "", 0);
}

typedef struct {
    batten_renderer *renderer;
    const char *path;
} saving;

static void save(task *t, void *argument) {
    const saving *s = argument;
    const uint8_t *pixels = read_picture(t, s->renderer);
    const canvas *c = s->renderer->canvas;

    output *o = output_open(t, s->path);
    put_png(t, o, pixels, (uint32_t)c->width, (uint32_t)c->height);
    output_commit(t, o);
}

bool batten_renderer_write(batten_renderer *renderer, const char *path, batten_error *error) {
    return engine_run(renderer->engine, save, &(saving){renderer, path}, NULL, error);
}
