#version 450
// A shader of its own, since setting the samples turns the early depth test off.
#include "surface.glsl"
#include "trim.glsl"

void main() {
    color = surface_color();
    gl_SampleMask[0] = int(samples_inside(about.z, uv));
}
