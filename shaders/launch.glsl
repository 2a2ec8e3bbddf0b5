// What the shaders that make a mesh share. The work groups' second dimension is the placement.
#include "fetch.glsl"
#include "launch.h"

layout(local_size_x_id = CONSTANT_GROUP_SIZE) in;
layout(constant_id = CONSTANT_OPTION) const bool PLACED = false;

FETCHED(fetch, BIND_JOB)
layout(std430, binding = BIND_MESH) buffer Mesh { vec2 vertices[]; };
layout(std430, binding = BIND_WEAK) buffer Weak { uint weak[]; };

layout(push_constant) uniform Launch {
    uint first, count;      // the word at which this dispatch's index or vertices begin, and its invocations
    uint tiles, placements; // the words at which they begin
    uint base, apart;       // pairs of floats: before the job's first vertex, and from one placement to the next
};

struct Stretch {
    uint patch_word;
    uint row, end; // in the tile
    uint at, stride;
    vec2 s;        // at row 0, and its step
    float t;
};

Stretch stretch_of(uint tile, uint number) {
    uvec4 place = fetch(tiles + 2 * tile);
    vec4 samples = uintBitsToFloat(fetch(tiles + 2 * tile + 1));
    uint rows = place.w & 0xffff, columns = place.w >> 16;

    // These numbers are small, and floats divide faster.
    uint down = uint((float(number) + 0.5) / float(columns)), column = number - down * columns, row = down * STRETCH;
    uint at = base + gl_WorkGroupID.y * apart + 3 * (place.y + row * place.z + column);
    return Stretch(place.x, row, rows - row <= LONGEST_STRETCH ? rows : row + STRETCH, at, 3 * place.z, samples.xy,
                   samples.z + samples.w * float(column));
}

mat3x4 own_placement() {
    uint at = placements + 3 * gl_WorkGroupID.y;
    return PLACED ? mat3x4(uintBitsToFloat(fetch(at)), uintBitsToFloat(fetch(at + 1)), uintBitsToFloat(fetch(at + 2)))
                  : mat3x4(1);
}

void store_vertex(uint at, mat3x4 placement, vec3 position, vec3 normal) {
    if (PLACED) {
        position = vec4(position, 1) * placement;
        normal = vec4(normal, 0) * placement;
    }
    vertices[at] = position.xy;
    vertices[at + 1] = vec2(position.z, normal.x);
    vertices[at + 2] = normal.yz;
}
