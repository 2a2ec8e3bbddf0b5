#version 450
// Culls strokes, and cuts the rest into straight dashes.
#define PAINTING
#include "camera.glsl"
#include "fetch.glsl"
#include "invocation.glsl"

FETCHED_FROM(stroke_word, 1, BIND_STROKES)
#include "strokes.glsl"

layout(std430, set = 1, binding = BIND_DASHES) buffer Dashes { uint dashes[]; };

void main() {
    uint number = invocation();
    if (number >= stroke_count)
        return;
    Stroke own = stroke_of(number);
    bool is_cut_away = dot(section, vec4((own.a[0] + own.a[3]) / 2 - target, 1)) > 0;
    uint count = is_cut_away ? 0 : dashes_of(own), first = atomicAdd(dashes[0], 6 * count) / 6;
    if (first + count > MOST_DASHES)
        atomicMin(dashes[0], 6 * MOST_DASHES);
    for (uint k = 0; k < count && first + k < MOST_DASHES; k++)
        dashes[DASH_HEADER + first + k] = number << 12 | k << 6 | (count - 1);
}
