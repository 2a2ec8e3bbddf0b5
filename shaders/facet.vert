#version 450
// A vertex of a part's own triangles, at one of its instances. engine/render/parts/facets.h has the layouts.
#include "hand_over.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec4 normal;
layout(location = 2) in uvec2 color_and_face;
layout(location = 3) in mat3x4 placement;
layout(location = 6) in uvec2 instance; // its number, and its selected face plus 1

void main() {
    // Neighbouring instances of a part get different numbers for the same face.
    uint face = color_and_face.y, number = (face + 2731 * instance.x) & 0xffffff | face & IS_CUT | instance.x & 3 << FAINTNESS_SHIFT;
    hand_over(vec4(position, 1) * placement, vec4(normal.xyz, 0) * placement, 0, vec2(0),
              uvec4(NO_PATCH, color_and_face.x, 0, number), instance.y == face + 1 || instance.y == ALL_FACES);
}
