// Evaluating single points of a patch of any class, for work that is rare or that needs several points. It takes one
// guide at a time, so it needs few registers at any degree, and one pipeline serves all. The including shader declares
// `fetch`.
#include "layout.h"

const int ROWS = 1, DEGREE = ANY_DEGREE, EXTRAS = EXTRA_RATIONAL | EXTRA_ARC | EXTRA_WAVE;
uint net_rows;
#define NET_ROWS net_rows

#include "guides.glsl"

const float ROUNDED_SLOPE = 2e-6;

// Set by point_at(): the patch is a polynomial along s, so its derivative by t is exact however small it is.
bool is_polynomial;

// The point from the origin and its derivatives by s and t, all in the net's scale.
mat3 point_at(uint at, vec2 st) {
    net_rows = uint(word(at + 1).x);
    float s = st.x, weight = 1;
    mat4 sums = mat4(0); // of Horner's rule, on each guide, its step to the next, its slope and the next one's
    mat3x4 guides = mat3x4(0), slopes = mat3x4(0); // the last three
    for (int i = 0; i < int(net_rows); i++) {
        find_guides(at, i, st.y);
        // A collapsed row's slope is only rounding, which would hide that of the others.
        slope[0] *= float(length(slope[0]) >= ROUNDED_SLOPE);
        guides = mat3x4(guides[1], guides[2], guide[0]);
        slopes = mat3x4(slopes[1], slopes[2], slope[0]);
        if (i > 0) {
            sums = sums * (1 - s) + mat4(guides[1], guides[2] - guides[1], slopes[1], slopes[2]) * weight;
            weight *= s * (float(int(net_rows) - 1 - i) / float(i));
        }
    }

    mat3x4 found = mat3x4(sums[0] + sums[1] * s, sums[1] * float(net_rows - 1), sums[2] * (1 - s) + sums[3] * s);
    found = arc != 0 ? along_arc(s, guides, slopes) : found;
    is_polynomial = arc == 0 && found[0].w == 0;
    return found[0].w != 0 ? divided_by_weight(found) : mat3(found);
}
