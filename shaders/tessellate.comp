#version 450
// Evaluates a stretch of one column of a grid, and writes the triangles beside it.
#include "grids.glsl"
#include "patch.glsl"
#include "vertices.glsl"

FETCHED(work_pair, BIND_WORK)

void main() {
    uint header = CLASSES + CLASS_WORDS * class_number;
    if (invocation() >= control[header + CLASS_INVOCATIONS])
        return;
    uint listed = control[header + CLASS_FIRST] + invocation();
    uvec4 pair = work_pair(listed / 2);
    uvec2 job = listed % 2 == 0 ? pair.xy : pair.zw;
    uint number = job.x, row = job.y >> 16, column = job.y & 0xffff;

    Patch own = patch_of(number);
    Grid grid = grid_of(number);
    vec2 h = 1 / vec2(grid.steps);
    float mirror, t = float(grid.first.y + column) * h.y;
    mat3 placement = placement_of(own, mirror);
    start_column(own.first_word, t);

    uint width = grid.cells.y + 1, vertex = grid.vertex + row * width + column;
    uint quad = grid.quad + column * grid.cells.x + row;
    uint turned = origin.w * mirror < 0 ? 1 : 0, last = min(row + FRAME_STRETCH - 1, grid.cells.x);
    for (; row <= last; row++, vertex += width, quad++) {
        float s = float(grid.first.x + row) * h.x, weak;
        mat3 found = march(s, weak);

        // Where the normal vanishes, stitch.comp takes that of the next vertex inwards.
        vec3 normal = cross(found[1], found[2]), both = found[1] + found[2];
        bool has_normal = dot(normal, normal) > 1e-10 * dot(both, both) + 1e-16;
        set_vertex(vertex, own.origin + placement * found[0] * abs(origin.w),
                   has_normal ? pack_normal(placement * normal * sign(origin.w)) : 0,
                   own.area.xy + own.area.zw * vec2(s, t), number);
        uint a = vertex + 1 - turned, b = vertex + turned;
        if (column < grid.cells.y && row < grid.cells.x)
            set_quad(quad, a, b, a + width, b + width);
    }
}
