/* By the divergence theorem a volume is an integral over the faces, and by Green's that is one round their loops. */
#include "formats/cad/volume.h"

enum { STEPS_ACROSS = 8, STEPS_ALONG_TRIM = 12 };

/* The integral of (S - origin) . (Su x Sv) / 3 over u, from 0 to that of p. */
static double flux_up_to(const surface *s, uv p, vec origin) {
    double sum = 0;
    for (int k = 0; k < STEPS_ACROSS; k++) {
        uv at = {{p.at[U] * (k + 0.5) / STEPS_ACROSS, p.at[V]}};
        for (int d = 0; d < 2; d++) /* loops leave the square only where the surface repeats */
            at.at[d] -= fabs(at.at[d] - 0.5) > 0.501 ? floor(at.at[d]) : 0;
        tangents on = surface_tangents(s, NULL, rect_clamp(&UNIT_RECT, at));
        sum += dot(on.point - origin, cross(on.by[U], on.by[V]));
    }
    return sum * p.at[U] / (3 * STEPS_ACROSS);
}

typedef struct {
    double area, flux; /* within a loop, and negative if it runs clockwise */
} loop_integrals;

static void add_segment(const surface *s, uv from, uv to, vec origin, loop_integrals *sums) {
    uv middle = uv_mix(from, to, 0.5);
    double rise = to.at[V] - from.at[V];
    sums->area += middle.at[U] * rise;
    sums->flux += rise != 0 ? flux_up_to(s, middle, origin) * rise : 0;
}

static void add_trim(const surface *s, const trim *own, vec origin, loop_integrals *sums) {
    uv before = {{0, 0}};
    for (int k = 0; k <= STEPS_ALONG_TRIM; k++) {
        vec p = curve_at(&own->curve, (double)(own->reversed ? STEPS_ALONG_TRIM - k : k) / STEPS_ALONG_TRIM);
        uv after = {{p[U], p[V]}};
        if (k)
            add_segment(s, before, after, origin, sums);
        before = after;
    }
}

static double face_flux(const sheet *face, vec origin) {
    loop_integrals loop = {0};
    for (int k = 0; k < STEPS_ALONG_TRIM && !face->trim_count; k++)
        add_segment(&face->surface, (uv){{1, (double)k / STEPS_ALONG_TRIM}}, (uv){{1, (k + 1.0) / STEPS_ALONG_TRIM}},
                    origin, &loop);

    /* The largest loop is the outer one, and the others are holes, whichever way they run. */
    double all = loop.flux, outer = loop.flux, largest = 0;
    for (size_t i = 0; i < face->trim_count; i++) {
        add_trim(&face->surface, &face->trims[i], origin, &loop);
        if (i + 1 < face->trim_count && face->trims[i + 1].loop == face->trims[i].loop)
            continue;
        double flux = loop.area < 0 ? -loop.flux : loop.flux;
        all += flux;
        outer = fabs(loop.area) > largest ? flux : outer;
        largest = most(largest, fabs(loop.area));
        loop = (loop_integrals){0};
    }
    return face->flip ? all - 2 * outer : 2 * outer - all;
}

double shell_volume(const item *faces, size_t count) {
    vec origin = count ? surface_at(&faces->sheets->surface, (uv){{0.5, 0.5}}) : (vec){0};
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += face_flux(faces[i].sheets, origin);
    return sum;
}
