/* A model's nodes are only a description, and a program can add some that are not true. So they are checked. */
#include "formats/meshes/scene.h"
#include "formats/meshes/regions.h"

#include <string.h>

static motion transform_of(const batten_node *node) {
    motion m;
    memcpy(&m, node->transform, sizeof m);
    return m;
}

static bool is_same_motion(const motion *a, const motion *b) {
    double apart = 0, shift = norm(shift_of(a) - shift_of(b));
    for (int k = 0; k < 3; k++)
        apart += norm(a->row[k] - b->row[k]);
    return apart < 1e-6 && shift <= 1e-6 * (1 + norm(shift_of(a)));
}

/* Whether the nodes that show each part are its placements, in their order. */
static bool tree_is_true(task *t, const batten_model *model) {
    size_t parts = model->items[BATTEN_PARTS].count, *seen = TMP(t, size_t, parts + 1);
    motion *in_model = TMP_RAW(t, motion, model->nodes.count + 1);
    in_model[0] = NO_MOTION;
    for (size_t i = 0; i < model->nodes.count; i++) {
        const batten_node *node = &model->nodes.at[i];
        motion own = transform_of(node);
        in_model[i + 1] = motion_after(&in_model[node->parent], &own);
        if (!node->part)
            continue;
        if (seen[node->part] == part_placements(model, node->part))
            return false;
        motion placement = part_placement(model, node->part, seen[node->part]++);
        if (!is_same_motion(&placement, &in_model[i + 1]))
            return false;
    }

    for (size_t part = 1; part <= parts; part++)
        if (seen[part] != part_placements(model, part))
            return false;
    return true;
}

/* `bodies` has the number of each part's body, or 0. */
static void add_tree(task *t, const batten_model *model, const size_t *bodies, scene *s) {
    const batten_node *nodes = model->nodes.at;
    size_t count = model->nodes.count, *numbers = TMP(t, size_t, count + 1);
    for (size_t i = count; i; i--)
        if (numbers[i] || (nodes[i - 1].part && bodies[nodes[i - 1].part]))
            numbers[i] = numbers[nodes[i - 1].parent] = true;

    numbers[0] = 0;
    for (size_t i = 1; i <= count; i++) {
        const batten_node *own = &nodes[i - 1];
        if (!numbers[i])
            continue;
        numbers[i] = s->count;
        PUSH_TMP(t, *s,
                 {own->name, numbers[own->parent], .body = own->part ? bodies[own->part] : 0,
                  .transform = transform_of(own)});
    }
}

static void link_children(const scene *s) {
    for (size_t number = s->count - 1; number; number--) {
        scene_node *parent = &s->at[s->at[number].parent];
        s->at[number].next_sibling = parent->first_child;
        parent->first_child = number;
    }
}

scene scene_of(task *t, const batten_mesh *mesh) {
    size_t *bodies = TMP(t, size_t, mesh->model->items[BATTEN_PARTS].count + 1);
    for (size_t i = 0; i < mesh->plan.bodies.count; i++)
        bodies[mesh->plan.bodies.at[i].part] = i + 1;

    scene s = {0};
    PUSH_TMP(t, s, {0});
    bool has_tree = !mesh->in_own_frame && tree_is_true(t, mesh->model);
    if (has_tree)
        add_tree(t, mesh->model, bodies, &s);
    for (size_t i = 0; i < mesh->plan.bodies.count; i++) {
        const body *b = &mesh->plan.bodies.at[i];
        for (size_t k = 0; k < placements_of(mesh, b) && !(has_tree && b->part); k++)
            PUSH_TMP(t, s, {body_name(mesh->model, b), .body = i + 1, .transform = placement_in(mesh, b, k)});
    }
    link_children(&s);
    return s;
}

scene scene_of_parts(task *t, const batten_model *model) {
    size_t parts = model->items[BATTEN_PARTS].count, *bodies = TMP(t, size_t, parts + 1);
    for (size_t i = 0; i < model_face_count(model); i++)
        bodies[face_part(model_face(model, i))] = face_part(model_face(model, i)) + 1;

    scene s = {0};
    PUSH_TMP(t, s, {0});
    bool has_tree = tree_is_true(t, model);
    if (has_tree)
        add_tree(t, model, bodies, &s);
    for (size_t part = 0; part <= parts; part++) {
        const char *name = part ? batten_model_part(model, part - 1)->name : NULL;
        for (size_t k = 0; bodies[part] && k < part_placements(model, part) && !(has_tree && part); k++)
            PUSH_TMP(t, s, {name, .body = bodies[part], .transform = part_placement(model, part, k)});
    }
    link_children(&s);
    return s;
}
