// Evaluating patches of one class: the guides at one t, which stay in registers, then any number of points along s.
// The including shader declares `fetch`.
#include "layout.h"

layout(constant_id = CONSTANT_ROWS) const int ROWS = 4;
layout(constant_id = CONSTANT_DEGREE) const int DEGREE = ANY_DEGREE;
layout(constant_id = CONSTANT_RATIONAL) const bool RATIONAL = false;
layout(constant_id = CONSTANT_EXTRAS) const int EXTRAS = 0;
#define NET_ROWS ROWS

#include "guides.glsl"

// Lofts and revolutions often end in a pole. Without weights, a slope's fourth number is free to say whether it moves.
bool minds_poles() {
    int extras = EXTRAS; // glslang miscompiles a chain of && on specialisation constants
    return extras != 0 && (extras & ARC_ALONG_U) == 0 && !RATIONAL;
}

vec4 step_to_next[ROWS]; // from each guide

void start_column(uint at, float t) {
    find_guides(at, 0, t);
    [[unroll]] for (int i = 0; i < ROWS - 1; i++)
        step_to_next[i] = guide[i + 1] - guide[i];
    if (minds_poles())
        [[unroll]] for (int i = 0; i < ROWS; i++)
            slope[i].w = float(dot(slope[i].xyz, slope[i].xyz) > POLE_SLOPE * POLE_SLOPE);
}

// With Bernstein's weights of one degree less, on the guides and on their differences.
mat3x4 along_bezier(float s) {
    float weights[ROWS], power = 1, binomial = 1;
    [[unroll]] for (int i = 0; i < ROWS - 1; i++) {
        weights[i] = power * binomial;
        power *= s;
        binomial = binomial * float(ROWS - 2 - i) / float(i + 1);
    }
    power = 1;
    [[unroll]] for (int i = ROWS - 2; i >= 0; i--) {
        weights[i] *= power;
        power *= 1 - s;
    }

    vec4 p = guide[0] * weights[0], ps = step_to_next[0] * weights[0], pt = slope[ROWS - 1] * (weights[ROWS - 2] * s);
    [[unroll]] for (int i = 1; i < ROWS - 1; i++) {
        p += guide[i] * weights[i];
        ps += step_to_next[i] * weights[i];
        pt += slope[i] * (weights[i] * (1 - s) + weights[i - 1] * s);
    }
    return mat3x4(p + ps * s, ps * float(ROWS - 1), pt + slope[0] * (weights[0] * (1 - s)));
}

// The point from the origin and its derivatives by s and t, all in the net's scale. Below `weak`, the square of their
// cross product is mostly rounding.
mat3 march(float s, out float weak) {
    mat3x4 at;
    if ((EXTRAS & ARC_ALONG_U) != 0)
        at = along_arc(s, mat3x4(guide[0], guide[1], guide[ROWS - 1]), mat3x4(slope[0], slope[1], slope[ROWS - 1]));
    else
        at = along_bezier(s);

    weak = minds_poles() ? WEAK_BESIDE_POLE(at[2].w) : WEAK_NORMAL;
    return RATIONAL ? divided_by_weight(at) : mat3(at);
}
