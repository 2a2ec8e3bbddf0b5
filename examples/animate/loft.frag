#version 450
#include <batten/frame.glsl>

layout(location = 0) in vec3 normal;
layout(location = 1) in vec2 uv;
layout(location = 2) flat in vec3 color;
layout(location = 3) flat in uint trims;

layout(location = 0) out vec4 pixel;

void main() {
    // The loft's caps are planes, which its ends trim.
    if (!batten_is_inside(trims, uv))
        discard;

    const vec3 TO_LIGHT = normalize(vec3(-1, -2, 2));
    pixel = vec4(color * (0.3 + 0.7 * max(dot(normalize(normal), TO_LIGHT), 0)), 1);
}
