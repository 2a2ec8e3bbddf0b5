/* Sorting a model's surfaces and solids by their parts. */
#include "engine/model/parts.h"

#include <string.h>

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

static bool has_wires(const batten_model *model) {
    for (size_t i = 0; i < model->bodies.count; i++)
        if (model->bodies.at[i].curves)
            return true;
    return false;
}

void check_meshable(task *t, const batten_model *model) {
    census counted = {.model = model};
    parallel_for(t, (model_face_count(model) + SOURCES_AT_ONCE - 1) / SOURCES_AT_ONCE, count_patches, &counted);

    double patches = (double)counted.patches;
    if (!model_face_count(model) && !has_wires(model))
        reject(t, "the model has no surface to mesh%s", model->items[BATTEN_CURVES].count ? ", only curves" : "");
    if (patches > MAX_PATCHES)
        fail(t, BATTEN_ERROR_LIMIT, "the model has %.0f patches, and the limit is %d", patches, MAX_PATCHES);
}

/* A model without parts need not be asked for each surface's, which saves a pass through all of its memory. */
static size_t part_of(const batten_model *model, size_t source) {
    return model->items[BATTEN_PARTS].count ? face_part(model_face(model, source)) : 0;
}

/* Turns each part's count into the place of its first item. */
static void count_to_places(size_t *places, size_t part_count) {
    for (size_t number = 0, first = 0; number <= part_count; number++) {
        size_t count = places[number];
        places[number] = first;
        first += count;
    }
}

part_list sort_into_parts(task *t, const batten_model *model, bool with_wires) {
    size_t part_count = model->items[BATTEN_PARTS].count + 1, body_count = with_wires ? model->bodies.count : 0;
    size_t *places = TMP(t, size_t, part_count + 1), *wire_places = TMP(t, size_t, part_count + 1);
    for (size_t source = 0; source < model_face_count(model); source++)
        places[part_of(model, source)]++;
    for (size_t i = 0; i < body_count; i++)
        wire_places[model->bodies.at[i].as.part] += model->bodies.at[i].curves != NULL;
    count_to_places(places, part_count);
    count_to_places(wire_places, part_count);

    uint32_t *sources = TMP_RAW(t, uint32_t, model_face_count(model)), *wires = TMP_RAW(t, uint32_t, body_count);
    part_list parts = {0};
    for (size_t number = 0; number < part_count; number++) {
        part own = {model,
                    number,
                    sources + places[number],
                    places[number + 1] - places[number],
                    .is_whole = true,
                    part_motions(model, number),
                    part_placements(model, number),
                    .wires = wires + wire_places[number],
                    wire_places[number + 1] - wire_places[number]};
        if (own.source_count || own.wire_count)
            PUSH_TMP(t, parts, own);
    }

    for (uint32_t source = 0; source < model_face_count(model); source++)
        sources[places[part_of(model, source)]++] = source;
    for (uint32_t i = 0; i < body_count; i++)
        if (model->bodies.at[i].curves)
            wires[wire_places[model->bodies.at[i].as.part]++] = i;
    return parts;
}

static const void *copy_into(task *t, pool *in, const void *items, size_t count, size_t size) {
    return items && count ? memcpy(allocate(t, in, count, size, false), items, count * size) : NULL;
}

part keep_part(task *t, pool *in, const part *p) {
    part kept = *p;
    kept.sources = copy_into(t, in, p->sources, p->source_count, sizeof *p->sources);
    kept.wires = copy_into(t, in, p->wires, p->wire_count, sizeof *p->wires);
    kept.chosen = copy_into(t, in, p->chosen, p->placement_count, sizeof *p->chosen);
    if (p->placements != part_motions(p->model, p->number))
        kept.placements = copy_into(t, in, p->placements, p->placement_count, sizeof *p->placements);
    return kept;
}

const uint32_t *placements_of_nodes(task *t, const batten_model *model) {
    size_t parts = model->items[BATTEN_PARTS].count;
    uint32_t *seen = TMP(t, uint32_t, parts + 1), *placements = TMP(t, uint32_t, model->nodes.count);
    motion *in_model = TMP_RAW(t, motion, model->nodes.count + 1);
    in_model[0] = NO_MOTION;
    for (size_t i = 0; i < model->nodes.count; i++) {
        const batten_node *node = &model->nodes.at[i];
        motion own = node_transform(node);
        in_model[i + 1] = motion_after(&in_model[node->parent], &own);
        if (!node->part)
            continue;

        placements[i] = seen[node->part]++;
        if (placements[i] == part_placements(model, node->part) ||
            !is_same_motion(&part_motions(model, node->part)[placements[i]], &in_model[i + 1]))
            return NULL;
    }

    for (size_t number = 1; number <= parts; number++)
        if (seen[number] != part_placements(model, number))
            return NULL;
    return placements;
}

batten_diagnostic place_of_face(const batten_model *model, size_t source) {
    const item *it = model_face(model, source);
    const batten_body *declared = declared_as(model, face_body(it));
    batten_diagnostic place = {.part = part_name(model, face_part(it)), .body = face_name(it), .surface = source + 1};
    if (declared) {
        place.body = declared->name;
        place.file = declared->file;
        place.line = it->as.surface.line;
        place.entity = it->as.surface.entity;
    }
    return place;
}
