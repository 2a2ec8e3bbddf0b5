#version 450
#include "surface.glsl"

void main() { color = surface_color(); }
