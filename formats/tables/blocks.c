#include "formats/tables/blocks.h"
#include "base/platform/sort.h"

#include <stdio.h>
#include <stdlib.h>

#define CREASE_TURN (60 * RADIANS)

/* A point on a block's border, and whether the block is cut along the line of points that ends there. */
typedef struct {
    double key;
    vec point;
    bool *cut;
} border_point;

typedef LIST(border_point) border_points;

/* Point i along a direction, and j across it. */
static vec point_of(const grid_block *b, int along, size_t i, size_t j) {
    return along ? b->points[i * b->count[0] + j] : b->points[j * b->count[0] + i];
}

static double turn_in(const grid_block *b, int along, size_t i, size_t j) {
    if (!i || i + 1 >= b->count[along])
        return 0;
    vec p = point_of(b, along, i, j);
    return angle_between(p - point_of(b, along, i - 1, j), point_of(b, along, i + 1, j) - p);
}

/* A coarse grid turns sharply all along. At a crease, most points turn far more than those beside them. */
static bool is_crease(const grid_block *b, int along, size_t i) {
    size_t sharp = 0;
    for (size_t j = 0; j < b->count[!along]; j++) {
        double turn = turn_in(b, along, i, j);
        sharp += turn > CREASE_TURN && turn > 4 * least(turn_in(b, along, i - 1, j), turn_in(b, along, i + 1, j));
    }
    return b->count[along] > 4 && 2 * sharp > b->count[!along];
}

static int by_key(const void *a, const void *b) {
    double x = ((const border_point *)a)->key, y = ((const border_point *)b)->key;
    return (x > y) - (x < y);
}

static border_points cut_at_creases(task *t, grid_block *blocks, size_t count) {
    const vec aslant = unit((vec){1, M_SQRT2, M_PI, 0});
    border_points border = {0};
    for (grid_block *b = blocks; b < blocks + count; b++)
        for (int along = 0; along < 2; along++) {
            b->cuts[along] = TMP(t, bool, b->count[along]);
            for (size_t i = 0; i < b->count[along]; i++) {
                b->cuts[along][i] = !i || i + 1 == b->count[along] || is_crease(b, along, i);
                for (size_t end = 0; end < 2; end++) {
                    vec p = point_of(b, along, i, end * (b->count[!along] - 1));
                    vec before = point_of(b, along, i ? i - 1 : 1, end * (b->count[!along] - 1));
                    if (norm(p - before) > 0) /* a border that is one point has no curve to agree on */
                        PUSH_TMP(t, border, {dot(p, aslant), p, &b->cuts[along][i]});
                }
            }
        }
    return border;
}

/* A cut that reaches a border goes on into the block beyond. */
static void carry_cuts_over(task *t, border_points *border) {
    enum { MOST_AT_ONE_PLACE = 64 };
    box all = EMPTY_BOX;
    for (size_t i = 0; i < border->count; i++)
        box_add(&all, border->at[i].point);
    double near = 1e-9 * box_diagonal(&all);
    if (border->count)
        merge_sort(border->at, border->count, sizeof(border_point), by_key);

    for (bool changed = true; changed;) {
        changed = false;
        progress(t, "reading", 0);
        for (border_point *a = border->at, *end = a + border->count; a < end; a++)
            for (border_point *b = a + 1; b < end && b < a + MOST_AT_ONE_PLACE && b->key <= a->key + near; b++)
                if (*a->cut != *b->cut && norm(a->point - b->point) <= near)
                    *a->cut = *b->cut = changed = true;
    }
}

static size_t next_cut(const grid_block *b, int along, size_t i) {
    while (!b->cuts[along][++i]) {
    }
    return i;
}

static void add_piece(task *t, reading *r, const grid_block *b, size_t number, const size_t first[2]) {
    size_t count[2] = {next_cut(b, U, first[U]) + 1 - first[U], next_cut(b, V, first[V]) + 1 - first[V]};
    double *points = TMP_RAW(t, double, 3 * count[U] * count[V]);
    for (size_t i = 0; i < count[U]; i++)
        for (size_t j = 0; j < count[V]; j++)
            store3(points + 3 * (i * count[V] + j), point_of(b, U, first[U] + i, first[V] + j));

    /* Spacing by length would depend on the block's other points, and so differ on the two sides of a border. */
    const batten_interpolation *how =
        BATTEN_INTERPOLATION(.method = r->loft.generatrix.method, .degree = r->loft.generatrix.degree,
                             .spacing = BATTEN_UNIFORM);
    char name[40];
    snprintf(name, sizeof name, "block %zu", number);
    size_t place = place_enter(t, ": %s: ", name);
    model_add(t, r->model, BATTEN_SURFACES,
              BATTEN_SURFACE(.type = BATTEN_SURFACE_GRID, .name = name, .points = points, .count = {count[U], count[V]},
                             .u = how, .v = how));
    place_leave(t, place);
    release(t, points);
}

size_t add_blocks(task *t, reading *r, grid_block *blocks, size_t count) {
    border_points border = cut_at_creases(t, blocks, count);
    carry_cuts_over(t, &border);

    size_t added = 0;
    for (size_t k = 0; k < count; k++) {
        const grid_block *b = &blocks[k];
        for (size_t i = 0; i + 1 < b->count[U]; i = next_cut(b, U, i))
            for (size_t j = 0; j + 1 < b->count[V]; j = next_cut(b, V, j), added++)
                add_piece(t, r, b, k + 1, (size_t[]){i, j});
    }
    return added;
}
