#version 450
#include "surface.glsl"

layout(location = 0) out vec4 color;
layout(location = 1) out vec2 mark;

void main() {
    color = surface_color();
    mark = surface_mark();
}
