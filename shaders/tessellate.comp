#version 450
// Evaluates a stretch of one column of a grid, and writes the strip of triangles beside it.
#include "grids.glsl"
#include "placed.glsl"

layout(constant_id = 5) const int CURVATURE = 0; // 1 for Gaussian, 2 for mean
layout(std430, binding = BIND_WORK) readonly buffer Work { uvec2 work[]; };
layout(std430, binding = BIND_VERTICES) writeonly buffer Vertices { uint vertices[]; };
layout(std430, binding = BIND_INDICES) writeonly buffer Indices { uint indices[]; };

// From the fundamental forms. The second derivatives are central differences of the exact first ones.
float curvature_at(uint at, vec2 st, float side) {
    const float H = 1.0 / 128;
    vec3 point, s[5], t[5];
    st = mix(st, vec2(0.5), 1.0 / 64);
    for (int k = 0; k < 5; k++) {
        find_guides(at, st.y + H * (k == 3 ? -1 : k == 4 ? 1 : 0));
        march(st.x + H * (k == 1 ? -1 : k == 2 ? 1 : 0), point, s[k], t[k]);
    }
    vec3 normal = cross(s[0], t[0]);
    float size = max(dot(normal, normal), 1e-20);
    vec3 second = normal * mat3(s[2] - s[1], s[4] - s[3], t[4] - t[3]) * (inversesqrt(size) / (2 * H * abs(origin.w) * curvature_scale));
    return CURVATURE == 1 ? (second.x * second.z - second.y * second.y) / size
                          : -side * dot(second, vec3(dot(t[0], t[0]), -2 * dot(s[0], t[0]), dot(s[0], s[0]))) / (2 * size);
}

void main() {
    uint header = CLASSES + CLASS_WORDS * class_number;
    if (gl_GlobalInvocationID.x >= control[header + 3])
        return;
    uvec2 job = work[control[header + 4] + gl_GlobalInvocationID.x];
    uint own = job.x, row = job.y >> 16, column = job.y & 0xffff, at = patches[own].first_word;
    uvec2 first = grids[own].first, cells = grids[own].cells;
    vec2 h = 1 / vec2(grids[own].steps), st = vec2(first + uvec2(row, column)) * h;
    vec4 area = patches[own].area;
    vec3 start = patches[own].origin;
    float hand;
    mat3 placement = placement_of(own, hand);
    find_guides(at, st.y);
    uint vertex = grids[own].vertex + row * (cells.y + 1) + column, index = grids[own].index + column * (2 * cells.x + 3) + 2 * row;
    uint turned = origin.w * hand < 0 ? 1 : 0, last = min(row + FRAME_STRETCH - 1, cells.x);
    for (; row <= last; row++, vertex += cells.y + 1, index += 2) {
        vec3 point, by_s, by_t;
        st.x = float(first.x + row) * h.x;
        march(st.x, point, by_s, by_t);
        uvec3 position = floatBitsToUint(start + placement * point * abs(origin.w));
        uvec2 uv = floatBitsToUint(area.xy + area.zw * st);
        vec3 normal = cross(by_s, by_t);
        uint to = VERTEX_WORDS * vertex;
        vertices[to] = position.x;
        vertices[to + 1] = position.y;
        vertices[to + 2] = position.z;
        // Where the normal vanishes, stitch.comp takes that of the next vertex inwards.
        vertices[to + 3] = dot(normal, normal) > 1e-10 * dot(by_s + by_t, by_s + by_t) + 1e-16 ? pack_normal(placement * normal * sign(origin.w)) | 1 : 0;
        vertices[to + 4] = uv.x;
        vertices[to + 5] = uv.y;
        vertices[to + 6] = own;
        if (CURVATURE != 0) {
            vertices[to + 7] = floatBitsToUint(curvature_at(at, st, sign(origin.w)));
            find_guides(at, st.y);
        }
        if (column < cells.y) {
            indices[index] = vertex + 1 - turned;
            indices[index + 1] = vertex + turned;
        }
    }
    if (column < cells.y && last == cells.x)
        indices[index] = 0xffffffff;
}
