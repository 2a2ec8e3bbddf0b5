/* 3MF: an object for each body, and an item for each of its placements. The two sides of a crease are one vertex, so
 * each object is manifold by its indices. */
#include "base/hash.h"
#include "formats/io/text.h"
#include "formats/io/zip.h"
#include "formats/meshes/writers.h"

#include <limits.h>
#include <string.h>

#define XML_HEAD "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
#define PACKAGE "http://schemas.openxmlformats.org/package/2006/"
#define MANUFACTURING "http://schemas.microsoft.com/3dmanufacturing/"

enum { VERTEX_CHARS = 3 * FLOAT_CHARS + 32, TRIANGLE_CHARS = 4 * INTEGER_CHARS + 56, FIRST_OBJECT = 2 };

typedef struct {
    const mesh_file *file;
    zip *zip;
    output *text;
    hash_table color_numbers;
    bool has_colors;

    /* Of the body that is being written. */
    const batch *batch;
    int object_color, strip_color;
} package;

static void put_attribute(task *t, output *o, const char *key, const char *text) {
    /* By name, as lib3mf refuses references by number. */
    static const char *const entities[UCHAR_MAX + 1] = {['<'] = "lt", ['>'] = "gt", ['&'] = "amp", ['"'] = "quot"};
    put_text(t, o, " %s=\"", key);
    for (size_t length; *text; text += MAX(length, 1)) {
        length = utf8_length(text);
        bool is_forbidden = !length || (unsigned char)*text < ' ' || !strncmp(text, "\xef\xbf\xbe", 3) ||
                            !strncmp(text, "\xef\xbf\xbf", 3);
        if (is_forbidden)
            put_text(t, o, " ");
        else if (entities[(unsigned char)*text])
            put_text(t, o, "&%s;", entities[(unsigned char)*text]);
        else
            put_bytes(t, o, text, length);
    }
    put_text(t, o, "\"");
}

static void put_colors(task *t, package *p) {
    const batten_mesh *mesh = p->file->mesh;
    const body *bodies = mesh->plan.bodies.at, *end = bodies + mesh->plan.bodies.count;
    size_t faces = 0;
    for (const body *b = bodies; b < end; b++)
        for (size_t i = 0; i < b->face_count; i++, faces++)
            p->has_colors = p->has_colors || color_of_face(mesh->model, &b->faces[i]) != NO_COLOR;
    if (!p->has_colors)
        return;

    const unsigned grey = 0xccccccff;
    int count = 0;
    p->color_numbers = hash_make(t, faces);
    put_text(t, p->text, "<basematerials id=\"1\">\n");
    for (const body *b = bodies; b < end; b++)
        for (const mesh_face *f = b->faces; f < b->faces + b->face_count; f++) {
            uint64_t color = color_of_face(mesh->model, f);
            int *number = hash_entry(&p->color_numbers, color);
            if (*number < 0) {
                *number = count++;
                put_text(t, p->text, "<base name=\"color %d\" displaycolor=\"#%08X\"/>\n", count,
                         color == NO_COLOR ? grey : (unsigned)color);
            }
        }
    put_text(t, p->text, "</basematerials>\n");
}

static int color_number(const package *p, const mesh_face *f) {
    return p->has_colors ? hash_find(&p->color_numbers, color_of_face(p->file->mesh->model, f)) : 0;
}

INLINE char *print_text(char *at, const char *text) {
    return mempcpy(at, text, strlen(text));
}

static char *print_vertices(const void *context, size_t from, size_t to, char *at) {
    const batch *b = ((const package *)context)->batch;
    for (; from < to; from++) {
        const float *p = b->vertices[from].position;
        if (!has_own_position(b->body, b->stage->first_vertex + from))
            continue;
        at = print_float(print_text(at, "<vertex x=\""), p[0], POSITION_DIGITS, '"');
        at = print_float(print_text(at, " y=\""), p[1], POSITION_DIGITS, '"');
        at = print_text(print_float(print_text(at, " z=\""), p[2], POSITION_DIGITS, '"'), "/>\n");
    }
    return at;
}

static char *print_triangles(const void *context, size_t from, size_t to, char *at) {
    const package *p = context;
    const body *b = p->batch->body;
    uint32_t indices[3 * ENCODED_AT_ONCE];
    batch_indices(p->batch, from, to, indices);
    for (const uint32_t *own = indices; own < indices + 3 * (to - from); own += 3) {
        at = print_integer(print_text(at, "<triangle v1=\""), position_number(b, own[0]), '"');
        at = print_integer(print_text(at, " v2=\""), position_number(b, own[1]), '"');
        at = print_integer(print_text(at, " v3=\""), position_number(b, own[2]), '"');
        if (p->strip_color != p->object_color)
            at = print_integer(print_text(at, " pid=\"1\" p1=\""), (uint32_t)p->strip_color, '"');
        at = print_text(at, "/>\n");
    }
    return at;
}

static void put_range(task *t, package *p, size_t from, size_t to, size_t largest, encoder *encode) {
    for (; from < to; from += ENCODED_AT_ONCE) {
        put_items(t, p->text, from, MIN(from + ENCODED_AT_ONCE, to), largest, encode, p);
        zip_drain(t, p->zip);
    }
}

static void put_vertices(task *t, void *user, const batch *b) {
    package *p = user;
    p->batch = b;
    put_range(t, p, 0, b->vertex_count, VERTEX_CHARS, print_vertices);
}

static void put_triangles(task *t, void *user, const batch *b) {
    package *p = user;
    p->batch = b;
    for (const strip *s = b->stage->strips.at; s < b->stage->strips.at + b->stage->strips.count; s++) {
        p->strip_color = color_number(p, s->face);
        put_range(t, p, s->first_triangle, strip_end(b->stage, s), TRIANGLE_CHARS, print_triangles);
    }
}

static void put_object(task *t, package *p, size_t index, measures *sum) {
    const batten_mesh *mesh = p->file->mesh;
    const body *b = &mesh->plan.bodies.at[index];
    const char *name = body_name(mesh->model, b);
    put_text(t, p->text, "<object id=\"%zu\" type=\"%s\"", FIRST_OBJECT + index, b->open_edges ? "surface" : "model");
    if (b->open_edges)
        report(t, BATTEN_WARNING,
               "\"%.80s\" is open, so in 3MF it is a surface, which slicers refuse; write STL for those",
               name ? name : "the model");
    if (name)
        put_attribute(t, p->text, "name", name);
    p->object_color = color_number(p, b->faces);
    if (p->has_colors)
        put_text(t, p->text, " pid=\"1\" pindex=\"%d\"", p->object_color);

    batten_mesh alone = mesh_of_body(mesh, index);
    double each = 1 / (double)mesh->plan.bodies.count, start = each * (double)index;
    put_text(t, p->text, ">\n<mesh>\n<vertices>\n");
    mesh_walk(t, &alone, &(walk){put_vertices, p, .stage = "writing", .done = {start, start + each / 2}});
    put_text(t, p->text, "</vertices>\n<triangles>\n");
    mesh_walk(
        t, &alone,
        &(walk){put_triangles, p, .topology = true, .stage = "writing", .done = {start + each / 2, start + each}});
    put_text(t, p->text, "</triangles>\n</mesh>\n</object>\n");
    add_measures(sum, &alone, placements_of(mesh, b));
}

/* The format's matrices act on rows, so they are the transposes of ours. */
static void put_items_to_build(task *t, package *p, const motion *to_file) {
    const batten_mesh *mesh = p->file->mesh;
    for (size_t i = 0; i < mesh->plan.bodies.count; i++)
        for (size_t k = 0; k < placements_of(mesh, &mesh->plan.bodies.at[i]); k++) {
            motion own = placement_in(mesh, &mesh->plan.bodies.at[i], k), m = motion_after(to_file, &own);
            put_text(t, p->text, "<item objectid=\"%zu\" transform=\"", FIRST_OBJECT + i);
            for (int n = 0; n < 12; n++) {
                put_number(t, p->text, m.row[n % 3][n / 3]);
                put_text(t, p->text, n < 11 ? " " : "\"/>\n");
            }
            zip_drain(t, p->zip);
        }
}

static void put_model(task *t, package *p) {
    /* In the order of units_of_length. The format has no kilometres. */
    static const char *const units[UNITS_OF_LENGTH] = {"millimeter", "micron", "centimeter", "meter",
                                                       "meter",      "inch",   "foot"};
    batten_mesh *mesh = p->file->mesh;
    motion to_file =
        p->file->options.up == BATTEN_UP_Y ? (motion){{{1, 0, 0, 0}, {0, 0, -1, 0}, {0, 1, 0, 0}}} : NO_MOTION;
    for (int k = 0; k < 3; k++)
        to_file.row[k] *= most(units_of_length[mesh->model->units].metres, 1);

    put_text(t, p->text,
             XML_HEAD "<model unit=\"%s\" xml:lang=\"en-US\" xmlns=\"" MANUFACTURING "core/2015/02\">\n"
                      "<metadata name=\"Application\">batten</metadata>\n<resources>\n",
             units[mesh->model->units]);
    put_colors(t, p);
    measures sum = {0};
    for (size_t i = 0; i < mesh->plan.bodies.count; i++)
        put_object(t, p, i, &sum);
    keep_measures(mesh, &sum);

    put_text(t, p->text, "</resources>\n<build>\n");
    put_items_to_build(t, p, &to_file);
    put_text(t, p->text, "</build>\n</model>\n");
}

void write_3mf(task *t, mesh_file *f) {
    const double item_chars = 400, nearly_4_gib = 4e9;
    double largest = 0;
    for (const body *b = f->mesh->plan.bodies.at; b < f->mesh->plan.bodies.at + f->mesh->plan.bodies.count; b++)
        largest += (double)(b->vertices * VERTEX_CHARS + b->triangles * TRIANGLE_CHARS) +
                   item_chars * (double)(placements_of(f->mesh, b) + b->face_count);
    package p = {f, .zip = zip_open(t, f->output, largest > nearly_4_gib)};

    put_text(t, zip_member(t, p.zip, "[Content_Types].xml"),
             XML_HEAD
             "<Types xmlns=\"" PACKAGE "content-types\">"
             "<Default Extension=\"rels\" ContentType=\"application/vnd.openxmlformats-package.relationships+xml\"/>"
             "<Default Extension=\"model\" ContentType=\"application/vnd.ms-package.3dmanufacturing-3dmodel+xml\"/>"
             "</Types>\n");
    put_text(t, zip_member(t, p.zip, "_rels/.rels"),
             XML_HEAD "<Relationships xmlns=\"" PACKAGE "relationships\">"
                      "<Relationship Target=\"/3D/3dmodel.model\" Id=\"model\" Type=\"" MANUFACTURING
                      "2013/01/3dmodel\"/>"
                      "</Relationships>\n");
    p.text = zip_member(t, p.zip, "3D/3dmodel.model");
    put_model(t, &p);
    zip_close(t, p.zip);
}
