#version 450
#include <batten/frame.glsl>

layout(push_constant) uniform Camera { mat4 to_clip; };

layout(location = 0) in vec3 position;
layout(location = 1) in uint packed_normal;
layout(location = 2) in vec2 parameters;
layout(location = 3) in uint patch_number;

layout(location = 0) out vec3 normal;
layout(location = 1) out vec2 uv;
layout(location = 2) flat out vec3 color;
layout(location = 3) flat out uint trims;

void main() {
    gl_Position = to_clip * vec4(position, 1);
    normal = batten_normal(packed_normal);
    uv = parameters;
    color = batten_color(patch_number);
    trims = batten_trims_of(patch_number, packed_normal);
}
