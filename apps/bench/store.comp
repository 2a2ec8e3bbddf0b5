#version 450
// The limit of any shader that evaluates: it stores as many bytes, in the order that suits caches best, and computes nothing.
layout(local_size_x_id = 0) in;
layout(constant_id = 1) const uint STRETCH = 16;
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
