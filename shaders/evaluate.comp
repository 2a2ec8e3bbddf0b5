#version 450
// Evaluates tiles. An invocation takes a stretch of one column, so neighbouring invocations store side by side.
#include "launch.glsl"
#include "patch.glsl"

void list_as_weak(uint tile, uint number) {
    uint place = atomicAdd(weak[WEAK_COUNT], 1);
    weak[WEAK_HEADER + place] = tile << WEAK_NUMBER_BITS | number;
    if (place % gl_WorkGroupSize.x == 0)
        atomicAdd(weak[0], 1);
    if (place == 0) {
        weak[1] = gl_NumWorkGroups.y;
        weak[2] = LONGEST_STRETCH;
    }
}

void main() {
    if (gl_GlobalInvocationID.x >= count)
        return;
    uvec4 index = fetch(first + gl_GlobalInvocationID.x / INDEX_LANES);
    uint lane = gl_GlobalInvocationID.x % INDEX_LANES, begun = index.y & 0xffffffffu >> (INDEX_LANES - 1 - lane);
    uint tile = index.x + bitCount(begun), number = begun != 0 ? lane - findMSB(begun) : index.z + lane;

    Stretch own = stretch_of(tile, number);
    mat3x4 placement = own_placement();
    start_column(own.patch_word, own.t);

    bool any_weak = false;
    for (uint row = own.row, at = own.at; row < own.end; row++, at += own.stride) {
        float limit;
        mat3 found = march(own.s.x + own.s.y * float(row), limit);
        precise vec3 position = origin.xyz + found[0] * abs(origin.w);
        vec3 normal = cross(found[1], found[2]);
        float size = dot(normal, normal);
        any_weak = any_weak || size < limit;
        store_vertex(at, placement, position, normal * (size < limit ? 0 : sign(origin.w) * inversesqrt(size)));
    }

    if (any_weak && gl_WorkGroupID.y == 0)
        list_as_weak(tile, number);
}
