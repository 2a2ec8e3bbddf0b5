#version 450
// The passes that turn patches into grids: culling and rates; sharing out the budget; sizing the dispatches; listing.
#include "grids.glsl"

layout(constant_id = CONSTANT_OPTION) const int PASS = MEASURE;
layout(std430, binding = BIND_WORK) writeonly buffer Work { uvec2 work[]; };

void measure(uint number) {
    Patch own = patch_of(number);
    vec4 clip = project(own.sphere.xyz);
    bool is_seen = outside(clip, own.sphere.w) == 0;
    vec2 wanted = is_seen ? wanted_steps(own, pixel_near(clip.w, own.sphere.w)) : vec2(-1);
    grids[number].wanted = wanted;
    grids[number].window = vec4(0, 0, 1, 1);
    if (is_seen && max(wanted.x, wanted.y) <= WINDOW_RATE)
        add_wanted(wanted, false);
}

// The root of area q^2 + rim q + corners = budget.
float quality() {
    float area = control[WANTED_AREA], rim = control[WANTED_RIM];
    float left = float(budget) - 4 * float(control[VISIBLE]) - 25 * float(control[WINDOWED]);
    return clamp(2 * left / (rim + sqrt(rim * rim + 4 * area * max(left, 0)) + 1e-6), 1e-3, 1);
}

uint class_header(uint number) { return CLASSES + CLASS_WORDS * patch_of(number).class_number; }

void place(uint number) {
    Grid own = grid_of(number);
    grids[number].steps = uvec2(0);
    if (own.wanted.x < 0)
        return;

    // A cell to spare on each side of a window, since stitch.comp may draw a corner in by as much.
    vec2 most = min(MOST_STEPS / (own.window.zw - own.window.xy), 65535);
    uvec2 steps = uvec2(max(ceil(min(own.wanted, most) * quality()), 1));
    uvec2 first = clamp(uvec2(own.window.xy * vec2(steps)), uvec2(1), steps) - 1;
    uvec2 cells = min(uvec2(ceil(own.window.zw * vec2(steps))) + 1, steps) - first;
    uint count = (cells.x + 1) * (cells.y + 1), vertex = atomicAdd(control[VERTEX_COUNT], count);
    if (vertex + count > budget)
        return;

    uint invocations = (cells.y + 1) * (cells.x / FRAME_STRETCH + 1);
    grids[number].steps = steps;
    grids[number].first = first;
    grids[number].cells = cells;
    grids[number].vertex = vertex;
    grids[number].quad = atomicAdd(control[DRAW_SURFACES], 6 * cells.x * cells.y) / 6;
    grids[number].work = atomicAdd(control[class_header(number) + CLASS_INVOCATIONS], invocations);
}

void size_dispatch(uint at, uint invocations) {
    uint groups = (invocations + gl_WorkGroupSize.x - 1) / gl_WorkGroupSize.x, rows = max(GROUP_ROWS(groups), 1);
    control[at] = (groups + rows - 1) / rows;
    control[at + 1] = rows;
    control[at + 2] = 1;
}

void size_dispatches() {
    control[DRAW_SURFACES + 1] = 1;
    control[TRIANGLE_COUNT] = control[DRAW_SURFACES] / 3;
    control[QUALITY] = floatBitsToUint(quality());
    control[VERTEX_COUNT] = min(control[VERTEX_COUNT], budget);
    size_dispatch(EACH_VERTEX, control[VERTEX_COUNT]);
    for (uint at = CLASSES, first = 0; at < CLASSES + CLASS_WORDS * class_number; at += CLASS_WORDS) {
        size_dispatch(at, control[at + CLASS_INVOCATIONS]);
        control[at + CLASS_FIRST] = first;
        first += control[at + CLASS_INVOCATIONS];
    }
}

void list_work(uint number) {
    Grid own = grid_of(number);
    if (own.steps.x == 0)
        return;
    uint at = control[class_header(number) + CLASS_FIRST] + own.work;
    for (uint row = 0; row <= own.cells.x; row += FRAME_STRETCH)
        for (uint column = 0; column <= own.cells.y; column++)
            work[at++] = uvec2(number, row << 16 | column);
}

void main() {
    uint own = invocation();
    if (own >= (PASS == SIZE_DISPATCHES ? 1 : patch_count))
        return;
    if (PASS == MEASURE)
        measure(own);
    else if (PASS == PLACE)
        place(own);
    else if (PASS == SIZE_DISPATCHES)
        size_dispatches();
    else
        list_work(own);
}
