/* The surfaces are cut into cells that are nearly flat, so that a point has one foot on each. A tree of boxes, and then
 * each cell's own slab, rule out most of them, and Newton's method finds the feet on the others. */
#include "engine/loft/wall/distance.h"
#include "base/platform/sort.h"
#include "geom/crease.h"

#include <stdlib.h>

enum { SAMPLES = 5, MOST_HALVINGS = 14, DEEPEST_TREE = 64, MOST_STEPS = 30 };

/* How far a line across a cell may bow, as a share of its chord: that of an arc of 15 degrees. */
#define MOST_BOW 0.033

typedef struct field_cell {
    const smooth_zone *zone;
    rect within;
    motion frame; /* into coordinates along the cell, across it, and square to it */
    box slab;     /* round it, in those */
    box box;
    double order; /* for sorting */
} cell;

/* The children of a node that has more than one cell are the next node, and `second`. */
typedef struct field_node {
    box box;
    size_t first, count, second;
} node;

/* Points of a cell, [along u][along v], and the most that its lines in each direction leave their chords. */
typedef struct {
    vec at[SAMPLES][SAMPLES];
    double bows[2], bending[2]; /* the second is above 1 if the cell has to be halved */
} cell_samples;

static void sample_cell(const cell *c, double fineness, cell_samples *s) {
    enum { LAST = SAMPLES - 1 };
    *s = (cell_samples){0};
    for (int i = 0; i < SAMPLES; i++)
        for (int j = 0; j < SAMPLES; j++)
            s->at[i][j] = surface_at(c->zone->surface, rect_point(&c->within, (double)i / LAST, (double)j / LAST));

    for (int i = 0; i < SAMPLES; i++)
        for (int j = 0; j < SAMPLES; j++)
            for (int d = 0; d < 2; d++) {
                vec from = d == U ? s->at[0][j] : s->at[i][0],
                    chord = (d == U ? s->at[LAST][j] : s->at[i][LAST]) - from;
                double bow = norm(cross(s->at[i][j] - from, unit(chord)));
                s->bows[d] = most(s->bows[d], bow);
                s->bending[d] = most(s->bending[d], bow / (MOST_BOW * norm(chord) + fineness));
            }
}

/* Between its samples, a cell is taken to stray by a quarter of its bows. An arc does by a sixteenth. */
static void enclose(cell *c, cell_samples *s, double fineness) {
    enum { LAST = SAMPLES - 1, MIDDLE = LAST / 2 };
    vec spans[2] = {s->at[LAST][MIDDLE] - s->at[0][MIDDLE], s->at[MIDDLE][LAST] - s->at[MIDDLE][0]};
    int longer = norm(spans[V]) > norm(spans[U]) ? V : U;
    vec along = unit(spans[longer]), normal = unit(cross(spans[U], spans[V]));
    c->frame = norm(normal) > 0 ? (motion){{along, cross(normal, along), normal}} : NO_MOTION;

    c->box = c->slab = EMPTY_BOX;
    for (int i = 0; i < SAMPLES; i++)
        for (int j = 0; j < SAMPLES; j++) {
            box_add(&c->box, s->at[i][j]);
            box_add(&c->slab, turned(&c->frame, s->at[i][j]));
        }
    vec margin = (vec){1, 1, 1, 0} * ((s->bows[U] + s->bows[V]) / 4);
    c->box = (box){c->box.low - margin, c->box.high + margin};
    c->slab = (box){c->slab.low - margin, c->slab.high + margin};

    /* A twisted cell is halved along its longer way. */
    double twist = fabs(dot(s->at[0][0] - s->at[0][LAST] - s->at[LAST][0] + s->at[LAST][LAST], normal));
    s->bending[longer] = most(s->bending[longer], twist / (8 * MOST_BOW * norm(spans[!longer]) + fineness));
}

static void add_cells(task *t, distance_field *field, cell c, double fineness, int halvings) {
    cell_samples samples;
    sample_cell(&c, fineness, &samples);
    enclose(&c, &samples, fineness);

    const double *bending = samples.bending;
    int d = bending[V] > bending[U] ? V : U;
    if (bending[d] <= 1 || halvings == MOST_HALVINGS) {
        PUSH_TMP(t, field->cells, c);
        return;
    }

    cell second = c;
    c.within.high[d] = second.within.low[d] = (c.within.low[d] + c.within.high[d]) / 2;
    add_cells(t, field, c, fineness, halvings + 1);
    add_cells(t, field, second, fineness, halvings + 1);
}

/* A first cell has so few pieces that its samples cannot all miss a bump. */
static number_list first_cuts(task *t, const smooth_zone *zone, int d) {
    enum { PIECES_IN_CELL = 3 };
    const basis *b = &zone->surface->along[d];
    number_list cuts = {0};
    PUSH_TMP(t, cuts, zone->within.low[d]);
    for (int k = basis_piece(b, zone->within.low[d]) + PIECES_IN_CELL; k <= basis_piece_before(b, zone->within.high[d]);
         k += PIECES_IN_CELL)
        PUSH_TMP(t, cuts, b->breaks[k]);
    PUSH_TMP(t, cuts, zone->within.high[d]);
    return cuts;
}

static void add_zone(task *t, distance_field *field, const surface *s, rect within, double fineness) {
    smooth_zone *zone = TMP_RAW(t, smooth_zone, 1);
    *zone = (smooth_zone){s, within};
    number_list u = first_cuts(t, zone, U), v = first_cuts(t, zone, V);
    for (size_t i = 0; i + 1 < u.count; i++)
        for (size_t j = 0; j + 1 < v.count; j++)
            add_cells(t, field, (cell){zone, .within = {{u.at[i], v.at[j]}, {u.at[i + 1], v.at[j + 1]}}}, fineness, 0);
}

static int by_order(const void *a, const void *b) {
    double x = ((const cell *)a)->order, y = ((const cell *)b)->order;
    return (x > y) - (x < y);
}

static void add_node(task *t, distance_field *field, size_t first, size_t count) {
    cell *cells = field->cells.at + first;
    box all = EMPTY_BOX, middles = EMPTY_BOX;
    for (size_t i = 0; i < count; i++) {
        box_add(&all, cells[i].box.low);
        box_add(&all, cells[i].box.high);
        box_add(&middles, cells[i].box.low + cells[i].box.high);
    }
    size_t index = field->nodes.count;
    PUSH_TMP(t, field->nodes, {all, first, count, 0});
    if (count == 1)
        return;

    vec sides = middles.high - middles.low;
    int axis = sides[1] > sides[0];
    axis = sides[2] > sides[axis] ? 2 : axis;
    for (size_t i = 0; i < count; i++)
        cells[i].order = cells[i].box.low[axis] + cells[i].box.high[axis];
    merge_sort(cells, count, sizeof *cells, by_order);

    add_node(t, field, first, count / 2);
    field->nodes.at[index].second = field->nodes.count;
    add_node(t, field, first + count / 2, count - count / 2);
}

distance_field field_of(task *t, const surface *surfaces, size_t count, double fineness) {
    distance_field field = {0};
    for (const surface *s = surfaces; s < surfaces + count; s++) {
        number_list u = find_creases(t, s, &UNIT_RECT, U, fineness), v = find_creases(t, s, &UNIT_RECT, V, fineness);
        PUSH_TMP(t, u, 1);
        PUSH_TMP(t, v, 1);
        for (size_t i = 0; i < u.count; i++)
            for (size_t j = 0; j < v.count; j++)
                add_zone(t, &field, s, (rect){{i ? u.at[i - 1] : 0, j ? v.at[j - 1] : 0}, {u.at[i], v.at[j]}},
                         fineness);
    }
    add_node(t, &field, 0, field.cells.count);
    return field;
}

/* A surface to second order. `miss` leads from it to the point whose foot is wanted. */
typedef struct {
    vec miss, by[2], second[2], mixed;
} jet;

static jet jet_at(const surface *s, const rect *within, uv p, const vec *point) {
    int piece[2];
    vec series[9];
    surface_pieces(s, within, p, piece);
    vec origin = surface_series(s, piece, p, (double[]){1, 1}, (int[]){2, 2}, series);
    return (jet){*point - origin - series[0], {series[3], series[1]}, {series[6] * 2, series[2] * 2}, series[4]};
}

/* Newton's step towards the foot. A parameter that is held at the border takes no part. */
static uv step_downhill(const jet *j, const rect *within, uv p) {
    const double least_curvature = 1e-3; /* past a centre of curvature, the true one would lead uphill */
    double slope[2], curvature[2];
    bool is_free[2];
    for (int d = 0; d < 2; d++) {
        double stretch = dot(j->by[d], j->by[d]);
        slope[d] = dot(j->miss, j->by[d]);
        curvature[d] = most(stretch - dot(j->miss, j->second[d]), least_curvature * stretch);
        is_free[d] = curvature[d] > 0 && (slope[d] > 0 ? p.at[d] < within->high[d] : p.at[d] > within->low[d]);
    }

    uv apart = {{is_free[U] ? slope[U] / curvature[U] : 0, is_free[V] ? slope[V] / curvature[V] : 0}};
    if (!is_free[U] || !is_free[V])
        return apart;

    double most_mixed = (1 - least_curvature) * sqrt(curvature[U] * curvature[V]);
    double mixed = clamp(dot(j->by[U], j->by[V]) - dot(j->miss, j->mixed), -most_mixed, most_mixed);
    double determinant = curvature[U] * curvature[V] - mixed * mixed;
    uv together = {{(slope[U] * curvature[V] - slope[V] * mixed) / determinant,
                    (slope[V] * curvature[U] - slope[U] * mixed) / determinant}};
    for (int d = 0; d < 2; d++)
        if (together.at[d] > 0 ? p.at[d] >= within->high[d] : p.at[d] <= within->low[d])
            return apart;
    return together;
}

/* The share of a step that stays within the rectangle. */
static double share_within(const rect *within, uv p, uv step) {
    double share = 1;
    for (int d = 0; d < 2; d++)
        if (step.at[d] != 0)
            share = least(share, ((step.at[d] > 0 ? within->high[d] : within->low[d]) - p.at[d]) / step.at[d]);
    return share * (1 + 1e-12);
}

static foot descend(const smooth_zone *zone, const rect *within, uv p, const vec *point) {
    const double close_enough = 1e-6; /* of the distance, whose own error is the square of that */
    jet here = jet_at(zone->surface, within, p, point);
    double stride = 1;
    for (int round = 0; round < MOST_STEPS; round++) {
        uv step = step_downhill(&here, within, p);
        if (stride * norm(here.by[U] * step.at[U] + here.by[V] * step.at[V]) <= close_enough * norm(here.miss))
            break;

        uv next = rect_clamp(within, (uv){p.at + step.at * (stride * share_within(within, p, step))});
        jet there = jet_at(zone->surface, within, next, point);
        bool is_nearer = norm(there.miss) <= norm(here.miss) * (1 + 1e-14);
        stride = is_nearer ? 1 : stride / 4;
        if (is_nearer) {
            p = next;
            here = there;
        }
    }
    return (foot){zone, p, unit(here.miss), norm(here.miss)};
}

foot follow_foot(const foot *from, const vec *point) {
    return descend(from->zone, &from->zone->within, from->at, point);
}

static double distance_to_box(const box *b, vec point) {
    vec outside = {0};
    for (int k = 0; k < 3; k++)
        outside[k] = most(most(b->low[k] - point[k], point[k] - b->high[k]), 0);
    return norm(outside);
}

foot nearest_foot(const distance_field *field, const vec *point, double limit) {
    foot best = {.distance = limit};
    size_t waiting[DEEPEST_TREE] = {0};
    for (int depth = 1; depth;) {
        size_t index = waiting[--depth];
        const node *n = &field->nodes.at[index];
        if (distance_to_box(&n->box, *point) >= best.distance)
            continue;
        if (n->count > 1) {
            waiting[depth++] = n->second;
            waiting[depth++] = index + 1;
            continue;
        }

        const cell *c = &field->cells.at[n->first];
        if (distance_to_box(&c->slab, turned(&c->frame, *point)) >= best.distance)
            continue;
        foot own = descend(c->zone, &c->within, rect_point(&c->within, 0.5, 0.5), point);
        best = own.distance < best.distance ? own : best;
    }
    return best;
}
