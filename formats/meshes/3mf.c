/* 3MF: an object for each body, and one item to build, which holds them at their placements. The two sides of a crease
 * are one vertex, so each object is manifold by its indices.
 *
 * PrusaSlicer takes each component as an object of its own, and drops that to the bed. So where a body lies above the
 * lowest, the item is instead one mesh of them all, and a file of PrusaSlicer's own names the parts of that. */
#include "base/hash.h"
#include "formats/io/text.h"
#include "formats/io/zip.h"
#include "formats/meshes/writers.h"

#include <inttypes.h>
#include <limits.h>
#include <string.h>

#define XML_HEAD "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
#define PACKAGE "http://schemas.openxmlformats.org/package/2006/"
#define MANUFACTURING "http://schemas.microsoft.com/3dmanufacturing/"

enum { VERTEX_CHARS = 3 * FLOAT_CHARS + 32, TRIANGLE_CHARS = 4 * INTEGER_CHARS + 56, FIRST_OBJECT = 2 };
enum { MAX_JOINED_TRIANGLES = 20000000 }; /* more than a slicer takes */

#define PRUSA_PARTS "Metadata/Slic3r_PE_model.config"

typedef struct {
    const mesh_file *file;
    zip *zip;
    output *text;
    hash_table color_numbers;
    bool has_colors;
    motion to_file; /* from the mesh's coordinates */
    bool is_joined; /* its item is one mesh */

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
    const body_plan *bodies = mesh->plan.bodies.at, *end = bodies + mesh->plan.bodies.count;
    size_t faces = 0;
    for (const body_plan *b = bodies; b < end; b++)
        for (size_t i = 0; i < b->face_count; i++, faces++)
            p->has_colors = p->has_colors || color_of_face(mesh->model, &b->faces[i]) != NO_COLOR;
    if (!p->has_colors)
        return;

    int count = 0;
    p->color_numbers = hash_make(t, faces);
    put_text(t, p->text, "<basematerials id=\"1\">\n");
    for (const body_plan *b = bodies; b < end; b++)
        for (const mesh_face *f = b->faces; f < b->faces + b->face_count; f++) {
            uint64_t color = color_of_face(mesh->model, f);
            int *number = hash_entry(&p->color_numbers, color);
            if (*number < 0) {
                *number = count++;
                put_text(t, p->text, "<base name=\"color %d\" displaycolor=\"#%08X\"/>\n", count,
                         color == NO_COLOR ? GREY : (unsigned)color);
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
    const body_plan *b = p->batch->body;
    uint32_t indices[3 * ENCODED_AT_ONCE];
    batch_indices(p->batch, from, to, indices);
    for (size_t k = 0; k < 3 * (to - from); k++)
        indices[k] = (uint32_t)p->batch->position_base + position_number(b, indices[k] - (uint32_t)p->batch->base);
    for (const uint32_t *own = indices; own < indices + 3 * (to - from); own += 3) {
        at = print_integer(print_text(at, "<triangle v1=\""), own[0], '"');
        at = print_integer(print_text(at, " v2=\""), own[1], '"');
        at = print_integer(print_text(at, " v3=\""), own[2], '"');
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

static void put_mesh(task *t, package *p, batten_mesh *mesh, double start, double end) {
    p->object_color = color_number(p, mesh->plan.bodies.at->faces);
    if (p->has_colors)
        put_text(t, p->text, " pid=\"1\" pindex=\"%d\"", p->object_color);

    double middle = (start + end) / 2;
    put_text(t, p->text, ">\n<mesh>\n<vertices>\n");
    mesh_walk(t, mesh, &(walk){put_vertices, p, .stage = "writing", .done = {start, middle}});
    put_text(t, p->text, "</vertices>\n<triangles>\n");
    mesh_walk(t, mesh, &(walk){put_triangles, p, .topology = true, .stage = "writing", .done = {middle, end}});
    put_text(t, p->text, "</triangles>\n</mesh>\n</object>\n");
}

static void start_object(task *t, const package *p, size_t index, const char *type, const char *name) {
    put_text(t, p->text, "<object id=\"%zu\" type=\"%s\"", FIRST_OBJECT + index, type);
    if (name)
        put_attribute(t, p->text, "name", name);
}

/* Beside a joined mesh it is of the type "other", which slicers pass over. */
static void put_body(task *t, package *p, size_t index, measures *sum) {
    const batten_mesh *mesh = p->file->mesh;
    const body_plan *b = &mesh->plan.bodies.at[index];
    const char *part_name = b->part->body_count == 1 ? name_of_part(&b->part->part) : NULL;
    const char *name = part_name ? part_name : name_of_body(b), *type = b->open_edges ? "surface" : "model";
    start_object(t, p, index, p->is_joined ? "other" : type, name);
    if (b->open_edges)
        report(t, BATTEN_WARNING,
               "\"%.80s\" is open, so in 3MF it is a surface, which slicers refuse; write STL for those",
               name ? name : "the model");

    batten_mesh alone = mesh_of_bodies(mesh, index, 1);
    double each = (p->is_joined ? 0.5 : 1) / (double)mesh->plan.bodies.count;
    put_mesh(t, p, &alone, each * (double)index, each * (double)(index + 1));
    add_measures(sum, &alone, placements_of(mesh, b));
}

/* The format's matrices act on rows, so they are the transposes of ours. */
static void put_placed(task *t, const package *p, const char *element, size_t index, const motion *m) {
    put_text(t, p->text, "<%s objectid=\"%zu\" transform=\"", element, FIRST_OBJECT + index);
    for (int n = 0; n < 12; n++) {
        put_number(t, p->text, m->row[n % 3][n / 3]);
        put_text(t, p->text, n < 11 ? " " : "\"/>\n");
    }
    zip_drain(t, p->zip);
}

static const char *name_of_whole(const package *p) {
    const scene *s = &p->file->scene;
    return s->at[s->at->first_child].next_sibling ? NULL : s->at[s->at->first_child].name;
}

static void put_assembly(task *t, package *p) {
    batten_mesh *mesh = p->file->mesh;
    start_object(t, p, mesh->plan.bodies.count, "model", name_of_whole(p));
    if (p->is_joined) {
        put_mesh(t, p, mesh, 0.5, 1);
        return;
    }

    put_text(t, p->text, ">\n<components>\n");
    for (const body_plan *b = mesh->plan.bodies.at; b < mesh->plan.bodies.at + mesh->plan.bodies.count; b++)
        for (size_t k = 0; k < placements_of(mesh, b); k++)
            put_placed(t, p, "component", (size_t)(b - mesh->plan.bodies.at), &b->part->part.placements[k]);
    put_text(t, p->text, "</components>\n</object>\n");
}

/* Each body at each placement is a range of the joined mesh's triangles. */
static void put_prusa_parts(task *t, const package *p) {
    const batten_mesh *mesh = p->file->mesh;
    output *o = zip_member(t, p->zip, PRUSA_PARTS);
    put_text(t, o, XML_HEAD "<config>\n<object id=\"%zu\">\n", FIRST_OBJECT + mesh->plan.bodies.count);
    uint64_t next = 0;
    for (size_t first = 0, end; first < mesh->plan.bodies.count; first = end) {
        end = end_of_part(mesh, first);
        for (size_t n = 0; n < (end - first) * placements_of(mesh, &mesh->plan.bodies.at[first]); n++) {
            const body_plan *b = &mesh->plan.bodies.at[first + n % (end - first)];
            put_text(t, o,
                     "<volume firstid=\"%" PRIu64 "\" lastid=\"%" PRIu64 "\"><metadata type=\"volume\" key=\"name\"",
                     next, next + b->triangles - 1);
            put_attribute(t, o, "value", name_of_body(b) ? name_of_body(b) : "");
            put_text(t, o, "/></volume>\n");
            zip_drain(t, p->zip);
            next += b->triangles;
        }
    }
    put_text(t, o, "</object>\n</config>\n");
}

typedef struct {
    vec up;
    double lowest, own_lowest, highest_lowest; /* of all, of the placed body in hand, and the highest of those */
} floor_search;

static void find_floors(task *t, void *user, const batch *b) {
    (void)t;
    floor_search *s = user;
    for (size_t i = 0; i < b->vertex_count; i++)
        s->own_lowest = least(s->own_lowest, dot(s->up, position_of(&b->vertices[i])));
    if (!b->is_last)
        return;
    s->lowest = least(s->lowest, s->own_lowest);
    s->highest_lowest = most(s->highest_lowest, s->own_lowest);
    s->own_lowest = INFINITY;
}

/* Whether some body would fall if each were dropped to the bed. One that is open is no model for a slicer anyway. */
static bool must_be_joined(task *t, const package *p) {
    batten_mesh *mesh = p->file->mesh;
    if (mesh->info.boundary_edges)
        return false;
    if (mesh->info.triangles > MAX_JOINED_TRIANGLES) {
        report(t, BATTEN_WARNING, "past %d triangles the bodies are not joined, and PrusaSlicer may part them",
               MAX_JOINED_TRIANGLES);
        return false;
    }

    floor_search s = {unit(p->to_file.row[2]), INFINITY, INFINITY, -INFINITY};
    mesh_walk(t, mesh, &(walk){find_floors, &s, .unmeasured = true, .stage = "writing"});
    return s.highest_lowest - s.lowest > mesh->plan.tolerance;
}

/* Upright, in the file's units, and back where it was if only its precision had moved it. */
static motion motion_to_file(const mesh_file *f) {
    motion turn = f->options.up == BATTEN_UP_Y ? (motion){{{1, 0, 0, 0}, {0, 0, -1, 0}, {0, 1, 0, 0}}} : NO_MOTION;
    for (int k = 0; k < 3; k++)
        turn.row[k] *= most(units_of_length[f->mesh->model->units].metres, 1);
    motion back = f->mesh->is_recentered && !f->options.split ? translation(load3(f->mesh->info.origin)) : NO_MOTION;
    return motion_after(&turn, &back);
}

static void put_model(task *t, package *p) {
    /* In the order of units_of_length. The format has no kilometres. */
    static const char *const units[UNITS_OF_LENGTH] = {"millimeter", "micron", "centimeter", "meter",
                                                       "meter",      "inch",   "foot"};
    batten_mesh *mesh = p->file->mesh;
    bool is_one_body = mesh->plan.bodies.count == 1 && placements_of(mesh, mesh->plan.bodies.at) == 1;
    p->is_joined = !is_one_body && must_be_joined(t, p);

    put_text(t, p->text,
             XML_HEAD "<model unit=\"%s\" xml:lang=\"en-US\" xmlns=\"" MANUFACTURING "core/2015/02\">\n"
                      "<metadata name=\"Application\">batten</metadata>\n<resources>\n",
             units[mesh->model->units]);
    put_colors(t, p);
    measures sum = {0};
    for (size_t i = 0; i < mesh->plan.bodies.count; i++)
        put_body(t, p, i, &sum);
    keep_measures(mesh, &sum);
    if (!is_one_body)
        put_assembly(t, p);

    put_text(t, p->text, "</resources>\n<build>\n");
    motion placed = is_one_body ? motion_after(&p->to_file, mesh->plan.bodies.at->part->part.placements) : p->to_file;
    put_placed(t, p, "item", is_one_body ? 0 : mesh->plan.bodies.count, &placed);
    put_text(t, p->text, "</build>\n</model>\n");
}

void write_3mf(task *t, mesh_file *f) {
    const double item_chars = 400, nearly_4_gib = 4e9;
    double largest = (double)MIN(f->mesh->info.triangles, MAX_JOINED_TRIANGLES) * (VERTEX_CHARS + TRIANGLE_CHARS);
    for (const body_plan *b = f->mesh->plan.bodies.at; b < f->mesh->plan.bodies.at + f->mesh->plan.bodies.count; b++)
        largest += (double)(b->vertices * VERTEX_CHARS + b->triangles * TRIANGLE_CHARS) +
                   item_chars * (double)(placements_of(f->mesh, b) + b->face_count);
    package p = {f, .zip = zip_open(t, f->output, largest > nearly_4_gib), .to_file = motion_to_file(f)};

    put_text(t, zip_member(t, p.zip, "[Content_Types].xml"),
             XML_HEAD
             "<Types xmlns=\"" PACKAGE "content-types\">"
             "<Default Extension=\"rels\" ContentType=\"application/vnd.openxmlformats-package.relationships+xml\"/>"
             "<Default Extension=\"model\" ContentType=\"application/vnd.ms-package.3dmanufacturing-3dmodel+xml\"/>"
             "<Default Extension=\"config\" ContentType=\"text/xml\"/>"
             "</Types>\n");
    put_text(t, zip_member(t, p.zip, "_rels/.rels"),
             XML_HEAD "<Relationships xmlns=\"" PACKAGE "relationships\">"
                      "<Relationship Target=\"/3D/3dmodel.model\" Id=\"model\" Type=\"" MANUFACTURING
                      "2013/01/3dmodel\"/>"
                      "</Relationships>\n");
    p.text = zip_member(t, p.zip, "3D/3dmodel.model");
    put_model(t, &p);
    if (p.is_joined)
        put_prusa_parts(t, &p);
    zip_close(t, p.zip);
}
