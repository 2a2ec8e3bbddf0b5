#version 450
// Narrows a patch that is large on the screen to the part of it that may be in view, so that zooming in costs nothing.
// Its rate then follows the nearest point of that part.
#include "grids.glsl"
#include "patch.glsl"

const int CELLS = 8, LEVELS = 6;
const float FAR_AWAY = 1e30;

// The cells of a window that may be in view, and the least w on them. A cell is not if its corners, with a margin for
// its bulge, lie beyond one side.
ivec4 cells_in_view(Patch own, vec4 window, out float least_w) {
    float mirror;
    mat3 placement = placement_of(own, mirror);
    vec2 h = (window.zw - window.xy) / CELLS;
    float bulge = dot(own.bend, vec3(h.x * h.x, 2 * h.x * h.y, h.y * h.y)) / 8;
    ivec4 cells = ivec4(CELLS, CELLS, 0, 0);
    least_w = FAR_AWAY;

    uint codes[CELLS + 1]; // of the column before
    float depths[CELLS + 1];
    for (int j = 0; j <= CELLS; j++) {
        start_column(own.first_word, window.y + h.y * j);
        uint code_above = 0;
        float depth_above = 0, weak;
        for (int i = 0; i <= CELLS; i++) {
            vec4 clip = project(own.origin + placement * march(window.x + h.x * i, weak)[0] * abs(origin.w));
            uint code = outside(clip, bulge + 4 * pixel * pixel_error * abs(clip.w)), both = j > 0 ? code & codes[i] : 0;
            float depth = j > 0 ? min(clip.w, depths[i]) : clip.w;
            if (i > 0 && j > 0 && (both & code_above) == 0) {
                cells = ivec4(min(cells.xy, ivec2(i, j) - 1), max(cells.zw, ivec2(i, j)));
                least_w = min(least_w, min(depth, depth_above) - bulge * length(clip_row(3)));
            }
            code_above = both;
            depth_above = depth;
            codes[i] = code;
            depths[i] = clip.w;
        }
    }
    return cells;
}

void main() {
    uint number = invocation();
    if (number >= patch_count)
        return;
    Patch own = patch_of(number);
    vec2 wanted = grid_of(number).wanted;
    if (own.class_number != class_number || max(wanted.x, wanted.y) <= WINDOW_RATE)
        return;

    vec4 window = vec4(0, 0, 1, 1);
    float least_w;
    for (int level = 0; level < LEVELS; level++) {
        ivec4 cells = cells_in_view(own, window, least_w);
        if (cells.z == 0) {
            grids[number].wanted = vec2(-1);
            return;
        }
        window = min(window.xyxy + (window.zwzw - window.xyxy) / CELLS * vec4(cells), 1);
    }

    wanted = min(wanted, wanted_steps(own, pixel_near(least_w, 0)));
    grids[number].wanted = wanted;
    grids[number].window = window;
    add_wanted(wanted * (window.zw - window.xy), true);
}
