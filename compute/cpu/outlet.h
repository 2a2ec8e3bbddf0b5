/* The way from the kernel to the caller's array. Vertices are made in one half of a small stage, while those in the
 * other half go out a few lines at a time. The memory's bus and the arithmetic are then busy together. */
#ifndef COMPUTE_CPU_OUTLET_H
#define COMPUTE_CPU_OUTLET_H

#include "compute/cpu/wide.h"

enum { RECORD_FLOATS = 6, LINE_FLOATS = 16, LINE_BYTES = 64 };
enum { STAGE_RECORDS = 256 };
/* Enough whole cache lines to keep up with one vector of vertices. */
enum { DRIP_FLOATS = (RECORD_FLOATS * LANES + LINE_FLOATS - 1) / LINE_FLOATS * LINE_FLOATS };

typedef struct passage {
    const float *from;
    float *to;
    size_t count;
} passage;

typedef struct outlet {
    float halves[2][RECORD_FLOATS * (STAGE_RECORDS + LANES)];
    bool streams; /* past the caches, which a large mesh would only empty */
    int half;     /* that is being filled */
    float *to;    /* where that belongs */
    size_t count;
    passage head, lines, tail; /* of the other half: its whole cache lines, and what lies before and after them */
} outlet;

INLINE void outlet_start(outlet *o, bool streams) {
    o->streams = streams;
    o->half = 0;
    o->to = NULL;
    o->count = 0;
    o->head = o->lines = o->tail = (passage){0};
}

INLINE void stream_floats(passage *lines, size_t count) {
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i += LANES)
        wide_stream(lines->to + i, wide_load(lines->from + i));
    *lines = (passage){lines->from + count, lines->to + count, lines->count - count};
}

/* Is called for each vector of vertices, on a copy of the outlet's `lines` that can stay in registers. */
INLINE void outlet_drip(passage *lines) {
    if (lines->count >= DRIP_FLOATS)
        stream_floats(lines, DRIP_FLOATS);
}

INLINE void copy_passage(const passage *p) {
    if (p->count)
        memcpy(p->to, p->from, p->count * sizeof(float));
}

/* Sends out what is left of one half, and starts on the other. */
static inline void outlet_turn(outlet *o) {
    stream_floats(&o->lines, o->lines.count);
    copy_passage(&o->head);
    copy_passage(&o->tail);

    const float *from = o->halves[o->half];
    size_t to_boundary = -(uintptr_t)o->to % LINE_BYTES / sizeof(float);
    size_t head = o->streams ? MIN(to_boundary, o->count) : o->count;
    size_t lines = (o->count - head) / LINE_FLOATS * LINE_FLOATS;
    o->head = (passage){from, o->to, head};
    o->lines = (passage){from + head, o->to + head, lines};
    o->tail = (passage){from + head + lines, o->to + head + lines, o->count - head - lines};

    /* Part of a line cannot be streamed, and a store that misses the cache holds up all that follow it. */
    if (o->head.count)
        __builtin_prefetch(o->head.to, 1);
    if (o->tail.count)
        __builtin_prefetch(o->tail.to, 1);
    o->half = !o->half;
    o->count = 0;
}

/* Where to make up to STAGE_RECORDS vertices that belong at `to`. There is room for a vector's more. */
INLINE float *outlet_place(outlet *o, float *to, size_t records) {
    size_t count = RECORD_FLOATS * records;
    bool follows = o->count && to == o->to + o->count && o->count + count <= (size_t)RECORD_FLOATS * STAGE_RECORDS;
    if (!follows) {
        outlet_turn(o);
        o->to = to;
    }
    o->count += count;
    return o->halves[o->half] + o->count - count;
}

INLINE void outlet_flush(outlet *o) {
    outlet_turn(o);
    outlet_turn(o);
    finish_streams();
}

#endif
