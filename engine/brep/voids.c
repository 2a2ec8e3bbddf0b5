/* Boxes tell which shells may lie in which. The solid angle that a shell fills, seen from a point, tells for sure. */
#include "engine/brep/voids.h"
#include "engine/brep/facets.h"
#include "engine/brep/side.h"
#include "geom/box_tree.h"

enum { STRIP_QUADS = 24, PROBES = 5 };

/* As shares of a shell's diagonal: how far its faces may bulge beyond its samples. A wall may be thinner than that. */
#define BULGE 0.15
#define BULGE_ROUND_LINING 0.5

typedef struct {
    const body *draft;
    const shell_facts *facts;
    int *next_face; /* in the same shell, or -1 */
    box *boxes;
} nesting;

/* By van Oosterom and Strackee's formula. The corners are measured from the eye. */
static double solid_angle(const vec corners[3]) {
    vec a = corners[0], b = corners[1], c = corners[2];
    double lengths[3] = {norm(a), norm(b), norm(c)};
    double below =
        lengths[0] * lengths[1] * lengths[2] + dot(a, b) * lengths[2] + dot(b, c) * lengths[0] + dot(c, a) * lengths[1];
    return 2 * atan2(dot(a, cross(b, c)), below);
}

/* That of the strip from the face's left border to a step of its boundary. The strips of a face add up to it. */
static double strip_angle(const face *f, const uv step[2], const vec *eye) {
    bool is_leftmost = most(step[0].at[U], step[1].at[U]) <= f->within.low[U];
    if (is_leftmost || fabs(step[0].at[V] - step[1].at[V]) < 1e-9)
        return 0;

    vec before[2] = {0};
    double sum = 0;
    for (int k = 0, quads = f->kind <= CONE ? 1 : STRIP_QUADS; k <= quads; k++) {
        vec own[2];
        for (int end = 0; end < 2; end++)
            own[end] =
                face_at(f, (uv){{mix(f->within.low[U], step[end].at[U], (double)k / quads), step[end].at[V]}}) - *eye;
        if (k)
            sum += solid_angle((vec[]){before[0], own[0], own[1]}) + solid_angle((vec[]){before[0], own[1], before[1]});
        before[0] = own[0], before[1] = own[1];
    }
    return sum;
}

static double face_angle(task *t, const body *bd, const face *f, const vec *eye) {
    enum { STEPS_IN_PIECE = 12 };
    double sum = 0;
    for (size_t i = 0; f->facets && i < f->facets->triangle_count; i++) {
        vec corners[3];
        for (size_t k = 0; k < 3; k++)
            corners[k] = facet_point(f->facets, i, k) - *eye;
        sum += solid_angle(corners);
    }

    for (const side *s = sides_of(bd, f); !f->facets && s < sides_of(bd, f) + f->side_count; s++) {
        number_list probes = side_probes(t, bd, s, f->kind == PLANE && !s->curve ? 1 : STEPS_IN_PIECE);
        for (size_t k = 1; k < probes.count; k++) {
            double own = strip_angle(f, (uv[]){side_uv(bd, s, probes.at[k - 1]), side_uv(bd, s, probes.at[k])}, eye);
            sum += s->on_left ? own : -own;
        }
        release(t, probes.at);
    }
    return f->flip ? -sum : sum;
}

/* A point of a face: on one of its sides, unless it has none. */
static vec point_of_face(const body *bd, const face *f, size_t number) {
    if (!f->side_count)
        return facet_point(f->facets, number * 7919 % f->facets->triangle_count, 0);
    return side_point(bd, sides_of(bd, f) + number % (size_t)f->side_count, 0.37);
}

typedef struct {
    const body *body;
    int_list faces;
    double *angles;
    const vec *eye;
} viewing;

static void view_face(task *t, void *argument, size_t index) {
    const viewing *v = argument;
    v->angles[index] = face_angle(t, v->body, &v->body->faces.at[v->faces.at[index]], v->eye);
}

/* A void may touch the shell round it, and a body that overlaps another is partly in it. So one probe may be outside.
 */
static bool lies_within_shell(task *t, const nesting *n, int inner, int outer) {
    const body *bd = n->draft;
    size_t mark = scratch_mark(t);
    viewing v = {.body = bd};
    for (int own = n->facts[outer].first_face; own >= 0; own = n->next_face[own])
        PUSH_TMP(t, v.faces, own);
    v.angles = TMP_RAW(t, double, v.faces.count);

    int outside = 0, index = n->facts[inner].first_face;
    for (size_t k = 0; k < PROBES && outside < 2; k++) {
        vec eye = point_of_face(bd, &bd->faces.at[index], k);
        v.eye = &eye;
        parallel_for(t, v.faces.count, view_face, &v);
        double angle = 0;
        for (size_t i = 0; i < v.faces.count; i++)
            angle += v.angles[i];
        outside += fabs(angle) < 3 * M_PI;

        for (size_t steps = 1 + n->facts[inner].faces / PROBES; steps--;)
            index = n->next_face[index] < 0 ? n->facts[inner].first_face : n->next_face[index];
    }
    scratch_release(t, mark);
    return outside < 2;
}

/* The body that a file declares a shell to be in, or 0. */
static size_t declaration_of(const nesting *n, int shell_index) {
    const body *bd = n->draft;
    size_t declared = face_body(model_face(bd->model, bd->faces.at[n->facts[shell_index].first_face].source));
    const batten_body *as = declared_as(bd->model, declared);
    return as && (as->entity || as->type == BATTEN_BODY_SOLID) ? declared : 0;
}

static bool may_be_void(const nesting *n, int index) {
    const shell_facts *own = &n->facts[index];
    return !n->draft->shells.at[index].is_open &&
           (!own->has_outside || own->is_stated_inward || declaration_of(n, index));
}

static bool encloses(task *t, const nesting *n, int outer, int inner) {
    const shell_facts *host = &n->facts[outer], *own = &n->facts[inner];
    if (n->draft->shells.at[outer].is_open || fabs(host->volume) <= fabs(own->volume))
        return false;

    /* Some files list a solid's outer shell among its voids, so only the geometry counts if the host is a lining. */
    bool is_lining = !own->has_outside && host->has_outside;
    box room = box_widened(n->boxes[outer], (is_lining ? BULGE_ROUND_LINING : BULGE) * box_diagonal(&n->boxes[outer]));
    bool is_declared_with = declaration_of(n, inner) && declaration_of(n, inner) == declaration_of(n, outer);
    bool is_turned_against = own->is_stated_inward && !host->is_stated_inward;
    if (!box_holds(&room, &n->boxes[inner]) || !(is_lining || is_declared_with || is_turned_against))
        return false;
    return is_lining || lies_within_shell(t, n, inner, outer);
}

static void survey_shells(task *t, nesting *n) {
    const body *bd = n->draft;
    int *latest = TMP_RAW(t, int, bd->shells.count);
    n->next_face = TMP_RAW(t, int, bd->faces.count);
    n->boxes = TMP_RAW(t, box, bd->shells.count);
    for (size_t i = 0; i < bd->shells.count; i++) {
        latest[i] = -1;
        n->boxes[i] = EMPTY_BOX;
    }

    for (int i = (int)bd->faces.count; i--;) {
        const face *f = &bd->faces.at[i];
        box *own = &n->boxes[f->shell];
        n->next_face[i] = latest[f->shell];
        latest[f->shell] = i;
        for (const side *s = sides_of(bd, f); s < sides_of(bd, f) + f->side_count; s++)
            box_add(own, s->points[0]);
        for (int k = 0; k < 25 && f->kind != PLANE && !f->facets; k++)
            box_add(own, face_at(f, rect_point(&f->within, k % 5 / 4.0, floor(k / 5.0) / 4)));
        for (size_t k = 0; f->facets && k < f->facets->triangle_count; k++)
            box_add(own, facet_point(f->facets, k, 0));
    }
}

void find_voids(task *t, body *draft, const shell_facts *facts) {
    nesting n = {draft, facts, NULL, NULL};
    int count = (int)draft->shells.count, candidates = 0;
    for (int i = 0; i < count; i++)
        candidates += may_be_void(&n, i);
    if (count < 2 || !candidates)
        return;

    survey_shells(t, &n);
    box *rooms = TMP_RAW(t, box, count);
    for (int i = 0; i < count; i++)
        rooms[i] = box_widened(n.boxes[i], BULGE_ROUND_LINING * box_diagonal(&n.boxes[i]));
    box_tree tree = box_tree_make(t, rooms, (size_t)count);

    /* Each is in the smallest shell that encloses it. */
    int_list near = {0};
    shell *shells = draft->shells.at;
    for (int i = 0; i < count; i++) {
        if (!may_be_void(&n, i))
            continue;
        box_tree_find(t, &tree, &(box){n.boxes[i].low, n.boxes[i].low}, &near);
        for (const int *k = near.at; k < near.at + near.count; k++) {
            bool is_smaller = shells[i].around < 0 || fabs(facts[*k].volume) < fabs(facts[shells[i].around].volume);
            if (is_smaller && encloses(t, &n, *k, i))
                shells[i].around = *k;
        }
    }

    /* What lies in a void is solid again. */
    bool *is_island = TMP(t, bool, count);
    for (int i = 0; i < count; i++)
        for (int k = shells[i].around; k >= 0 && shells[k].around >= 0; k = shells[k].around)
            is_island[i] ^= true;
    for (int i = 0; i < count; i++)
        shells[i].around = is_island[i] ? -1 : shells[i].around;
}
