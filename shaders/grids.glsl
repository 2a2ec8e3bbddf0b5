// What the tessellator's passes share.
#include "invocation.glsl"
#include "scene.glsl"

FETCHED(fetch, BIND_WORDS)
layout(std430, binding = BIND_GRIDS) writeonly buffer Grids { Grid grids[]; };
layout(std430, binding = BIND_CONTROL) buffer Control { uint control[]; };

// A grid has at most (a + 2)(b + 2) vertices for a by b wanted steps, and three more each way in a window.
void add_wanted(vec2 steps, bool windowed) {
    steps = min(steps, MOST_STEPS);
    atomicAdd(control[WANTED_AREA], uint(ceil(steps.x * steps.y)));
    atomicAdd(control[WANTED_RIM], uint(ceil((steps.x + steps.y) * (windowed ? 5 : 2))));
    atomicAdd(control[windowed ? WINDOWED : VISIBLE], 1);
}

// `mirror` is -1 if it mirrors, and else 1.
mat3 placement_of(Patch own, out float mirror) {
    uint at = 3 * own.placement;
    vec4 first = uintBitsToFloat(fetch(at));
    mirror = first.w;
    return mat3(first.xyz, uintBitsToFloat(fetch(at + 1).xyz), uintBitsToFloat(fetch(at + 2).xyz));
}
