/* Airfoils: coordinate files in Selig's or Lednicer's order, and NACA's formulas. */
#include "formats/tables/tables.h"

#include <stdio.h>

/* x, y, nothing, and the line. */
typedef LIST(vec) point_list;

/* NACA's reports put some values in brackets, and dots where there is none. */
static int read_values(const table_row *row, double values[4], bool *dotted) {
    int count = 0;
    for (const field *f = row->at; f < row->at + row->count && count < 4; f++) {
        char inner[40];
        size_t length = strlen(f->text);
        snprintf(inner, sizeof inner, "%.*s",
                 *f->text == '(' && length > 2 && f->text[length - 1] == ')' ? (int)MIN(length - 2, 39) : 0,
                 f->text + (length > 0));
        if (strchr(inner, ','))
            *strchr(inner, ',') = '.';
        values[count] = f->value;
        if (f->number || parse_number(inner, &values[count]))
            count++;
        else if (length > 2 && !f->text[strspn(f->text, ".")])
            *dotted = true;
        else if (length)
            return -1 - count;
    }
    return count;
}

static noreturn void reject_row(task *t, const table_row *row) {
    for (int i = 0; i < row->count; i++)
        if (*row->at[i].text)
            number_at(t, row, i);
    reject_at(t, row->line, "this line has %d number%s, and an airfoil's point has 2", row->numbers,
              row->numbers == 1 ? "" : "s");
}

static point_list list_points(task *t, const table *all, airfoil *foil) {
    point_list points = {0};
    bool has_reference = false;
    const table_row *prose = NULL;
    for (const table_row *row = all->rows; row < all->rows + all->count; row++) {
        double values[4] = {0};
        bool dotted = false;
        int count = row->comment ? -1 : read_values(row, values, &dotted);
        has_reference = has_reference ||
                        (row->count > 1 && !points.count && !strncasecmp(row->at[1].text, "NumCoords", 9)) ||
                        strcasestr(row->at->text, "NumCoords");
        count -= count == 3 && values[2] == 0;
        if (count == 2 && prose)
            reject_row(t, prose);
        if (count == 2 && has_reference && foil->reference[3] == 0)
            foil->reference = (vec){values[0], 0, values[1], 1};
        else if (count == 2)
            PUSH_TMP(t, points, {values[0], values[1], 0, row->line});
        else if (points.count && !dotted && count != -1)
            reject_row(t, row);
        else if (points.count > 1 && !dotted && !row->comment && row->numbers == 1 && row->filled == 2)
            prose = row;
    }
    return points;
}

static void drop(point_list *points, size_t i) {
    memmove(points->at + i, points->at + i + 1, (--points->count - i) * sizeof(vec));
}

static void drop_strays(task *t, point_list *points) {
    vec *p = points->at;
    size_t far = 0;
    double reach = 0;
    if (points->count > 3 && least(p[0][0], p[0][1]) >= 2 && p[0][0] == floor(p[0][0]) && p[0][1] == floor(p[0][1]) &&
        fabs(p[0][0] + p[0][1] - (double)points->count) < 0.2 * (double)points->count + 2 && p[1][0] < p[2][0])
        drop(points, 0); /* Lednicer's counts, which are often wrong, and are not needed */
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

/* Only the trailing edge has corners: a nose of few points turns sharply too, and is round. */
static section outline_of(task *t, const double *points, size_t count) {
    section s = section_of_points(t, points, count);
    size_t open_count = s.count;
    section_close(&s);
    if (s.count < 3)
        reject(t, "an airfoil needs at least 3 distinct points, and this has %zu", s.count);
    section_measure(t, &s);
    if (norm(s.normal) < 1e-6)
        reject(t, "the airfoil has no thickness");
    bool blunt = s.count == open_count &&
                 s.points[s.count - 1][0] > s.points[0][0] - 2 * fabs(s.points[0][2] - s.points[s.count - 1][2]);
    if (s.normal[1] > 0) {
        s.closed = !blunt;
        section_reverse(t, &s);
        s.closed = true;
    }
    find_corners(&s, 0);
    for (size_t i = 0; i < s.count; i++)
        s.corners[i] = (blunt && (!i || i + 1 == s.count)) || (s.corners[i] && (s.points[i][0] > 0.9 || s.count < 9));
    s.judged = true;
    return s;
}

airfoil read_airfoil(task *t, const table *all) {
    airfoil foil = {0};
    point_list points = list_points(t, all, &foil);
    drop_strays(t, &points);
    box extent = EMPTY_BOX;
    for (size_t i = 0; i < points.count; i++)
        box_add(&extent, points.at[i]);
    double chord = extent.high[0] - extent.low[0], start = 0;
    if (points.count < 3 || !(chord > 0) || box_reach(&extent) > MAX_COORDINATE)
        reject(t, "an airfoil needs at least 3 pairs of x and y that span its chord, and this has %zu", points.count);
    put_in_order(t, &points, &extent);
    if (fabs(chord - 1) < 0.02 || fabs(chord - 100) < 2)
        chord = chord < 2 ? 1 : 100;
    else
        start = extent.low[0];
    double *plain = TMP_RAW(t, double, 3 * points.count);
    for (size_t i = 0; i < points.count; i++)
        store3(plain + 3 * i, (vec){points.at[i][0] - start, 0, points.at[i][1], 0} / chord);
    foil.outline = outline_of(t, plain, points.count);
    return foil;
}

/* The height and slope of the mean line of a four- or five-digit section. */
static vec mean_line(const char *digits, double x) {
    static const double joints[] = {0.0580, 0.1260, 0.2025, 0.2900, 0.3910},
                        gains[] = {361.4, 51.64, 15.957, 6.643, 3.230};
    double m = (digits[0] - '0') / 100.0, p = (digits[1] - '0') / 10.0;
    if (digits[4]) {
        double r = joints[digits[1] - '1'], k = gains[digits[1] - '1'] / 6 * (digits[0] - '0') / 2;
        return x < r ? (vec){x * x * x - 3 * r * x * x + r * r * (3 - r) * x, 3 * x * x - 6 * r * x + r * r * (3 - r),
                             0, 0} *
                           k
                     : (vec){1 - x, -1, 0, 0} * (k * r * r * r);
    }
    return p == 0 ? (vec){0}
                  : (vec){2 * p * x - x * x + (x < p ? 0 : 1 - 2 * p), 2 * (p - x), 0, 0} *
                        (m / (x < p ? p * p : (1 - p) * (1 - p)));
}

bool naca_airfoil(task *t, const char *name, airfoil *foil) {
    enum { SIDE = 60 };
    char plain[16];
    plain_name(name, plain, sizeof plain);
    const char *digits = plain + 4;
    size_t length = strlen(plain) - 4;
    if (strncmp(plain, "naca", 4) != 0 || strspn(digits, "0123456789") != length ||
        (length != 4 && (length != 5 || digits[1] < '1' || digits[1] > '5' || digits[2] != '0')))
        return false;
    double thickness = (10 * (digits[length - 2] - '0') + digits[length - 1] - '0') / 100.0, points[3 * (2 * SIDE + 1)];
    for (int i = 0; i <= 2 * SIDE; i++) {
        double x = (1 + cos(M_PI * i / SIDE)) / 2,
               half = (i < SIDE ? 5 : -5) * thickness *
                      (0.2969 * sqrt(x) + x * (-0.1260 + x * (-0.3516 + x * (0.2843 - 0.1015 * x))));
        vec mean = mean_line(digits, x);
        store3(points + 3 * i, (vec){x, 0, mean[0], 0} + unit((vec){-mean[1], 0, 1, 0}) * half);
    }
    *foil = (airfoil){.outline = outline_of(t, points, COUNT(points) / 3)};
    return true;
}

void add_wing_section(task *t, reading *r, const airfoil *foil, double chord, double twist, vec pivot, vec at) {
    const section *from = &foil->outline;
    motion turn = rotation_about((vec){0}, (vec){0, 1, 0, 0}, twist * RADIANS);
    size_t count = chord > 0 ? from->count + 1 : 1;
    section s = {
        .points = TMP_RAW(t, vec, count + 2), .corners = TMP(t, bool, count + 2), .count = count, .judged = true};
    for (size_t i = 0; i < count; i++) {
        s.points[i] = at + turned(&turn, (from->points[i % from->count] - pivot) * chord);
        s.corners[i] = from->corners[i % from->count];
    }
    if (!(norm(s.points[0]) <= MAX_COORDINATE))
        reject(t, "a section lies farther out than the limit of %g", MAX_COORDINATE);
    PUSH_TMP(t, r->sections, s);
    r->loft.sections = BATTEN_SECTIONS_CLOSED;
    r->loft.no_align = true;
}
