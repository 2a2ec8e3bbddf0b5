#include "engine/loft/holes.h"
#include "geom/polygon.h"

/* In a longer list than the first, a hole is looked for only so near to its outline. */
enum { LONGEST_FULL_SEARCH = 2048, NEAR_IN_LIST = 64 };

int *hosts_of_outlines(task *t, const section *outlines, size_t count) {
    polygon *all = TMP(t, polygon, count);
    for (size_t i = 0; i < count; i++)
        if (outlines[i].count > 2 && looks_closed(&outlines[i])) {
            all[i] = polygon_of(outlines[i].points, outlines[i].count);
            all[i].may_be_hole = true;
        }
    return find_holes(t, all, count, count > LONGEST_FULL_SEARCH ? NEAR_IN_LIST : count);
}

/* A loft may also step in or out within one plane, as a shaft does, or turn back inside itself, as a cup does. It has
 * holes only if every section has as many, and they are listed in the sections' own order. */
static size_t holes_in_each(task *t, const int *hosts, size_t count) {
    size_t *holes = TMP(t, size_t, count), first_hole = count, outlines = 0;
    bool turns_back = false;
    for (size_t i = 0; i < count; i++) {
        outlines += hosts[i] == NO_POLYGON;
        if (hosts[i] == NO_POLYGON)
            continue;
        first_hole = MIN(first_hole, i);
        turns_back = turns_back || hosts[i] < hosts[first_hole];
        holes[hosts[i]]++;
    }
    if (first_hole == count || turns_back || outlines < 2)
        return 0;

    size_t host = (size_t)hosts[first_hole], odd = 0;
    while (odd < count && (hosts[odd] != NO_POLYGON || holes[odd] == holes[host]))
        odd++;
    if (odd == count)
        return holes[host];

    if (!host)
        reject(t, "outline 1 has %zu hole%s, and outline %zu has %zu; every section needs the same number", holes[host],
               holes[host] > 1 ? "s" : "", odd + 1, holes[odd]);
    report(t, BATTEN_WARNING,
           "outline %zu lies inside outline %zu, and is taken as a step; for a hole, every section needs one",
           first_hole + 1, host + 1);
    return 0;
}

/* Where a hole lies in its outline, in units of that one's length, and its own length as the fourth number. */
static vec bearing(const section *hole, const section *outline) {
    vec own = hole->middle - outline->middle;
    own[3] = hole->length / (2 * M_PI);
    return own / outline->length;
}

/* Pairs the holes of section i with those of the one before, the most alike first. */
static void order_holes(task *t, const section *sections, size_t count, section *holes, size_t each, size_t i) {
    vec from = unit(sections[i - 1].normal), to = unit(sections[i].normal);
    to = dot(from, to) < 0 ? -to : to;
    motion turn = rotation_about((vec){0}, unit(cross(from, to)), angle_between(from, to));

    bool *is_paired = TMP(t, bool, each);
    for (size_t round = 0; round < each; round++) {
        size_t best[2] = {0, 0};
        double nearest = INFINITY;
        for (size_t a = 0; a < each; a++)
            for (size_t b = 0; b < each && !is_paired[a]; b++) {
                vec before = bearing(&holes[a * count + i - 1], &sections[i - 1]);
                vec own = bearing(&holes[b * count + i], &sections[i]);
                double apart = norm(turned(&turn, before) - own) + fabs(before[3] - own[3]);
                if (!is_paired[b] && apart < nearest) {
                    nearest = apart;
                    best[0] = a;
                    best[1] = b;
                }
            }
        SWAP(holes[best[0] * count + i], holes[best[1] * count + i]);
        is_paired[best[0]] = true;
    }
}

size_t take_holes(task *t, section *sections, size_t *count, section **holes) {
    const int *hosts = hosts_of_outlines(t, sections, *count);
    size_t each = holes_in_each(t, hosts, *count);
    if (!each)
        return 0;
    if (each > MAX_HOLES)
        fail(t, BATTEN_ERROR_LIMIT, "each section has %zu holes, and the limit is %d", each, MAX_HOLES);

    size_t kept = 0, *numbers = TMP_RAW(t, size_t, *count), *taken = TMP(t, size_t, *count);
    for (size_t i = 0; i < *count; i++) {
        section_measure(t, &sections[i]);
        numbers[i] = hosts[i] == NO_POLYGON ? kept++ : 0;
    }

    *holes = TMP_RAW(t, section, each * kept);
    for (size_t i = 0; i < *count; i++)
        if (hosts[i] != NO_POLYGON)
            (*holes)[taken[hosts[i]]++ * kept + numbers[hosts[i]]] = sections[i];
    for (size_t i = 0; i < *count; i++)
        if (hosts[i] == NO_POLYGON)
            sections[numbers[i]] = sections[i];

    *count = kept;
    for (size_t i = 1; i < kept; i++)
        order_holes(t, sections, kept, *holes, each, i);
    return each;
}

bool rings_clash(task *t, const surface *a, const surface *b, double u, bool is_around, vec *place) {
    enum { PROBES = 64, PROBES_IN_PIECE = 12 };
    size_t mark = scratch_mark(t);
    pool *outer = keep_briefly(t);
    curve own = surface_iso(t, a, V, u), other = surface_iso(t, b, V, u);
    t->keep = outer;

    LIST(vec) points = {0};
    const double *breaks = other.basis.breaks;
    for (int piece = 0; piece < other.basis.pieces; piece++)
        for (int k = 0; k < PROBES_IN_PIECE; k++)
            PUSH_TMP(t, points, curve_at(&other, mix(breaks[piece], breaks[piece + 1], (double)k / PROBES_IN_PIECE)));
    polygon ring = polygon_of(points.at, points.count);

    bool clashes = false;
    for (int k = 0; k < PROBES && !clashes; k++) {
        *place = curve_at(&own, (double)k / PROBES);
        clashes = surrounds(&ring, place) != is_around;
    }
    scratch_release(t, mark);
    return clashes;
}
