/* A surface from the program's own points, a mesh in its own arrays, and exact points at scattered (u, v). */
#include <batten/batten.h>
#include <stdio.h>
#include <stdlib.h>

static bool show(const batten_model *model, batten_mesh *mesh, batten_error *error) {
    batten_mesh_info info = {.size = sizeof info};
    batten_mesh_describe(mesh, &info);
    batten_vertex *vertices = calloc(info.vertices, sizeof *vertices);
    batten_source *sources = calloc(info.vertices, sizeof *sources);
    uint32_t *indices = calloc(info.triangles, 3 * sizeof *indices);
    bool good = vertices && sources && indices && batten_mesh_read(mesh, vertices, indices, sources, error);
    for (int k = 0; good && k < 3; k++) {
        const float *p = vertices[indices[k]].position;
        const batten_source *from = &sources[indices[k]];
        printf("corner %g %g %g is at %g %g on face %u\n", p[0], p[1], p[2], from->u, from->v, from->face);
    }
    free(vertices);
    free(sources);
    free(indices);

    double uv[2][2] = {{0.5, 0.5}, {0.25, 0.75}}, exact[2][6]; /* a point, and its normal */
    good = good && batten_model_evaluate(model, BATTEN_SURFACES, 0, uv[0], 2, exact[0], error);
    if (good)
        printf("heights %g %g\n", exact[0][2], exact[1][2]);
    return good;
}

int main(void) {
    static const double points[2][2][3] = {{{0, 0, 0}, {0, 1, 0}}, {{1, 0, 0}, {1, 1, 1}}};
    const batten_surface *saddle = BATTEN_SURFACE(.points = points[0][0], .count = {2, 2}, .degree = {1, 1});
    batten_error error;
    batten_model *model = batten_model_create(NULL, &error);
    batten_engine *engine =
        model && batten_model_add_surface(model, saddle, &error) ? batten_engine_create(NULL, &error) : NULL;
    batten_mesh *mesh = engine ? batten_tessellate(engine, model, NULL, &error) : NULL;
    bool good = mesh && show(model, mesh, &error);
    if (!good)
        fprintf(stderr, "%s\n", error.status ? error.message : "out of memory");
    batten_mesh_destroy(mesh);
    batten_engine_destroy(engine);
    batten_model_destroy(model);
    return !good;
}
