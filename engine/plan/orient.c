/* Turning neighbours alike, and closed shells outward. An open shell faces as its first surface does. */
#include "engine/plan/shape.h"

typedef struct {
    int first; /* face */
    bool open, turned_any;
    double volume; /* six times it */
    box box;
} shell;

static bool is_paired(const shape *sh, const edge *e) {
    const side *first = &sh->sides.at[e->side];
    return e->uses == 2 && !sh->faces.at[first->face].failure &&
           !sh->faces.at[sh->sides.at[first->next_use].face].failure;
}

/* Whether the face's triangles pass along this side in the direction of its edge. */
static bool runs_with_edge(const shape *sh, const side *s) {
    return (s->face_on_left != s->backwards) != sh->faces.at[s->face].mesh.flip;
}

static void spread(task *t, shape *sh, int *shell_of, shell *own, int number) {
    LIST(int) stack = {0};
    PUSH_TMP(t, stack, own->first);
    shell_of[own->first] = number;
    while (stack.count) {
        const face *f = &sh->faces.at[stack.at[--stack.count]];
        for (const side *s = sides_of(sh, f); s < sides_of(sh, f) + f->side_count; s++) {
            const edge *e = edge_of(sh, s);
            own->open = own->open || (!e->pole && e->uses <= 2 && !is_paired(sh, e));
            if (!is_paired(sh, e))
                continue;
            const side *other = other_use(sh, s);
            if (shell_of[other->face])
                continue;
            bool turn = runs_with_edge(sh, s) == runs_with_edge(sh, other);
            sh->faces.at[other->face].mesh.flip ^= turn;
            own->turned_any = own->turned_any || turn;
            shell_of[other->face] = number;
            PUSH_TMP(t, stack, other->face);
        }
    }
    release(t, stack.at);
}

/* Six times the volume under a block, by Gauss's rule on a few panels. */
static double block_volume(const face *f, const grid_block *b, vec origin) {
    rect r = {{b->along[U].first, b->along[V].first}, {b->along[U].last, b->along[V].last}};
    int points[2] = {2 * MIN(1 + b->along[U].count / 6, 12), 2 * MIN(1 + b->along[V].count / 6, 12)};
    double sum = 0;
    for (int i = 0; i < points[U]; i++)
        for (int j = 0; j < points[V]; j++) {
            uv p = rect_point(&r, (i + (i % 2 ? 0.57735 : 0.42265)) / points[U],
                              (j + (j % 2 ? 0.57735 : 0.42265)) / points[V]);
            tangents at = surface_tangents(f->mesh.surface, NULL, p);
            sum += dot(at.point - origin, cross(at.by[U], at.by[V]));
        }
    return 2 * sum * (r.high[U] - r.low[U]) * (r.high[V] - r.low[V]) / (points[U] * points[V]);
}

typedef struct {
    const shape *shape;
    const shell *shells;
    const int *shell_of;
    double *volumes;
} weighing;

static void weigh_face(task *t, void *argument, size_t index) {
    (void)t;
    const weighing *w = argument;
    const face *f = &w->shape->faces.at[index];
    double sum = f->volume;
    for (size_t k = 0; k < f->mesh.block_count && !w->shells[w->shell_of[index] - 1].open; k++)
        sum += !f->mesh.blocks[k].along[U].count ? 0 : block_volume(f, &f->mesh.blocks[k], w->shape->center);
    w->volumes[index] = w->shells[w->shell_of[index] - 1].open ? 0 : f->mesh.flip ? -sum : sum;
}

/* A shell that the model turns wholly inward, within one that it turns outward, is a cavity. */
static bool is_cavity(const shell *own, const shell *shells, size_t count) {
    for (size_t i = 0; i < count && !own->turned_any; i++) {
        vec low = own->box.low - shells[i].box.low, high = shells[i].box.high - own->box.high;
        if (!shells[i].open && shells[i].volume > -own->volume && least(least(low[0], low[1]), low[2]) > 0 &&
            least(least(high[0], high[1]), high[2]) > 0)
            return true;
    }
    return false;
}

void orient_faces(task *t, shape *sh) {
    size_t mark = scratch_mark(t), count = sh->faces.count;
    int *shell_of = TMP(t, int, count);
    LIST(shell) shells = {0};
    for (size_t i = 0; i < count; i++)
        if (!shell_of[i]) {
            PUSH_TMP(t, shells, {.first = (int)i, .open = sh->faces.at[i].failure != NULL, .box = EMPTY_BOX});
            spread(t, sh, shell_of, &shells.at[shells.count - 1], (int)shells.count);
        }
    weighing w = {sh, shells.at, shell_of, TMP(t, double, count)};
    parallel_for(t, count, weigh_face, &w);
    for (size_t i = 0; i < count; i++) {
        shell *own = &shells.at[shell_of[i] - 1];
        own->volume += w.volumes[i];
        if (!sh->faces.at[i].failure) {
            box_add(&own->box, sh->faces.at[i].box.low);
            box_add(&own->box, sh->faces.at[i].box.high);
        }
    }
    bool *turn = TMP(t, bool, shells.count);
    for (size_t i = 0; i < shells.count; i++)
        turn[i] = shells.at[i].volume < 0 && !is_cavity(&shells.at[i], shells.at, shells.count);
    for (size_t i = 0; i < count; i++)
        sh->faces.at[i].mesh.flip ^= turn[shell_of[i] - 1];
    scratch_release(t, mark);
}
