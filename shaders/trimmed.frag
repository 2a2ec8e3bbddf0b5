#version 450
// A shader of its own, since setting the samples turns the early depth test off.
#define PATCHES
#include "frame.glsl"
#include "surface.glsl"

layout(location = 0) out vec4 color;
layout(location = 1) out vec2 mark;

void main() {
    color = surface_color();
    mark = surface_mark();
    gl_SampleMask[0] = samples_kept() & batten_samples_inside(about.z, place.xy, dFdx(place.xy), dFdy(place.xy));
}
