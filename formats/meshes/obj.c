/* Wavefront OBJ meshes. The two sides of a crease share their position, and each has its own normal. */
#include "base/hash.h"
#include "engine/mesh/lines.h"
#include "formats/io/text.h"
#include "formats/meshes/writers.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

static char *print_vertices(const void *context, size_t from, size_t to, char *at) {
    const batch *b = context;
    for (; from < to; from++) {
        if (has_own_position(b->body, b->stage->first_vertex + from))
            at = print_triple(at, "v ", b->vertices[from].position, POSITION_DIGITS, '\n');
        at = print_triple(at, "vn ", b->vertices[from].normal, NORMAL_DIGITS, '\n');
    }
    return at;
}

static char *print_faces(const void *context, size_t from, size_t to, char *at) {
    const batch *b = context;
    const body_plan *own = b->body;
    uint32_t indices[3 * ENCODED_AT_ONCE];
    batch_indices(b, from, to, indices);

    for (size_t k = 0; k < 3 * (to - from); k++) {
        size_t position = position_number(own, (uint32_t)(indices[k] - b->base));
        at = print_integer(k % 3 ? at : mempcpy(at, "f ", 2), (uint32_t)(b->position_base + position + 1), '/');
        *at = '/';
        at = print_integer(at + 1, indices[k] + 1, k % 3 == 2 ? '\n' : ' ');
    }
    return at;
}

typedef struct {
    const mesh_file *file;
    const char *group;
    uint64_t color;   /* of the material in use, as color_of_face() gives it */
    size_t positions; /* that have been written */
    line_list *lines; /* for each body, if they were asked for */
} obj_file;

/* A name is one word, without the characters that start a comment, or end or join lines. */
static bool is_word_character(const char *at) {
    bool breaks_line = !strncmp(at, "\u2028", 3) || !strncmp(at, "\u2029", 3) || !strncmp(at, "\xc2\x85", 2);
    return utf8_length(at) && (unsigned char)*at > ' ' && !strchr("#\\\x7f", *at) && !breaks_line;
}

static void put_named(task *t, output *o, const char *keyword, const char *name) {
    put_text(t, o, "%s ", keyword);
    for (size_t length; *name; name += MAX(length, 1)) {
        length = utf8_length(name);
        bool plain = is_word_character(name);
        put_bytes(t, o, plain ? name : "_", plain ? length : 1);
    }
    put_text(t, o, "\n");
}

#define NO_MATERIAL UINT64_MAX

static void put_material_name(task *t, output *o, const char *keyword, uint64_t color) {
    put_text(t, o, color == NO_COLOR ? "%s no_color\n" : "%s color_%08x\n", keyword, (unsigned)color);
}

/* The file's own, with the extension mtl. Each character that would end a word there becomes an underscore. */
static char *materials_path(task *t, const char *path) {
    size_t extension = strlen(extension_of(path)), stem = strlen(path) - extension - (extension > 0);
    char *made = TMP_RAW(t, char, stem + sizeof ".mtl");
    snprintf(made, stem + sizeof ".mtl", "%.*s.mtl", (int)stem, path);
    for (char *c = made + (name_in_path(path) - path); *c; c += MAX(utf8_length(c), 1))
        if (!is_word_character(c))
            *c = '_';
    return made;
}

output *open_materials(task *t, const mesh_file *f) {
    const plan *p = &f->mesh->plan;
    size_t faces = 0;
    bool has_colors = false;
    for (const body_plan *b = p->bodies.at; b < p->bodies.at + p->bodies.count; b++)
        for (size_t i = 0; i < b->face_count; i++, faces++)
            has_colors = has_colors || color_of_face(f->mesh->model, &b->faces[i]) != NO_COLOR;
    bool is_stream = !strcmp(f->path, "-") || facts_of_path(f->path).kind == SPECIAL_FILE;
    if (has_colors && is_stream)
        report(t, BATTEN_NOTE, "the colours are left out, as they need a file of their own beside the output");
    if (!has_colors || is_stream || !strcasecmp(extension_of(f->path), "mtl"))
        return NULL;

    output *o = output_open(t, materials_path(t, f->path));
    hash_table seen = hash_make(t, faces);
    for (const body_plan *b = p->bodies.at; b < p->bodies.at + p->bodies.count; b++)
        for (size_t i = 0; i < b->face_count; i++) {
            uint64_t color = color_of_face(f->mesh->model, &b->faces[i]), bytes = color == NO_COLOR ? GREY : color;
            if (++*hash_entry(&seen, color))
                continue;
            put_material_name(t, o, "newmtl", color);
            put_text(t, o, "Kd %.4f %.4f %.4f\nd %.4f\n", (double)(bytes >> 24) / 255,
                     (double)(bytes >> 16 & 0xff) / 255, (double)(bytes >> 8 & 0xff) / 255,
                     (double)(bytes & 0xff) / 255);
        }
    release(t, seen.slots);
    return o;
}

static const char *group_of(const mesh_file *f, const batch *b, const strip *s) {
    if (f->options.regions)
        return f->regions.names.at[region_of(&f->regions, b, s)];
    const char *name = part_name(f->mesh->model, b->body->part->part.number);
    name = name ? name : face_name(model_face(f->mesh->model, s->face->source));
    return name && *name ? name : "default";
}

static void put_lines(task *t, output *o, const batch *b, const line_list *lines) {
    for (const uint32_t *ends = lines->ends; ends < lines->ends + 2 * lines->count; ends += 2)
        put_text(t, o, "l %zu %zu\n", b->position_base + position_number(b->body, ends[0]) + 1,
                 b->position_base + position_number(b->body, ends[1]) + 1);
}

static void put_batch(task *t, void *user, const batch *b) {
    obj_file *f = user;
    output *o = f->file->output;
    put_items(t, o, 0, b->vertex_count, 6 * FLOAT_CHARS + 5, print_vertices, b);

    /* The faces go out in runs, each up to where the group or the material changes. */
    size_t done = 0, largest = 6 * INTEGER_CHARS + 5;
    for (size_t i = 0; i < b->stage->strips.count; i++) {
        const strip *s = &b->stage->strips.at[i];
        const char *name = group_of(f->file, b, s);
        uint64_t color = f->file->companion ? color_of_face(f->file->mesh->model, s->face) : NO_MATERIAL;
        bool is_same_group = !strcmp(name, f->group);
        if (is_same_group && color == f->color)
            continue;

        put_items(t, o, done, s->first_triangle, largest, print_faces, b);
        done = s->first_triangle;
        if (!is_same_group)
            put_named(t, o, "g", f->group = name);
        if (color != f->color)
            put_material_name(t, o, "usemtl", f->color = color);
    }
    put_items(t, o, done, b->triangle_count, largest, print_faces, b);

    f->positions = b->position_base + b->body->vertices - (b->body->loose_count - b->body->distinct_count);
    if (f->lines && b->is_last)
        put_lines(t, o, b, &f->lines[b->body - f->file->mesh->plan.bodies.at]);
}

static void put_wire(task *t, obj_file *f, const wire_lines *wire, const motion *placement) {
    output *o = f->file->output;
    put_named(t, o, "g", wire->name && *wire->name ? wire->name : "curves");
    for (size_t i = 0; i < wire->points.count; i++) {
        vecf p = narrow(moved(placement, wire->points.at[i]));
        put_text(t, o, "v %.9g %.9g %.9g\n", p[0], p[1], p[2]);
    }
    for (size_t k = 0; k < wire->ends.count; k += 2)
        put_text(t, o, "l %zu %zu\n", f->positions + wire->ends.at[k] + 1, f->positions + wire->ends.at[k + 1] + 1);
    f->positions += wire->points.count;
}

void write_obj(task *t, mesh_file *f) {
    put_text(t, f->output, "# batten, units %s\n", batten_model_units(f->mesh->model));
    if (f->companion)
        put_text(t, f->output, "mtllib %s\n", name_in_path(materials_path(t, f->path)));
    obj_file own = {f, f->options.regions ? "" : "default", NO_MATERIAL,
                    .lines = f->options.edges ? TMP(t, line_list, f->mesh->plan.bodies.count) : NULL};
    for (size_t i = 0; own.lines && i < f->mesh->plan.bodies.count; i++)
        own.lines[i] = find_lines(t, &f->mesh->plan.bodies.at[i]);

    mesh_walk(t, f->mesh, &(walk){put_batch, &own, .stage = "writing", .done = {0, 1}});
    for (const wire_lines *wire = f->wires.at; wire < f->wires.at + f->wires.count; wire++)
        for (size_t k = 0; k < (wire->part ? wire->part->placement_count : 1); k++)
            put_wire(t, &own, wire, wire->part ? &wire->part->placements[k] : &NO_MOTION);
}
