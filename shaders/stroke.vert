#version 450
// Six vertices for each dash.
#include "scene.glsl"
#include "strokes.glsl"

layout(std430, binding = BIND_DASHES) readonly buffer Dashes { uint dashes[]; };
layout(location = 0) out vec3 normal;
layout(location = 1) out vec2 across;
layout(location = 2) flat out uvec2 style;

vec4 point_on(uint own, bool second, float t) {
    vec3 p = vec3(0);
    vec4 weights = vec4((1 - t) * (1 - t) * (1 - t), 3 * t * (1 - t) * (1 - t), 3 * t * t * (1 - t), t * t * t);
    vec3 start = strokes[own].a[0].xyz;
    [[unroll]] for (int k = 0; k < 4; k++)
        p += weights[k] * ((second ? strokes[own].b[k].xyz : strokes[own].a[k].xyz) - start);
    return strokes[own].kind == STROKE_SCREEN ? vec4(2 * (start + p).xy / picture - 1, 1, 1) : to_clip * vec4(start - target + p, 1);
}

vec2 on_screen(vec4 clip) { return clip.xy / max(clip.w, 0.01) * picture / 2; }

void main() {
    uint dash = dashes[gl_VertexIndex / 6], own = dash >> 12, corner = 0x312210 >> 4 * (gl_VertexIndex % 6) & 3;
    vec2 ends = (float(dash >> 6 & 63) + vec2(0, 1)) / float((dash & 63) + 1);
    float t = ends[corner / 2];
    across = vec2(corner / 2, corner % 2) * 2 - 1;
    vec2 along = on_screen(point_on(own, false, ends.y)) - on_screen(point_on(own, false, ends.x));
    along = dot(along, along) > 1e-8 ? normalize(along) : vec2(1, 0);
    vec2 aside = vec2(-along.y, along.x);
    vec4 a = point_on(own, false, t), b = point_on(own, true, t);
    vec4 clip = dot(on_screen(b) - on_screen(a), aside) * across.y > 0 ? b : a;
    style = uvec2(strokes[own].color, strokes[own].kind);
    clip.xy += (along * across.x + aside * across.y) * strokes[own].half_width * (style.y == STROKE_SEAM ? max(pixel_error, 0.5) : 1) * 2 / picture * clip.w;
    float lift = strokes[own].lift * pixel;
    if (style.y != STROKE_SCREEN)
        clip.z = min(clip.z * (1 + min(lift * length(clip_row(3)), 10)) + lift * length(clip_row(2)), 0.999 * clip.w);
    gl_Position = clip;
    normal = mix(unpack_normal(strokes[own].normals[0]), unpack_normal(strokes[own].normals[1]), t);
}
