#version 450
// The limit of any shader that evaluates: it stores the same bytes in the same order, and computes nothing.
layout(local_size_x_id = 0) in;
layout(constant_id = 1) const uint STRETCH = 16;
layout(std430, binding = 0) writeonly buffer Vertices { float vertices[]; };
layout(push_constant) uniform Range { uint width, count; };

void main() {
    uint first = gl_GlobalInvocationID.x / width * width * STRETCH + gl_GlobalInvocationID.x % width;
    for (uint at = first; at < min(first + width * STRETCH, count); at += width) {
        vertices[6 * at] = 1;
        vertices[6 * at + 1] = 2;
        vertices[6 * at + 2] = 3;
        vertices[6 * at + 3] = 4;
        vertices[6 * at + 4] = 5;
        vertices[6 * at + 5] = 6;
    }
}
