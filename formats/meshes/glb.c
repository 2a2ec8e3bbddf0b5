/* Binary glTF: metres, Y up. Each body is stored once, as a mesh that the nodes of the tree refer to. */
#include "base/hash.h"
#include "engine/mesh/lines.h"
#include "formats/meshes/scene.h"
#include "formats/meshes/writers.h"

#include <inttypes.h>
#include <string.h>

enum { FLOAT = 5126, UNSIGNED_SHORT = 5123, UNSIGNED_INT = 5125, LINES = 1 };

typedef struct {
    const item *like; /* a face that has its colour; NULL for that of the lines */
    bool is_two_sided;
} material;

/* Faces of one material that follow each other in a body, or the body's lines. */
typedef struct {
    size_t body, material;
    uint64_t start, indices; /* the first in bytes, among all indices */
} primitive;

typedef struct {
    box bounds;
    line_list lines;
} stored_body;

typedef struct {
    const mesh_file *file;
    const batten_mesh *mesh;
    const batch *batch;
    double metres;
    bool turns_up; /* from Z to Y */
    stored_body *bodies;
    LIST(primitive) primitives;
    LIST(material) materials;
    uint64_t vertex_bytes, index_bytes;
} glb;

/* No index may be the largest of its type. */
static size_t index_size(const body *b) {
    return b->vertices <= UINT16_MAX ? 2 : 4;
}

static size_t padding_after(const body *b) {
    return b->triangles * 3 * index_size(b) % 4;
}

INLINE batten_vertex in_gltf(const glb *g, const batten_vertex *v) {
    vecf p = narrow(position_of(v) * g->metres);
    if (!g->turns_up)
        return (batten_vertex){{p[0], p[1], p[2]}, {v->normal[0], v->normal[1], v->normal[2]}};
    return (batten_vertex){{p[0], p[2], 0 - p[1]}, {v->normal[0], v->normal[2], 0 - v->normal[1]}};
}

static stored_body *stored_of(const glb *g, const batch *b) {
    return &g->bodies[b->body - g->mesh->plan.bodies.at];
}

static void find_bounds(task *t, void *user, const batch *b) {
    (void)t;
    box all = stored_of(user, b)->bounds;
    for (size_t i = 0; i < b->vertex_count; i++) {
        batten_vertex v = in_gltf(user, &b->vertices[i]);
        box_add(&all, position_of(&v));
    }
    stored_of(user, b)->bounds = all;
}

static char *encode_vertices(const void *context, size_t from, size_t to, char *at) {
    for (const glb *g = context; from < to; from++) {
        batten_vertex v = in_gltf(g, &g->batch->vertices[from]);
        at = mempcpy(at, &v, sizeof v);
    }
    return at;
}

static char *copy_indices(const body *b, const uint32_t *indices, size_t count, char *at) {
    if (index_size(b) == 4)
        return mempcpy(at, indices, 4 * count);
    for (size_t k = 0; k < count; k++)
        memcpy(at + 2 * k, &(uint16_t){(uint16_t)indices[k]}, 2);
    return at + 2 * count;
}

static char *encode_triangles(const void *context, size_t from, size_t to, char *at) {
    const glb *g = context;
    uint32_t indices[3 * ENCODED_AT_ONCE];
    batch_indices(g->batch, from, to, indices);
    return copy_indices(g->batch->body, indices, 3 * (to - from), at);
}

static char *encode_lines(const void *context, size_t from, size_t to, char *at) {
    const glb *g = context;
    return copy_indices(g->batch->body, stored_of(g, g->batch)->lines.ends + 2 * from, 2 * (to - from), at);
}

static void put_vertices(task *t, void *user, const batch *b) {
    glb *g = user;
    g->batch = b;
    put_items(t, g->file->output, 0, b->vertex_count, sizeof(batten_vertex), encode_vertices, g);
}

static void put_indices(task *t, void *user, const batch *b) {
    glb *g = user;
    g->batch = b;
    put_items(t, g->file->output, 0, b->triangle_count, 12, encode_triangles, g);
    if (b->is_last) {
        put_bytes(t, g->file->output, "\0\0", padding_after(b->body));
        put_items(t, g->file->output, 0, stored_of(g, b)->lines.count, 8, encode_lines, g);
    }
}

static size_t material_for(task *t, glb *g, const hash_table *numbers, const body *b, const mesh_face *f) {
    uint64_t key = f ? color_of_face(g->mesh->model, f) << 1 | (b->open_edges > 0) : UINT64_MAX;
    int *number = hash_entry(numbers, key);
    if (*number < 0) {
        *number = (int)g->materials.count;
        PUSH_TMP(t, g->materials, {f ? model_face(g->mesh->model, f->source) : NULL, b->open_edges > 0});
    }
    return (size_t)*number;
}

static void add_indices(task *t, glb *g, size_t body_index, size_t material_index, uint64_t count) {
    primitive *last = g->primitives.count ? &g->primitives.at[g->primitives.count - 1] : NULL;
    if (last && last->body == body_index && last->material == material_index)
        last->indices += count;
    else
        PUSH_TMP(t, g->primitives, {body_index, material_index, g->index_bytes, count});
    g->index_bytes += count * index_size(&g->mesh->plan.bodies.at[body_index]);
}

static void find_primitives(task *t, glb *g) {
    const plan *p = &g->mesh->plan;
    size_t faces = 0;
    for (size_t i = 0; i < p->bodies.count; i++)
        faces += p->bodies.at[i].face_count;
    hash_table numbers = hash_make(t, faces + 1);

    for (size_t i = 0; i < p->bodies.count; i++) {
        const body *b = &p->bodies.at[i];
        g->bodies[i] = (stored_body){EMPTY_BOX, g->file->options.edges ? find_lines(t, b) : (line_list){0}};
        g->vertex_bytes += sizeof(batten_vertex) * b->vertices;
        for (const mesh_face *f = b->faces; f < b->faces + b->face_count; f++) {
            uint64_t triangles = f->triangle_count;
            for (size_t k = 0; k < f->block_count; k++)
                triangles += block_triangles(&f->blocks[k]);
            if (triangles)
                add_indices(t, g, i, material_for(t, g, &numbers, b, f), 3 * triangles);
        }

        g->index_bytes += padding_after(b);
        if (g->bodies[i].lines.count)
            add_indices(t, g, i, material_for(t, g, &numbers, b, NULL), 2 * g->bodies[i].lines.count);
    }
}

static void put_matrix(task *t, output *o, const glb *g, const motion *m) {
    const motion turn = g->turns_up ? (motion){{{1, 0, 0, 0}, {0, 0, 1, 0}, {0, -1, 0, 0}}} : NO_MOTION;
    const motion back = motion_undone(&turn), none = NO_MOTION;
    motion in_model = motion_after(m, &back), own = motion_after(&turn, &in_model);
    bool moves = false;
    for (int n = 0; n < 12; n++)
        moves = moves || own.row[n % 3][n / 3] != none.row[n % 3][n / 3];

    for (int column = 0; column < 4 && moves; column++) {
        put_text(t, o, column ? "," : ",\"matrix\":[");
        for (int row = 0; row < 3; row++) {
            put_number(t, o, own.row[row][column] * (column < 3 ? 1 : g->metres));
            put_text(t, o, ",");
        }
        put_text(t, o, column < 3 ? "0" : "1]");
    }
}

static void put_children(task *t, output *o, const scene *s, const scene_node *parent) {
    for (size_t child = parent->first_child; child; child = s->at[child].next_sibling)
        put_text(t, o, "%s%zu%s", child == parent->first_child ? "[" : ",", child - 1,
                 s->at[child].next_sibling ? "" : "]");
}

static void put_scene(task *t, output *o, const glb *g) {
    scene s = scene_of(t, g->mesh);
    for (const scene_node *node = s.at + 1; node < s.at + s.count; node++) {
        put_text(t, o, node == s.at + 1 ? "\"nodes\":[{\"name\":" : ",{\"name\":");
        put_json_string(t, o, node->name ? node->name : "model");
        if (node->body)
            put_text(t, o, ",\"mesh\":%zu", node->body - 1);
        put_matrix(t, o, g, &node->transform);
        put_text(t, o, "%s", node->first_child ? ",\"children\":" : "");
        put_children(t, o, &s, node);
        put_text(t, o, "}");
    }
    put_text(t, o, "],\"scene\":0,\"scenes\":[{\"nodes\":");
    put_children(t, o, &s, s.at);
    put_text(t, o, "}],");
}

static void put_meshes(task *t, output *o, const glb *g) {
    size_t bodies = g->mesh->plan.bodies.count;
    for (const primitive *p = g->primitives.at; p < g->primitives.at + g->primitives.count; p++) {
        if (p == g->primitives.at || p->body != p[-1].body) {
            const char *name = body_name(g->mesh->model, &g->mesh->plan.bodies.at[p->body]);
            put_text(t, o, p == g->primitives.at ? "\"meshes\":[{\"name\":" : "]},{\"name\":");
            put_json_string(t, o, name ? name : "model");
            put_text(t, o, ",\"primitives\":[");
        } else {
            put_text(t, o, ",");
        }

        put_text(t, o, "{\"attributes\":{\"POSITION\":%zu", 2 * p->body);
        if (g->materials.at[p->material].like)
            put_text(t, o, ",\"NORMAL\":%zu}", 2 * p->body + 1);
        else
            put_text(t, o, "},\"mode\":%d", LINES);
        put_text(t, o, ",\"indices\":%zu,\"material\":%zu}", 2 * bodies + (size_t)(p - g->primitives.at), p->material);
    }
    put_text(t, o, "]}],");
}

static void put_materials(task *t, output *o, const glb *g) {
    static const double grey[3] = {0.8, 0.8, 0.8}, ink[3] = {0.1, 0.1, 0.1};
    for (const material *m = g->materials.at; m < g->materials.at + g->materials.count; m++) {
        const double *stated = m->like ? face_color(m->like) : ink, *srgb = stated ? stated : grey;
        double alpha = m->like ? 1 - face_transparency(m->like) : 1;
        put_text(t, o, "%s{\"doubleSided\":%s,%s", m == g->materials.at ? "\"materials\":[" : ",",
                 m->is_two_sided ? "true" : "false", alpha < 1 ? "\"alphaMode\":\"BLEND\"," : "");

        put_text(t, o, "\"pbrMetallicRoughness\":{\"metallicFactor\":0,\"roughnessFactor\":0.5,\"baseColorFactor\":[");
        for (int k = 0; k < 3; k++)
            put_text(t, o, "%.6g,", srgb[k] <= 0.04045 ? srgb[k] / 12.92 : pow((srgb[k] + 0.055) / 1.055, 2.4));
        put_text(t, o, "%.6g]}}", alpha);
    }
    put_text(t, o, "],");
}

static void put_accessors(task *t, output *o, const glb *g) {
    const plan *p = &g->mesh->plan;
    put_text(t, o, "\"accessors\":[");
    for (size_t i = 0, at = 0; i < p->bodies.count; at += sizeof(batten_vertex) * p->bodies.at[i++].vertices) {
        const box *b = &g->bodies[i].bounds;
        for (size_t normals = 0; normals < 2; normals++) {
            put_text(t, o,
                     "%s{\"bufferView\":0,\"byteOffset\":%zu,\"componentType\":%d,\"type\":\"VEC3\",\"count\":%" PRIu64,
                     i + normals ? "," : "", at + 12 * normals, FLOAT, p->bodies.at[i].vertices);
            if (!normals)
                put_text(t, o, ",\"min\":[%.17g,%.17g,%.17g],\"max\":[%.17g,%.17g,%.17g]", b->low[0], b->low[1],
                         b->low[2], b->high[0], b->high[1], b->high[2]);
            put_text(t, o, "}");
        }
    }
    for (const primitive *own = g->primitives.at; own < g->primitives.at + g->primitives.count; own++)
        put_text(t, o,
                 ",{\"bufferView\":1,\"byteOffset\":%" PRIu64
                 ",\"componentType\":%d,\"type\":\"SCALAR\",\"count\":%" PRIu64 "}",
                 own->start, index_size(&p->bodies.at[own->body]) == 2 ? UNSIGNED_SHORT : UNSIGNED_INT, own->indices);

    put_text(t, o,
             "],\"bufferViews\":[{\"buffer\":0,\"byteLength\":%" PRIu64
             ",\"byteStride\":24,\"target\":34962},{\"buffer\":0,\"byteOffset\":%" PRIu64 ",\"byteLength\":%" PRIu64
             ",\"target\":34963}],\"buffers\":[{\"byteLength\":%" PRIu64 "}]",
             g->vertex_bytes, g->vertex_bytes, g->index_bytes, g->vertex_bytes + g->index_bytes);
}

static void check_length(task *t, uint64_t bytes) {
    if (bytes > UINT32_MAX)
        fail(t, BATTEN_ERROR_LIMIT,
             "this mesh takes %.3g GB, and a GLB file holds at most 4 GiB; write PLY or STL, or use a larger tolerance",
             1e-9 * (double)bytes);
}

void write_glb(task *t, mesh_file *f) {
    enum { HEADERS = 28 };
    glb g = {f, f->mesh, .metres = units_of_length[f->mesh->model->units].metres,
             .turns_up = f->options.up == BATTEN_UP_Z, .bodies = TMP(t, stored_body, f->mesh->plan.bodies.count)};
    find_primitives(t, &g);
    uint64_t binary = g.vertex_bytes + g.index_bytes;
    check_length(t, binary);
    mesh_walk(t, f->mesh, &(walk){find_bounds, &g, .unplaced = true, .stage = "writing", .done = {0, 0.3}});

    output *json = output_in_memory(t);
    put_text(t, json, "{\"asset\":{\"version\":\"2.0\",\"generator\":\"batten\"},");
    put_scene(t, json, &g);
    put_meshes(t, json, &g);
    put_materials(t, json, &g);
    put_accessors(t, json, &g);
    put_text(t, json, "}   ");
    size_t size;
    const char *text = output_gathered(json, &size);
    size -= size % 4;
    check_length(t, HEADERS + size + binary);

    put_bytes(t, f->output, "glTF", 4);
    put_bytes(t, f->output, (uint32_t[]){2, (uint32_t)(HEADERS + size + binary), (uint32_t)size}, 12);
    put_bytes(t, f->output, "JSON", 4);
    put_bytes(t, f->output, text, size);
    put_bytes(t, f->output, &(uint32_t){(uint32_t)binary}, 4);
    put_bytes(t, f->output, "BIN", 4);
    mesh_walk(t, f->mesh, &(walk){put_vertices, &g, .unplaced = true, .stage = "writing", .done = {0.3, 0.7}});
    mesh_walk(t, f->mesh,
              &(walk){put_indices, &g, .topology = true, .unplaced = true, .stage = "writing", .done = {0.7, 1}});
}
