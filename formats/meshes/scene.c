#include "formats/meshes/scene.h"
#include "base/hash.h"

const char *name_of_part(const part *p) {
    if (p->number || !p->source_count)
        return part_name(p->model, p->number);
    return face_name(model_face(p->model, p->sources[0]));
}

/* For each of the model's parts and each of its placements, the number of the listed part that is there. */
static uint32_t **find_owners(task *t, const batten_model *model, part_list parts) {
    uint32_t **owners = TMP(t, uint32_t *, model->items[BATTEN_PARTS].count + 1);
    for (const part *p = parts.at; p < parts.at + parts.count; p++) {
        if (!owners[p->number])
            owners[p->number] = TMP(t, uint32_t, part_placements(model, p->number));
        for (size_t k = 0; k < p->placement_count; k++)
            owners[p->number][chosen_placement(p, k)] = (uint32_t)(p - parts.at) + 1;
    }
    return owners;
}

static void add_tree(task *t, const batten_model *model, part_list parts, const uint32_t *placements, scene *s) {
    const batten_node *nodes = model->nodes.at;
    uint32_t *const *owners = find_owners(t, model, parts);
    size_t count = model->nodes.count, *numbers = TMP(t, size_t, count + 1), *shown = TMP(t, size_t, count + 1);
    for (size_t i = count; i; i--) {
        const batten_node *own = &nodes[i - 1];
        shown[i] = own->part && owners[own->part] ? owners[own->part][placements[i - 1]] : 0;
        if (numbers[i] || shown[i])
            numbers[i] = numbers[own->parent] = true;
    }

    numbers[0] = 0;
    for (size_t i = 1; i <= count; i++) {
        const batten_node *own = &nodes[i - 1];
        if (!numbers[i])
            continue;
        numbers[i] = s->count;
        PUSH_TMP(t, *s,
                 {own->name, own->product ? own->product : own->name, numbers[own->parent], .part = shown[i],
                  .transform = node_transform(own)});
    }
}

void link_children(const scene *s) {
    for (size_t number = 0; number < s->count; number++)
        s->at[number].first_child = 0;
    for (size_t number = s->count - 1; number; number--) {
        scene_node *parent = &s->at[s->at[number].parent];
        s->at[number].next_sibling = parent->first_child;
        parent->first_child = number;
    }
}

/* A part that is measured from an origin of its own is moved there. The node's children must not move with it. */
static void allow_for_origins(task *t, part_list parts, const vec *shift, scene *s) {
    const motion to_mesh = translation(*shift);
    for (size_t i = 1, count = s->count; i < count; i++) {
        scene_node *node = &s->at[i];
        if (!node->parent && norm(*shift) > 0)
            node->transform = motion_after(&to_mesh, &node->transform);
        if (!node->part || norm(parts.at[node->part - 1].origin) == 0)
            continue;

        const scene_node inner = {node->name, node->product, i, .part = node->part,
                                  .transform = translation(parts.at[node->part - 1].origin)};
        if (node->first_child) {
            node->part = 0;
            PUSH_TMP(t, *s, inner);
        } else {
            node->transform = motion_after(&node->transform, &inner.transform);
        }
    }
}

scene scene_of_parts(task *t, const batten_model *model, part_list parts, const vec *shift) {
    scene s = {0};
    PUSH_TMP(t, s, {.transform = NO_MOTION});
    const uint32_t *placements = placements_of_nodes(t, model);
    if (placements)
        add_tree(t, model, parts, placements, &s);
    for (const part *p = parts.at; p < parts.at + parts.count; p++)
        for (size_t k = 0; k < p->placement_count && !(placements && p->number); k++)
            PUSH_TMP(t, s,
                     {name_of_part(p), name_of_part(p), .part = (size_t)(p - parts.at) + 1,
                      .transform = part_placement(model, p->number, chosen_placement(p, k))});

    link_children(&s);
    allow_for_origins(t, parts, shift, &s);
    link_children(&s);
    return s;
}

scene scene_of(task *t, const batten_mesh *mesh, bool with_wires) {
    part_list parts = {0};
    for (part_plan *const *own = mesh->plan.parts.at; own < mesh->plan.parts.at + mesh->plan.parts.count; own++) {
        PUSH_TMP(t, parts, (*own)->part);
        if (!(*own)->body_count && !(with_wires && (*own)->part.wire_count))
            parts.at[parts.count - 1].placement_count = 0;
    }

    vec shift = mesh->is_recentered ? (vec){0} : -load3(mesh->info.origin);
    return scene_of_parts(t, mesh->model, parts, &shift);
}

const char *name_of_body(const body_plan *b) {
    return b->body && b->body->name ? b->body->name : name_of_part(&b->part->part);
}

void add_body_nodes(task *t, const batten_mesh *mesh, bool with_wires, scene *s) {
    for (size_t i = 1, count = s->count; i < count; i++) {
        const part_plan *own = s->at[i].part && !s->at[i].body ? mesh->plan.parts.at[s->at[i].part - 1] : NULL;
        size_t bodies = own ? own->body_count + (with_wires ? own->part.wire_count : 0) : 0;
        if (bodies == 1)
            s->at[i].body = 1;
        if (bodies < 2)
            continue;

        for (size_t k = 0; k < bodies; k++) {
            const char *name = k < own->body_count
                                   ? name_of_body(&mesh->plan.bodies.at[own->first_body + k])
                                   : mesh->model->bodies.at[own->part.wires[k - own->body_count]].as.name;
            PUSH_TMP(t, *s, {name, name, i, .part = s->at[i].part, k + 1, NO_MOTION});
        }
        s->at[i].part = 0;
    }
    link_children(s);
}

static uint64_t with_word(uint64_t key, uint64_t word) {
    key = (key ^ word) * 0x9e3779b97f4a7c15U;
    return key ^ key >> 29;
}

static uint64_t with_text(uint64_t key, const char *text) {
    for (; text && *text; text++)
        key = with_word(key, (unsigned char)*text);
    return with_word(key, 0);
}

size_t *find_repeats(task *t, const scene *s) {
    uint64_t *keys = TMP_RAW(t, uint64_t, s->count);
    for (size_t i = s->count; i--;) {
        const scene_node *node = &s->at[i];
        keys[i] = with_word(with_word(with_text(1, node->first_child ? node->product : NULL), node->part), node->body);
        for (size_t k = node->first_child; k; k = s->at[k].next_sibling) {
            keys[i] = with_word(with_text(keys[i], s->at[k].name), keys[k]);
            for (int row = 0; row < 3; row++)
                keys[i] = with_word(keys[i], position_key(s->at[k].transform.row[row]));
            keys[i] = with_word(keys[i], position_key(shift_of(&s->at[k].transform)));
        }
    }

    size_t *firsts = TMP_RAW(t, size_t, s->count);
    hash_table known = hash_make(t, s->count);
    for (size_t i = 0; i < s->count; i++) {
        int *first = hash_entry(&known, keys[i]);
        *first = *first < 0 ? (int)i : *first;
        firsts[i] = (size_t)*first;
    }
    return firsts;
}
