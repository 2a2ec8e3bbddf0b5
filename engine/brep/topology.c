/* A topology counts its users, since a mesh or a scene may go on reading it after an edit has made the model forget it.
 */
#include "engine/brep/topology.h"
#include "base/hash.h"
#include "engine/brep/build.h"
#include "engine/brep/sense.h"

#include <stdio.h>

#define DEFAULT_SHARE 1e-3 /* of the diagonal */
#define DEFAULT_SHARE_OF_WALL 0.2
/* The widest gap that is sewn over, as a share of the tolerance. The triangles beside it need the rest. */
#define SEWN_SHARE 0.7

typedef struct topology {
    atomic_size_t users;
    pool *memory;
    body_set *sets;
    size_t set_count;
} topology;

static void let_go(void *hold) {
    topology *held = *(topology **)hold;
    if (held && atomic_fetch_sub(&held->users, 1) == 1)
        pool_destroy(held->memory);
}

/* Making it is what can fail, so it comes before there is anything to hold. */
static topology **empty_hold(task *t, pool *holder) {
    return defer(t, holder, sizeof(topology *), let_go);
}

static void take_hold(topology **hold, topology *held) {
    atomic_fetch_add(&held->users, 1);
    *hold = held;
}

/* Sources that are built together. */
typedef struct {
    const uint32_t *sources;
    size_t count;
    pool *memory;
    body_set *result;
} draft_job;

typedef struct {
    const batten_model *model;
    LIST(draft_job) jobs;
} building;

/* Each declared solid is a draft of its own, and all else is one. Triangles are kept apart from exact faces. */
static uint64_t draft_key(const batten_model *model, size_t source) {
    const item *it = model_face(model, source);
    const batten_body *as = declared_as(model, face_body(it));
    return (uint64_t)(as && as->type == BATTEN_BODY_SOLID ? face_body(it) : 0) << 1 | face_is_mesh(it);
}

static topology *list_drafts(task *t, building *b, const part *p) {
    pool *memory = pool_child(t, &t->scratch);
    uint32_t *sorted = TMP_RAW(t, uint32_t, p->source_count), *drafts = TMP_RAW(t, uint32_t, p->source_count);
    hash_table numbers = hash_make(t, MIN(p->source_count, 2 * b->model->bodies.count + 2));
    size_t first = b->jobs.count;
    for (size_t i = 0; i < p->source_count; i++) {
        int *number = hash_entry(&numbers, draft_key(b->model, p->sources[i]));
        if (*number < 0) {
            *number = (int)b->jobs.count;
            PUSH_TMP(t, b->jobs, {.memory = pool_child(t, memory)});
        }
        drafts[i] = (uint32_t)*number;
        b->jobs.at[*number].count++;
    }

    topology *made = allocate(t, memory, 1, sizeof *made, true);
    made->memory = memory;
    made->set_count = b->jobs.count - first;
    made->sets = allocate(t, memory, made->set_count, sizeof *made->sets, true);
    for (draft_job *job = b->jobs.at + first; job < b->jobs.at + b->jobs.count; job++) {
        job->result = &made->sets[job - b->jobs.at - (ptrdiff_t)first];
        job->sources = sorted;
        sorted += job->count;
        job->count = 0;
    }
    for (size_t i = 0; i < p->source_count; i++) {
        draft_job *job = &b->jobs.at[drafts[i]];
        ((uint32_t *)job->sources)[job->count++] = p->sources[i];
    }
    return made;
}

static void build_draft(task *t, void *argument, size_t index) {
    const building *b = argument;
    const draft_job *job = &b->jobs.at[index];
    pool *outer = t->keep;
    t->keep = job->memory;
    *job->result = build_bodies(t, b->model, job->sources, job->count);
    t->keep = outer;
}

/* The bodies of a part that has several are told apart by number, where they have no names. */
static void name_bodies(task *t, const topology *made) {
    enum { NAME_BYTES = 32 };
    size_t before = 0;
    for (const body_set *first = made->sets; first < made->sets + made->set_count; before += first++->bodies.count)
        for (const body_set *set = first; set; set = set->wider) {
            bool has_several = made->set_count + set->bodies.count > 2;
            for (size_t i = 0; has_several && i < set->bodies.count; i++) {
                if (set->bodies.at[i].name)
                    continue;
                char *name = allocate(t, made->memory, NAME_BYTES, 1, false);
                snprintf(name, NAME_BYTES, "body %zu", before + i + 1);
                set->bodies.at[i].name = name;
            }
        }
}

typedef struct {
    part_list parts;
    topology ***holds; /* for each part; those that are empty are to be filled */
} request;

/* Another thread may have built the same part meanwhile, and then the model keeps that one. */
static void offer_to_model(task *t, batten_model *model, size_t number, topology *made) {
    size_t slots = model->items[BATTEN_PARTS].count + 1;
    pool *holder = pool_child(t, &t->scratch);
    take_hold(empty_hold(t, holder), made);
    topology_slot *more = number < atomic_load(&model->topology_count) ? NULL : TMP(t, topology_slot, slots);

    model_lock(model);
    if (more && model->topology_count < slots) {
        for (size_t i = 0; i < model->topology_count; i++)
            more[i] = model->topologies[i];
        pool_adopt(model->memory, more);
        model->topologies = more;
        model->topology_count = slots;
    }
    if (!model->topologies[number].built) {
        pool_adopt(model->memory, holder);
        model->topologies[number] = (topology_slot){made, holder};
    }
    model_unlock(model);
}

static void build_missing(task *t, void *argument) {
    const request *r = argument;
    building b = {.model = r->parts.at->model};
    topology **made = TMP(t, topology *, r->parts.count);
    for (size_t i = 0; i < r->parts.count; i++)
        made[i] = *r->holds[i] ? NULL : list_drafts(t, &b, &r->parts.at[i]);
    parallel_for(t, b.jobs.count, build_draft, &b);

    for (size_t i = 0; i < r->parts.count; i++) {
        if (!made[i])
            continue;
        name_bodies(t, made[i]);
        pool_detach(made[i]->memory);
        take_hold(r->holds[i], made[i]);
        if (r->parts.at[i].is_whole)
            offer_to_model(t, (batten_model *)b.model, r->parts.at[i].number, made[i]);
    }
}

static bool has_gaps(const topology *of) {
    for (size_t i = 0; i < of->set_count; i++)
        if (of->sets[i].wider)
            return true;
    return false;
}

static const body_set *set_within(const body_set *set, double tolerance) {
    while (set->wider && set->wider->gap <= SEWN_SHARE * tolerance)
        set = set->wider;
    return set;
}

static part_bodies list_bodies(task *t, pool *holder, const topology *of, double tolerance) {
    size_t count = 0;
    for (size_t i = 0; i < of->set_count; i++)
        count += set_within(&of->sets[i], tolerance)->bodies.count;

    const body **list = allocate(t, holder, count, sizeof(const body *), false), **next = list;
    for (size_t i = 0; i < of->set_count; i++) {
        const body_list *own = &set_within(&of->sets[i], tolerance)->bodies;
        for (size_t k = 0; k < own->count; k++)
            *next++ = &own->at[k];
    }
    return (part_bodies){list, count, holder};
}

part_bodies *bodies_of_parts(task *t, pool *holder, part_list parts, double tolerance) {
    request r = {parts, TMP_RAW(t, topology **, parts.count)};
    part_bodies *all = TMP_RAW(t, part_bodies, parts.count);
    bool is_any_missing = false;
    for (size_t i = 0; i < parts.count; i++) {
        const part *p = &parts.at[i];
        all[i].memory = pool_child(t, holder);
        r.holds[i] = empty_hold(t, all[i].memory);
        model_lock(p->model);
        if (p->is_whole && p->number < p->model->topology_count && p->model->topologies[p->number].built)
            take_hold(r.holds[i], p->model->topologies[p->number].built);
        model_unlock(p->model);
        is_any_missing |= !*r.holds[i];
    }

    /* What the model keeps comes from its own allocator, which may not be the caller's. */
    if (is_any_missing) {
        const batten_hooks *own = &parts.at->model->hooks;
        const batten_hooks silent = {sizeof silent, own->user, .reallocate = own->reallocate};
        if (!task_run_on(t->threads, &silent, build_missing, &r, NULL, &t->error))
            fail_again(t);
    }

    for (size_t i = 0; i < parts.count; i++) {
        if (tolerance == 0 && has_gaps(*r.holds[i]))
            tolerance = default_tolerance(t, parts.at->model);
        all[i] = list_bodies(t, all[i].memory, *r.holds[i], tolerance);
    }
    release(t, r.holds);
    return all;
}

double default_tolerance(task *t, const batten_model *model) {
    box all = model_box(t, model, false);
    double tolerance = DEFAULT_SHARE * box_diagonal(&all);
    return model->wall > 0 ? least(tolerance, DEFAULT_SHARE_OF_WALL * model->wall) : tolerance;
}

batten_diagnostic place_in_body(const body *bd, size_t source) {
    batten_diagnostic place = place_of_face(bd->model, source);
    place.body = bd->name ? bd->name : place.body;
    return place;
}

batten_diagnostic place_of_body(const body *bd) {
    batten_diagnostic place = place_in_body(bd, bd->faces.at->source);
    const batten_body *as = declared_as(bd->model, bd->declared);
    return as && as->entity ? (batten_diagnostic){.part = place.part,
                                                  .body = place.body,
                                                  .file = as->file,
                                                  .line = as->line,
                                                  .entity = as->entity}
                            : place;
}

static void add_gap_finding(task *t, pool *in, finding_list *list, const body *bd) {
    const batten_body *as = declared_as(bd->model, bd->declared);
    bool is_open_solid = !bd->is_closed && as && as->type == BATTEN_BODY_SOLID;
    batten_diagnostic place = place_of_body(bd);
    place.distance = bd->closing_join;

    bool should_be_closed = is_open_solid || (!bd->is_closed && as && as->is_said_closed);
    size_t open_sides = 0;
    const side *first_open = NULL;
    for (const side *s = bd->sides.at; should_be_closed && s < bd->sides.at + bd->sides.count; s++) {
        open_sides += is_open_side(bd, s);
        first_open = !first_open && open_sides ? s : first_open;
    }
    if (bd->closing_join > 0)
        add_finding(t, in, list, is_open_solid ? FOUND_OPEN_SOLID : FOUND_GAP, place,
                    "it is open, by gaps between its faces; join=%g closes it", bd->closing_join);
    else if (first_open)
        add_finding(t, in, list, is_open_solid ? FOUND_OPEN_SOLID : FOUND_GAP,
                    place_in_body(bd, face_of(bd, first_open)->source),
                    "its %s is open: this face has no neighbour along an edge, and there are %zu such edges",
                    is_open_solid ? "solid" : "closed shell", open_sides);
}

void add_body_findings(task *t, pool *in, finding_list *list, const body *bd) {
    add_gap_finding(t, in, list, bd);

    for (const face *f = bd->faces.at; f < bd->faces.at + bd->faces.count; f++) {
        /* A model file's face may be several pieces, and has no flag to doubt. */
        bool is_from_cad_file = place_of_face(bd->model, f->source).entity;
        if (!is_from_cad_file)
            continue;

        if (f->is_in_pieces)
            add_finding(t, in, list, FOUND_FACE_IN_PIECES, place_in_body(bd, f->source),
                        "one of its loops lies outside the others, so it is meshed as several pieces");
        if (doubles_back(t, bd, f))
            add_finding(
                t, in, list, FOUND_DOUBTFUL_SENSE, place_in_body(bd, f->source),
                "it doubles back on its neighbours, so the file's sense may choose the wrong part of its surface");
    }
}
