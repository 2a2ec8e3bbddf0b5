#version 450
// Gives each shared side one rate, the lower of its two patches': the finer side's vertices take the very positions
// of the coarser side's. Sides 0 and 1 are at s = 0 and 1, and sides 2 and 3 at t = 0 and 1.
#include "grids.glsl"

layout(std430, binding = BIND_VERTICES) buffer Vertices { uint vertices[]; };

struct Side {
    uint steps, first, cells; // of its lattice, and of the part that is in the grid
    uint start, stride;       // in words
    int inwards;
    bool present;
};

Side side_of(uint own, uint side) {
    uint across = side / 2, along = 1 - across;
    uvec2 steps = grids[own].steps, first = grids[own].first, cells = grids[own].cells, strides = VERTEX_WORDS * uvec2(cells.y + 1, 1);
    bool high = side % 2 == 1;
    return Side(steps[along], first[along], cells[along], VERTEX_WORDS * grids[own].vertex + (high ? cells[across] * strides[across] : 0), strides[along],
                int(strides[across]) * (high ? -1 : 1), steps.x > 0 && (high ? first[across] + cells[across] == steps[across] : first[across] == 0));
}

void set_position(uint at, uvec3 position) {
    vertices[at] = position.x;
    vertices[at + 1] = position.y;
    vertices[at + 2] = position.z;
}

uvec3 corner_of(uint own, uint side, uint end) {
    uint k = 3 * (side < 2 ? 2 * side + end : 2 * end + side - 2);
    return floatBitsToUint(vec3(patches[own].corners[k], patches[own].corners[k + 1], patches[own].corners[k + 2]));
}

// The coarser side's vertex for vertex k: the nearest, but a window's ends go outwards, or they would leave a notch in
// view. None of the coarser side's is skipped.
uint snap(Side here, uint k, uint steps) {
    float ratio = float(steps) / float(here.steps), at = float(k) * ratio, chosen = floor(at + 0.5);
    if (k == here.first && k > 0)
        chosen = max(floor(at), floor(float(k + 1) * ratio + 0.5) - 1);
    if (k == here.first + here.cells && k < here.steps)
        chosen = min(ceil(at), floor(float(k - 1) * ratio + 0.5) + 1);
    return steps == here.steps ? k : min(uint(chosen), steps);
}

void main() {
    uint own = gl_GlobalInvocationID.x, side = gl_GlobalInvocationID.y;
    if (own >= patch_count)
        return;
    Side here = side_of(own, side);
    uint link = patches[own].neighbours[side], other = link > POLE ? link / 8 - 1 : own;
    Side there = side_of(other, link / 2 % 4);
    bool follows = link > POLE && there.present && (there.steps < here.steps || (there.steps == here.steps && 4 * other + link / 2 % 4 < 4 * own + side));
    uint steps = link == POLE ? 1 : follows ? there.steps : here.steps, along = 1 - side / 2;
    for (uint k = here.first, at = here.start; here.present && k <= here.first + here.cells; k++, at += here.stride) {
        uint snapped = snap(here, k, steps), theirs = (link % 2 == 1 ? steps - snapped : snapped) - there.first;
        bool end = k == 0 || k == here.steps, moves = !end && follows && (snapped == 0 || snapped == steps || theirs <= there.cells);
        if (vertices[at + 3] == 0 && (side < 2 || !end))
            vertices[at + 3] = vertices[at + here.inwards + 3] != 0 ? vertices[at + here.inwards + 3] : vertices[(k == here.first ? at + here.stride : at - here.stride) + 3];
        if (end ? side < 2 : (link == POLE || moves) && (snapped == 0 || snapped == steps)) {
            set_position(at, corner_of(own, side, snapped == 0 ? 0 : 1));
        } else if (moves) {
            uint from = there.start + theirs * there.stride;
            set_position(at, uvec3(vertices[from], vertices[from + 1], vertices[from + 2]));
        }
        if (moves) {
            vertices[at + 4 + along] = floatBitsToUint(patches[own].area[along] + patches[own].area[2 + along] * float(snapped) / float(steps));
        }
    }
}
