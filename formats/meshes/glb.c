/* Binary glTF: metres, Y up. Each body is stored once, as a mesh that the nodes of the tree refer to. The
 * wires are meshes too, after those. */
#include "base/hash.h"
#include "engine/mesh/lines.h"
#include "formats/meshes/writers.h"

#include <inttypes.h>
#include <string.h>

enum { FLOAT = 5126, UNSIGNED_SHORT = 5123, UNSIGNED_INT = 5125, LINES = 1 };

typedef struct {
    const double *color; /* or NULL */
    double transparency;
    bool is_two_sided, is_for_lines;
} material;

/* Faces of one material that follow each other in a body, or the lines of a body or a wire. */
typedef struct {
    size_t object, material;
    uint64_t start, indices; /* the first in bytes, among all indices */
} primitive;

/* A body or a wire. */
typedef struct {
    const char *name;
    uint64_t vertices;
    box bounds;
    line_list lines;
} object;

typedef struct {
    const mesh_file *file;
    const batten_mesh *mesh;
    const batch *batch;
    double metres;
    bool turns_up; /* from Z to Y */
    object *objects;
    size_t object_count;
    LIST(primitive) primitives;
    LIST(material) materials;
    uint64_t vertex_bytes, index_bytes;
} glb;

/* No index may be the largest of its type. */
static size_t index_size(uint64_t vertices) {
    return vertices <= UINT16_MAX ? 2 : 4;
}

static size_t padding_after(const body_plan *b) {
    return b->triangles * 3 * index_size(b->vertices) % 4;
}

INLINE batten_vertex in_gltf(const glb *g, const batten_vertex *v) {
    vecf p = narrow(position_of(v) * g->metres);
    if (!g->turns_up)
        return (batten_vertex){{p[0], p[1], p[2]}, {v->normal[0], v->normal[1], v->normal[2]}};
    return (batten_vertex){{p[0], p[2], 0 - p[1]}, {v->normal[0], v->normal[2], 0 - v->normal[1]}};
}

static object *stored_of(const glb *g, const batch *b) {
    return &g->objects[b->body - g->mesh->plan.bodies.at];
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

static char *copy_indices(uint64_t vertices, const uint32_t *indices, size_t count, char *at) {
    if (index_size(vertices) == 4)
        return mempcpy(at, indices, 4 * count);
    for (size_t k = 0; k < count; k++)
        memcpy(at + 2 * k, &(uint16_t){(uint16_t)indices[k]}, 2);
    return at + 2 * count;
}

static char *encode_triangles(const void *context, size_t from, size_t to, char *at) {
    const glb *g = context;
    uint32_t indices[3 * ENCODED_AT_ONCE];
    batch_indices(g->batch, from, to, indices);
    return copy_indices(g->batch->body->vertices, indices, 3 * (to - from), at);
}

static char *encode_lines(const void *context, size_t from, size_t to, char *at) {
    const glb *g = context;
    return copy_indices(g->batch->body->vertices, stored_of(g, g->batch)->lines.ends + 2 * from, 2 * (to - from), at);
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

static batten_vertex wire_vertex(const glb *g, const wire_lines *wire, size_t index) {
    vecf p = narrow(wire->points.at[index]);
    return in_gltf(g, &(batten_vertex){{p[0], p[1], p[2]}, {0, 0, 1}});
}

static void put_wire_vertices(task *t, const glb *g, const wire_lines *wire) {
    for (size_t i = 0; i < wire->points.count; i++) {
        batten_vertex v = wire_vertex(g, wire, i);
        put_bytes(t, g->file->output, &v, sizeof v);
    }
}

static void put_wire_indices(task *t, const glb *g, const wire_lines *wire) {
    for (size_t k = 0; k < wire->ends.count; k++)
        put_bytes(t, g->file->output, &wire->ends.at[k], index_size(wire->points.count));
}

static size_t material_for(task *t, glb *g, const hash_table *numbers, material wanted) {
    uint64_t key =
        color_bytes(wanted.color, wanted.transparency) << 2 | (uint64_t)wanted.is_for_lines << 1 | wanted.is_two_sided;
    int *number = hash_entry(numbers, key);
    if (*number < 0) {
        *number = (int)g->materials.count;
        PUSH_TMP(t, g->materials, wanted);
    }
    return (size_t)*number;
}

static void add_indices(task *t, glb *g, size_t object_index, size_t material_index, uint64_t count) {
    primitive *last = g->primitives.count ? &g->primitives.at[g->primitives.count - 1] : NULL;
    if (last && last->object == object_index && last->material == material_index)
        last->indices += count;
    else
        PUSH_TMP(t, g->primitives, {object_index, material_index, g->index_bytes, count});
    g->index_bytes += count * index_size(g->objects[object_index].vertices);
}

static void add_body(task *t, glb *g, const hash_table *materials, size_t index) {
    const body_plan *b = &g->mesh->plan.bodies.at[index];
    object *own = &g->objects[index];
    *own =
        (object){name_of_body(b), b->vertices, EMPTY_BOX, g->file->options.edges ? find_lines(t, b) : (line_list){0}};
    for (const mesh_face *f = b->faces; f < b->faces + b->face_count; f++) {
        const item *it = model_face(g->mesh->model, f->source);
        material look = {face_color(it), face_transparency(it), .is_two_sided = b->open_edges > 0};
        uint64_t triangles = f->triangle_count;
        for (size_t k = 0; k < f->block_count; k++)
            triangles += block_triangles(&f->blocks[k]);
        if (triangles)
            add_indices(t, g, index, material_for(t, g, materials, look), 3 * triangles);
    }

    g->index_bytes += padding_after(b);
    if (own->lines.count)
        add_indices(t, g, index, material_for(t, g, materials, (material){.is_for_lines = true}), 2 * own->lines.count);
}

static void add_wire(task *t, glb *g, const hash_table *materials, size_t index, const wire_lines *wire) {
    object *own = &g->objects[index];
    *own = (object){wire->name, wire->points.count, .bounds = EMPTY_BOX};
    for (size_t i = 0; i < wire->points.count; i++) {
        batten_vertex v = wire_vertex(g, wire, i);
        box_add(&own->bounds, position_of(&v));
    }
    add_indices(t, g, index, material_for(t, g, materials, (material){wire->color, .is_for_lines = true}),
                wire->ends.count);
}

static void find_primitives(task *t, glb *g) {
    const plan *p = &g->mesh->plan;
    size_t looks = g->file->wires.count + 1;
    for (size_t i = 0; i < p->bodies.count; i++)
        looks += p->bodies.at[i].face_count;
    hash_table materials = hash_make(t, looks);

    for (size_t i = 0; i < g->object_count; i++) {
        if (i < p->bodies.count)
            add_body(t, g, &materials, i);
        else
            add_wire(t, g, &materials, i, &g->file->wires.at[i - p->bodies.count]);
        g->vertex_bytes += sizeof(batten_vertex) * g->objects[i].vertices;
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

/* The tree with a node for each object. A node's `body` becomes the number of that, from 1. */
static scene scene_of_objects(task *t, const glb *g) {
    const plan *p = &g->mesh->plan;
    scene s = {0};
    for (size_t i = 0; i < g->file->scene.count; i++)
        PUSH_TMP(t, s, g->file->scene.at[i]);
    add_body_nodes(t, g->mesh, g->file->options.edges, &s);

    size_t *first_wires = TMP_RAW(t, size_t, p->parts.count), next = p->bodies.count;
    for (size_t i = 0; i < p->parts.count; i++) {
        first_wires[i] = next;
        next += g->file->options.edges ? p->parts.at[i]->part.wire_count : 0;
    }
    for (scene_node *node = s.at + 1; node < s.at + s.count; node++) {
        const part_plan *own = node->body ? p->parts.at[node->part - 1] : NULL;
        if (own)
            node->body +=
                node->body <= own->body_count ? own->first_body : first_wires[node->part - 1] - own->body_count;
    }

    /* The model's own curves are in no part. */
    const motion to_scene = g->mesh->is_recentered ? translation(load3(g->mesh->info.origin)) : NO_MOTION;
    for (; next < g->object_count; next++)
        PUSH_TMP(t, s, {g->objects[next].name, .body = next + 1, to_scene});
    link_children(&s);
    return s;
}

static void put_scene(task *t, output *o, const glb *g) {
    scene s = scene_of_objects(t, g);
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
    for (const primitive *p = g->primitives.at; p < g->primitives.at + g->primitives.count; p++) {
        if (p == g->primitives.at || p->object != p[-1].object) {
            const char *name = g->objects[p->object].name;
            put_text(t, o, p == g->primitives.at ? "\"meshes\":[{\"name\":" : "]},{\"name\":");
            put_json_string(t, o, name ? name : "model");
            put_text(t, o, ",\"primitives\":[");
        } else {
            put_text(t, o, ",");
        }

        put_text(t, o, "{\"attributes\":{\"POSITION\":%zu", 2 * p->object);
        if (!g->materials.at[p->material].is_for_lines)
            put_text(t, o, ",\"NORMAL\":%zu}", 2 * p->object + 1);
        else
            put_text(t, o, "},\"mode\":%d", LINES);
        put_text(t, o, ",\"indices\":%zu,\"material\":%zu}", 2 * g->object_count + (size_t)(p - g->primitives.at),
                 p->material);
    }
    put_text(t, o, "]}],");
}

static void put_materials(task *t, output *o, const glb *g) {
    static const double grey[3] = {0.8, 0.8, 0.8}, ink[3] = {0.1, 0.1, 0.1};
    for (const material *m = g->materials.at; m < g->materials.at + g->materials.count; m++) {
        const double *usual = m->is_for_lines ? ink : grey, *srgb = m->color ? m->color : usual;
        double alpha = 1 - m->transparency;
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
    put_text(t, o, "\"accessors\":[");
    for (size_t i = 0, at = 0; i < g->object_count; at += sizeof(batten_vertex) * g->objects[i++].vertices) {
        const box *b = &g->objects[i].bounds;
        for (size_t normals = 0; normals < 2; normals++) {
            put_text(t, o,
                     "%s{\"bufferView\":0,\"byteOffset\":%zu,\"componentType\":%d,\"type\":\"VEC3\",\"count\":%" PRIu64,
                     i + normals ? "," : "", at + 12 * normals, FLOAT, g->objects[i].vertices);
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
                 own->start, index_size(g->objects[own->object].vertices) == 2 ? UNSIGNED_SHORT : UNSIGNED_INT,
                 own->indices);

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
             .turns_up = f->options.up == BATTEN_UP_Z, .object_count = f->mesh->plan.bodies.count + f->wires.count};
    g.objects = TMP(t, object, g.object_count);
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
    for (size_t i = 0; i < f->wires.count; i++)
        put_wire_vertices(t, &g, &f->wires.at[i]);
    mesh_walk(t, f->mesh,
              &(walk){put_indices, &g, .topology = true, .unplaced = true, .stage = "writing", .done = {0.7, 1}});
    for (size_t i = 0; i < f->wires.count; i++)
        put_wire_indices(t, &g, &f->wires.at[i]);
}
