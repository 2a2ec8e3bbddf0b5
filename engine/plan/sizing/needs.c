/* These follow the bounds of geom/bend.c for a grid's quad, in forms that can be solved for the step. */
#include "engine/plan/sizing/needs.h"
#include "engine/plan/sizing/sizing.h"

#include <string.h>

/* In tolerances. Steps this short are not refined for the angle. */
#define SHORTEST_STEP 0.25F
/* In radians. A normal that seems to turn by more across one box does so along a fold, where refinement can follow it
 * at far less cost than a grid. */
#define MOST_TURN 4
/* So that few quads fail their proof. */
#define CAUTION 1.02F
/* In place of one that floats cannot hold, at an aspect that is of no use. */
#define GREATEST_NEED 1e12F

/* Quads are kept well shaped, unless the surface bends so sharply that they would be finer than the finest feature. */
static void add_longest_edge(const accuracy *a, estimate *e) {
    e->per_edge = a->longest_edge > 0 ? (float)(a->unit / a->longest_edge) * CAUTION : 0;
    e->least_aspect = a->longest_edge > 0 ? 1 / LONGEST_ASPECT : 0;
    for (int d = 0; d < 2; d++) {
        float steps = mostf(sqrtf(fabsf(e->normal[2 * d]) / 8), leastf(sqrtf(e->turn[2 * d]), e->fastest_turn[d]));
        if (e->length[d] * e->per_edge < FINEST_STEP * steps)
            e->least_aspect = 0;
    }
}

estimate estimate_of(const bend *b, const accuracy *a) {
    estimate e;
    float ux = mostf(b->ux, 1e-6F), vy = mostf(b->vy, 1e-6F), lean = b->vx / ux, scale = (float)(1 / a->angle);
    e.length[U] = ux;
    e.length[V] = sqrtf(vy * vy + b->vx * b->vx);

    for (int k = 0; k < 3; k++) {
        vecf typical = max4(abs4(b->middle[k]), b->spread[k] * 0.4F);
        e.normal[k] = b->middle[k][2];
        e.spread[k] = b->spread[k][2];
        e.tangential[k] = sqrtf(typical[0] * typical[0] + typical[1] * typical[1]);
        e.slide[V][k] = typical[1] / vy;
        e.slide[U][k] = typical[0] / ux + fabsf(lean) * e.slide[V][k];
    }

    /* Weingarten's equations give the normal's derivatives by u and v. */
    float uu = b->mean[UU][2] * scale, twist = b->mean[UV][2] * scale, vv = b->mean[VV][2] * scale;
    float nu[2] = {uu / ux, (twist - lean * uu) / vy}, nv[2] = {twist / ux, (vv - lean * twist) / vy};
    e.turn[UU] = nu[0] * nu[0] + nu[1] * nu[1];
    e.turn[UV] = fabsf(nu[0] * nv[0] + nu[1] * nv[1]);
    e.turn[VV] = nv[0] * nv[0] + nv[1] * nv[1];
    for (int d = 0; d < 2; d++)
        e.fastest_turn[d] = MOST_TURN * scale / (2 * b->reach[d] + 1e-30F);
    e.skew = fabsf(ux * b->vx);
    add_longest_edge(a, &e);
    return e;
}

/* To within a few per cent, by dividing the exponent. */
INLINE float cube_root(float x) {
    int32_t bits;
    memcpy(&bits, &x, sizeof bits);
    bits = (int32_t)((float)bits * (1.0F / 3)) + 0x2a510680;
    memcpy(&x, &bits, sizeof bits);
    return x;
}

INLINE float need_for_distance(const estimate *e, float h, float k) {
    float hh = h * h, hk = h * k, kk = k * k;

    /* The error along the normal, with the better diagonal. x, y and z are the form on the triangle's edges. */
    float a = e->normal[UU] * hh, c = e->normal[VV] * kk, m = fabsf(e->normal[UV]) * hk, way = a + c < 0 ? -1.0F : 1.0F;
    float ra = e->spread[UU] * hh + e->spread[UV] * hk, rc = e->spread[VV] * kk + e->spread[UV] * hk;
    float x = way * a + ra, y = way * c + rc, z = x + y - 2 * m;
    float top = mostf(mostf(x, y), mostf(z, 1e-12F)), excess = (x + y + z) / top - 2;
    float other_way = mostf(mostf(2 * ra - x, 2 * rc - y), 2 * (ra + rc) - z);
    float normal = mostf(top * (1 + mostf(excess, 0) * excess / 3), other_way) / 8;

    /* What sliding leaves is of the third order in the step. */
    float ta = e->tangential[UU] * hh, tb = e->tangential[UV] * hk, tc = e->tangential[VV] * kk;
    float du = (e->slide[U][UU] * hh + e->slide[U][UV] * hk + e->slide[U][VV] * kk) / (12 * h);
    float dv = (e->slide[V][UU] * hh + e->slide[V][UV] * hk + e->slide[V][VV] * kk) / (12 * k);
    float aside = (ta + tb) * du + (tb + tc) * dv, lifted = (fabsf(a) + m) * du + (m + fabsf(c)) * dv;
    float first = mostf(mostf(sqrtf(normal), cube_root(aside + lifted)), 1e-6F), inverse = 1 / first;
    float up = (normal + lifted * inverse) * inverse * inverse, along = aside * inverse * inverse * inverse;
    float sliding = first * sqrtf(sqrtf(up * up + along * along));

    /* The slab, and the plain bound with no sliding. */
    float thick = m / 2 + (fabsf(a) + fabsf(c) + e->spread[UU] * hh + e->spread[VV] * kk) / 8;
    float sag = (ta + tc) / 8, plain = sag + tb / 4;
    return leastf(sliding, sqrtf(sqrtf(leastf(thick * thick + sag * sag, normal * normal + plain * plain))));
}

WIDEST void find_needs(const estimate *restrict e, const by_aspect steps[restrict 2], const float scales[restrict 2],
                       by_aspect *restrict needs) {
    for (int r = 0; r < ASPECTS; r++) {
        float h = steps[U].at[r] * scales[U], k = steps[V].at[r] * scales[V];
        float turn = sqrtf(e->turn[UU] * h * h + 2 * e->turn[UV] * h * k + e->turn[VV] * k * k);
        turn = leastf(turn, e->fastest_turn[U] * h + e->fastest_turn[V] * k);
        float for_angle = leastf(turn, (e->length[U] * h + e->length[V] * k) / SHORTEST_STEP);

        /* A long quad is no better for being smaller. It is only made to cost so much that it is not chosen. */
        float x = e->length[U] * h, y = e->length[V] * k;
        float for_length = sqrtf(x * x + y * y + 2 * e->skew * h * k) * e->per_edge;
        float penalty = mostf(e->least_aspect * mostf(x, y) / mostf(leastf(x, y), 1e-30F), 1);
        float need = mostf(mostf(for_angle, for_length), need_for_distance(e, h, k));
        needs->at[r] = leastf(need * penalty * CAUTION, GREATEST_NEED);
    }
}
