#version 450
#include "scene.glsl"
#include "placed.glsl"

layout(quads, equal_spacing, cw) in;
layout(location = 0) patch in uint own;
layout(location = 0) out vec4 normal_and_curvature;
layout(location = 1) out vec2 uv;
layout(location = 2) flat out uvec3 about;

void main() {
    vec3 point, by_s, by_t;
    find_guides(patches[own].first_word, gl_TessCoord.y);
    march(gl_TessCoord.x, point, by_s, by_t);
    gl_Position = project(patches[own].origin + point * abs(origin.w));
    normal_and_curvature = vec4(normalize(cross(by_s, by_t) * origin.w + vec3(0, 0, 1e-12)), 0);
    uv = gl_TessCoord.xy;
    about = uvec3(own, patches[own].color, 0);
}
