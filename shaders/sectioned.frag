#version 450
// As facet.frag, for what a section plane cuts.
#include "surface.glsl"

layout(location = 0) out vec4 color;
layout(location = 1) out vec2 mark;

void main() {
    color = surface_color();
    mark = surface_mark();
    gl_SampleMask[0] = samples_kept();
}
