/* Following a model's edits. */
#include "engine/mesh/update.h"
#include "engine/mesh/origin.h"

/* A grid's faces, and so its strips, are in the order of their sources. This is the first from `source` on. */
static const strip *first_strip(const stage *s, size_t source) {
    size_t low = 0, high = s->strips.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (s->strips.at[middle].face->source < source)
            low = middle + 1;
        else
            high = middle;
    }
    return s->strips.at + low;
}

static bool is_strip_of(const stage *s, const strip *own, size_t source) {
    return own < s->strips.at + s->strips.count && own->face->source == source;
}

/* Points a face at the sheet that has taken the place of its own. An edit keeps the number of an item's sheets. */
static void take_new_sheet(const batten_model *model, const body_plan *b, const mesh_face *of) {
    mesh_face *f = b->faces + (of - b->faces);
    size_t copy = 0;
    while (f - copy > b->faces && (f - copy - 1)->source == f->source)
        copy++;

    const sheet *own = &model_face(model, f->source)->sheets[copy];
    f->surface = &own->surface;
    f->flip = own->flip;
}

typedef struct {
    const body_plan *body;
    stage *stage;
} stale_stage;

typedef LIST(stale_stage) stale_list;

static void add_once(task *t, stale_list *stale, stale_stage own) {
    for (size_t i = stale->count; i--;)
        if (stale->at[i].stage == own.stage)
            return;
    PUSH_TMP(t, *stale, own);
}

/* Rewrites the patches of a local change. For another, it lists the stages whose jobs are of no more use. */
static void follow_in_body(task *t, batten_mesh *mesh, size_t index, const face_change *c, stale_list *stale) {
    const body_plan *b = &mesh->plan.bodies.at[index];
    const schedule *all = &mesh->schedules[index];
    for (stage *s = all->stages.at; s < all->stages.at + all->stages.count; s++)
        for (const strip *own = first_strip(s, c->face); is_strip_of(s, own, c->face); own++) {
            if (c->is_local) {
                stage_rewrite(t, b, s, own, &c->area);
            } else {
                take_new_sheet(mesh->model, b, own->face);
                add_once(t, stale, (stale_stage){b, s});
            }
        }
}

static void follow_change(task *t, batten_mesh *mesh, const face_change *c, stale_list *stale) {
    const plan *p = &mesh->plan;
    size_t number = face_part(model_face(mesh->model, c->face));
    for (size_t i = find_part_plan(p, number); i < p->parts.count && p->parts.at[i]->part.number == number; i++)
        if (p->parts.at[i]->body_count)
            follow_in_body(t, mesh, p->parts.at[i]->first_body, c, stale);
}

bool update_grids(task *t, batten_mesh *mesh, const face_changes *changes) {
    stale_list stale = {0};
    for (size_t i = 0; i < changes->count; i++)
        if (!changes->at[i].is_local)
            follow_change(t, mesh, &changes->at[i], &stale);
    for (size_t i = 0; i < stale.count; i++)
        if (!stage_rebuild(t, stale.at[i].body, stale.at[i].stage))
            return false;

    for (size_t i = 0; i < changes->count; i++)
        if (changes->at[i].is_local)
            follow_change(t, mesh, &changes->at[i], &stale);
    return true;
}

static part_list touched_parts(task *t, const batten_mesh *mesh, const face_changes *changes) {
    bool *is_touched = TMP(t, bool, batten_model_count(mesh->model, BATTEN_PARTS) + 1);
    for (size_t i = 0; i < changes->count; i++)
        is_touched[face_part(model_face(mesh->model, changes->at[i].face))] = true;

    part_list all = parts_of_mesh(t, mesh), touched = {0};
    for (size_t i = 0; i < all.count; i++)
        if (is_touched[all.at[i].number])
            PUSH_TMP(t, touched, all.at[i]);
    return touched;
}

/* Whether a part's place in the plan can take another plan of it. */
static bool has_place_for(const plan *old, const part_plan *fresh) {
    size_t index = find_part_plan(old, fresh->part.number);
    return index < old->parts.count && old->parts.at[index]->body_count == fresh->body_count &&
           old->parts.at[index]->part.placement_count == part_placements(fresh->part.model, fresh->part.number);
}

bool update_parts(task *t, batten_mesh *mesh, const face_changes *changes, const mesh_limits *limits) {
    plan *old = &mesh->plan;
    part_list touched = touched_parts(t, mesh, changes);
    bool is_same_plan = limits->tolerance == old->tolerance && touched.count < old->parts.count;
    if (!is_same_plan || !touched.count)
        return is_same_plan;

    plan fresh = plan_within(t, touched, false, limits);
    for (size_t i = 0; i < fresh.parts.count; i++)
        if (!has_place_for(old, fresh.parts.at[i]))
            return false;
    schedule *schedules = TMP_RAW(t, schedule, fresh.bodies.count);
    for (size_t i = 0; i < fresh.bodies.count; i++)
        schedules[i] = schedule_make(t, &fresh.bodies.at[i]);

    mesh->topology++;
    for (size_t i = 0; i < fresh.parts.count; i++) {
        part_plan *own = fresh.parts.at[i], **place = &old->parts.at[find_part_plan(old, own->part.number)];
        size_t first = (*place)->first_body;
        for (size_t k = 0; k < own->body_count; k++) {
            old->bodies.at[first + k] = fresh.bodies.at[own->first_body + k];
            mesh->schedules[first + k] = schedules[own->first_body + k];
        }
        release(t, (*place)->memory);
        pool_adopt(mesh->planned, own->memory);
        own->first_body = first;
        *place = own;
    }
    return true;
}
