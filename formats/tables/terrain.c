#include "formats/tables/terrain.h"

/* East, north, west and south. */
static const int steps[4][2] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};

typedef struct {
    long at[2];
} node;

typedef LIST(node) node_list;

/* Loops of nodes, with the ground on their left. */
typedef struct {
    node_list nodes;
    LIST(size_t) ends;
} shoreline;

static node step_from(node n, int way) {
    return (node){{n.at[0] + steps[way & 3][0], n.at[1] + steps[way & 3][1]}};
}

static bool is_within(const terrain *g, node n) {
    return n.at[0] >= 0 && n.at[1] >= 0 && n.at[0] < (long)g->count[0] && n.at[1] < (long)g->count[1];
}

static size_t index_of(const terrain *g, node n) {
    return (size_t)n.at[1] * g->count[0] + (size_t)n.at[0];
}

static node node_of(const terrain *g, size_t index) {
    return (node){{(long)(index % g->count[0]), (long)(index / g->count[0])}};
}

static bool has_height(const terrain *g, node n) {
    return is_within(g, n) && !isnan(g->heights[index_of(g, n)]);
}

/* Of the cell on the left of a step. */
static bool is_ground(const terrain *g, node n, int way) {
    for (int k = 0; k < 4; n = step_from(n, way + k++))
        if (!has_height(g, n))
            return false;
    return true;
}

static bool is_shore(const terrain *g, node n, int way) {
    return is_ground(g, n, way) && !is_ground(g, step_from(n, way), way + 2);
}

/* Where two cells touch at a corner alone, the shore cuts across the two others, which have three heights each. */
static void follow_shore(task *t, const terrain *g, node n, int way, uint8_t *walked, shoreline *shore) {
    while (!(walked[index_of(g, n)] >> way & 1)) {
        walked[index_of(g, n)] |= 1 << way;
        n = step_from(n, way);

        int right = (way + 3) & 3, left = (way + 1) & 3;
        bool is_pinch = is_shore(g, n, right) && is_shore(g, n, left);
        if (!is_pinch)
            PUSH_TMP(t, shore->nodes, n);
        if (is_shore(g, n, right))
            way = right;
        else if (is_shore(g, n, left))
            way = left;
    }
    PUSH_TMP(t, shore->ends, shore->nodes.count);
}

static shoreline find_shore(task *t, const terrain *g) {
    size_t count = g->count[0] * g->count[1];
    uint8_t *walked = TMP(t, uint8_t, count);
    shoreline shore = {0};
    for (size_t i = 0; i < count; i++)
        for (int way = 0; way < 4; way++)
            if (!(walked[i] >> way & 1) && is_shore(g, node_of(g, i), way))
                follow_shore(t, g, node_of(g, i), way, walked, &shore);

    if (!shore.ends.count)
        reject(t, "no four neighbours all have a height, so there is no surface");
    return shore;
}

/* What the neighbours suggest for a gap. At the shore the ground's slope runs on, so that it does not level off. */
static double guess_height(const terrain *g, const bool *is_given, node n) {
    double sum = 0, known = 0;
    for (int way = 0; way < 4; way++) {
        node beside = step_from(n, way), beyond = step_from(beside, way);
        if (!has_height(g, beside))
            continue;
        double height = g->heights[index_of(g, beside)];
        bool has_slope = is_given[index_of(g, beside)] && is_within(g, beyond) && is_given[index_of(g, beyond)];
        double weight = has_slope ? 1 : 1e-6;
        sum += weight * (has_slope ? 2 * height - g->heights[index_of(g, beyond)] : height);
        known += weight;
    }
    return sum / known;
}

/* The spline needs a height everywhere, so the gaps are filled from the shore outward. */
static void fill_gaps(task *t, const terrain *g) {
    size_t count = g->count[0] * g->count[1], queued = 0, *queue = TMP_RAW(t, size_t, count);
    bool *is_given = TMP(t, bool, count), *is_queued = TMP(t, bool, count);
    for (size_t i = 0; i < count; i++) {
        is_given[i] = is_queued[i] = !isnan(g->heights[i]);
        if (is_given[i])
            queue[queued++] = i;
    }

    for (size_t next = 0; next < queued; next++) {
        node own = node_of(g, queue[next]);
        if (!is_given[queue[next]])
            g->heights[queue[next]] = guess_height(g, is_given, own);

        for (int way = 0; way < 4; way++) {
            node beside = step_from(own, way);
            if (is_within(g, beside) && !is_queued[index_of(g, beside)]) {
                is_queued[index_of(g, beside)] = true;
                queue[queued++] = index_of(g, beside);
            }
        }
    }
}

static double position_of(const terrain *g, int axis, size_t i) {
    return g->axes[axis] ? g->axes[axis][i] : (double)i;
}

/* From 0 to 1. */
static double *parameters_along(task *t, const terrain *g, int axis) {
    size_t last = g->count[axis] - 1;
    double *parameters = TMP_RAW(t, double, last + 1), start = position_of(g, axis, 0);
    for (size_t i = 0; i <= last; i++)
        parameters[i] = (position_of(g, axis, i) - start) / (position_of(g, axis, last) - start);
    return parameters;
}

static bool runs_straight(node a, node b, node c) {
    return (b.at[0] - a.at[0]) * (c.at[1] - b.at[1]) == (b.at[1] - a.at[1]) * (c.at[0] - b.at[0]);
}

/* A trim for each straight stretch of the shore. */
static void trim_to_shore(task *t, const shoreline *shore, batten_surface *grid) {
    LIST(const batten_trim *) trims = {0};
    for (size_t loop = 0, first = 0; loop < shore->ends.count; first = shore->ends.at[loop++]) {
        const node *nodes = shore->nodes.at + first;
        size_t count = shore->ends.at[loop] - first;
        number_list corners = {0};
        for (size_t i = 0; i < count; i++) {
            if (runs_straight(nodes[(i + count - 1) % count], nodes[i], nodes[(i + 1) % count]))
                continue;
            PUSH_TMP(t, corners, grid->u->parameters[nodes[i].at[0]]);
            PUSH_TMP(t, corners, grid->v->parameters[nodes[i].at[1]]);
            PUSH_TMP(t, corners, 0);
        }
        for (size_t k = 0; k < 3; k++)
            PUSH_TMP(t, corners, corners.at[k]);

        for (size_t k = 0; k + 3 < corners.count; k += 3) {
            batten_curve stretch = *BATTEN_CURVE(.points = corners.at + k, .count = 2, .degree = 1);
            batten_trim own = *BATTEN_TRIM(.curve = STASH(t, stretch), .loop = loop);
            PUSH_TMP(t, trims, STASH(t, own));
        }
    }
    grid->trims = trims.at;
    grid->trim_count = trims.count;
}

void add_terrain(task *t, reading *r, const terrain *g) {
    size_t count = g->count[0] * g->count[1], gaps = 0;
    for (size_t i = 0; i < count; i++)
        gaps += isnan(g->heights[i]) != 0;
    shoreline shore = {0};
    if (gaps) {
        shore = find_shore(t, g);
        fill_gaps(t, g);
    }

    vec scale = user_scale(r);
    double *points = TMP_RAW(t, double, 3 * count);
    for (size_t i = 0; i < g->count[0]; i++)
        for (size_t j = 0; j < g->count[1]; j++) {
            vec point = {position_of(g, 0, i), position_of(g, 1, j), g->heights[j * g->count[0] + i], 0};
            store3(points + 3 * (i * g->count[1] + j), point * scale);
        }

    const batten_interpolation *asked = &r->loft.generatrix;
    batten_interpolation how[2];
    double facing = scale[0] * scale[1];
    for (int d = 0; d < 2; d++) {
        bool lists_parameters = g->axes[d] || gaps;
        how[d] = *BATTEN_INTERPOLATION(.method = asked->method ? asked->method : g->usual_method,
                                       .degree = asked->degree, .spacing = BATTEN_UNIFORM,
                                       .parameters = lists_parameters ? parameters_along(t, g, d) : NULL,
                                       .parameter_count = lists_parameters ? g->count[d] : 0);
        facing *= position_of(g, d, 1) - position_of(g, d, 0);
    }

    batten_surface grid =
        *BATTEN_SURFACE(.type = BATTEN_SURFACE_GRID, .name = r->loft.options.name, .points = points,
                        .count = {g->count[0], g->count[1]}, .u = &how[U], .v = &how[V], .flip = facing < 0);
    if (gaps)
        trim_to_shore(t, &shore, &grid);
    size_t place = place_enter(t, ": ");
    model_add(t, r->model, BATTEN_SURFACES, &grid);
    if (r->table.base > 0)
        add_base(t, r);
    place_leave(t, place);
}
