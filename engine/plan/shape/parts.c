/* Sorting a model's surfaces and solids by their parts. */
#include "engine/plan/shape/parts.h"

#include <ctype.h>

static void check_size(task *t, const batten_model *model) {
    double patches = 0;
    for (size_t source = 0; source < model_face_count(model); source++) {
        const item *it = model_face(model, source);
        for (size_t i = 0; i < it->sheet_count; i++)
            patches += (double)it->sheets[i].surface.along[U].pieces * it->sheets[i].surface.along[V].pieces;
    }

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

part_list list_parts(task *t, const batten_model *model, const char *only) {
    check_size(t, model);
    size_t part_count = model->items[BATTEN_PARTS].count + 1, *places = TMP(t, size_t, part_count);
    for (size_t source = 0; source < model_face_count(model); source++)
        places[face_part(model_face(model, source))] += is_chosen(model, source, only);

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
            sources[places[face_part(model_face(model, source))]++] = source;
    if (!parts.count)
        reject(t, "no part's name fits \"%.200s\"", only);
    return parts;
}
