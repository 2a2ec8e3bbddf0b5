// Evaluating patches of one class: the guides at one t, which stay in registers, then any number of points along s.
// The including shader declares `fetch`.
#include "layout.h"

layout(constant_id = CONSTANT_ROWS) const int ROWS = 4;
layout(constant_id = CONSTANT_DEGREE) const int DEGREE = 0;
layout(constant_id = CONSTANT_RATIONAL) const bool RATIONAL = false;
layout(constant_id = CONSTANT_EXTRAS) const int EXTRAS = 0;
#define NET_ROWS ROWS

#include "guides.glsl"

// Lofts and revolutions often end in a pole. Without weights, a slope's fourth number is free to say whether it moves.
bool minds_poles() {
    int extras = EXTRAS; // glslang miscompiles a chain of && on specialisation constants
    return extras != 0 && (extras & ARC_ALONG_U) == 0 && !RATIONAL;
}

void start_column(uint at, float t) {
    find_guides(at, 0, t);
    if (minds_poles())
        [[unroll]] for (int i = 0; i < ROWS; i++)
            slope[i].w = float(dot(slope[i].xyz, slope[i].xyz) > POLE_SLOPE * POLE_SLOPE);
}

// The point from the origin and its derivatives by s and t, all in the net's scale. Below `weak`, the square of their
// cross product is mostly rounding.
mat3 march(float s, out float weak) {
    mat3x4 at;
    if ((EXTRAS & ARC_ALONG_U) != 0) {
        at = along_arc(s, mat3x4(guide[0], guide[1], guide[ROWS - 1]), mat3x4(slope[0], slope[1], slope[ROWS - 1]));
    } else {
        Sums sums = no_sums();
        [[unroll]] for (int i = 0; i < ROWS - 1; i++)
            add_guides(sums, s, i, ROWS, guide[i], guide[i + 1], slope[i], slope[i + 1]);
        at = finish_sums(sums, s, ROWS);
    }

    weak = minds_poles() ? WEAK_BESIDE_POLE(at[2].w) : WEAK_NORMAL;
    return RATIONAL ? divided_by_weight(at) : mat3(at);
}
