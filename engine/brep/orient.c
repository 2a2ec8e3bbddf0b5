/* It is loops that are oriented. Two that share an edge must pass along it in opposite directions, whatever their
 * geometry. Only then are the loops of each face tied to each other, so a face that has next to no area, and no clear
 * direction, misleads none of its neighbours. */
#include "engine/brep/orient.h"
#include "engine/brep/integrate.h"
#include "engine/brep/loops.h"
#include "engine/brep/voids.h"

#include <string.h>

enum { FACES_AT_ONCE = 64 };

/* A hole of less than this share of its face is tied last. */
#define SLIGHT_HOLE 1e-4
/* A shell is as its model states it if this share of its faces are. */
#define AGREEMENT 0.9

/* Union-find in which each member knows whether it is turned against its parent. */
typedef struct {
    int parent;
    bool is_turned;
} tie;

typedef struct {
    body *draft;
    int *largest;    /* for each face, the first side of its largest loop */
    bool *is_slight; /* for the first side of each loop */
    tie *ties;       /* for each side; those of a loop hang on its first */
    shell_facts *facts;
    double *face_areas; /* in (u, v) */
    estimate *volumes;  /* for each face */
} orienting;

static tie root_of(tie *ties, int member) {
    bool is_turned = false;
    while (ties[member].parent != member) {
        const tie above = ties[ties[member].parent];
        ties[member] = (tie){above.parent, ties[member].is_turned != above.is_turned};
        is_turned ^= ties[member].is_turned;
        member = ties[member].parent;
    }
    return (tie){member, is_turned};
}

/* Nothing changes if they are tied already. The census of a mesh finds any contradiction that this leaves. */
static void tie_sides(tie *ties, int a, int b, bool are_opposed) {
    tie first = root_of(ties, a), second = root_of(ties, b);
    if (first.parent != second.parent)
        ties[MAX(first.parent, second.parent)] =
            (tie){MIN(first.parent, second.parent), (first.is_turned != second.is_turned) != are_opposed};
}

static size_t group_end(const body *bd, size_t group) {
    return MIN((group + 1) * FACES_AT_ONCE, bd->faces.count);
}

static void direct_loops(task *t, void *argument, size_t group) {
    const orienting *o = argument;
    face_loops loops = {0};
    for (size_t i = group * FACES_AT_ONCE; i < group_end(o->draft, group); i++) {
        face *f = &o->draft->faces.at[i];
        loops.count = 0;
        find_loop_directions(t, o->draft, f, &loops);
        o->largest[i] = loops.count ? loops.at->first_side : -1;

        o->face_areas[i] = 0;
        for (const face_loop *loop = loops.at; loop < loops.at + loops.count; loop++) {
            const side *s = &o->draft->sides.at[loop->first_side];
            o->face_areas[i] += s->on_left ? loop->area : -loop->area;
            o->is_slight[loop->first_side] = fabs(loop->area) < SLIGHT_HOLE * fabs(loops.at->area);
            do
                o->ties[s - o->draft->sides.at] = (tie){loop->first_side, false};
            while (!ends_loop(o->draft, s++));
        }
    }
}

static void tie_loops(const orienting *o) {
    const body *bd = o->draft;
    const side *sides = bd->sides.at;
    for (const edge *e = bd->edges.at; e < bd->edges.at + bd->edges.count; e++)
        if (e->uses == 2)
            tie_sides(o->ties, e->side, sides[e->side].next_use, !sides[sides[e->side].next_use].backwards);

    for (int slight = 0; slight < 2; slight++)
        for (const side *s = sides; s < sides + bd->sides.count; s++) {
            int largest = o->largest[s->face];
            if (ends_loop(bd, s) && s->next != largest && o->is_slight[s->next] == slight)
                tie_sides(o->ties, largest, s->next, sides[largest].on_left != s->on_left);
        }
}

/* Numbers the shells, and turns each face as its shell's lowest loop says. */
static void turn_faces(task *t, orienting *o) {
    body *bd = o->draft;
    int *shell_at = memset(TMP_RAW(t, int, bd->sides.count), -1, bd->sides.count * sizeof(int));
    bd->shells = (__typeof__(bd->shells)){0};
    o->facts = TMP(t, shell_facts, bd->faces.count);

    for (face *f = bd->faces.at; f < bd->faces.at + bd->faces.count; f++) {
        int largest = o->largest[f - bd->faces.at], alone = -1;
        tie root = largest < 0 ? (tie){0} : root_of(o->ties, largest);
        int *number = largest < 0 ? &alone : &shell_at[root.parent];
        if (*number < 0) {
            *number = (int)bd->shells.count;
            o->facts[*number].first_face = (int)(f - bd->faces.at);
            PUSH(t, bd->shells, {.around = -1});
        }
        f->shell = *number;

        bool flip = largest < 0 ? f->flip : bd->sides.at[largest].on_left == root.is_turned;
        shell_facts *own = &o->facts[f->shell];
        own->faces += !f->cap;
        own->as_stated += !f->cap && flip == f->flip;
        own->keeps_first |= own->first_face == f - bd->faces.at && flip == f->flip;
        own->has_outside |= !face_is_inside(model_face(bd->model, f->source));
        f->flip = flip;
    }

    for (int i = 0; i < (int)bd->sides.count; i++) {
        side *s = &bd->sides.at[i];
        s->on_left = root_of(o->ties, i).is_turned == face_of(bd, s)->flip;
        bd->shells.at[face_of(bd, s)->shell].is_open |= is_open_side(bd, s);
    }
}

/* Where more than two faces meet at an edge, a shell is closed only if as many of its own pass one way as the other. */
static void check_branches(task *t, body *bd) {
    int *balances = NULL; /* for each shell */
    for (const edge *e = bd->edges.at; e < bd->edges.at + bd->edges.count; e++) {
        if (e->uses <= 2)
            continue;
        balances = balances ? balances : TMP(t, int, bd->shells.count);
        for (const side *s = first_use(bd, e); s; s = next_use(bd, s))
            balances[face_of(bd, s)->shell] += runs_forward(bd, s) != s->backwards ? 1 : -1;
        for (const side *s = first_use(bd, e); s; s = next_use(bd, s)) {
            int own = face_of(bd, s)->shell;
            bd->shells.at[own].is_open |= balances[own] != 0;
            balances[own] = 0;
        }
    }
}

static void weigh_faces(task *t, void *argument, size_t group) {
    const orienting *o = argument;
    const body *bd = o->draft;
    for (size_t i = group * FACES_AT_ONCE; i < group_end(bd, group); i++) {
        const face *f = &bd->faces.at[i];
        const shell_facts *facts = &o->facts[f->shell];
        if (bd->shells.at[f->shell].is_open)
            o->volumes[i] = (estimate){0};
        else if (facts->needs_precision)
            o->volumes[i] = (estimate){integrate_face(t, bd, f).solid.mass, 0, 0};
        else if (f->kind == PLANE && !f->cap)
            o->volumes[i] = estimate_flat_face(bd, f, o->face_areas[i]);
        else
            o->volumes[i] = estimate_face(t, bd, f);
    }
}

/* Returns whether the sign of any shell's volume is in doubt. It is not if a rough one agrees with the model. */
static bool weigh_shells(task *t, orienting *o) {
    const body *bd = o->draft;
    parallel_for(t, (bd->faces.count + FACES_AT_ONCE - 1) / FACES_AT_ONCE, weigh_faces, o);
    estimate *sums = TMP(t, estimate, bd->shells.count);
    for (size_t i = 0; i < bd->faces.count; i++) {
        sums[bd->faces.at[i].shell].value += o->volumes[i].value;
        sums[bd->faces.at[i].shell].error += o->volumes[i].error;
    }

    bool is_any_doubtful = false;
    for (size_t i = 0; i < bd->shells.count; i++) {
        shell_facts *own = &o->facts[i];
        own->volume = sums[i].value;
        double stated_outward = (double)(own->volume > 0 ? own->as_stated : own->faces - own->as_stated);
        bool is_confirmed = own->is_from_file && stated_outward >= AGREEMENT * (double)own->faces;
        own->needs_precision = fabs(own->volume) < sums[i].error && !is_confirmed;
        own->is_stated_inward = stated_outward <= (1 - AGREEMENT) * (double)own->faces;
        is_any_doubtful |= own->needs_precision;
    }
    return is_any_doubtful;
}

static bool must_turn(const shell *own, const shell_facts *facts) {
    if (!own->is_open && facts->volume != 0)
        return (facts->volume < 0) == (own->around < 0);
    bool has_majority = facts->is_from_file && 2 * facts->as_stated != facts->faces;
    return has_majority ? 2 * facts->as_stated < facts->faces : !facts->keeps_first;
}

void orient_shells(task *t, body *draft) {
    size_t mark = scratch_mark(t), faces = draft->faces.count;
    orienting o = {draft,
                   .largest = TMP_RAW(t, int, faces),
                   .is_slight = TMP_RAW(t, bool, draft->sides.count),
                   .ties = TMP_RAW(t, tie, draft->sides.count),
                   .face_areas = TMP_RAW(t, double, faces),
                   .volumes = TMP_RAW(t, estimate, faces)};
    parallel_for(t, (faces + FACES_AT_ONCE - 1) / FACES_AT_ONCE, direct_loops, &o);
    tie_loops(&o);
    turn_faces(t, &o);
    check_branches(t, draft);

    for (size_t i = 0; i < draft->shells.count; i++) {
        const item *first = model_face(draft->model, draft->faces.at[o.facts[i].first_face].source);
        o.facts[i].is_from_file = face_body(first) && first->as.surface.entity;
    }
    if (weigh_shells(t, &o))
        weigh_shells(t, &o);
    find_voids(t, draft, o.facts);

    for (face *f = draft->faces.at; f < draft->faces.at + faces; f++)
        f->flip ^= must_turn(&draft->shells.at[f->shell], &o.facts[f->shell]);
    scratch_release(t, mark);
}
