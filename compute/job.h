/* Jobs: what an evaluator is asked for. A job is patches in single precision, and tiles of even samples on them. */
#ifndef COMPUTE_JOB_H
#define COMPUTE_JOB_H

#include "geom/surface.h"
#include "shaders/layout.h"
#include <batten/mesh.h>

/* The guides of a tile's columns should stay in a processor's first cache while its rows are evaluated. */
enum { TILE_WIDTH = 128, TILE_HEIGHT = 256 };

/* Vertex (i, j) is at (s + i ds, t + j dt) on the patch, and goes to place out + i stride + j. */
typedef struct tile {
    uint32_t patch, out, stride;
    uint16_t rows, columns;
    float s, ds, t, dt;
} tile;

/* What the shader is specialised for. */
typedef struct patch_class {
    uint8_t rows, degree; /* the degree along v, or ANY_DEGREE */
    bool rational;
    uint8_t extras; /* the EXTRA_ kinds that it has, and ARC_ALONG_U */
} patch_class;

INLINE bool same_class(patch_class a, patch_class b) {
    return a.rows == b.rows && a.degree == b.degree && a.rational == b.rational && a.extras == b.extras;
}

typedef struct tile_source {
    const surface *surface;
    int piece[2];
    patch_class class;
    bool flip, first_use; /* of its patch */
} tile_source;

typedef struct job {
    LIST(vecf) words;
    LIST(tile) tiles;
    LIST(tile_source) sources; /* one for each tile */
    LIST(uint32_t) bands;      /* the first tile of each run that lies side by side, at most TILE_WIDTH wide */
    size_t vertex_count;
    unsigned band_width;
} job;

/* count samples: first, then steps up to last. */
typedef struct samples {
    double first, last;
    int count;
} samples;

INLINE double sample_at(const samples *s, int i) {
    return i ? mix(s->first, s->last, (double)i / (s->count - 1)) : s->first;
}

/* A surface, as a job's tiles use it. It remembers which of its patches the job has. */
typedef struct job_surface {
    const surface *surface;
    patch_class class;
    bool flip;
    int first[2], count[2]; /* its pieces */
    LIST(uint32_t) patches; /* scratch: 1 + the word of each, or 0 */
} job_surface;

/* Turns to another surface. `on` starts zeroed. */
void job_surface_start(task *t, job_surface *on, const surface *s, const rect *within, bool flip);
/* The words of one patch. */
INLINE size_t patch_size(const surface *s) {
    const basis *v = &s->along[V];
    return PATCH_HEADER + EXTRA_HEADER * ((size_t)v->term_count - 1) + (size_t)s->along[U].width * v->width;
}
patch_class patch_class_of(const surface *s);
void patch_write(const surface *s, const int piece[2], bool flip, vecf *words);
/* Adds rows `from` to `to` - 1 of a grid, as the job's next vertices, with the patches that they need. */
void job_add_grid(task *t, job *j, job_surface *on, const samples along[2], int from, int to);
void job_release(task *t, job *j);

typedef struct row_range {
    size_t first, end;
} row_range;

/* Gives the limit normal, in double precision, to each vertex that an evaluator left with a zero normal. */
void job_mend_normals(const job *j, size_t tile, row_range rows, batten_vertex *vertices);

#endif
