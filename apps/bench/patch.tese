#version 450
#include "scene.glsl"

FETCHED(fetch, BIND_WORDS)
#include "patch.glsl"

layout(quads, equal_spacing, cw) in;
layout(location = 0) patch in uint number;
layout(location = 0) out vec4 normal_and_curvature;
layout(location = 1) out vec2 uv;
layout(location = 2) flat out uvec3 about;

void main() {
    Patch own = patch_of(number);
    float weak;
    start_column(own.first_word, gl_TessCoord.y);
    mat3 found = march(gl_TessCoord.x, weak);

    gl_Position = project(own.origin + found[0] * abs(origin.w));
    normal_and_curvature = vec4(normalize(cross(found[1], found[2]) * origin.w + vec3(0, 0, 1e-12)), 0);
    uv = gl_TessCoord.xy;
    about = uvec3(number, own.color, 0);
}
