#version 450
// Gives each shared side one rate, the lower of its two patches': the finer side's vertices take the very positions
// of the coarser side's. Sides 0 and 1 are at s = 0 and 1, and sides 2 and 3 at t = 0 and 1.
#include "grids.glsl"
#include "vertices.glsl"

FETCHED(vertex_word, BIND_VERTICES)

struct Side {
    uint steps, first, cells; // of its lattice, and of the part that is in the grid
    uint start, stride;       // in vertices
    int inwards;
    bool present;
};

Side side_of(Grid grid, uint side) {
    // x runs along the side, and y across it.
    bool is_row = side < 2, is_high = side % 2 == 1;
    uvec2 steps = is_row ? grid.steps.yx : grid.steps, first = is_row ? grid.first.yx : grid.first;
    uvec2 cells = is_row ? grid.cells.yx : grid.cells;
    uvec2 strides = is_row ? uvec2(1, grid.cells.y + 1) : uvec2(grid.cells.y + 1, 1);

    bool present = steps.x > 0 && (is_high ? first.y + cells.y == steps.y : first.y == 0);
    return Side(steps.x, first.x, cells.x, grid.vertex + (is_high ? cells.y * strides.y : 0), strides.x,
                int(strides.y) * (is_high ? -1 : 1), present);
}

uvec3 end_of(uint own, uint side, uint end) { return corner_of(own, side < 2 ? 2 * side + end : 2 * end + side - 2); }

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

// A vertex without a normal takes that of the next one inwards, or else of the next along the side.
void borrow_normal(Side here, uint k, uint vertex) {
    if (vertex_word(2 * vertex).w != 0)
        return;
    uint inner = vertex_word(2 * (vertex + here.inwards)).w;
    uint beside = vertex_word(2 * (k == here.first ? vertex + here.stride : vertex - here.stride)).w;
    vertices[VERTEX_WORDS * vertex + NORMAL] = inner != 0 ? inner : beside;
}

void main() {
    uint number = invocation() / 4, side = invocation() % 4, along = 1 - side / 2;
    if (number >= patch_count)
        return;
    Side here = side_of(grid_of(number), side);
    if (!here.present)
        return;

    Patch own = patch_of(number);
    uint link = own.neighbours[side], other = link > POLE ? link / 8 - 1 : number, other_side = link / 2 % 4;
    Side there = side_of(grid_of(other), other_side);
    bool comes_second = 4 * other + other_side < 4 * number + side;
    bool follows = link > POLE && there.present && (there.steps < here.steps || (there.steps == here.steps && comes_second));
    uint steps = follows ? there.steps : here.steps;
    steps = link == POLE ? 1 : steps;
    uvec3 ends[2] = {end_of(number, side, 0), end_of(number, side, 1)};

    for (uint k = here.first, vertex = here.start; k <= here.first + here.cells; k++, vertex += here.stride) {
        // The rows look after the corners.
        bool is_corner = k == 0 || k == here.steps;
        if (is_corner && side >= 2)
            continue;
        borrow_normal(here, k, vertex);

        uint snapped = snap(here, k, steps), theirs = (link % 2 == 1 ? steps - snapped : snapped) - there.first;
        bool goes_to_end = snapped == 0 || snapped == steps;
        bool moves = !is_corner && follows && (goes_to_end || theirs <= there.cells);
        if (is_corner || link == POLE || moves) {
            uvec3 end = snapped == 0 ? ends[0] : ends[1];
            set_position(vertex, goes_to_end ? end : vertex_word(2 * (there.start + theirs * there.stride)).xyz);
        }
        if (moves) {
            float parameter = own.area[along] + own.area[2 + along] * float(snapped) / float(steps);
            vertices[VERTEX_WORDS * vertex + PARAMETERS + along] = floatBitsToUint(parameter);
        }
    }
}
