/* Dividing a mesh into named regions, for boundary conditions. All is scratch. */
#ifndef FORMATS_MESHES_REGIONS_H
#define FORMATS_MESHES_REGIONS_H

#include "engine/mesh/mesh.h"

typedef struct regions {
    const batten_mesh *mesh;
    LIST(const char *) names;
    /* For each body. Each placement of its part has regions of its own, but for those of colours. */
    struct body_regions {
        uint32_t *of_face; /* at the first placement */
        uint32_t each;     /* placement has so many */
    } * bodies;
} regions;

regions find_regions(task *t, const batten_mesh *mesh, batten_regions by);
uint32_t region_of(const regions *r, const batch *b, const strip *s);

/* Red, green, blue and alpha, a byte each from the highest; or NO_COLOR. */
#define NO_COLOR ((uint64_t)1 << 32)
#define GREY 0xccccccffU /* for a face that has none */
uint64_t color_bytes(const double *color, double transparency);
uint64_t color_of_face(const batten_model *model, const mesh_face *f);

#endif
