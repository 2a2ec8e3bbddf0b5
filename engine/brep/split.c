#include "engine/brep/split.h"
#include "base/hash.h"
#include "engine/brep/integrate.h"

static const item *item_of(const body *bd, const face *f) {
    return model_face(bd->model, f->source);
}

static bool is_declared_solid(const body *bd) {
    const batten_body *as = declared_as(bd->model, face_body(item_of(bd, bd->faces.at)));
    return as && as->type == BATTEN_BODY_SOLID;
}

/* Sets of shells. Scratch. */
static int *group_shells(task *t, const body *draft) {
    int count = (int)draft->shells.count, *sets = TMP_RAW(t, int, count);
    for (int i = 0; i < count; i++)
        sets[i] = is_declared_solid(draft) ? 0 : i;
    for (int i = 0; i < count; i++)
        if (draft->shells.at[i].around >= 0)
            set_join(sets, i, draft->shells.at[i].around);

    /* An edge belongs to one body, however many shells branch from it. */
    for (const side *s = draft->sides.at; s < draft->sides.at + draft->sides.count; s++)
        if (edge_of(draft, s)->uses > 2)
            set_join(sets, face_of(draft, s)->shell, face_of(draft, other_use(draft, s))->shell);

    hash_table open_shells = hash_make(t, (size_t)count); /* the first of each declared body */
    for (int i = 0, next_shell = 0; i < (int)draft->faces.count; i++) {
        const face *f = &draft->faces.at[i];
        bool is_first_face = f->shell == next_shell;
        next_shell += is_first_face;
        if (!is_first_face || !draft->shells.at[f->shell].is_open)
            continue;
        int *first = hash_entry(&open_shells, face_body(item_of(draft, f)));
        *first = *first < 0 ? f->shell : *first;
        set_join(sets, f->shell, *first);
    }
    return sets;
}

/* Where each item of the draft goes in its body. */
typedef struct {
    int *bodies; /* for each shell */
    int *shells, *faces, *sides, *edges;
} renumbering;

static body *body_with(const body_list *bodies, const renumbering *n, const face *f) {
    return &bodies->at[n->bodies[f->shell]];
}

static void count_items(const body *draft, const body_list *bodies, const renumbering *n) {
    for (size_t i = 0; i < draft->shells.count; i++)
        n->shells[i] = (int)bodies->at[n->bodies[i]].shells.count++;
    for (size_t i = 0; i < draft->faces.count; i++)
        n->faces[i] = (int)body_with(bodies, n, &draft->faces.at[i])->faces.count++;
    for (size_t i = 0; i < draft->sides.count; i++)
        n->sides[i] = (int)body_with(bodies, n, face_of(draft, &draft->sides.at[i]))->sides.count++;
    for (size_t i = 0; i < draft->edges.count; i++)
        n->edges[i] = (int)body_with(bodies, n, face_of(draft, first_use(draft, &draft->edges.at[i])))->edges.count++;
}

static void copy_items(const body *draft, const body_list *bodies, const renumbering *n) {
    for (size_t i = 0; i < draft->shells.count; i++) {
        shell own = draft->shells.at[i];
        own.around = own.around < 0 ? -1 : n->shells[own.around];
        bodies->at[n->bodies[i]].shells.at[n->shells[i]] = own;
    }

    for (size_t i = 0; i < draft->faces.count; i++) {
        face own = draft->faces.at[i];
        body *to = body_with(bodies, n, &own);
        bool follows_own_kin = i && body_with(bodies, n, &draft->faces.at[i - 1]) == to;
        own.start = follows_own_kin ? own.start : STARTS_FACE;
        own.shell = n->shells[own.shell];
        own.first_side = own.side_count ? n->sides[own.first_side] : 0;
        to->faces.at[n->faces[i]] = own;
    }

    for (size_t i = 0; i < draft->sides.count; i++) {
        side own = draft->sides.at[i];
        body *to = body_with(bodies, n, face_of(draft, &own));
        if (!own.use) {
            to->edges.at[n->edges[own.edge]] = draft->edges.at[own.edge];
            to->edges.at[n->edges[own.edge]].side = n->sides[i];
        }
        own.face = n->faces[own.face];
        own.edge = n->edges[own.edge];
        own.next = n->sides[own.next];
        own.corner = n->sides[own.corner];
        own.next_use = own.next_use < 0 ? -1 : n->sides[own.next_use];
        to->sides.at[n->sides[i]] = own;
    }
}

static void share_out(task *t, const body *draft, const body_list *bodies, renumbering *n) {
    n->shells = TMP_RAW(t, int, draft->shells.count);
    n->faces = TMP_RAW(t, int, draft->faces.count);
    n->sides = TMP_RAW(t, int, draft->sides.count);
    n->edges = TMP_RAW(t, int, draft->edges.count);
    count_items(draft, bodies, n);

    /* One allocation of each kind serves them all. */
    shell *shells = NEW_RAW(t, shell, draft->shells.count);
    face *faces = NEW_RAW(t, face, draft->faces.count);
    side *sides = NEW_RAW(t, side, draft->sides.count);
    edge *edges = NEW_RAW(t, edge, draft->edges.count);
    for (body *bd = bodies->at; bd < bodies->at + bodies->count; bd++) {
        bd->shells.at = shells, shells += bd->shells.count;
        bd->faces.at = faces, faces += bd->faces.count;
        bd->sides.at = sides, sides += bd->sides.count;
        bd->edges.at = edges, edges += bd->edges.count;
    }
    copy_items(draft, bodies, n);
}

static bool is_same_name(const char *a, const char *b) {
    return a && b && !strcmp(a, b);
}

static const char *name_from(const body *bd, const item *it) {
    return face_body(it) ? declared_as(bd->model, face_body(it))->name : face_name(it);
}

/* It has the name of what declares all of its faces. Where no file does, it has the name that they share. */
static void describe_body(body *bd) {
    const item *first = item_of(bd, bd->faces.at);
    bd->declared = face_body(first);
    const char *shared_name = name_from(bd, first);
    for (const face *f = bd->faces.at; f < bd->faces.at + bd->faces.count; f++) {
        const item *it = item_of(bd, f);
        const char *name = name_from(bd, it);
        bd->declared = face_body(it) == bd->declared ? bd->declared : 0;
        if (name != shared_name && !is_same_name(name, shared_name) && (face_body(it) || !face_is_inside(it)))
            shared_name = NULL;
    }
    bd->name = shared_name;

    bd->is_closed = true;
    for (const side *s = bd->sides.at; s < bd->sides.at + bd->sides.count; s++)
        bd->is_closed = bd->is_closed && !is_open_side(bd, s);
}

body_list split_draft(task *t, const body *draft, const double *closing_joins) {
    size_t mark = scratch_mark(t);
    int *sets = group_shells(t, draft);
    renumbering n = {.bodies = TMP_RAW(t, int, draft->shells.count)};
    body_list bodies = {0};
    for (int i = 0; i < (int)draft->shells.count; i++)
        n.bodies[i] = set_find(sets, i) == i ? (int)bodies.count++ : n.bodies[set_find(sets, i)];

    bodies.at = NEW_RAW(t, body, bodies.count);
    for (size_t i = 0; i < bodies.count; i++)
        bodies.at[i] = bodies.count == 1
                           ? *draft
                           : (body){draft->model, draft->extent, draft->join, .precision = draft->precision};
    if (bodies.count > 1)
        share_out(t, draft, &bodies, &n);

    remembered_integrals *memos = NEW(t, remembered_integrals, bodies.count);
    for (size_t i = 0; i < bodies.count; i++) {
        bodies.at[i].integrals = &memos[i];
        describe_body(&bodies.at[i]);
    }
    for (size_t i = 0; closing_joins && i < draft->shells.count; i++)
        bodies.at[n.bodies[i]].closing_join = most(bodies.at[n.bodies[i]].closing_join, closing_joins[i]);
    scratch_release(t, mark);
    return bodies;
}
