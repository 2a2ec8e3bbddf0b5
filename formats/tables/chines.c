/* A hull with a crease along each of its lines, and straight sides between them. */
#include "formats/tables/lines_table.h"
#include "formats/tables/tables.h"

#include <stdio.h>
#include <stdlib.h>

static bool has_point(const hull_line *line, size_t i) {
    return !isnan(line->heights[i]) && !isnan(line->widths[i]);
}

static void put_between(hull_line *line, size_t i, const hull_line *a, size_t from, const hull_line *b, size_t to,
                        double share) {
    line->heights[i] = mix(a->heights[from], b->heights[to], share);
    line->widths[i] = mix(a->widths[from], b->widths[to], share);
}

/* A line that skips a station goes straight past it. */
static void bridge_gaps(const lines_table *hull, hull_line *line) {
    const double *x = hull->positions;
    size_t before = SIZE_MAX;
    for (size_t i = 0; i < hull->station_count; i++) {
        if (!has_point(line, i))
            continue;
        for (size_t k = before + 1; before != SIZE_MAX && k < i; k++)
            put_between(line, k, line, before, line, i, (x[k] - x[before]) / (x[i] - x[before]));
        before = i;
    }
}

/* A line that has ended runs into its neighbour, or between the two. */
static void merge_ended_lines(task *t, const lines_table *hull, size_t i) {
    hull_line *lines = hull->lines.at;
    long count = (long)hull->lines.count;
    for (long k = 0; k < count; k++) {
        long next = k;
        while (next < count && !has_point(&lines[next], i))
            next++;
        if (next == count && !k)
            reject(t, "station %zu has no point", i + 1);

        const hull_line *a = &lines[k ? k - 1 : next], *b = &lines[next < count ? next : k - 1];
        if (next > k)
            put_between(&lines[k], i, a, i, b, i, 1.0 / (double)(next - k + 1));
    }
}

/* Over the stations where both have a point: how far a is above b, and outside it. */
static vec lead_over(const lines_table *hull, const hull_line *a, const hull_line *b) {
    vec lead = {0};
    for (size_t i = 0; i < hull->station_count; i++)
        if (has_point(a, i) && has_point(b, i))
            lead += (vec){0, a->widths[i] - b->widths[i], a->heights[i] - b->heights[i], 0};
    return lead;
}

/* The line by one of these names, or else the widest, or the narrowest if `way` is -1. */
static const hull_line *find_line(const lines_table *hull, const char *names, double way) {
    const hull_line *best = hull->lines.at;
    for (const hull_line *line = hull->lines.at; line < hull->lines.at + hull->lines.count; line++) {
        if (is_listed(line->name, names))
            return line;
        best = way * lead_over(hull, line, best)[1] > 0 ? line : best;
    }
    return best;
}

/* A boat that is built upside down has its heights from a line above it. */
static void turn_upright(task *t, const lines_table *hull) {
    const hull_line *sheer = find_line(hull, " sheer shear gunwale gunnel deck rail ", 1);
    if (lead_over(hull, sheer, find_line(hull, " keel bottom ", -1))[2] >= 0)
        return;

    report(t, BATTEN_NOTE, "the heights are measured down from a line above the boat, which is put at z = 0");
    for (hull_line *line = hull->lines.at; line < hull->lines.at + hull->lines.count; line++)
        for (size_t i = 0; i < hull->station_count; i++)
            line->heights[i] = -line->heights[i];
}

static bool is_above(const lines_table *hull, const hull_line *a, const hull_line *b) {
    vec lead = lead_over(hull, a, b);
    return lead[2] != 0 ? lead[2] > 0 : lead[1] > 0;
}

/* From the keel up. A table that has the keel at one end is in order, even where a line dips, as in a tunnel. */
static void put_in_order(const lines_table *hull) {
    hull_line *lines = hull->lines.at;
    size_t last = hull->lines.count - 1;
    if (is_above(hull, &lines[0], &lines[last]))
        for (size_t k = 0; k < last - k; k++)
            SWAP(lines[k], lines[last - k]);

    bool starts_at_keel = lead_over(hull, lines, find_line(hull, " ", -1))[1] <= 0;
    for (size_t k = 1; k <= last && !starts_at_keel; k++)
        for (size_t j = k; j && is_above(hull, &lines[j - 1], &lines[j]); j--)
            SWAP(lines[j - 1], lines[j]);
}

/* Corner k of the whole outline goes up one side and down the other, and back to the start. */
static vec corner_of(const lines_table *hull, size_t k, size_t i) {
    size_t count = hull->lines.count;
    k %= 2 * count;
    const hull_line *line = &hull->lines.at[k < count ? k : 2 * count - 1 - k];
    return (vec){hull->positions[i], k < count ? line->widths[i] : 0 - line->widths[i], line->heights[i], 0};
}

static void add_polygons(task *t, reading *r, const lines_table *hull) {
    bool mirror = r->loft.options.mirror;
    size_t corners = mirror ? 2 * hull->lines.count + 1 : hull->lines.count;
    for (size_t i = 0; i < hull->station_count; i++)
        PUSH_TMP(t, r->sections, {.points = TMP_RAW(t, vec, corners), .closed = mirror});

    for (size_t k = 0; k < corners; k++) {
        bool repeats = k > 0;
        for (size_t i = 0; i < hull->station_count && repeats; i++)
            repeats = norm(corner_of(hull, k, i) - corner_of(hull, k - 1, i)) == 0;
        for (size_t i = 0; i < hull->station_count && !repeats; i++) {
            section *s = &r->sections.at[i];
            s->points[s->count++] = corner_of(hull, k, i) * user_scale(r);
        }
    }
}

bool read_chines(task *t, reading *r, const table *all) {
    lines_table hull;
    if (r->sections.count || !parse_lines_table(t, r, all, &hull))
        return false;
    turn_upright(t, &hull);
    put_in_order(&hull);

    char names[300] = "";
    for (hull_line *line = hull.lines.at; line < hull.lines.at + hull.lines.count; line++) {
        bridge_gaps(&hull, line);
        snprintf(names + strlen(names), sizeof names - strlen(names), "%s%s", *names ? ", " : "", line->name);
    }
    for (size_t i = 0; i < hull.station_count; i++)
        merge_ended_lines(t, &hull, i);
    add_polygons(t, r, &hull);
    say_understood(r, "%zu stations%s, with heights and half-breadths along %s", hull.station_count,
                   r->loft.options.mirror ? ", mirrored" : " of half a hull", names);

    double *along = TMP_RAW(t, double, hull.station_count);
    for (size_t i = 0; i < hull.station_count; i++)
        along[i] = fabs(hull.positions[i] - hull.positions[0]);
    loft_request *q = &r->loft;
    if (!q->generatrix.spacing && !q->generatrix.parameters && !q->generatrix.closed) {
        q->generatrix.parameters = along;
        q->generatrix.parameter_count = hull.station_count;
    }
    q->usual_method = BATTEN_MONOTONE;
    q->sections = r->sections.at;
    q->count = r->sections.count;
    loft_polygons(t, r->model, q);
    return true;
}
