#version 450
// Evaluates tiles. An invocation takes a stretch of one column, so neighbouring invocations store side by side.
#extension GL_EXT_control_flow_attributes : require
#extension GL_GOOGLE_include_directive : require

layout(local_size_x_id = 0) in;
layout(constant_id = 1) const int ROWS = 4;
layout(constant_id = 2) const int DEGREE = 0;
layout(constant_id = 3) const bool RATIONAL = false;
layout(constant_id = 4) const bool GENERAL = false;
layout(constant_id = 5) const uint STRETCH = 16;

layout(std430, binding = 0) readonly buffer Patches { vec4 words[]; };
// Two words for each tile, then for each invocation its tile, and its first row and column.
layout(std430, binding = 1) readonly buffer Work { uvec2 work[]; };
layout(std430, binding = 2) writeonly buffer Vertices { float vertices[]; };
layout(std430, binding = 3) writeonly buffer Weak { uint weak[]; };
layout(push_constant) uniform Range { uint first, end, base; };

#include "patch.glsl"

void main() {
    uint id = first + gl_GlobalInvocationID.x;
    if (id >= end)
        return;
    uvec2 own = work[id], place = work[4 * own.x], shape = work[4 * own.x + 1];
    vec2 along_s = uintBitsToFloat(work[4 * own.x + 2]), along_t = uintBitsToFloat(work[4 * own.x + 3]);
    uint row = own.y >> 16, column = own.y & 0xffff, last = min(row + STRETCH, shape.y & 0xffff);
    find_guides(place.x, along_t.x + along_t.y * float(column));
    uint at = base + 6 * (place.y + row * shape.x + column);
    float least = 1, scale = abs(origin.w), side = sign(origin.w);
    for (; row < last; row++, at += 6 * shape.x) {
        vec3 point, by_s, by_t;
        march(along_s.x + along_s.y * float(row), point, by_s, by_t);
        vec3 normal = cross(by_s, by_t);
        float size = dot(normal, normal);
        least = min(least, size);
        normal *= size < WEAK_NORMAL ? 0 : side * inversesqrt(size);
        precise vec3 position = origin.xyz + point * scale;
        vertices[at] = position.x;
        vertices[at + 1] = position.y;
        vertices[at + 2] = position.z;
        vertices[at + 3] = normal.x;
        vertices[at + 4] = normal.y;
        vertices[at + 5] = normal.z;
    }
    if (least < WEAK_NORMAL)
        weak[own.x] = 1;
}
