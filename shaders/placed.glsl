// patch.glsl, for the scene's patches of one class.
layout(constant_id = 1) const int ROWS = 4;
layout(constant_id = 2) const int DEGREE = 0;
layout(constant_id = 3) const bool RATIONAL = false;
layout(constant_id = 4) const bool GENERAL = false;
layout(std430, binding = BIND_WORDS) readonly buffer Words { vec4 words[]; };

#include "patch.glsl"

// `hand` is -1 if it mirrors.
mat3 placement_of(uint own, out float hand) {
    uint at = 3 * patches[own].placement;
    hand = words[at].w;
    return mat3(words[at].xyz, words[at + 1].xyz, words[at + 2].xyz);
}
