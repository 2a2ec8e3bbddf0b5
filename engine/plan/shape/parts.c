/* Sorting a model's surfaces and solids by their parts. */
#include "engine/plan/shape/parts.h"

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

part_list list_parts(task *t, const batten_model *model) {
    check_size(t, model);
    size_t part_count = model->items[BATTEN_PARTS].count + 1, *places = TMP(t, size_t, part_count);
    for (size_t source = 0; source < model_face_count(model); source++)
        places[face_part(model_face(model, source))]++;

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
        sources[places[face_part(model_face(model, source))]++] = source;
    return parts;
}
