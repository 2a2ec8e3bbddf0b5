// The first stage of evaluating a patch: its guides at one t. compute/cpu/guides.h is the same for the CPU.
// The including shader declares `fetch`, which reads the patch, and these:
//   ROWS       how many guides are found at once     NET_ROWS   how many the patch has
//   DEGREE     along v, or ANY_DEGREE                RATIONAL   whether the net may have weights
//   EXTRAS     the kinds of extra term that it may have
#extension GL_EXT_control_flow_attributes : require
#include "layout.h"

vec4 guide[ROWS], slope[ROWS]; // the guides, and their derivatives by t
vec4 origin;
float arc;

vec4 word(uint at) { return uintBitsToFloat(fetch(at)); }

// Whether a term is of a kind. That is known beforehand unless the class has several.
bool is_kind(vec4 about, int kind) {
    return (EXTRAS & kind) != 0 && ((EXTRAS & ~ARC_ALONG_U) == kind || int(about.x) == kind);
}

// Horner's rule at one degree less, on the points and on their differences.
void bezier(uint at, int degree, float t, out vec4 value[ROWS], out vec4 rate[ROWS]) {
    vec4 last[ROWS];
    [[unroll]] for (int i = 0; i < ROWS; i++) {
        last[i] = word(at + i);
        value[i] = degree == 0 ? last[i] : vec4(0);
        rate[i] = vec4(0);
    }

    float weight = 1;
    for (int k = 0; k < degree; k++) {
        at += NET_ROWS;
        [[unroll]] for (int i = 0; i < ROWS; i++) {
            vec4 next = word(at + i);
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
uint add_extra(uint at, uint first_row, float t) {
    vec4 about = word(at);
    uint columns = at + EXTRA_HEADER + first_row;
    if (is_kind(about, EXTRA_RATIONAL)) {
        vec4 value[ROWS], rate[ROWS];
        bezier(columns, int(about.y), t, value, rate);
        [[unroll]] for (int i = 0; i < ROWS; i++) {
            vec3 point = value[i].xyz / value[i].w;
            guide[i].xyz += point;
            slope[i].xyz += (rate[i].xyz - point * rate[i].w) / value[i].w;
        }
        return EXTRA_HEADER + NET_ROWS * (uint(about.y) + 1);
    }

    float x = (t - 0.5) * about.y;
    vec2 f = vec2(SINE(x, x * x), VERSINE(x * x)), df = vec2(1 - f.y, f.x) * about.y;
    if (is_kind(about, EXTRA_WAVE)) {
        float y = (t - 0.5) * about.z * 0.5, a = about.w;
        vec2 middle = word(at + 1).xy, turn = vec2(1 - VERSINE(y * y), SINE(y, y * y));
        float c = middle.x * turn.x - middle.y * turn.y, s = middle.y * turn.x + middle.x * turn.y;
        float radius = sqrt((1 - a) * (1 - a) + 4 * a * c * c);
        f.y = 1 - f.y;
        df = vec2(df.x, -df.y) * radius - f * (2 * a * c * s * about.z / radius);
        f *= radius;
    }
    [[unroll]] for (int i = 0; i < ROWS; i++) {
        vec4 first = word(columns + i), second = word(columns + NET_ROWS + i);
        guide[i] += first * f.x + second * f.y;
        slope[i] += first * df.x + second * df.y;
    }
    return EXTRA_HEADER + 2 * NET_ROWS;
}

void find_guides(uint at, uint first_row, float t) {
    origin = word(at);
    vec4 shape = word(at + 1);
    int degree = DEGREE == ANY_DEGREE ? int(shape.y) : DEGREE;
    arc = shape.w;

    bezier(at + PATCH_HEADER + first_row, degree, t, guide, slope);
    at += PATCH_HEADER + NET_ROWS * (degree + 1);
    for (int e = 0; (EXTRAS & ~ARC_ALONG_U) != 0 && e < int(shape.z); e++)
        at += add_extra(at, first_row, t);
}

// The point, and its derivatives by s and by t, along an arc. Its three guides are its middle, and what its sine and
// its versine multiply.
mat3x4 along_arc(float s, mat3x4 guides, mat3x4 slopes) {
    float x = (s - 0.5) * arc, sine = SINE(x, x * x), versine = VERSINE(x * x);
    vec3 weights = vec3(1, sine, versine);
    return mat3x4(guides * weights, (guides[1] * (1 - versine) + guides[2] * sine) * arc, slopes * weights);
}

mat3 divided_by_weight(mat3x4 homogeneous) {
    float scale = 1 / homogeneous[0].w;
    vec3 point = homogeneous[0].xyz * scale;
    return mat3(point, (homogeneous[1].xyz - point * homogeneous[1].w) * scale,
                (homogeneous[2].xyz - point * homogeneous[2].w) * scale);
}
