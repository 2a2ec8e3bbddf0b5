#version 450
// The passes that turn patches into grids: culling and rates; sharing out the budget; sizing the dispatches; listing.
#include "grids.glsl"

layout(constant_id = 1) const int PASS = 0;
layout(std430, binding = BIND_WORK) writeonly buffer Work { uvec2 work[]; };

void measure(uint own) {
    vec4 sphere = patches[own].sphere, clip = project(sphere.xyz);
    vec2 wanted = outside(clip, sphere.w) != 0 ? vec2(-1) : wanted_steps(own, clip);
    grids[own].wanted = wanted;
    if (wanted.x >= 0 && max(wanted.x, wanted.y) <= WINDOW_RATE)
        add_wanted(wanted, false);
}

// The root of area q^2 + rim q + corners = budget.
float quality() {
    float area = control[WANTED_AREA], rim = control[WANTED_RIM], left = float(budget) - 4 * float(control[VISIBLE]) - 25 * float(control[WINDOWED]);
    return clamp(2 * left / (rim + sqrt(rim * rim + 4 * area * max(left, 0)) + 1e-6), 1e-3, 1);
}

void place(uint own) {
    vec2 wanted = grids[own].wanted;
    uvec2 steps = uvec2(0);
    if (wanted.x >= 0) {
        vec4 window = max(wanted.x, wanted.y) > WINDOW_RATE ? grids[own].window : vec4(0, 0, 1, 1);
        steps = uvec2(max(ceil(min(min(wanted, MOST_STEPS / (window.zw - window.xy)), 65535) * quality()), 1));
        // A cell to spare on each side, since stitch.comp may draw a corner in by as much.
        uvec2 first = clamp(uvec2(window.xy * vec2(steps)), uvec2(1), steps) - 1, cells = min(uvec2(ceil(window.zw * vec2(steps))) + 1, steps) - first;
        uint count = (cells.x + 1) * (cells.y + 1), vertex = atomicAdd(control[VERTEX_COUNT], count);
        if (vertex + count <= budget) {
            grids[own].first = first;
            grids[own].cells = cells;
            grids[own].vertex = vertex;
            grids[own].index = atomicAdd(control[DRAW_SURFACES], cells.y * (2 * cells.x + 3));
            grids[own].work = atomicAdd(control[CLASSES + CLASS_WORDS * patches[own].class_number + 3], (cells.y + 1) * (cells.x / FRAME_STRETCH + 1));
            atomicAdd(control[TRIANGLE_COUNT], 2 * cells.x * cells.y);
        } else {
            steps = uvec2(0);
        }
    }
    grids[own].steps = steps;
}

void size_dispatches() {
    control[DRAW_SURFACES + 1] = control[DRAW_STROKES + 1] = 1;
    control[DRAW_STROKES] = min(control[DRAW_STROKES], 6 * MOST_DASHES);
    control[QUALITY] = floatBitsToUint(quality());
    for (uint at = CLASSES, first = 0; at < CLASSES + CLASS_WORDS * class_number; at += CLASS_WORDS) {
        control[at] = (control[at + 3] + gl_WorkGroupSize.x - 1) / gl_WorkGroupSize.x;
        control[at + 1] = control[at + 2] = 1;
        control[at + 4] = first;
        first += control[at + 3];
    }
}

void list(uint own) {
    if (grids[own].steps.x == 0)
        return;
    uvec2 cells = grids[own].cells;
    uint at = control[CLASSES + CLASS_WORDS * patches[own].class_number + 4] + grids[own].work;
    for (uint row = 0; row <= cells.x; row += FRAME_STRETCH)
        for (uint column = 0; column <= cells.y; column++)
            work[at++] = uvec2(own, row << 16 | column);
}

void main() {
    uint own = gl_GlobalInvocationID.x;
    if (own >= (PASS == 2 ? 1 : patch_count))
        return;
    if (PASS == 0)
        measure(own);
    else if (PASS == 1)
        place(own);
    else if (PASS == 2)
        size_dispatches();
    else
        list(own);
}
