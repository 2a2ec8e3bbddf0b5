/* Orientation spreads from face to face. The sign of a closed shell's volume then tells whether it faces outward. */
#include "engine/plan/finish/orient.h"

typedef struct {
    bool open, turned_any;
    bool has_outside; /* not all of its surfaces are marked as inside */
    double volume;    /* six times it */
    vecf low, high;
} shell;

typedef struct {
    const shape *shape;
    const filled_face *filled;
    orientation *faces;
    LIST(shell) shells;
    int_list reached[2]; /* faces to spread from: unreliable and reliable ones */
    double *volumes;
} orienting;

/* Whether the face's triangles pass along this side in the direction of its edge. */
static bool runs_with_edge(const orienting *o, const side *s) {
    bool on_left = o->filled[s->face].on_left[s - sides_of(o->shape, face_of(o->shape, s))];
    return (on_left != s->backwards) != o->faces[s->face].flip;
}

/* Which way a face looks that is tangled, or has next to no area, says little about its neighbours. */
static bool is_reliable(const orienting *o, int index) {
    return o->filled[index].triangle_count && !o->filled[index].has_slivers && !o->filled[index].is_tangled;
}

static void spread_from(task *t, orienting *o, int first) {
    const shape *sh = o->shape;
    shell own = {.low = o->filled[first].low, .high = o->filled[first].high};
    o->faces[first].shell = (int)o->shells.count;
    PUSH_TMP(t, o->reached[true], first);
    while (o->reached[true].count || o->reached[false].count) {
        int_list *stack = &o->reached[o->reached[true].count > 0];
        int index = stack->at[--stack->count];
        const face *f = &sh->faces.at[index];
        own.has_outside = own.has_outside || !face_is_inside(model_face(sh->part.model, f->source));
        own.low = min4(own.low, o->filled[index].low);
        own.high = max4(own.high, o->filled[index].high);

        for (const side *s = sides_of(sh, f); s < sides_of(sh, f) + f->side_count; s++) {
            const edge *e = edge_of(sh, s);
            const side *other = other_use(sh, s);
            own.open = own.open || (e->uses == 1 && !e->pole);
            if (e->uses != 2 || o->faces[other->face].shell >= 0)
                continue;
            bool turn = runs_with_edge(o, s) == runs_with_edge(o, other), reliable = is_reliable(o, other->face);
            o->faces[other->face] = (orientation){o->faces[other->face].flip != turn, .shell = (int)o->shells.count};
            own.turned_any = own.turned_any || (turn && reliable);
            PUSH_TMP(t, o->reached[reliable], other->face);
        }
    }
    PUSH_TMP(t, o->shells, own);
}

/* Where more than two faces meet at an edge, a shell is closed only if as many of its own pass one way as the other. */
static void check_branches(task *t, orienting *o) {
    const shape *sh = o->shape;
    int *balances = NULL; /* for each shell */
    for (const edge *e = sh->edges.at; e < sh->edges.at + sh->edges.count; e++) {
        if (e->uses <= 2)
            continue;
        balances = balances ? balances : TMP(t, int, o->shells.count);
        for (const side *s = first_use(sh, e); s; s = next_use(sh, s))
            balances[o->faces[s->face].shell] += runs_with_edge(o, s) ? 1 : -1;
        for (const side *s = first_use(sh, e); s; s = next_use(sh, s)) {
            int own = o->faces[s->face].shell;
            o->shells.at[own].open |= balances[own] != 0;
            balances[own] = 0;
        }
    }
}

/* Six times the volume between a block and a point, by Gauss's rule on a few panels. */
static double block_volume(const face *f, const grid_block *b, const vec *origin) {
    static const double gauss[2] = {0.42265, 0.57735}; /* in a pair of steps, from the start of each */
    rect r = {{b->along[U].first, b->along[V].first}, {b->along[U].last, b->along[V].last}};
    int points[2] = {2 * MIN(1 + b->along[U].count / 6, 12), 2 * MIN(1 + b->along[V].count / 6, 12)};
    double sum = 0;
    for (int i = 0; i < points[U]; i++)
        for (int j = 0; j < points[V]; j++) {
            uv p = rect_point(&r, (i + gauss[i % 2]) / points[U], (j + gauss[j % 2]) / points[V]);
            tangents at = surface_tangents(f->surface, NULL, p);
            sum += dot(at.point - *origin, cross(at.by[U], at.by[V]));
        }
    return 2 * sum * (r.high[U] - r.low[U]) * (r.high[V] - r.low[V]) / (points[U] * points[V]);
}

static void weigh_face(task *t, void *argument, size_t index) {
    (void)t;
    const orienting *o = argument;
    const filled_face *own = &o->filled[index];
    bool is_open = o->shells.at[o->faces[index].shell].open;
    double sum = is_open ? 0 : own->volume;
    for (size_t k = 0; k < own->block_count && !is_open; k++)
        sum += block_volume(&o->shape->faces.at[index], &own->blocks[k], &o->shape->accuracy.center);
    o->volumes[index] = o->faces[index].flip ? -sum : sum;
}

/* A cavity is a shell that is marked as inside, or one that the model turns wholly inward within one that it turns
 * outward. Returns the smallest shell that it lies in, or -1 if it is no cavity. */
static int shell_around(const orienting *o, const shell *own) {
    bool is_marked = !own->has_outside, is_turned_inward = own->volume < 0 && !own->turned_any;
    int around = -1;
    for (int i = 0; i < (int)o->shells.count && !own->open && (is_marked || is_turned_inward); i++) {
        const shell *outer = &o->shells.at[i];
        vecf room = min4(own->low - outer->low, outer->high - own->high);
        bool is_larger = (is_marked ? fabs(outer->volume) : outer->volume) > fabs(own->volume);
        /* The boxes miss what bulges between the faces' own vertices, which may be more than a wall is thick. */
        float slack = is_marked ? normf(outer->high - outer->low) / 2 : 0;
        bool encloses = !outer->open && outer->has_outside && leastf(leastf(room[0], room[1]), room[2]) > -slack;
        if (is_larger && encloses && (around < 0 || fabs(outer->volume) < fabs(o->shells.at[around].volume)))
            around = i;
    }
    return around;
}

orientation *orient_faces(task *t, const shape *sh, const filled_face *filled) {
    enum { BLOCKS_WORTH_SHARING = 64 };
    size_t mark = scratch_mark(t), count = sh->faces.count, blocks = 0;
    orienting o = {sh, filled, .faces = NEW_RAW(t, orientation, count), .volumes = TMP_RAW(t, double, count)};
    for (size_t i = 0; i < count; i++) {
        o.faces[i] = (orientation){sh->faces.at[i].flip, .shell = -1};
        blocks += filled[i].block_count;
    }
    for (int any_face = 0; any_face < 2; any_face++)
        for (int i = 0; i < (int)count; i++)
            if (o.faces[i].shell < 0 && (any_face || is_reliable(&o, i)))
                spread_from(t, &o, i);
    check_branches(t, &o);

    parallel_if(t, blocks > BLOCKS_WORTH_SHARING, count, weigh_face, &o);
    for (size_t i = 0; i < count; i++)
        o.shells.at[o.faces[i].shell].volume += o.volumes[i];

    int *around = TMP_RAW(t, int, o.shells.count);
    for (size_t i = 0; i < o.shells.count; i++)
        around[i] = shell_around(&o, &o.shells.at[i]);
    for (orientation *f = o.faces; f < o.faces + count; f++) {
        const shell *own = &o.shells.at[f->shell];
        f->is_open = own->open;
        f->around = around[f->shell];
        f->flip ^= f->around < 0 ? own->volume < 0 : own->volume > 0;
    }
    scratch_release(t, mark);
    return o.faces;
}
