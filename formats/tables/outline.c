/* An airfoil's outline: its trailing edge, and changes to its thickness. */
#include "formats/tables/airfoil.h"

#include <stdlib.h>

#define BASE_TURN 40 /* degrees: each end of a blunt trailing edge turns by more */

static bool is_upright(vec a, vec b) {
    return fabs(a[0] - b[0]) < fabs(a[2] - b[2]);
}

static void drop_point(section *s, size_t i) {
    memmove(s->points + i, s->points + i + 1, (--s->count - i) * sizeof(vec));
}

/* A file may close its outline by drawing the base, even with points along it. Leaves the base from the last point
 * to the first, and returns whether there is one. */
static bool find_drawn_base(section *s) {
    long n = (long)s->count, ends[2] = {0, 0};
    for (int side = 0; side < 2; side++) {
        long way = side ? -1 : 1;
        while (labs(ends[side]) < n / 4 &&
               is_upright(s->points[(ends[side] + n) % n], s->points[(ends[side] + way + n) % n]))
            ends[side] += way;
    }
    if (ends[0] == ends[1] || turn_at(s, ends[0]) < BASE_TURN || turn_at(s, n + ends[1]) < BASE_TURN)
        return false;
    for (long i = ends[1] + 1; i < ends[0]; i++)
        if (turn_at(s, (i + n) % n) > 1)
            return false;

    s->points[n] = s->points[0];
    s->count = (size_t)(n + ends[1] + 1);
    for (long i = 0; i < ends[0]; i++)
        drop_point(s, 0);
    return true;
}

section airfoil_outline(task *t, const double *points, size_t count) {
    section s = section_of_points(t, points, count);
    size_t open_count = s.count;
    section_close(&s);
    if (s.count < 3)
        reject(t, "an airfoil needs at least 3 distinct points, and this has %zu", s.count);

    vec gap = s.points[0] - s.points[s.count - 1];
    bool has_gap = s.count == open_count && gap[0] < 2 * fabs(gap[2]);
    bool blunt = (s.count > 8 && find_drawn_base(&s)) || has_gap;
    section_measure(t, &s);
    if (norm(s.normal) < 1e-6)
        reject(t, "the airfoil has no thickness");
    if (s.normal[1] > 0) {
        s.closed = !blunt; /* so that the base stays the last link */
        section_reverse(t, &s);
        s.closed = true;
    }

    /* Only the trailing edge has corners: a nose of few points turns sharply too, and is round. */
    find_corners(&s, 0);
    for (size_t i = 0; i < s.count; i++) {
        bool ends_base = blunt && (!i || i + 1 == s.count);
        s.corners[i] = ends_base || (s.corners[i] && (s.points[i][0] > 0.9 || s.count < 9));
    }
    s.judged = true;
    s.wing = (wing_placing){.is_airfoil = true, .is_blunt = blunt};
    return s;
}

static size_t nose_of(const section *s) {
    size_t nose = 0;
    for (size_t i = 1; i < s->count; i++)
        nose = s->points[i][0] < s->points[nose][0] ? i : nose;
    return nose;
}

/* The height at `at` on the cubic through the four nearest points, or on a line where they bunch up. */
static double height_at(const double *places, const double *heights, int count, double at) {
    int span = interval_of(places, count - 1, at), first = (int)clamp(span - 1, 0, MAX(count - 4, 0));
    double step = places[span + 1] - places[span];
    bool is_even = count >= 4 && step > 0;
    for (int i = first; is_even && i < first + 3; i++)
        is_even = places[i + 1] - places[i] > step / 8;
    if (!is_even)
        return mix(heights[span], heights[span + 1], step > 0 ? clamp((at - places[span]) / step, 0, 1) : 0);

    double sum = 0;
    at = clamp(at, places[0], places[count - 1]);
    for (int i = first; i < first + 4; i++) {
        double weight = 1;
        for (int j = first; j < first + 4; j++)
            weight *= i == j ? 1 : (at - places[j]) / (places[i] - places[j]);
        sum += weight * heights[i];
    }
    return sum;
}

void set_thickness(task *t, section *s, double thickness) {
    /* Over the signed root of the distance from the nose, the height is smooth all the way round. */
    size_t nose = nose_of(s), count = s->count + !s->wing.is_blunt;
    double *places = TMP_RAW(t, double, 3 * count), *heights = places + count, *means = heights + count;
    for (size_t i = 0; i < count; i++) {
        vec p = s->points[i % s->count];
        places[i] = sqrt(p[0] - s->points[nose][0]) * (i < nose ? -1 : 1);
        heights[i] = p[2];
    }

    double own = 0;
    for (size_t i = 0; i < s->count; i++) {
        means[i] = (heights[i] + height_at(places, heights, (int)count, -places[i])) / 2;
        own = most(own, 2 * fabs(heights[i] - means[i]));
    }
    for (size_t i = 0; i < s->count && own > 0; i++)
        s->points[i][2] = means[i] + (heights[i] - means[i]) * thickness / own;
    release(t, places);
}

void thicken_trailing_edge(section *s, double thickness) {
    bool is_round = !s->corners[0];
    double lack = thickness - (s->wing.is_blunt ? s->points[0][2] - s->points[s->count - 1][2] : 0);
    if (is_round || lack <= 0)
        return;
    if (!s->wing.is_blunt) {
        s->points[s->count] = s->points[0];
        s->corners[s->count++] = s->wing.is_blunt = true;
    }

    size_t nose = nose_of(s);
    double start = s->points[nose][0], ends[2] = {s->points[0][0], s->points[s->count - 1][0]};
    for (size_t i = 0; i < s->count; i++) {
        double x = clamp((s->points[i][0] - start) / (ends[i > nose] - start), 0, 1);
        s->points[i][2] += (i > nose ? -lack : lack) / 2 * x * x * (3 - 2 * x);
    }
}
