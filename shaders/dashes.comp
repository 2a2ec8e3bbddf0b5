#version 450
// Culls strokes, and cuts the rest into straight dashes.
#include "grids.glsl"
#include "strokes.glsl"

layout(std430, binding = BIND_DASHES) writeonly buffer Dashes { uint dashes[]; };

void main() {
    uint own = gl_GlobalInvocationID.x;
    if (own >= stroke_count)
        return;
    vec3 p[4], middle = (strokes[own].a[0].xyz + strokes[own].a[3].xyz) / 2;
    float radius = 0;
    [[unroll]] for (int k = 0; k < 4; k++) {
        p[k] = strokes[own].a[k].xyz;
        radius = max(radius, max(distance(p[k], middle), distance(strokes[own].b[k].xyz, middle)));
    }
    vec4 clip = project(middle);
    bool flat_on_screen = strokes[own].kind == STROKE_SCREEN;
    if (!flat_on_screen && outside(clip, radius + 8 * pixel * clip.w) != 0)
        return;
    float bend = 6 * max(length(p[0] - 2 * p[1] + p[2]), length(p[1] - 2 * p[2] + p[3]));
    uint count = flat_on_screen ? 1 : uint(clamp(ceil(sqrt(bend / (8 * 0.1 * pixel_near(clip, radius)))), 1, 64));
    uint first = atomicAdd(control[DRAW_STROKES], 6 * count) / 6;
    for (uint k = 0; k < count && first + k < MOST_DASHES; k++)
        dashes[first + k] = own << 12 | k << 6 | (count - 1);
}
