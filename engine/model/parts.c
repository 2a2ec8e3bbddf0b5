/* Sorting a model's surfaces and solids by their parts. */
#include "engine/model/parts.h"

#include <ctype.h>

enum { SOURCES_AT_ONCE = 1024 };

typedef struct {
    const batten_model *model;
    atomic_uint_least64_t patches;
} census;

static void count_patches(task *t, void *argument, size_t group) {
    (void)t;
    census *c = argument;
    uint64_t patches = 0;
    for (size_t k = group * SOURCES_AT_ONCE; k < MIN((group + 1) * SOURCES_AT_ONCE, model_face_count(c->model)); k++) {
        const item *it = model_face(c->model, k);
        for (const sheet *s = it->sheets; s < it->sheets + it->sheet_count; s++)
            patches += (uint64_t)s->surface.along[U].pieces * (uint64_t)s->surface.along[V].pieces;
    }
    c->patches += patches;
}

static void check_size(task *t, const batten_model *model) {
    census counted = {.model = model};
    parallel_for(t, (model_face_count(model) + SOURCES_AT_ONCE - 1) / SOURCES_AT_ONCE, count_patches, &counted);

    double patches = (double)counted.patches;
    if (patches == 0)
        reject(t, "the model has no surface to mesh%s", model->items[BATTEN_CURVES].count ? ", only curves" : "");
    if (patches > MAX_PATCHES)
        fail(t, BATTEN_ERROR_LIMIT, "the model has %.0f patches, and the limit is %d", patches, MAX_PATCHES);
}

/* A star takes as little as it can, and more whenever the rest does not fit. Case does not matter in ASCII. */
static bool fits_pattern(const char *name, const char *pattern) {
    const char *after_star = NULL, *resumed = NULL;
    while (*name) {
        if (*pattern == '*') {
            after_star = ++pattern;
            resumed = name;
        } else if (*pattern == '?') {
            for (pattern++, name++; (*name & 0xc0) == 0x80;)
                name++;
        } else if (tolower((unsigned char)*pattern) == tolower((unsigned char)*name)) {
            pattern++, name++;
        } else if (after_star) {
            pattern = after_star;
            name = ++resumed;
        } else {
            return false;
        }
    }
    while (*pattern == '*')
        pattern++;
    return !*pattern;
}

static bool is_chosen(const batten_model *model, size_t source, const char *only) {
    const item *it = model_face(model, source);
    if (!only)
        return true;
    const char *name = face_part(it) ? batten_model_part(model, face_part(it) - 1)->name : face_name(it);
    return fits_pattern(name ? name : "", only);
}

/* A model without parts need not be asked for each surface's, which saves a pass through all of its memory. */
static size_t part_of(const batten_model *model, size_t source) {
    return model->items[BATTEN_PARTS].count ? face_part(model_face(model, source)) : 0;
}

part_list sort_into_parts(task *t, const batten_model *model, const char *only) {
    size_t part_count = model->items[BATTEN_PARTS].count + 1, *places = TMP(t, size_t, part_count);
    for (size_t source = 0; source < model_face_count(model); source++)
        places[part_of(model, source)] += is_chosen(model, source, only);

    /* Each part's count becomes the place of its next source. */
    uint32_t *sources = TMP_RAW(t, uint32_t, model_face_count(model));
    part_list parts = {0};
    for (size_t number = 0, first = 0; number < part_count; number++) {
        size_t count = places[number];
        if (count)
            PUSH_TMP(t, parts, {model, number, sources + first, count});
        places[number] = first;
        first += count;
    }

    for (uint32_t source = 0; source < model_face_count(model); source++)
        if (is_chosen(model, source, only))
            sources[places[part_of(model, source)]++] = source;
    if (only && !parts.count)
        reject(t, "no part's name fits \"%.200s\"", only);
    return parts;
}

part_list list_parts(task *t, const batten_model *model, const char *only) {
    check_size(t, model);
    return sort_into_parts(t, model, only);
}
