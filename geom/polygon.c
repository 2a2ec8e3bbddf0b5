#include "geom/polygon.h"

/* As shares of a polygon's reach. The first leaves room for coordinates that were rounded to a few digits. */
#define FLAT 1e-3
#define SAME_PLANE 1e-6

polygon polygon_of(const vec *points, size_t count) {
    polygon p = {points, count, .middle = points[0]};
    vec moment = {0};
    for (size_t i = 0; i < count; i++) {
        vec a = points[i] - points[0], b = points[(i + 1) % count] - points[0];
        p.length += norm(b - a);
        moment += (a + b) * (norm(b - a) / 2);
        p.normal += cross(a, b) / 2;
    }
    if (p.length > 0)
        p.middle += moment / p.length;
    p.area = norm(p.normal);
    p.normal = unit(p.normal);

    for (size_t i = 0; i < count; i++) {
        p.reach = most(p.reach, norm(points[i] - p.middle));
        p.warp = most(p.warp, fabs(dot(points[i] - p.middle, p.normal)));
    }
    return p;
}

bool is_flat(const polygon *p) {
    return p->area > 0 && p->warp <= FLAT * p->reach;
}

bool surrounds(const polygon *p, const vec *point) {
    vec x = perpendicular(p->normal), y = cross(p->normal, x), from = p->points[p->count - 1] - *point;
    bool inside = false;
    for (size_t i = 0; i < p->count; i++) {
        vec to = p->points[i] - *point;
        double a = dot(from, y), b = dot(to, y);
        if ((a > 0) != (b > 0) && mix(dot(from, x), dot(to, x), a / (a - b)) > 0)
            inside = !inside;
        from = to;
    }
    return inside;
}

/* A thin wall may be narrower than the sag of the outer polygon's sides, so a few points are asked, and most decide. */
bool lies_within(const polygon *inner, const polygon *outer) {
    enum { VOTES = 15 };
    vec apart = inner->middle - outer->middle;
    double slack = SAME_PLANE * outer->reach + 3 * (outer->warp + inner->warp);
    bool is_near = fabs(dot(apart, outer->normal)) <= slack && norm(apart) < outer->reach;
    if (!is_near || !(inner->area < outer->area * (1 - 1e-9)) || !is_flat(inner) || !is_flat(outer))
        return false;

    int votes = 0;
    for (size_t k = 0; k < VOTES; k++) {
        const vec *point = &inner->points[k * inner->count / VOTES];
        if (fabs(dot(*point - outer->middle, outer->normal)) > slack)
            return false;
        votes += surrounds(outer, point);
    }
    return 2 * votes > VOTES;
}

int *find_holes(task *t, const polygon *all, size_t count, size_t window) {
    int *around = TMP_RAW(t, int, count), *hosts = TMP_RAW(t, int, count);
    for (size_t i = 0; i < count; i++) {
        around[i] = NO_POLYGON;
        for (size_t k = i - MIN(i, window); all[i].may_be_hole && k < MIN(count, i + window + 1); k++) {
            bool is_tighter = around[i] == NO_POLYGON || all[k].area < all[around[i]].area;
            if (is_tighter && lies_within(&all[i], &all[k]))
                around[i] = (int)k;
        }
    }

    for (size_t i = 0; i < count; i++) {
        size_t depth = 0;
        for (int k = around[i]; k != NO_POLYGON; k = around[k])
            depth++;
        hosts[i] = depth % 2 ? around[i] : NO_POLYGON;
    }
    return hosts;
}
