#version 450
#include "scene.glsl"
#include "shade.glsl"

layout(location = 0) in vec3 normal;
layout(location = 1) in vec2 across;
layout(location = 2) flat in uvec2 style;
layout(location = 0) out vec4 color;

void main() {
    vec3 base = unpackUnorm4x8(style.x).rgb, shaded = shade(normalize(normal), base, 0);
    if (style.y == STROKE_DOT && dot(across, across) > 1)
        discard;
    color = vec4(style.y == STROKE_SEAM ? shaded : base, 1);
}
