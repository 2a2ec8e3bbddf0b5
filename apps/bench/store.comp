#version 450
// The limit of any shader that evaluates: it stores as many bytes, and computes nothing. An invocation stores so many
// vertices, each `width` after the one before.
#include "layout.h"

layout(local_size_x_id = CONSTANT_GROUP_SIZE) in;
layout(constant_id = CONSTANT_OPTION) const uint STRETCH = 16;
layout(std430, binding = 0) writeonly buffer Vertices { vec2 vertices[]; };
layout(push_constant) uniform Range { uint width, count; };

void main() {
    uint first = gl_GlobalInvocationID.x / width * width * STRETCH + gl_GlobalInvocationID.x % width;
    for (uint at = first; at < min(first + width * STRETCH, count); at += width) {
        vertices[3 * at] = vec2(1, 2);
        vertices[3 * at + 1] = vec2(3, 4);
        vertices[3 * at + 2] = vec2(5, 6);
    }
}
