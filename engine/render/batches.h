/* A picture's facets as instanced draws, and the device's buffer that keeps them. */
#ifndef ENGINE_RENDER_BATCHES_H
#define ENGINE_RENDER_BATCHES_H

#include "compute/vulkan/upload.h"
#include "engine/render/parts/sight.h"

typedef struct facet_draw {
    const facets *facets;
    uint32_t first_triangle, triangles, first_instance, instances;
    bool is_transparent, is_mirrored, is_cut;
    bool hides_back; /* it is closed, and no face of it is transparent */
    double depth;
    double cost; /* in triangles, with the pixels that it may cover */
} facet_draw;

typedef struct batches {
    LIST(facet_draw) draws;         /* from near to far */
    LIST(facet_instance) instances; /* the first does not move anything */
    uint64_t triangles, vertices;
} batches;

/* Of the instances that are not live. No draw costs more than `most_cost`, unless one cluster does. Scratch. */
batches make_batches(task *t, const sight *s, const seen_list *seen, double most_cost);

/* It starts zeroed. Facets are added at its end, and when it is full it starts again with those that are in use. */
typedef struct facet_store {
    buffer *buffer;
    size_t used;
    uint64_t generation;
} facet_store;

/* Adds what the device lacks to an upload. No commands may be using the buffer. */
void store_facets(task *t, facet_store *store, const seen_list *seen, upload *u);
void store_forget(facet_store *store);

#endif
