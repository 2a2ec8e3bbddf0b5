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
layout(constant_id = 6) const bool PLACED = false;
// A second pass, where nothing is read back: it gives the vertices with weak normals those of points nearby.
layout(constant_id = 7) const bool MENDING = false;
// For a driver on the CPU, whose caches want few streams: an invocation takes a stretch of one row of a square net.
layout(constant_id = 8) const bool ALONG_ROWS = false;
#define TRANSPOSED ALONG_ROWS

layout(std430, binding = 0) readonly buffer Patches { vec4 words[]; };
// Two words for each tile, then for each invocation its tile, its first step and its line.
layout(std430, binding = 1) readonly buffer Work { uvec2 work[]; };
layout(std430, binding = 2) writeonly buffer Vertices { vec2 vertices[]; };
// A flag for each tile, then the size of each mending pass, which stays 0 unless it is needed.
layout(std430, binding = 3) buffer Weak { uint weak[]; };
layout(push_constant) uniform Range { uint first, end, base, mending; mat3x4 placement; };

#include "patch.glsl"

void main() {
    uint id = first + gl_GlobalInvocationID.x;
    if (id >= end)
        return;
    uvec2 own = work[id], place = work[4 * own.x], shape = work[4 * own.x + 1];
    vec2 along = uintBitsToFloat(work[4 * own.x + (ALONG_ROWS ? 3 : 2)]);
    vec2 across = uintBitsToFloat(work[4 * own.x + (ALONG_ROWS ? 2 : 3)]);
    uint step = own.y >> 16, line = own.y & 0xffff, last = min(step + STRETCH, ALONG_ROWS ? shape.y >> 16 : shape.y & 0xffff);
    if (MENDING && weak[own.x] == 0)
        return;
    float t = across.x + across.y * float(line);
    find_guides(place.x, t);
    uvec2 stride = 3 * (ALONG_ROWS ? uvec2(1, shape.x) : uvec2(shape.x, 1));
    uint at = base + 3 * place.y + step * stride.x + line * stride.y;
    float least = 1, scale = abs(origin.w), side = ALONG_ROWS ? -sign(origin.w) : sign(origin.w);
    for (; step < last; step++, at += stride.x) {
        vec3 point, by_s, by_t;
        float s = along.x + along.y * float(step);
        march(s, point, by_s, by_t);
        vec3 normal = cross(by_s, by_t);
        float size = dot(normal, normal);
        least = min(least, size);
        normal *= size < WEAK_NORMAL ? 0 : side * inversesqrt(size);
        precise vec3 position = origin.xyz + point * scale;
        if (MENDING && size < WEAK_NORMAL) {
            normal = side * nearby_normal(place.x, vec2(s, t));
            find_guides(place.x, t);
        }
        if (PLACED) {
            position = vec4(position, 1) * placement;
            normal = vec4(normal, 0) * placement;
        }
        vertices[at] = position.xy;
        vertices[at + 1] = vec2(position.z, normal.x);
        vertices[at + 2] = normal.yz;
    }
    if (!MENDING && least < WEAK_NORMAL) {
        weak[own.x] = weak[mending + 1] = weak[mending + 2] = 1;
        weak[mending] = gl_NumWorkGroups.x;
    }
}
