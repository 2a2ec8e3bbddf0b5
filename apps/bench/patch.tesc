#version 450
#include "scene.glsl"

layout(vertices = 1) out;
layout(location = 0) in uint given[];
layout(location = 0) patch out uint own;

// It does not match its neighbours' rates, which only spares it work.
void main() {
    own = given[0];
    vec4 sphere = patches[given[0]].sphere, clip = project(sphere.xyz);
    vec2 steps = outside(clip, sphere.w) != 0 ? vec2(0) : max(ceil(wanted_steps(given[0], clip)), 1);
    gl_TessLevelInner[0] = gl_TessLevelOuter[1] = gl_TessLevelOuter[3] = steps.x;
    gl_TessLevelInner[1] = gl_TessLevelOuter[0] = gl_TessLevelOuter[2] = steps.y;
}
