/* Binary glTF: metres, Y up. Each body is stored once, with a node for each of its placements. */
#include "formats/meshes/writers.h"

#include <inttypes.h>
#include <string.h>

/* Faces of one colour that follow each other in a body. */
typedef struct {
    size_t body, first, count; /* in triangles of the whole file */
    const double *color;
} primitive;

typedef struct {
    const mesh_file *file;
    const batch *batch;
    double metres;
    box *boxes;
    LIST(primitive) primitives;
    uint64_t vertices, triangles;
} glb;

INLINE batten_vertex in_gltf(const batten_vertex *v, double metres) {
    vecf p = narrow(position_of(v) * metres);
    return (batten_vertex){{p[0], p[2], 0 - p[1]}, {v->normal[0], v->normal[2], 0 - v->normal[1]}};
}

static void find_box(task *t, void *user, const batch *b) {
    (void)t;
    const glb *g = user;
    box *kept = &g->boxes[b->body - g->file->mesh->plan.bodies.at], all = *kept;
    for (size_t i = 0; i < b->vertex_count; i++) {
        batten_vertex v = in_gltf(&b->vertices[i], g->metres);
        box_add(&all, position_of(&v));
    }
    *kept = all;
}

static char *encode_vertices(const void *context, size_t from, size_t to, char *at) {
    for (const glb *g = context; from < to; from++) {
        batten_vertex v = in_gltf(&g->batch->vertices[from], g->metres);
        at = mempcpy(at, &v, sizeof v);
    }
    return at;
}

static char *encode_indices(const void *b, size_t from, size_t to, char *at) {
    uint32_t indices[3 * ENCODED_AT_ONCE];
    batch_indices(b, from, to, indices);
    return mempcpy(at, indices, 12 * (to - from));
}

static void put_vertices(task *t, void *user, const batch *b) {
    glb *g = user;
    g->batch = b;
    put_items(t, g->file->output, 0, b->vertex_count, sizeof(batten_vertex), encode_vertices, g);
}

static void put_indices(task *t, void *user, const batch *b) {
    put_items(t, ((glb *)user)->file->output, 0, b->triangle_count, 12, encode_indices, b);
}

static bool same_color(const double *a, const double *b) {
    return a && b ? a[0] == b[0] && a[1] == b[1] && a[2] == b[2] : a == b;
}

static void find_primitives(task *t, glb *g) {
    const batten_mesh *mesh = g->file->mesh;
    for (size_t i = 0; i < mesh->plan.bodies.count; i++) {
        const body *b = &mesh->plan.bodies.at[i];
        g->boxes[i] = EMPTY_BOX;
        g->vertices += b->vertices;
        for (const mesh_face *f = b->faces; f < b->faces + b->face_count; f++) {
            primitive own = {i, g->triangles, f->triangle_count, face_color(model_face(mesh->model, f->source))};
            for (size_t k = 0; k < f->block_count; k++)
                own.count += block_triangles(&f->blocks[k]);
            primitive *last = g->primitives.count ? &g->primitives.at[g->primitives.count - 1] : NULL;
            if (last && last->body == i && same_color(last->color, own.color))
                last->count += own.count;
            else if (own.count)
                PUSH_TMP(t, g->primitives, own);
            g->triangles += own.count;
        }
    }
}

static void put_matrix(task *t, output *o, const motion *m, double metres) {
    static const int axis[] = {0, 2, 1}, sign[] = {1, 1, -1};
    for (int column = 0; column < 4; column++) {
        put_text(t, o, column ? "," : ",\"matrix\":[");
        for (int row = 0; row < 3; row++) {
            put_number(t, o,
                       sign[row] * (column < 3 ? sign[column] * m->row[axis[row]][axis[column]]
                                               : metres * m->row[axis[row]][3]));
            put_text(t, o, ",");
        }
        put_text(t, o, column < 3 ? "0" : "1]");
    }
}

static void put_scene(task *t, output *o, const glb *g) {
    const batten_mesh *mesh = g->file->mesh;
    size_t nodes = 0;
    put_text(t, o, "\"nodes\":[");
    for (size_t i = 0; i < mesh->plan.bodies.count; i++) {
        const body *b = &mesh->plan.bodies.at[i];
        const char *name = b->part ? batten_model_part(mesh->model, b->part - 1)->name
                                   : face_name(model_face(mesh->model, b->faces->source));
        for (size_t k = 0; k < part_placements(mesh->model, b->part); k++) {
            put_text(t, o, "%s{\"mesh\":%zu,\"name\":", nodes++ ? "," : "", i);
            put_json_string(t, o, name ? name : "model");
            motion m = part_placement(mesh->model, b->part, k);
            if (b->part)
                put_matrix(t, o, &m, g->metres);
            put_text(t, o, "}");
        }
    }
    put_text(t, o, "],\"scene\":0,\"scenes\":[{\"nodes\":[0");
    for (size_t i = 1; i < nodes; i++)
        put_text(t, o, ",%zu", i);
    put_text(t, o, "]}],");
}

static void put_meshes(task *t, output *o, const glb *g) {
    const primitive *p = g->primitives.at;
    size_t bodies = g->file->mesh->plan.bodies.count;
    for (size_t i = 0; i < g->primitives.count; i++)
        put_text(t, o, "%s{\"attributes\":{\"POSITION\":%zu,\"NORMAL\":%zu},\"indices\":%zu,\"material\":%zu}",
                 !i                           ? "\"meshes\":[{\"primitives\":["
                 : p[i].body == p[i - 1].body ? ","
                                              : "]},{\"primitives\":[",
                 2 * p[i].body, 2 * p[i].body + 1, 2 * bodies + i, i);
    put_text(t, o, "]}],\"materials\":[");
    for (size_t i = 0; i < g->primitives.count; i++) {
        put_text(t, o,
                 "%s{\"doubleSided\":%s,\"pbrMetallicRoughness\":{\"metallicFactor\":0,\"roughnessFactor\":0.5,"
                 "\"baseColorFactor\":[",
                 i ? "," : "", g->file->mesh->plan.bodies.at[p[i].body].open_edges ? "true" : "false");
        for (int k = 0; k < 3; k++) {
            double srgb = p[i].color ? p[i].color[k] : 0.8;
            put_text(t, o, "%.6g,", srgb <= 0.04045 ? srgb / 12.92 : pow((srgb + 0.055) / 1.055, 2.4));
        }
        put_text(t, o, "1]}}");
    }
    put_text(t, o, "],");
}

static void put_accessors(task *t, output *o, const glb *g) {
    const plan *p = &g->file->mesh->plan;
    put_text(t, o, "\"accessors\":[");
    for (size_t i = 0, at = 0; i < p->bodies.count; at += 24 * p->bodies.at[i++].vertices) {
        const box *b = &g->boxes[i];
        for (size_t normals = 0; normals < 2; normals++) {
            put_text(
                t, o,
                "%s{\"bufferView\":0,\"byteOffset\":%zu,\"componentType\":5126,\"type\":\"VEC3\",\"count\":%" PRIu64,
                i + normals ? "," : "", at + 12 * normals, p->bodies.at[i].vertices);
            if (!normals)
                put_text(t, o, ",\"min\":[%.17g,%.17g,%.17g],\"max\":[%.17g,%.17g,%.17g]", b->low[0], b->low[1],
                         b->low[2], b->high[0], b->high[1], b->high[2]);
            put_text(t, o, "}");
        }
    }
    for (size_t i = 0; i < g->primitives.count; i++)
        put_text(t, o,
                 ",{\"bufferView\":1,\"byteOffset\":%zu,\"componentType\":5125,\"type\":\"SCALAR\",\"count\":%zu}",
                 12 * g->primitives.at[i].first, 3 * g->primitives.at[i].count);
    put_text(t, o,
             "],\"bufferViews\":[{\"buffer\":0,\"byteLength\":%" PRIu64
             ",\"byteStride\":24,\"target\":34962},{\"buffer\":0,\"byteOffset\":%" PRIu64 ",\"byteLength\":%" PRIu64
             ",\"target\":34963}],\"buffers\":[{\"byteLength\":%" PRIu64 "}]",
             24 * g->vertices, 24 * g->vertices, 12 * g->triangles, 24 * g->vertices + 12 * g->triangles);
}

static void check_length(task *t, uint64_t bytes) {
    if (bytes > UINT32_MAX)
        fail(t, BATTEN_ERROR_LIMIT,
             "this mesh takes %.3g GB, and a GLB file holds at most 4 GiB; write PLY or STL, or use a larger tolerance",
             1e-9 * (double)bytes);
}

void write_glb(task *t, mesh_file *f) {
    glb g = {.file = f,
             .metres = units_of_length[f->mesh->model->units].metres,
             .boxes = TMP(t, box, f->mesh->plan.bodies.count)};
    find_primitives(t, &g);
    uint64_t binary = 24 * g.vertices + 12 * g.triangles;
    check_length(t, binary);
    mesh_walk(t, f->mesh, &(walk){find_box, &g, .unplaced = true, .stage = "writing", .done = {0, 0.3}});
    output *json = output_in_memory(t);
    put_text(t, json, "{\"asset\":{\"version\":\"2.0\",\"generator\":\"batten\"},");
    put_scene(t, json, &g);
    put_meshes(t, json, &g);
    put_accessors(t, json, &g);
    put_text(t, json, "}   ");
    size_t size;
    const char *text = output_gathered(json, &size);
    size -= size % 4;
    check_length(t, 28 + size + binary);
    put_bytes(t, f->output, (uint32_t[]){0x46546c67, 2, (uint32_t)(28 + size + binary), (uint32_t)size, 0x4e4f534a},
              20);
    put_bytes(t, f->output, text, size);
    put_bytes(t, f->output, (uint32_t[]){(uint32_t)binary, 0x004e4942}, 8);
    mesh_walk(t, f->mesh, &(walk){put_vertices, &g, .unplaced = true, .stage = "writing", .done = {0.3, 0.7}});
    mesh_walk(t, f->mesh,
              &(walk){put_indices, &g, .topology = true, .unplaced = true, .stage = "writing", .done = {0.7, 1}});
}
