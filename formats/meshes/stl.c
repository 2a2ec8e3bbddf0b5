/* STL, binary and text. */
#include "formats/meshes/writers.h"

#include <stdio.h>
#include <string.h>

enum { FACET_BYTES = 50, FACET_CHARS = 12 * FLOAT_CHARS + 80 };

INLINE vecf facet_normal(const batten_vertex *const *corners) {
    double normal[3], scale = 1 / (facet_cross(corners, normal) + 1e-300);
    return (vecf){(float)(normal[0] * scale), (float)(normal[1] * scale), (float)(normal[2] * scale), 0};
}

static char *encode_binary(const void *b, size_t from, size_t to, char *at) {
    const batten_vertex *corners[3 * ENCODED_AT_ONCE];
    batch_corners(b, from, to, corners);
    for (size_t k = 0; k < 3 * (to - from); k += 3, at += FACET_BYTES) {
        vecf normal = facet_normal(corners + k);
        memcpy(at, &normal, 16); /* each 16-byte copy's last float is overwritten by the next */
        memcpy(at + 12, corners[k], 16);
        memcpy(at + 24, corners[k + 1], 16);
        memcpy(at + 36, corners[k + 2], 12);
        memset(at + 48, 0, 2);
    }
    return at;
}

static char *encode_text(const void *b, size_t from, size_t to, char *at) {
    static const char end[] = "endloop\nendfacet\n";
    const batten_vertex *corners[3 * ENCODED_AT_ONCE];
    batch_corners(b, from, to, corners);
    for (size_t k = 0; k < 3 * (to - from); k += 3) {
        vecf normal = facet_normal(corners + k);
        at = print_triple(at, "facet normal ", (float[]){normal[0], normal[1], normal[2]}, NORMAL_DIGITS, '\n');
        for (size_t i = 0; i < 3; i++)
            at = print_triple(at, i ? "vertex " : "outer loop\nvertex ", corners[k + i]->position, POSITION_DIGITS,
                              '\n');
        at = mempcpy(at, end, sizeof end - 1);
    }
    return at;
}

static void put_facets(task *t, void *user, const batch *b) {
    const mesh_file *f = user;
    put_items(t, f->output, 0, b->triangle_count, f->options.ascii ? FACET_CHARS : FACET_BYTES,
              f->options.ascii ? encode_text : encode_binary, b);
}

enum { NO_REGION = -1 };

typedef struct {
    const mesh_file *file;
    int64_t open;   /* the region whose solid has been begun */
    int64_t wanted; /* or NO_REGION for each in turn */
} solids;

static void begin_solid(task *t, solids *s, int64_t region) {
    const char *const *names = s->file->regions.names.at;
    if (region != s->open && s->open != NO_REGION)
        put_text(t, s->file->output, "endsolid %s\n", names[s->open]);
    if (region != s->open && region != NO_REGION)
        put_text(t, s->file->output, "solid %s\n", names[region]);
    s->open = region;
}

static void put_regions(task *t, void *user, const batch *b) {
    solids *all = user;
    for (const strip *s = b->stage->strips.at; s < b->stage->strips.at + b->stage->strips.count; s++) {
        uint32_t region = region_of(&all->file->regions, b, s);
        if (all->wanted != NO_REGION && region != all->wanted)
            continue;
        begin_solid(t, all, region);
        put_items(t, all->file->output, s->first_triangle, strip_end(b->stage, s), FACET_CHARS, encode_text, b);
    }
}

/* A face's or a part's triangles follow each other. A colour's do not, so each colour takes a walk. */
static void write_solids(task *t, mesh_file *f) {
    bool by_color = f->options.regions == BATTEN_REGIONS_COLOR;
    size_t walks = by_color ? f->regions.names.count : 1;
    solids all = {f, NO_REGION, NO_REGION};
    for (size_t k = 0; k < walks; k++) {
        all.wanted = by_color ? (int64_t)k : NO_REGION;
        mesh_walk(t, f->mesh,
                  &(walk){put_regions, &all, .stage = "writing",
                          .done = {(double)k / (double)walks, (double)(k + 1) / (double)walks}});
    }
    begin_solid(t, &all, NO_REGION);
}

void write_stl(task *t, mesh_file *f) {
    if (f->options.regions) {
        write_solids(t, f);
        return;
    }

    struct {
        char title[80];
        uint32_t count;
    } header = {.count = (uint32_t)f->mesh->info.triangles};
    snprintf(header.title, sizeof header.title, "batten, units %s", batten_model_units(f->mesh->model));
    if (f->options.ascii)
        put_text(t, f->output, "solid batten\n");
    else
        put_bytes(t, f->output, &header, sizeof header);

    mesh_walk(t, f->mesh, &(walk){put_facets, f, .stage = "writing", .done = {0, 1}});
    if (f->options.ascii)
        put_text(t, f->output, "endsolid batten\n");
}
