#version 450
// A transparent face, which is denser where it is seen at a slant. Its colour is premultiplied.
#include "surface.glsl"

layout(location = 0) out vec4 color;

void main() {
    float clear = 1 - max(unpackUnorm4x8(about.y).a, 0.1);
    color = surface_color() * (1 - pow(clear, 0.6 / max(seen_normal().z, 0.15)));
    gl_SampleMask[0] = samples_kept();
}
