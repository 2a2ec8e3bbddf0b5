#version 450
// A shader of its own, since setting the samples turns the early depth test off.
#include "frame.glsl"
#include "surface.glsl"

void main() {
    color = surface_color();
    gl_SampleMask[0] = batten_samples_inside(about.z, uv, dFdx(uv), dFdy(uv));
}
