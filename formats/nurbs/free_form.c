/* Wavefront OBJ's free-form statements. Every basis of the format is restated as a B-spline. */
#include "formats/nurbs/outline.h"
#include "formats/readers.h"

#include <stdlib.h>
#include <strings.h>

typedef enum { BSPLINE, BEZIER, CARDINAL, TAYLOR, MATRIX } basis_kind;

/* A curve has one row. Its points are homogeneous. */
typedef struct {
    int line, directions;
    bool planar, rational;
    int degree[2];
    rect range;
    LIST(vec) points;
    size_t count[2];
    number_list knots[2];
} element;

typedef struct {
    batten_model *model;
    int line;
    char *rest;            /* of the statement */
    LIST(vec) vertices[2]; /* in space, and in parameters */
    LIST(element) planar;
    basis_kind kind;
    bool typed, rational, open, outer, polygons;
    int degree[2], step[2];
    number_list matrix[2];
    const char *name;
    element now;
    LIST(batten_trim *) trims;
} reader;

static char *word(reader *r) {
    return strtok_r(NULL, " \t", &r->rest);
}

static double number(task *t, const reader *r, const char *text) {
    double x;
    if (!text || !parse_number(text, &x))
        reject_at(t, r->line, "a number is needed %s%.40s%s", text ? "in place of \"" : "at the end of the line",
                  text ? text : "", text ? "\"" : "");
    return x;
}

static number_list numbers(task *t, reader *r) {
    number_list list = {0};
    for (const char *text; (text = word(r));)
        PUSH_TMP(t, list, number(t, r, text));
    return list;
}

/* From 1, or back from the latest. */
static size_t reference(task *t, const reader *r, char *text, size_t count, const char *what) {
    if (text)
        text[strcspn(text, "/")] = 0;
    double x = number(t, r, text);
    if (x != floor(x) || x == 0 || fabs(x) > (double)count)
        reject_at(t, r->line, "there is no %s %.15g; %zu have been given", what, x, count);
    return (size_t)(x > 0 ? x - 1 : (double)count + x);
}

static int direction(task *t, reader *r) {
    const char *name = word(r);
    if (!name || (strcmp(name, "u") != 0 && strcmp(name, "v") != 0))
        reject_at(t, r->line, "u or v must follow the statement");
    return *name == 'v';
}

static void read_vertex(task *t, reader *r, bool planar) {
    vec p = {0, 0, 0, 1};
    int count = 0;
    for (const char *text; (text = word(r)); count++) {
        double x = number(t, r, text);
        if (count < 4 - planar)
            p[planar && count == 2 ? 3 : count] = x;
    }

    if (count < (planar ? 1 : 3))
        number(t, r, NULL);
    p[3] = count > 5 ? 1 : p[3]; /* six numbers are a place and a colour */
    PUSH_TMP(t, r->vertices[planar], p);
}

static void read_type(task *t, reader *r) {
    static const char *const names[] = {"bspline", "bezier", "cardinal", "taylor", "bmatrix"};
    const char *name = word(r);
    r->rational = name && !strcasecmp(name, "rat");
    name = r->rational ? word(r) : name;

    for (r->kind = 0; !name || strcasecmp(name, names[r->kind]) != 0; r->kind++)
        if (r->kind == MATRIX)
            reject_at(t, r->line, "cstype must be bspline, bezier, cardinal, taylor or bmatrix, perhaps after rat");
    r->typed = true;
}

static void read_pair(task *t, reader *r, int pair[2]) {
    number_list given = numbers(t, r);
    for (size_t d = 0; d < 2; d++) {
        double x = d < given.count ? given.at[d] : 0;
        if (x != floor(x) || x < !d || x > MAX_DEGREE + 1)
            reject_at(t, r->line, "a degree or a step must be a whole number from 1 to %d", MAX_DEGREE);
        pair[d] = (int)x;
    }
}

static void start_element(task *t, reader *r, int directions, bool planar) {
    if (r->open || !r->typed)
        reject_at(t, r->line,
                  r->open ? "the curve or surface before this one has no `end`"
                          : "`cstype` must come before a curve or a surface");

    element *e = &r->now;
    *e = (element){.line = r->line, .directions = directions, .planar = planar, .rational = r->rational};
    for (int d = 0; d < directions; d++) {
        e->degree[d] = r->kind == CARDINAL ? 3 : r->degree[d];
        if (!e->degree[d] || e->degree[d] > MAX_DEGREE)
            reject_at(t, r->line, "`deg` must give a degree along %c, up to %d, before this", "uv"[d], MAX_DEGREE);
        e->range.low[d] = planar ? 0 : number(t, r, word(r));
        e->range.high[d] = planar ? 0 : number(t, r, word(r));
    }

    for (char *text; (text = word(r));) {
        size_t which = reference(t, r, text, r->vertices[planar].count, planar ? "vp" : "vertex");
        vec p = r->vertices[planar].at[which];
        PUSH_TMP(t, e->points, (vec){p[0], p[1], p[2], 1} * (r->rational ? p[3] : 1));
    }

    r->open = true;
    r->outer = false;
    r->trims.count = 0;
}

/* The share of control point i in the coefficient of t^j. */
static double power_share(const reader *r, int d, int degree, int i, int j) {
    static const double cardinal[4][4] = {{0, -0.5, 1, -0.5}, {1, 0, -2.5, 1.5}, {0, 0.5, 2, -1.5}, {0, 0, -0.5, 0.5}};
    if (r->kind == CARDINAL)
        return cardinal[i][j];
    return r->kind == TAYLOR ? i == j : r->matrix[d].at[i * (degree + 1) + j];
}

/* The control points from one span's first to the next's. */
static int step_of(const reader *r, int d, int degree) {
    const int steps[] = {[BEZIER] = degree, [CARDINAL] = 1, [TAYLOR] = degree + 1, [MATRIX] = r->step[d]};
    return steps[r->kind];
}

/* Bezier point k of the span whose control points lie `stride` apart from `first` on. */
static vec bezier_point(const reader *r, int d, size_t p, const vec *first, size_t stride, size_t k) {
    vec sum = {0};
    double weight = 1; /* of the coefficient of t^j */
    for (size_t j = 0; j <= k; j++) {
        for (size_t i = 0; i <= p; i++)
            sum += first[i * stride] * (weight * power_share(r, d, (int)p, (int)i, (int)j));
        weight *= (double)(k - j) / (double)MAX(p - j, 1);
    }
    return sum;
}

/* Point (i, j) is number j * count[U] + i, as in the file. */
static void restate_points(task *t, const reader *r, element *e, int d) {
    size_t p = (size_t)e->degree[d], spans = e->knots[d].count - 1, count[2] = {e->count[U], e->count[V]};
    count[d] = spans * p + 1;
    vec *points = TMP(t, vec, count[U] * count[V]);
    size_t was[2] = {1, e->count[U]}, now[2] = {1, count[U]};

    for (size_t line = 0; line < count[!d]; line++)
        for (size_t span = 0; span < spans; span++) {
            const vec *first = e->points.at + line * was[!d] + span * step_of(r, d, (int)p) * was[d];
            vec *to = points + line * now[!d] + span * p * now[d], start = bezier_point(r, d, p, first, was[d], 0);
            if (span && norm(start - *to) > 1e-4 * (norm(start) + norm(*to - *(to - now[d]))))
                reject_at(t, e->line, "its segments %zu and %zu along %c do not meet", span, span + 1, "uv"[d]);

            for (size_t k = 0; k <= p; k++)
                to[k * now[d]] = bezier_point(r, d, p, first, was[d], k);
        }

    e->points.at = points;
    e->count[d] = count[d];
}

/* Restates one direction as Bezier spans. */
static void to_bezier(task *t, const reader *r, element *e, int d) {
    if (r->kind != BEZIER)
        restate_points(t, r, e, d);

    size_t p = (size_t)e->degree[d], spans = e->knots[d].count - 1;
    number_list knots = {0};
    for (size_t i = 0; i <= spans; i++)
        for (size_t k = 0; k < p + (!i || i == spans); k++)
            PUSH_TMP(t, knots, e->knots[d].at[i]);
    e->knots[d] = knots;
}

static void finish_net(task *t, const reader *r, element *e) {
    e->count[V] = 1;
    for (int d = 0; d < e->directions; d++) {
        size_t p = (size_t)e->degree[d], given = e->knots[d].count;
        if (given < (r->kind == BSPLINE ? 2 * p + 2 : 2))
            reject_at(t, e->line, "its `parm %c` is missing, or has too few values for degree %zu", "uv"[d], p);
        if (r->kind == MATRIX && (r->matrix[d].count != (p + 1) * (p + 1) || !r->step[d]))
            reject_at(t, e->line, "a basis matrix needs `step`, and `bmat %c` with %zu numbers", "uv"[d],
                      (p + 1) * (p + 1));
        e->count[d] = r->kind == BSPLINE ? given - p - 1 : (given - 2) * step_of(r, d, (int)p) + p + 1;
    }

    if (e->count[U] * e->count[V] != e->points.count)
        reject_at(t, e->line, "it lists %zu points, and its degrees and parameters need %zu", e->points.count,
                  e->count[U] * e->count[V]);
    if ((double)e->points.count * (r->kind > BEZIER ? (e->degree[U] + 1.0) * (e->degree[V] + 1) : 1) > MAX_POINTS)
        reject_at(t, e->line, "it takes more than the limit of %d points", MAX_POINTS);

    for (int d = 0; d < e->directions && r->kind != BSPLINE; d++)
        to_bezier(t, r, e, d);
}

static void take_points(task *t, const element *e, const double **points, const double **weights) {
    size_t total = e->count[U] * e->count[V];
    double *p = TMP_RAW(t, double, 3 * total), *w = e->rational ? TMP_RAW(t, double, total) : NULL;
    for (size_t k = 0; k < total; k++) {
        vec own = e->points.at[k % e->count[V] * e->count[U] + k / e->count[V]];
        store3(p + 3 * k, w && own[3] > 0 ? own / own[3] : own);
        if (w)
            w[k] = own[3];
    }
    *points = p;
    *weights = w;
}

/* The part of a curve between two parameters, which are made knots of full multiplicity. */
static batten_curve curve_between(task *t, const element *e, double from, double to) {
    int p = e->degree[U], count = (int)e->count[U];
    const double *knots = e->knots[U].at;

    size_t place = place_enter(t, ":%d", e->line);
    spline_term(t, &(knot_rule){p, e->count[U], knots, e->knots[U].count, false, false});
    from = clamp(from, knots[p], knots[count]);
    to = clamp(to, knots[p], knots[count]);
    if (!(to > from))
        reject(t, "the range that is asked of this curve is empty");
    place_leave(t, place);

    element part = {.rational = e->rational};
    for (int k = 0; k < count + p + 1; k++)
        if (k <= p || k >= count || (knots[k] > from && knots[k] < to))
            PUSH_TMP(t, part.knots[U], clamp(knots[k], from, to));
    part.count[U] = part.knots[U].count - p - 1;
    part.count[V] = 1;
    part.points.at = TMP(t, vec, part.count[U]);

    for (size_t i = 0; i < part.count[U]; i++) {
        double weights[MAX_DEGREE + 1];
        int span = p + interval_of(knots + p, count - p, part.knots[U].at[i]);
        spline_blossom(knots, p, span, part.knots[U].at + i + 1, weights);
        for (int k = 0; k <= p; k++)
            part.points.at[i] += e->points.at[span - p + k] * weights[k];
    }

    batten_curve c = {.size = sizeof c,
                      .degree = p,
                      .count = part.count[U],
                      .knots = part.knots[U].at,
                      .knot_count = part.knots[U].count};
    take_points(t, &part, &c.points, &c.weights);
    return c;
}

static void read_loop(task *t, reader *r, bool outer) {
    if (!r->open || r->now.directions != 2)
        reject_at(t, r->line, "`trim` and `hole` belong between `surf` and `end`");

    for (const char *text; (text = word(r));) {
        double from = number(t, r, text), to = number(t, r, word(r));
        size_t which = reference(t, r, word(r), r->planar.count, "curv2");
        batten_curve c = curve_between(t, &r->planar.at[which], least(from, to), most(from, to));
        batten_trim own = {.size = sizeof own, .curve = STASH(t, c), .loop = (size_t)r->line, .reversed = from > to};
        PUSH_TMP(t, r->trims, STASH(t, own));
        r->outer = r->outer || (outer && r->trims.at[0]->loop == own.loop);
    }
}

static void add_surface(task *t, reader *r) {
    const element *e = &r->now;
    batten_surface s = {.size = sizeof s, .name = r->name};
    take_points(t, e, &s.points, &s.weights);

    rect asked;
    bool whole = true;
    for (int d = 0; d < 2; d++) {
        s.count[d] = e->count[d];
        s.degree[d] = e->degree[d];
        s.knots[d] = e->knots[d].at;
        s.knot_count[d] = e->knots[d].count;
        spline_term(t, &(knot_rule){s.degree[d], s.count[d], s.knots[d], s.knot_count[d], false, false});

        double low = s.knots[d][s.degree[d]], length = s.knots[d][s.count[d]] - low;
        asked.low[d] = clamp((e->range.low[d] - low) / length, 0, 1);
        asked.high[d] = clamp((e->range.high[d] - low) / length, 0, 1);
        if (!(e->range.high[d] > e->range.low[d]))
            reject(t, "the surface's range along %c is empty: it runs from %g to %g", "uv"[d], e -> range.low[d],
                   e->range.high[d]);
        if (!(asked.high[d] > asked.low[d]))
            reject(t, "the surface's range along %c lies outside its parameters", "uv"[d]);
        whole = whole && asked.high[d] - asked.low[d] > 1 - 1e-9;

        /* The trims are in the surface's own parameters, which become 0 to 1. */
        for (size_t i = 0; i < r->trims.count; i++)
            for (double *x = (double *)r->trims.at[i]->curve->points + d;
                 x < r->trims.at[i]->curve->points + 3 * r->trims.at[i]->curve->count; x += 3)
                *x = (*x - low) / length;
    }

    if (!r->outer && (r->trims.count || !whole))
        PUSH_TMP(t, r->trims, (batten_trim *)whole_outline(t, &asked, 0));
    s.trims = (const batten_trim *const *)r->trims.at;
    s.trim_count = r->trims.count;
    model_add(t, r->model, BATTEN_SURFACES, &s);
}

static void end_element(task *t, reader *r) {
    element *e = &r->now;
    if (!r->open)
        reject_at(t, r->line, "this `end` has no curve or surface before it");
    r->open = false;

    finish_net(t, r, e);
    batten_curve c =
        e->directions == 1 && !e->planar ? curve_between(t, e, e->range.low[U], e->range.high[U]) : (batten_curve){0};
    c.name = r->name;

    size_t place = place_enter(t, ":%d: ", e->line);
    if (e->planar)
        PUSH_TMP(t, r->planar, *e);
    else if (e->directions == 1)
        model_add(t, r->model, BATTEN_CURVES, &c);
    else
        add_surface(t, r);
    place_leave(t, place);
}

typedef enum {
    VERTEX,
    PLANAR_VERTEX,
    TYPE,
    DEGREE,
    STEP,
    BASIS_MATRIX,
    PARAMETERS,
    CURVE,
    PLANAR_CURVE,
    SURFACE,
    TRIM,
    HOLE,
    END,
    NAME,
    POLYGON,
    NOT_FOLLOWED,
    OTHER
} statement;

static statement statement_named(const char *key) {
    static const struct {
        const char *key;
        statement is;
    } known[] = {{"v", VERTEX},
                 {"vp", PLANAR_VERTEX},
                 {"cstype", TYPE},
                 {"deg", DEGREE},
                 {"step", STEP},
                 {"bmat", BASIS_MATRIX},
                 {"parm", PARAMETERS},
                 {"curv", CURVE},
                 {"curv2", PLANAR_CURVE},
                 {"surf", SURFACE},
                 {"trim", TRIM},
                 {"hole", HOLE},
                 {"end", END},
                 {"o", NAME},
                 {"g", NAME},
                 {"f", POLYGON},
                 {"call", NOT_FOLLOWED},
                 {"csh", NOT_FOLLOWED},
                 {"bzp", NOT_FOLLOWED},
                 {"bsp", NOT_FOLLOWED},
                 {"cdp", NOT_FOLLOWED}};

    for (size_t i = 0; i < COUNT(known); i++)
        if (!strcasecmp(key, known[i].key))
            return known[i].is;
    return OTHER;
}

static void read_list_along(task *t, reader *r, number_list lists[2]) {
    int d = direction(t, r);
    lists[d] = numbers(t, r);
}

static void read_name(reader *r) {
    const char *name = r->rest + strspn(r->rest, " \t");
    r->name = *name ? name : NULL;
}

static void read_statement(task *t, reader *r, const char *key) {
    statement is = statement_named(key);
    switch (is) {
    case VERTEX:
    case PLANAR_VERTEX:
        read_vertex(t, r, is == PLANAR_VERTEX);
        break;
    case TYPE:
        read_type(t, r);
        break;
    case DEGREE:
    case STEP:
        read_pair(t, r, is == STEP ? r->step : r->degree);
        break;
    case BASIS_MATRIX:
    case PARAMETERS:
        read_list_along(t, r, is == BASIS_MATRIX ? r->matrix : r->now.knots);
        break;
    case CURVE:
    case PLANAR_CURVE:
    case SURFACE:
        start_element(t, r, is == SURFACE ? 2 : 1, is == PLANAR_CURVE);
        break;
    case TRIM:
    case HOLE:
        read_loop(t, r, is == TRIM);
        break;
    case END:
        end_element(t, r);
        break;
    case NAME:
        read_name(r);
        break;
    case POLYGON:
        r->polygons = true;
        break;
    case NOT_FOLLOWED:
        report_at(t, r->line, BATTEN_WARNING, "the statement `%s` is not followed", key);
        break;
    case OTHER:
        break;
    }
}

/* Joins the lines of one statement, and returns how many there were. */
static int join_lines(char *line, char **rest) {
    for (int count = 1;; count++) {
        char *end = line + strlen(line);
        while (end > line && (end[-1] == ' ' || end[-1] == '\t'))
            end--;
        if (end == line || end[-1] != '\\' || !**rest) {
            *end = 0;
            return count;
        }
        memset(end - 1, ' ', (size_t)(*rest - end) + 1);
        line = next_line(rest);
    }
}

void read_free_form(task *t, batten_model *model, char *text) {
    reader r = {.model = model, .line = 1};
    for (char *line; (line = next_line(&text));) {
        int lines = line[strspn(line, " \t")] == '#' ? 1 : join_lines(line, &text);
        line[strcspn(line, "#")] = 0;
        const char *key = strtok_r(line, " \t", &r.rest);
        if (key)
            read_statement(t, &r, key);
        r.line += lines;
    }

    if (r.open)
        reject_at(t, r.now.line, "this curve or surface has no `end`");
    if (!model->items[BATTEN_CURVES].count && !model->items[BATTEN_SURFACES].count)
        reject(t,
               r.polygons
                   ? "it holds only polygons, so it is a mesh already; batten reads OBJ's free-form curves and surfaces"
                   : "it has no free-form curve or surface");

    widen_join(t, model);
    if (r.polygons)
        report(t, BATTEN_WARNING, "its polygons are left out; only free-form curves and surfaces are read");
}
