#version 450
// A rectangle of pixels, as engine/render/labels.h has it.
#include "camera.glsl"

layout(location = 0) in ivec4 rectangle;
layout(location = 1) in vec4 given;
layout(location = 0) flat out vec4 premultiplied;

void main() {
    uint corner = 0x312210 >> 4 * gl_VertexIndex & 3;
    gl_Position = vec4(2 * (rectangle.xy + rectangle.zw * vec2(corner / 2, corner % 2)) / picture - 1, 0, 1);
    premultiplied = vec4(given.rgb, 1) * given.a;
}
