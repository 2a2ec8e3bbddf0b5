/* A part's triangles at one tolerance, from the planner, as shaders/facet.vert reads them. All of its instances share
 * them. */
#ifndef ENGINE_RENDER_PARTS_FACETS_H
#define ENGINE_RENDER_PARTS_FACETS_H

#include "engine/mesh/alone.h"

/* No two faces share one. */
typedef struct facet_vertex {
    float position[3];
    int8_t normal[4];
    uint32_t color; /* with its opacity */
    uint32_t face;
} facet_vertex;

typedef struct facet_instance {
    vecf rows[3];      /* of its placement, which ends at the view's target */
    uint32_t number;   /* any that tells it from its neighbours, and from FAINTNESS_SHIFT up how faint its edges are */
    uint32_t selected; /* a face plus 1, or ALL_FACES */
} facet_instance;

/* Triangles in a row, with a ball round them. */
typedef struct cluster {
    vecf ball;
    uint32_t first, count;
    bool is_transparent;
} cluster;

typedef struct facets {
    pool *memory;
    double tolerance, angle;
    double distance; /* that they keep to; a skin may be twice the tolerance away */
    size_t crowd;    /* the instances for which it is only a skin, if that paid; 0 if it was not meant to be */
    bool is_made, is_closed;

    LIST(facet_vertex) vertices;
    LIST(uint32_t) indices;
    LIST(cluster) clusters;
    LIST(vecf) open_edges; /* pairs of points */
    box box;

    uint64_t last_used;  /* the picture */
    uint64_t generation; /* of the device's buffer that has it, at `offset` */
    size_t offset;
} facets;

/* Fills in facets that have their memory, tolerance, angle and crowd. `is_marked` is as for color_of(). */
void facets_make(task *t, batten_engine *engine, const part *p, const bool *is_marked, facets *f);
facet_vertex facet_vertex_at(vecf position, vecf normal, uint32_t color, uint32_t source);

INLINE size_t facets_bytes(const facets *f) {
    return f->vertices.count * sizeof(facet_vertex) + f->indices.count * sizeof(uint32_t);
}
INLINE vecf facet_corner(const facets *f, size_t corner) {
    const float *p = f->vertices.at[f->indices.at[corner]].position;
    return (vecf){p[0], p[1], p[2], 0};
}

#endif
