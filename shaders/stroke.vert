#version 450
// Six vertices for each dash.
#define PAINTING
#include "camera.glsl"
#include "fetch.glsl"

FETCHED_FROM(stroke_word, 1, BIND_STROKES)
#include "strokes.glsl"

layout(std430, set = 1, binding = BIND_DASHES) readonly buffer Dashes { uint dashes[]; };
layout(location = 0) out vec3 normal; // for a fragment shader of the caller's; strokes have none
layout(location = 1) out vec2 across;
layout(location = 2) flat out uvec2 style;

vec4 point_on(Stroke own, mat4x3 cubic, float t) {
    vec3 start = own.a[0], p = along_cubic(cubic, start, t);
    return to_clip * vec4(start - target + p, 1);
}

vec2 on_screen(vec4 clip) { return clip.xy / max(clip.w, 0.01) * picture / 2; }

void main() {
    uint dash = dashes[DASH_HEADER + gl_VertexIndex / 6], corner = 0x312210 >> 4 * (gl_VertexIndex % 6) & 3;
    Stroke own = stroke_of(dash >> 12);
    vec2 ends = (float(dash >> 6 & 63) + vec2(0, 1)) / float((dash & 63) + 1);
    float t = ends[corner / 2];
    across = vec2(corner / 2, corner % 2) * 2 - 1;

    vec2 along = on_screen(point_on(own, own.a, ends.y)) - on_screen(point_on(own, own.a, ends.x));
    along = dot(along, along) > 1e-8 ? normalize(along) : vec2(1, 0);
    vec2 aside = vec2(-along.y, along.x);
    vec4 a = point_on(own, own.a, t), b = point_on(own, own.b, t);
    vec4 clip = dot(on_screen(b) - on_screen(a), aside) * across.y > 0 ? b : a;
    clip.xy += (along * across.x + aside * across.y) * own.half_width * 2 / picture * clip.w;

    float lift = own.lift * pixel;
    clip.z = min(clip.z * (1 + min(lift * length(clip_row(3)), 10)) + lift * length(clip_row(2)), 0.999 * clip.w);
    gl_Position = clip;
    normal = vec3(0, 0, 1);
    style = uvec2(own.color, own.kind);
}
