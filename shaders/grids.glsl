// What the compute passes share.
#include "scene.glsl"

layout(local_size_x_id = 0) in;
layout(std430, binding = BIND_GRIDS) buffer Grids { Grid grids[]; };
layout(std430, binding = BIND_CONTROL) buffer Control { uint control[]; };

// A grid has at most (a + 2)(b + 2) vertices for a by b wanted steps, and three more each way in a window.
void add_wanted(vec2 steps, bool windowed) {
    steps = min(steps, MOST_STEPS);
    atomicAdd(control[WANTED_AREA], uint(ceil(steps.x * steps.y)));
    atomicAdd(control[WANTED_RIM], uint(ceil((steps.x + steps.y) * (windowed ? 5 : 2))));
    atomicAdd(control[windowed ? WINDOWED : VISIBLE], 1);
}
