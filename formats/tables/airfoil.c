/* Airfoil coordinate files, in Selig's or Lednicer's order. */
#include "formats/tables/airfoil.h"

#include <stdio.h>
#include <strings.h>

enum { LEAST_OUTLINE = 4 }; /* pairs in a row: fewer may be part of a note */

/* x, y, nothing, and the line. */
typedef LIST(vec) point_list;

typedef enum { TEXT, POINT, BLANK_ENTRY } line_kind;

/* NACA's reports put some values in brackets. */
static bool read_value(const field *f, double *value) {
    *value = f->value;
    size_t length = strlen(f->text);
    if (f->number || *f->text != '(' || length < 3 || f->text[length - 1] != ')')
        return f->number && (!f->unit || is_length(f->unit));

    char inner[40];
    snprintf(inner, sizeof inner, "%.*s", (int)MIN(length - 2, 39), f->text + 1);
    if (strchr(inner, ','))
        *strchr(inner, ',') = '.';
    return parse_number(inner, value);
}

/* They also have dots where there is no value. */
static line_kind read_line(const table_row *row, vec *point) {
    double values[4] = {0};
    int count = 0;
    bool is_dotted = false;
    for (const field *f = row->at; f < row->at + row->count && count < 4; f++) {
        if (read_value(f, &values[count]))
            count++;
        else if (strlen(f->text) > 2 && !f->text[strspn(f->text, ".")])
            is_dotted = true;
        else if (*f->text)
            return TEXT;
    }

    *point = (vec){values[0], values[1], 0, row->line};
    if (count == 2 || (count == 3 && values[2] == 0))
        return POINT;
    return is_dotted ? BLANK_ENTRY : TEXT;
}

static noreturn void reject_row(task *t, const table_row *row) {
    for (int i = 0; i < row->count; i++)
        if (*row->at[i].text)
            number_at(t, row, i);
    reject_at(t, row->line, "this line has %d number%s, and an airfoil's point has 2", row->numbers,
              row->numbers == 1 ? "" : "s");
}

/* Lednicer's counts, which are often wrong, and are not needed. */
static bool starts_with_counts(const point_list *points) {
    const vec *p = points->at;
    double count = (double)points->count;
    return points->count > 3 && least(p[0][0], p[0][1]) >= 2 && p[0][0] == floor(p[0][0]) &&
           p[0][1] == floor(p[0][1]) && fabs(p[0][0] + p[0][1] - count) < 0.2 * count + 2 && p[1][0] < p[2][0];
}

static box extent_of(const point_list *points, size_t first) {
    box extent = EMPTY_BOX;
    for (size_t i = first; i < points->count; i++)
        box_add(&extent, points->at[i]);
    return extent;
}

static int mid_chord_crossings(const point_list *points, size_t first, const box *extent) {
    double middle = (extent->low[0] + extent->high[0]) / 2;
    int crossings = 0;
    for (size_t i = first + 1; i < points->count; i++)
        crossings += (points->at[i][0] < middle) != (points->at[i - 1][0] < middle);
    return crossings;
}

/* Whether both skins are there. The first pair may be counts, or a title. */
static bool is_whole(const point_list *points) {
    if (points->count < LEAST_OUTLINE)
        return false;
    box extent = extent_of(points, 1);
    double last = points->at[points->count - 1][0], near = 0.05 * (extent.high[0] - extent.low[0]);
    return mid_chord_crossings(points, 1, &extent) >= 2 &&
           (last > extent.high[0] - near || last < extent.low[0] + near);
}

static bool is_broken_point(const table_row *row) {
    return row->numbers && row->filled <= 3 && (row->at->number || (row->filled == 2 && row->numbers == 1));
}

/* Closing notes are free text. But they may not hide more of the outline, or a second one. */
static void check_notes(task *t, const point_list *points, const table_row *first, const table_row *end) {
    box extent = extent_of(points, 1);
    double chord = extent.high[0] - extent.low[0];
    int run = 0;
    for (const table_row *row = first + 1; row < end; row++) {
        vec p = {0};
        bool is_near = !row->comment && read_line(row, &p) == POINT && fabs(p[1]) < chord &&
                       fabs(p[0] - extent.low[0] - chord / 2) < chord;
        run = is_near ? run + 1 : 0;
        if (is_near && row == first + 1 && !first->after_gap && is_broken_point(first))
            reject_row(t, first);
        if (run == LEAST_OUTLINE)
            reject_at(t, first->line,
                      "more points follow this line, after a whole airfoil; a file must hold one outline");
    }
}

/* AeroDyn's files state their count, and start with a reference point. */
static bool announces_reference(const table_row *row) {
    return (row->count > 1 && !strncasecmp(row->at[1].text, "NumCoords", 9)) || strcasestr(row->at->text, "NumCoords");
}

static point_list list_points(task *t, const table *all, airfoil *foil) {
    enum { MOST_LABELS = 100 };
    point_list points = {0};
    bool expects_reference = false;
    int labels = 0;
    for (const table_row *row = all->rows, *end = row + all->count; row < end; row++) {
        vec p = {0};
        line_kind kind = read_line(row, &p);
        expects_reference = expects_reference || (!points.count && !foil->has_reference && announces_reference(row));
        if (row->comment || kind == BLANK_ENTRY)
            continue;

        if (kind == POINT && expects_reference) {
            *foil = (airfoil){.has_reference = true, .reference = {p[0], 0, p[1], 0}};
            expects_reference = false;
        } else if (kind == POINT) {
            PUSH_TMP(t, points, p);
        } else if (is_whole(&points)) {
            check_notes(t, &points, row, end);
            break;
        } else if (points.count && (is_broken_point(row) || is_numeric(row))) {
            reject_row(t, row);
        } else if (points.count && ++labels > MOST_LABELS) {
            reject_at(t, row->line, "the airfoil's points are mixed with more than %d lines of text", MOST_LABELS);
        }
    }
    return points;
}

static void drop(point_list *points, size_t i) {
    memmove(points->at + i, points->at + i + 1, (--points->count - i) * sizeof(vec));
}

static void drop_strays(task *t, point_list *points) {
    if (starts_with_counts(points))
        drop(points, 0);

    vec *p = points->at;
    size_t far = 0;
    double reach = 0;
    for (size_t i = 0; i < points->count; i++)
        far = norm(p[i]) > norm(p[far]) ? i : far;
    for (size_t i = 0; i < points->count; i++)
        reach = i == far ? reach : most(reach, norm(p[i]));
    if (points->count < 4 || norm(p[far]) < 3 * reach)
        return;
    if (far && far + 1 < points->count)
        reject_at(t, (int)p[far][3], "the point (%g, %g) lies far from all the others; a file must hold one outline",
                  p[far][0], p[far][1]);
    report_at(t, (int)p[far][3], BATTEN_WARNING, "the point (%g, %g) lies far from all the others, and is left out",
              p[far][0], p[far][1]);
    drop(points, far);
}

static void reverse(vec *p, size_t from, size_t to) {
    for (; from + 1 < to; from++, to--)
        SWAP(p[from], p[to - 1]);
}

/* Leaves the points going from the trailing edge round the nose and back. */
static void put_in_order(task *t, point_list *points, const box *all) {
    vec *p = points->at;
    size_t n = points->count, jump = 0, tail = 0;
    double chord = all->high[0] - all->low[0];
    for (size_t i = 1; i < n; i++) {
        jump = fabs(p[i][0] - p[i - 1][0]) > 0.9 * chord && i > 1 && i + 1 < n &&
                       (p[i][0] - p[i - 1][0]) * (p[i + 1][0] - p[i][0]) < 0 &&
                       (p[i][0] - p[i - 1][0]) * (p[i - 1][0] - p[0][0]) < 0
                   ? i
                   : jump;
        tail = p[i][0] > p[tail][0] ? i : tail;
    }
    if (jump) {
        p[0][0] < p[jump - 1][0] ? reverse(p, 0, jump) : reverse(p, jump, n);
    } else if (p[0][0] < all->low[0] + chord / 4 && p[n - 1][0] < all->low[0] + chord / 4) { /* round from the nose */
        reverse(p, 0, tail + 1);
        reverse(p, tail + 1, n);
        if (p[n - 1][0] < all->high[0] - 1e-4 * chord) /* a sharp trailing edge was given once */
            PUSH_TMP(t, *points, p[0]);
    }
    for (size_t end = 0; end < 2; end++) {
        vec last = points->at[end * (points->count - 1)];
        if (last[0] < all->high[0] - chord / 4)
            reject_at(t, (int)last[3],
                      "the outline stops at x = %g, far from the trailing edge, so it is not a whole airfoil; is the "
                      "file cut short?",
                      last[0]);
    }
}

/* The length that is to count as the chord, and the x at which it starts. Coordinates that are shares or per cents of
 * a chord stay so, though a flap that is turned, or a tail that is cut, ends short of it. */
static double find_chord(task *t, const point_list *points, const box *extent, double *start) {
    double length = extent->high[0] - extent->low[0], nose_height = 0;
    for (size_t i = 0; i < points->count; i++)
        nose_height = points->at[i][0] == extent->low[0] ? points->at[i][1] : nose_height;
    double tail_height = (points->at[0][1] + points->at[points->count - 1][1]) / 2;

    double usual = length < 10 ? 1 : 100, miss = fabs(length / usual - 1);
    bool is_deflected = fabs(tail_height - nose_height) > 0.02 * length;
    bool starts_at_zero = fabs(extent->low[0]) < 0.1 * usual;
    double allowed = usual == 1 ? 0.1 : 0.02;
    if (miss >= 0.02 && (!starts_at_zero || miss >= (is_deflected ? 0.35 : allowed))) {
        report(t, BATTEN_WARNING,
               "the airfoil runs from x = %g to %g, and not from 0 to 1, so it is scaled to fill the chord",
               extent->low[0], extent->high[0]);
        *start = extent->low[0];
        return length;
    }

    if (usual == 100)
        report(t, BATTEN_NOTE, "the airfoil is taken to be in per cent of its chord");
    if (miss >= 0.02)
        report(t, BATTEN_NOTE, "the airfoil ends at %.3g of its chord, and is not stretched", extent->high[0] / usual);
    *start = 0;
    return usual;
}

airfoil read_airfoil(task *t, const table *all) {
    airfoil foil = {0};
    point_list points = list_points(t, all, &foil);
    drop_strays(t, &points);
    box extent = extent_of(&points, 0);
    if (points.count < 3 || !(extent.high[0] > extent.low[0]) || box_reach(&extent) > MAX_COORDINATE)
        reject(t, "an airfoil needs at least 3 pairs of x and y that span its chord, and this has %zu", points.count);

    put_in_order(t, &points, &extent);
    if (mid_chord_crossings(&points, 0, &extent) > 3)
        reject(t, "the points go along the chord and back more than once; a file must hold one outline");

    double start, chord = find_chord(t, &points, &extent, &start), *plain = TMP_RAW(t, double, 3 * points.count);
    for (size_t i = 0; i < points.count; i++)
        store3(plain + 3 * i, (vec){points.at[i][0] - start, 0, points.at[i][1], 0} / chord);
    foil.outline = airfoil_outline(t, plain, points.count);
    return foil;
}
