/* Wavefront OBJ meshes. The two sides of a crease share their position, and each has its own normal. */
#include "engine/mesh/lines.h"
#include "formats/io/text.h"
#include "formats/meshes/writers.h"

#include <string.h>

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
    const body *own = b->body;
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
    line_list *lines; /* for each body, if they were asked for */
} obj_file;

/* A name is one word, without the characters that start a comment, or end or join lines. */
static void put_group(task *t, output *o, const char *name) {
    put_text(t, o, "g ");
    for (size_t length; *name; name += MAX(length, 1)) {
        length = utf8_length(name);
        bool breaks_line = !strncmp(name, "\u2028", 3) || !strncmp(name, "\u2029", 3) || !strncmp(name, "\xc2\x85", 2);
        bool plain = length && (unsigned char)*name > ' ' && !strchr("#\\\x7f", *name) && !breaks_line;
        put_bytes(t, o, plain ? name : "_", plain ? length : 1);
    }
    put_text(t, o, "\n");
}

static const char *group_of(const mesh_file *f, const batch *b, const strip *s) {
    if (f->options.regions)
        return f->regions.names.at[region_of(&f->regions, b, s)];
    const char *name = b->body->part ? body_name(f->mesh->model, b->body) : NULL;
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

    /* The faces go out in runs, each up to where the group changes. */
    size_t done = 0, largest = 6 * INTEGER_CHARS + 5;
    for (size_t i = 0; i < b->stage->strips.count; i++) {
        const strip *s = &b->stage->strips.at[i];
        const char *name = group_of(f->file, b, s);
        if (!strcmp(name, f->group))
            continue;
        put_items(t, o, done, s->first_triangle, largest, print_faces, b);
        put_group(t, o, f->group = name);
        done = s->first_triangle;
    }
    put_items(t, o, done, b->triangle_count, largest, print_faces, b);

    if (f->lines && b->is_last)
        put_lines(t, o, b, &f->lines[b->body - f->file->mesh->plan.bodies.at]);
}

void write_obj(task *t, mesh_file *f) {
    put_text(t, f->output, "# batten, units %s\n", batten_model_units(f->mesh->model));
    obj_file own = {f, f->options.regions ? "" : "default",
                    f->options.edges ? TMP(t, line_list, f->mesh->plan.bodies.count) : NULL};
    for (size_t i = 0; own.lines && i < f->mesh->plan.bodies.count; i++)
        own.lines[i] = find_lines(t, &f->mesh->plan.bodies.at[i]);

    mesh_walk(t, f->mesh, &(walk){put_batch, &own, .stage = "writing", .done = {0, 1}});
}
