/* From the ranges of a surface's second derivatives to distances and angles. */
#include "geom/bend.h"

INLINE vecf largest(const bend *b, int k) {
    return abs4(b->middle[k]) + b->spread[k];
}
INLINE vecf form(const vecf q[3], float u, float v) {
    return q[UU] * (u * u) + q[UV] * (2 * u * v) + q[VV] * (v * v);
}
INLINE float length2(float x, float y) {
    return sqrtf(x * x + y * y);
}

/* How much Su (d = U) or Sv can differ from the middle's. */
INLINE vecf drift(const bend *b, int d) {
    return largest(b, d) * b->reach[U] + largest(b, d + 1) * b->reach[V] + b->jump[d];
}

static float smooth_error(const bend *b, const float a[2], const float c[2]) {
    float edges[3][2] = {{a[U], a[V]}, {c[U], c[V]}, {a[U] + c[U], a[V] + c[V]}}, size[2];
    for (int d = 0; d < 2; d++)
        size[d] = mostf(mostf(fabsf(edges[0][d]), fabsf(edges[1][d])), mostf(fabsf(edges[2][d]), 1e-12F));

    /* Two quadratic forms that enclose every Hessian in the range. */
    vecf wide_u = b->spread[UU] + b->spread[UV] * (size[V] / size[U]),
         wide_v = b->spread[VV] + b->spread[UV] * (size[U] / size[V]);
    vecf above[3], below[3];
    for (int e = 0; e < 3; e++) {
        vecf middle = form(b->middle, edges[e][U], edges[e][V]),
             spread = wide_u * (edges[e][U] * edges[e][U]) + wide_v * (edges[e][V] * edges[e][V]);
        above[e] = spread + middle;
        below[e] = spread - middle;
    }
    vecf error = max4(quadratic_peak(above[0], above[1], above[2]), quadratic_peak(below[0], below[1], below[2]));
    float plain = normf(error);
    if (plain <= 0.9F || !(b->ux > 0 && b->vy > 0))
        return plain;

    /* Sliding along the surface, by no more than the margin, takes up the error in its tangent plane. */
    float wanted_v = error[1] / b->vy, wanted_u = (error[0] + fabsf(b->vx) * wanted_v) / b->ux;
    float slide_u = leastf(wanted_u, b->margin[U]), slide_v = leastf(wanted_v, b->margin[V]);
    vecf rest = (drift(b, U) * slide_u + drift(b, V) * slide_v) * 1.125F;
    rest += (vecf){(wanted_u - slide_u) * b->ux + (wanted_v - slide_v) * fabsf(b->vx), (wanted_v - slide_v) * b->vy,
                   error[2], 0};
    float once = leastf(normf(rest), plain);
    if (once <= 0.9F)
        return once;

    /* Sliding on to take up what that leaves, again and again, is a geometric series. */
    vecf ku = drift(b, U) * 1.125F, kv = drift(b, V) * 1.125F;
    float vu = ku[1] / b->vy, vv = 1 - kv[1] / b->vy, uu = 1 - (ku[0] + fabsf(b->vx) * vu) / b->ux,
          uv_ = (kv[0] + fabsf(b->vx) * (1 - vv)) / b->ux, room = uu * vv - uv_ * vu;
    slide_u = (vv * wanted_u + uv_ * wanted_v) / room;
    slide_v = (uu * wanted_v + vu * wanted_u) / room;
    bool settles = uu > 0 && room > 0 && slide_u <= b->margin[U] && slide_v <= b->margin[V];
    return settles ? leastf(error[2] + ku[2] * slide_u + kv[2] * slide_v, once) : once;
}

float bend_error(const bend *b, const float a[2], const float c[2]) {
    return smooth_error(b, a, c) + b->crease[U] + b->crease[V];
}

/* The patch lies in a slab about the plane of its corners, and strays sideways from their quadrilateral by little. */
float bend_slab_error(const proxy *p, const bend *b, const rect *r) {
    vecf corner[4];
    vec origin = {0};
    for (int k = 0; k < 4; k++) {
        vecf offset;
        vec own = proxy_point(p, rect_point(r, k & 1, k >> 1), &offset);
        origin = k ? origin : own;
        corner[k] = into_frame(b, narrow((own - origin) / p->unit) + offset);
    }

    vecf along = (corner[1] - corner[0] + corner[3] - corner[2]) / 2;
    vecf across = (corner[2] - corner[0] + corner[3] - corner[1]) / 2;
    vecf twist = corner[3] - corner[2] - corner[1] + corner[0];
    vecf normal = crossf(along, across);
    float area = normal[2];
    float skew = fabsf(crossf(twist, across)[2]) + fabsf(crossf(twist, along)[2]);
    bool is_convex = area > 0 && skew <= 2.001F * area;
    if (!is_convex)
        return INFINITY;

    /* The product with this is a vector's height over that plane, along z. */
    vecf height = normal / area, astray = {0};
    float thickness = fabsf(dotf(twist, height)) / 2;
    for (int d = 0; d < 2; d++) {
        float square = (float)((r->high[d] - r->low[d]) * (r->high[d] - r->low[d]) / 8);
        vecf middle = b->middle[2 * d] * square, spread = b->spread[2 * d] * square;
        float doubt = dotf(spread, abs4(height));
        thickness += mostf(fabsf(dotf(middle, height)), doubt) + doubt;
        astray += abs4(middle) + spread;
    }

    float aside = length2(astray[0], astray[1]);
    return length2(thickness + aside * length2(height[0], height[1]), aside) + 2 * (b->crease[U] + b->crease[V]);
}

static vecf stray(const bend *b, const float step[2], vecf *spread) {
    *spread = form(b->spread, fabsf(step[U]), fabsf(step[V])) / 8;
    return form(b->middle, step[U], step[V]) / 8;
}

float bend_sag(const bend *b, const float step[2]) {
    vecf spread, middle = stray(b, step, &spread);
    float x = b->ux * step[U] + b->vx * step[V], y = b->vy * step[V];
    return (fabsf(middle[1] * x - middle[0] * y) + spread[1] * fabsf(x) + spread[0] * fabsf(y)) /
           (length2(x, y) + 1e-30F);
}

vecf bend_stray(const bend *b, const float step[2]) {
    vecf spread, middle = stray(b, step, &spread);
    return abs4(middle) + spread;
}

vecf bend_drift(const bend *b, int d) {
    return drift(b, d);
}

float bend_distortion(const bend *b) {
    if (!(b->ux > 0 && b->vy > 0))
        return INFINITY;
    vecf ku = drift(b, U), kv = drift(b, V);
    float lean = fabsf(b->vx) / b->vy;
    return mostf((ku[0] + lean * ku[1]) / b->ux, kv[1] / b->vy) +
           sqrtf(ku[1] / b->vy * ((kv[0] + lean * kv[1]) / b->ux));
}

float bend_turn(const bend *b, const float step[2]) {
    float h = fabsf(step[U]), k = fabsf(step[V]), keeps = 1 - bend_distortion(b);
    vecf su = largest(b, UU) * h + largest(b, UV) * k + b->jump[U];
    vecf sv = largest(b, UV) * h + largest(b, VV) * k + b->jump[V];
    float x = su[2] / b->ux;
    return length2(x, (sv[2] + fabsf(b->vx) * x) / b->vy) / (keeps * keeps * keeps);
}
