/* Bezier patch files: degrees before each patch's points, or Newell's indices followed by shared points. */
#include "formats/readers.h"

typedef struct {
    const table_row *at, *end;
    int last_line;
} cursor;

/* The next row of numbers, which is left in place; NULL at the end. */
static const table_row *peek(task *t, cursor *c) {
    while (c->at < c->end && c->at->comment)
        c->at++;
    if (c->at == c->end)
        return NULL;

    for (int i = 0; i < c->at->count; i++)
        if (*c->at->at[i].text)
            number_at(t, c->at, i);
    c->last_line = c->at->line;
    return c->at;
}

static const table_row *take(task *t, cursor *c, int count, const char *what) {
    const table_row *row = peek(t, c);
    if (!row)
        reject_at(t, c->last_line, "the file ends here, where %s should follow", what);
    if (row->filled != count)
        reject_at(t, row->line, "this line has %d number%s, and %s has %d", row->filled, row->filled == 1 ? "" : "s",
                  what, count);
    return c->at++;
}

static size_t whole(task *t, const table_row *row, int n, const char *what, size_t high) {
    double x = filled_field(row, n)->value;
    if (x != floor(x) || x < 1 || x > (double)high)
        reject_at(t, row->line, "%s is %.15g; it must be a whole number from 1 to %zu", what, x, high);
    return (size_t)x;
}

/* A count on a line of its own, or 0. */
static size_t take_count(task *t, cursor *c, const char *what) {
    const table_row *row = peek(t, c);
    return row && row->filled == 1 ? whole(t, c->at++, 0, what, MAX_POINTS) : 0;
}

static void take_point(task *t, cursor *c, double *point) {
    const table_row *row = take(t, c, 3, "a point");
    for (int k = 0; k < 3; k++)
        point[k] = filled_field(row, k)->value;
}

static void add_patch(task *t, batten_model *model, int line, const double *points, size_t p, size_t q) {
    size_t place = place_enter(t, ":%d: ", line);
    model_add(t, model, BATTEN_SURFACES,
              BATTEN_SURFACE(.points = points, .count = {p + 1, q + 1}, .degree = {(int)p, (int)q}));
    place_leave(t, place);
}

static void read_indexed(task *t, batten_model *model, cursor *c) {
    cursor patches = *c;
    size_t count = 0, point_count = 0;
    for (; peek(t, c) && c->at->filled > 3; count++)
        take(t, c, 16, "a patch");

    size_t stated = take_count(t, c, "the count of points");
    double *points = TMP_RAW(t, double, 3 * (size_t)(c->end - c->at)), net[48];
    while (peek(t, c))
        take_point(t, c, points + 3 * point_count++);
    if (!point_count || (stated && stated != point_count))
        reject_at(t, c->last_line, "the file has %zu points, and its count says %zu", point_count, stated);

    while (count--) {
        const table_row *row = take(t, &patches, 16, "a patch");
        for (int k = 0; k < 16; k++)
            memcpy(net + 3 * k, points + 3 * (whole(t, row, k, "a point's index", point_count) - 1), 3 * sizeof *net);
        add_patch(t, model, row->line, net, 3, 3);
    }
}

static void read_listed(task *t, batten_model *model, cursor *c) {
    double *net = TMP_RAW(t, double, (size_t)3 * (MAX_DEGREE + 1) * (MAX_DEGREE + 1));
    while (peek(t, c)) {
        const table_row *row = take(t, c, 2, "a patch's line of degrees");
        size_t p = whole(t, row, 0, "the degree", MAX_DEGREE), q = whole(t, row, 1, "the degree", MAX_DEGREE);
        for (size_t k = 0; k < (p + 1) * (q + 1); k++)
            take_point(t, c, net + 3 * k);
        add_patch(t, model, row->line, net, p, q);
    }
}

void read_bpt(task *t, batten_model *model, char *text) {
    table all = table_parse(t, text);
    cursor c = {all.rows, all.rows + all.count, 1};
    while (c.at < c.end && (c.at->comment || !filled_field(c.at, 0)->number)) /* a title */
        c.at++;

    size_t stated = take_count(t, &c, "the count of patches");
    if (!peek(t, &c))
        reject(t, "the file has no patch");

    (c.at->filled > 3 ? read_indexed : read_listed)(t, model, &c);
    if (stated && stated != model->items[BATTEN_SURFACES].count)
        reject_at(t, c.last_line, "the file has %zu patches, and its first line says %zu",
                  model->items[BATTEN_SURFACES].count, stated);
}
