#version 450
#include "frame.h"

layout(location = 0) in vec3 normal;
layout(location = 1) in vec2 across;
layout(location = 2) flat in uvec2 style;
layout(location = 0) out vec4 color;

void main() {
    if (style.y == STROKE_DOT && dot(across, across) > 1)
        discard;
    color = vec4(unpackUnorm4x8(style.x).rgb, 1);
}
