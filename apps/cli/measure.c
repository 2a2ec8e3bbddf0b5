/* Each part's area, volume, centre of mass and inertia, for batten info. */
#include "apps/cli/command.h"

#include <math.h>
#include <stdlib.h>

/* Errors fall with the square of the triangles' size. At this fineness they are below a thousandth. */
#define FINEST 7.5
#define MOST_TRIANGLES 2e6

static batten_mesh *plan_finer(batten_engine *engine, const batten_model *model, double tolerance, double times) {
    return batten_tessellate(engine, model,
                             BATTEN_MESH_OPTIONS(.tolerance = tolerance / (times * times), .angle = 30 / times), NULL);
}

/* As fine a mesh as is quick to make, and as floats can hold. NULL if there is none. */
static batten_mesh *plan_for_measuring(batten_engine *engine, const batten_model *model) {
    batten_mesh *usual = batten_tessellate(engine, model, NULL, NULL), *finer = NULL;
    if (!usual)
        return NULL;
    batten_mesh_info info = {.size = sizeof info};
    batten_mesh_describe(usual, &info);

    double times = fmin(FINEST, sqrt(MOST_TRIANGLES / (double)info.triangles));
    while (times > 1.5 && !(finer = plan_finer(engine, model, info.tolerance, times)))
        times /= 2;
    batten_mesh_destroy(finer ? usual : NULL);
    return finer ? finer : usual;
}

batten_part_info *measure_parts(const command *c, const batten_model *model) {
    batten_hooks silent = *c->engine.hooks;
    silent.log = NULL;
    batten_engine *engine = batten_engine_create(
        BATTEN_ENGINE_OPTIONS(.hooks = &silent, .backend = BATTEN_CPU, .threads = c->engine.threads), NULL);
    batten_mesh *mesh = engine ? plan_for_measuring(engine, model) : NULL;

    size_t count = batten_model_count(model, BATTEN_PARTS) + 1;
    batten_part_info *parts = calloc(count, sizeof *parts);
    for (size_t part = 0; parts && mesh && part < count; part++) {
        parts[part].size = sizeof *parts;
        batten_mesh_describe_part(mesh, part, &parts[part], NULL);
    }
    batten_mesh_destroy(mesh);
    batten_engine_destroy(engine);
    return parts;
}

void print_measures(const command *c, const batten_part_info *part) {
    const double *at = part->center, (*inertia)[3] = part->inertia;
    if (!part->triangles)
        return;
    if (c->json) {
        printf(", \"area\": %.9g", part->area);
        printf(part->boundary_edges ? ", \"volume\": null" : ", \"volume\": %.9g", part->volume);
        printf(", \"center_of_mass\": [%.9g, %.9g, %.9g], \"inertia\": [", at[0], at[1], at[2]);
        for (int k = 0; k < 3; k++)
            printf("[%.9g, %.9g, %.9g]%s", inertia[k][0], inertia[k][1], inertia[k][2], k < 2 ? ", " : "]");
        return;
    }

    printf(part->boundary_edges ? "     area %.4g, open" : "     area %.4g, volume %.4g", part->area, part->volume);
    printf(", centre of mass (%.5g, %.5g, %.5g)\n", at[0], at[1], at[2]);
    printf("     inertia xx %.4g, yy %.4g, zz %.4g, xy %.4g, xz %.4g, yz %.4g\n", inertia[0][0], inertia[1][1],
           inertia[2][2], inertia[0][1], inertia[0][2], inertia[1][2]);
}
