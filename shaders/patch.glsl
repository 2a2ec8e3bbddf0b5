// The two stages of evaluating a patch: its guides at one t, then any number of points along s.
// The including shader declares `words`, and the constants ROWS, DEGREE, RATIONAL and GENERAL.
// DEGREE is the degree along v, or 0 if it varies. GENERAL patches may have extra terms, or an arc along u.
// It may define TRANSPOSED, which swaps s and t on a square net with no extra terms.
#include "layout.h"

#ifndef TRANSPOSED
#define TRANSPOSED false
#endif

vec4 guide[ROWS], slope[ROWS]; // the guides, and their derivatives by t
vec4 origin;
float arc;

vec4 net(uint at) { return RATIONAL || GENERAL ? words[at] : vec4(words[at].xyz, 0); }

// Horner's rule at one degree less, on the points and on their differences.
void bezier(uint at, int degree, float t, out vec4 value[ROWS], out vec4 rate[ROWS]) {
    vec4 last[ROWS];
    [[unroll]] for (int i = 0; i < ROWS; i++) {
        last[i] = net(at + (TRANSPOSED ? ROWS * i : i));
        value[i] = degree == 0 ? last[i] : vec4(0);
        rate[i] = vec4(0);
    }
    float weight = 1;
    for (int k = 0; k < degree; k++) {
        at += TRANSPOSED ? 1 : ROWS;
        [[unroll]] for (int i = 0; i < ROWS; i++) {
            vec4 next = net(at + (TRANSPOSED ? ROWS * i : i));
            value[i] = value[i] * (1 - t) + last[i] * weight;
            rate[i] = rate[i] * (1 - t) + (next - last[i]) * weight;
            last[i] = next;
        }
        weight *= t * (float(degree - 1 - k) / float(k + 1));
    }
    [[unroll]] for (int i = 0; i < ROWS; i++) {
        value[i] += rate[i] * t;
        rate[i] *= float(degree);
    }
}

// Returns the words that the term takes.
uint add_extra(uint at, float t) {
    vec4 about = words[at], middle = words[at + 1];
    at += EXTRA_HEADER;
    if (int(about.x) == EXTRA_RATIONAL) {
        vec4 value[ROWS], rate[ROWS];
        bezier(at, int(about.y), t, value, rate);
        [[unroll]] for (int i = 0; i < ROWS; i++) {
            vec3 point = value[i].xyz / value[i].w;
            guide[i].xyz += point;
            slope[i].xyz += (rate[i].xyz - point * rate[i].w) / value[i].w;
        }
        return EXTRA_HEADER + ROWS * (uint(about.y) + 1);
    }
    float x = (t - 0.5) * about.y;
    vec2 f = vec2(SINE(x, x * x), VERSINE(x * x)), df = vec2(1 - f.y, f.x) * about.y;
    if (int(about.x) == EXTRA_WAVE) {
        float y = (t - 0.5) * about.z * 0.5, a = about.w;
        vec2 turn = vec2(1 - VERSINE(y * y), SINE(y, y * y));
        float c = middle.x * turn.x - middle.y * turn.y, s = middle.y * turn.x + middle.x * turn.y;
        float radius = sqrt((1 - a) * (1 - a) + 4 * a * c * c);
        f.y = 1 - f.y;
        df = vec2(df.x, -df.y) * radius - f * (2 * a * c * s * about.z / radius);
        f *= radius;
    }
    [[unroll]] for (int i = 0; i < ROWS; i++) {
        vec4 first = words[at + i], second = words[at + ROWS + i];
        guide[i] += first * f.x + second * f.y;
        slope[i] += first * df.x + second * df.y;
    }
    return EXTRA_HEADER + 2 * ROWS;
}

void find_guides(uint at, float t) {
    origin = words[at];
    vec4 shape = GENERAL || DEGREE == 0 ? words[at + 1] : vec4(0);
    int degree = DEGREE > 0 ? DEGREE : int(shape.y);
    arc = shape.w;
    bezier(at + PATCH_HEADER, degree, t, guide, slope);
    at += PATCH_HEADER + ROWS * (degree + 1);
    if (GENERAL)
        for (int e = 0; e < int(shape.z); e++)
            at += add_extra(at, t);
}

// The point from the origin and its derivatives by s and t, all in the net's scale.
void march(float s, out vec3 point, out vec3 by_s, out vec3 by_t) {
    vec4 p = vec4(0), ps = vec4(0), pt = vec4(0), turn = vec4(0);
    float weight = 1;
    [[unroll]] for (int i = 0; i < ROWS - 1; i++) {
        p = p * (1 - s) + guide[i] * weight;
        ps = ps * (1 - s) + (guide[i + 1] - guide[i]) * weight;
        pt = pt * (1 - s) + slope[i] * weight;
        turn = turn * (1 - s) + slope[i + 1] * weight;
        weight *= s * (float(ROWS - 2 - i) / float(i + 1));
    }
    p += ps * s;
    ps *= float(ROWS - 1);
    pt = pt * (1 - s) + turn * s;
    if (GENERAL && ROWS == 3 && arc != 0) {
        float x = (s - 0.5) * arc, sine = SINE(x, x * x), versine = VERSINE(x * x);
        p = guide[0] + guide[1] * sine + guide[ROWS - 1] * versine;
        ps = (guide[1] * (1 - versine) + guide[ROWS - 1] * sine) * arc;
        pt = slope[0] + slope[1] * sine + slope[ROWS - 1] * versine;
    }
    float scale = RATIONAL ? 1 / p.w : 1;
    point = p.xyz * scale;
    by_s = RATIONAL ? (ps.xyz - point * ps.w) * scale : ps.xyz;
    by_t = RATIONAL ? (pt.xyz - point * pt.w) * scale : pt.xyz;
}

// Where Su x Sv vanishes, the normal from as near as floats allow. It changes the guides.
// A collapsed row's slope is only rounding. Without it, the derivative by t is exact however small it is.
vec3 nearby_normal(uint at, vec2 st) {
    for (float share = 0; share < 2; share = max(4 * share, 1.0 / 4096)) {
        vec2 inner = mix(st, vec2(0.45, 0.55), share);
        vec3 point, by_s, by_t;
        find_guides(at, inner.y);
        [[unroll]] for (int i = 0; i < ROWS; i++)
            slope[i] *= length(slope[i]) < 2e-6 ? 0 : 1;
        march(inner.x, point, by_s, by_t);
        float across = length(by_t);
        vec3 normal = cross(by_s, by_t / max(across, 1e-18));
        if (length(normal) > 2e-4 * max(length(by_s), 0.25) && across > (RATIONAL || arc != 0 ? 1e-4 : 1e-15))
            return normalize(normal);
    }
    return vec3(0, 0, 1);
}
