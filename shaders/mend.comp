#version 450
// Where nothing is read back, this gives each vertex that was left with a zero normal that of a point nearby. The work
// groups' third dimension is the row within a stretch.
#include "launch.glsl"
#include "point.glsl"

// From as near as floats allow.
vec3 nearby_normal(uint at, vec2 st) {
    const vec2 INSIDE = vec2(0.45, 0.55);
    for (float share = 0; share < 2; share = max(4 * share, 1.0 / 4096)) {
        mat3 found = point_at(at, mix(st, INSIDE, share));
        float across = length(found[2]);
        vec3 normal = cross(found[1], found[2] / max(across, 1e-18));
        if (length(normal) > 2e-4 * max(length(found[1]), 0.25) && across > (is_polynomial ? 1e-15 : 1e-4))
            return normalize(normal);
    }
    return vec3(0, 0, 1);
}

void main() {
    if (gl_GlobalInvocationID.x >= weak[WEAK_COUNT])
        return;
    uint listed = weak[WEAK_HEADER + gl_GlobalInvocationID.x];
    Stretch own = stretch_of(listed >> WEAK_NUMBER_BITS, listed & (1 << WEAK_NUMBER_BITS) - 1);
    uint row = own.row + gl_WorkGroupID.z, at = own.at + gl_WorkGroupID.z * own.stride;
    if (row >= own.end || vertices[at + 1].y != 0 || vertices[at + 2] != vec2(0))
        return;

    vec3 normal = nearby_normal(own.patch_word, vec2(own.s.x + own.s.y * float(row), own.t));
    normal = vec4(normal * sign(origin.w), 0) * own_placement();
    vertices[at + 1].y = normal.x;
    vertices[at + 2] = normal.yz;
}
