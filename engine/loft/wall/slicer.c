#include "engine/loft/wall/slicer.h"
#include "engine/loft/guides.h"
#include "engine/loft/loft.h"

enum { RING_POINTS = 192, PROBES = 64 };

polygon tube_ring(task *t, const slicer *s, double place) {
    size_t panel = MIN((size_t)place, s->count - 1);
    vec *points = TMP_RAW(t, vec, RING_POINTS);
    for (int j = 0; j < RING_POINTS; j++)
        points[j] = surface_at(&s->panels[panel], (uv){{place - (double)panel, (double)j / RING_POINTS}});
    return polygon_of(points, RING_POINTS);
}

static bool has_no_area(const slicer *s, const polygon *ring) {
    return ring->area < 1e-9 * s->girth * s->girth;
}

static cutting_plane plane_of_ring(const slicer *s, const polygon *ring) {
    return (cutting_plane){ring->middle, ring->normal * s->way};
}

/* Finds its girth, and which way its rings run. */
static void measure_tube(task *t, slicer *s) {
    double agreement = 0;
    s->girth = tube_ring(t, s, 0).length;
    for (size_t k = 1, count = MAX(PROBES, s->count); k <= count; k++) {
        double place = (double)(k * s->count) / (double)count;
        polygon ring = tube_ring(t, s, place), just_before = tube_ring(t, s, place - 1e-4);
        agreement += dot(ring.normal, ring.middle - just_before.middle);
        s->girth = most(s->girth, ring.length);
    }
    s->way = agreement < 0 ? -1 : 1;
}

/* At an open end the wall keeps its thickness up to the rim, as if the surface went straight on past it. */
static surface extension_of_end(task *t, const slicer *s, int end) {
    const surface *panel = &s->panels[end ? s->count - 1 : 0];
    const basis *along = &panel->along[U];
    int piece = end ? along->pieces - 1 : 0, columns[along->width];
    double series[2 * along->width], speed = 0;
    basis_columns(along, piece, columns);
    basis_series(along, piece, end, end ? 1 : -1, 1, series);

    size_t size = (size_t)panel->along[V].size;
    vec *net = NEW(t, vec, 2 * size);
    for (size_t j = 0; j < size; j++) {
        for (int k = 0; k < along->width; k++) {
            net[j] += panel->net[columns[k] * size + j] * series[k];
            net[size + j] += panel->net[columns[k] * size + j] * series[along->width + k];
        }
        speed += norm(net[size + j]) / (double)size;
    }
    for (size_t j = 0; j < size; j++)
        net[size + j] = net[j] + net[size + j] * (speed > 0 ? 3 * s->thickness / speed : 0);
    return (surface){{line_basis, panel->along[V]}, net, false};
}

/* The first place from an end at which the tube's middle has passed a plane, or the other end. */
static double place_beyond(task *t, const slicer *s, int end, const cutting_plane *plane) {
    double inward = end ? -1 : 1, low = 0, high = 1e-3 / (double)s->count, whole = (double)s->count;
    for (bool is_bracketed = false; high - low > 1e-9 && low < whole;) {
        size_t mark = scratch_mark(t);
        double tried = is_bracketed ? (low + high) / 2 : high;
        polygon ring = tube_ring(t, s, end ? whole - tried : tried);
        scratch_release(t, mark);

        if (inward * dot(ring.middle - plane->point, plane->normal) >= 0) {
            high = tried;
            is_bracketed = true;
        } else {
            low = tried;
            high = is_bracketed ? high : least(1.5 * high, whole);
        }
    }
    return end ? whole - high : high;
}

static struct cavity_end find_end(task *t, const slicer *s, int end, bool is_open) {
    polygon ring = tube_ring(t, s, end ? (double)s->count : 0);
    bool is_point = has_no_area(s, &ring);
    if (is_open && (is_point || !is_flat(&ring)))
        reject(t, "the %s end cannot be open, as it is %s", end ? "last" : "first",
               is_point ? "a point or a line" : "not flat");
    struct cavity_end made = {end ? (double)s->count : 0, is_open, {{0}, {0}}};
    if (is_open || is_point)
        return made;

    cutting_plane floor = plane_of_ring(s, &ring);
    floor.point += floor.normal * ((end ? -1 : 1) * (s->thickness + ring.warp));
    made.place = place_beyond(t, s, end, &floor);

    ring = tube_ring(t, s, made.place);
    cutting_plane own = plane_of_ring(s, &ring);
    made.correction.point = floor.normal * dot(floor.point - own.point, floor.normal);
    made.correction.normal = floor.normal - own.normal;
    return made;
}

slicer slicer_of(task *t, const surface *panels, size_t count, double thickness, batten_ends open, bool is_ring) {
    const double thinnest = 10 * GUIDE_FIT;
    slicer s = {panels, count, .thickness = thickness};
    measure_tube(t, &s);
    if (thickness < thinnest * s.girth)
        fail(t, BATTEN_ERROR_LIMIT, "a wall of %g is too thin for a body of this size; the thinnest is %.2g", thickness,
             1.05 * thinnest * s.girth);

    LIST(surface) all = {0};
    for (size_t i = 0; i < count; i++)
        PUSH_TMP(t, all, panels[i]);
    for (int end = 0; end < 2; end++) {
        s.ends[end] = find_end(t, &s, end, is_ring || open & end_flag(end));
        if (s.ends[end].is_open && !is_ring)
            PUSH_TMP(t, all, extension_of_end(t, &s, end));
    }
    s.field = field_of(t, all.at, all.count, 1e-4 * thickness);
    return s;
}

/* The planes are those of the tube's own rings, but towards a floor they turn to meet it. */
slice slice_at(task *t, const slicer *s, double place) {
    polygon ring = tube_ring(t, s, place);
    slice made = {place, ring.middle, {0}};
    if (has_no_area(s, &ring))
        return made;

    cutting_plane plane = plane_of_ring(s, &ring);
    double reach = least(s->ends[1].place - s->ends[0].place, 1);
    for (int end = 0; end < 2; end++) {
        double share = pow(most(1 - fabs(place - s->ends[end].place) / reach, 0), 3);
        plane.point += s->ends[end].correction.point * share;
        plane.normal += s->ends[end].correction.normal * share;
    }
    plane.normal = unit(plane.normal);
    made.outlines = cavity_outlines(t, &s->field, s->thickness, &plane, &ring);
    return made;
}
