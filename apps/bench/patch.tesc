#version 450
#include "scene.glsl"

layout(vertices = 1) out;
layout(location = 0) in uint given[];
layout(location = 0) patch out uint number;

// It does not match its neighbours' rates, which only spares it work.
void main() {
    number = given[0];
    Patch own = patch_of(given[0]);
    vec4 clip = project(own.sphere.xyz);
    vec2 steps = max(ceil(wanted_steps(own, pixel_near(clip.w, own.sphere.w))), 1);
    steps = outside(clip, own.sphere.w) != 0 ? vec2(0) : steps;
    gl_TessLevelInner[0] = gl_TessLevelOuter[1] = gl_TessLevelOuter[3] = steps.x;
    gl_TessLevelInner[1] = gl_TessLevelOuter[0] = gl_TessLevelOuter[2] = steps.y;
}
