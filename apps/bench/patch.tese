#version 450
#include "hand_over.glsl"

#include "scene.glsl"

FETCHED(fetch, BIND_WORDS)
#include "patch.glsl"

layout(quads, equal_spacing, cw) in;
layout(location = 0) patch in uint number;

void main() {
    Patch own = patch_of(number);
    float weak;
    start_column(own.first_word, gl_TessCoord.y);
    mat3 found = march(gl_TessCoord.x, weak);

    vec3 normal = normalize(cross(found[1], found[2]) * origin.w + vec3(0, 0, 1e-12));
    hand_over(own.origin + found[0] * abs(origin.w) - target, normal, 0, gl_TessCoord.xy,
              uvec4(number, own.color | 0xff000000, 0, own.face), false);
}
