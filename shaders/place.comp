#version 450
// Puts the loose vertices in their places. Faces share them to the last bit, so they come from the plan.
#include "launch.glsl"

void main() {
    uint own = gl_GlobalInvocationID.x;
    if (own < count)
        store_vertex(base + gl_WorkGroupID.y * apart + 3 * own, own_placement(),
                     uintBitsToFloat(fetch(first + 2 * own).xyz), uintBitsToFloat(fetch(first + 2 * own + 1).xyz));
}
