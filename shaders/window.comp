#version 450
// Narrows a patch that is large on the screen to the part of it that may be in view, so that zooming in costs nothing.
#include "grids.glsl"
#include "placed.glsl"

const int CELLS = 8, LEVELS = 6;

void main() {
    uint own = gl_GlobalInvocationID.x;
    if (own >= patch_count || patches[own].class_number != class_number || max(grids[own].wanted.x, grids[own].wanted.y) <= WINDOW_RATE)
        return;
    float hand;
    mat3 placement = placement_of(own, hand);
    vec4 window = vec4(0, 0, 1, 1);
    for (int level = 0; level < LEVELS; level++) {
        vec2 h = (window.zw - window.xy) / CELLS;
        float margin = dot(patches[own].bend, vec3(h.x * h.x, 2 * h.x * h.y, h.y * h.y)) / 8 + 4 * pixel * pixel_error;
        ivec2 low = ivec2(CELLS), high = ivec2(0);
        uint before[CELLS + 1];
        for (int j = 0; j <= CELLS; j++) {
            find_guides(patches[own].first_word, window.y + h.y * j);
            uint above = 0;
            for (int i = 0; i <= CELLS; i++) {
                vec3 point, by_s, by_t;
                march(window.x + h.x * i, point, by_s, by_t);
                uint code = outside(project(patches[own].origin + placement * point * abs(origin.w)), margin), both = j > 0 ? code & before[i] : 0;
                if (i > 0 && j > 0 && (both & above) == 0) {
                    low = min(low, ivec2(i, j) - 1);
                    high = max(high, ivec2(i, j));
                }
                above = both;
                before[i] = code;
            }
        }
        if (high.x == 0) {
            grids[own].wanted = vec2(-1);
            return;
        }
        window = min(window.xyxy + h.xyxy * vec4(low, high), 1);
    }
    grids[own].window = window;
    add_wanted(grids[own].wanted * (window.zw - window.xy), true);
}
