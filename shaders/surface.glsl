// A surface's pixels: shading, and the overlays that are drawn from its parameters.
#include "scene.glsl"
#include "shade.glsl"

layout(constant_id = 1) const bool TRIANGLES = false;
layout(constant_id = 2) const bool ISO_LINES = false;
layout(location = 0) in vec4 normal_and_curvature;
layout(location = 1) in vec2 uv;
layout(location = 2) flat in uvec3 about;
layout(location = 0) out vec4 color;

// How much of the pixel lies on a line at each whole x. Lines that crowd fade out.
float on_line(float x) {
    float width = length(vec2(dFdx(x), dFdy(x))) + 1e-9;
    return clamp(1.1 - abs(x - round(x)) / width, 0, 1) * clamp(1.5 - 3 * width, 0.2, 1);
}

vec4 surface_color() {
    vec3 normal = normalize(normal_and_curvature.xyz);
    bool back = !gl_FrontFacing && in_view(normal).z < 0.1;
    vec3 shaded = shade(back && SHADING != NORMALS ? -normal : normal, back ? vec3(0.86, 0.55, 0.33) : unpackUnorm4x8(about.y).rgb, normal_and_curvature.w);
    if (TRIANGLES) {
        Patch own = patch_of(about.x);
        vec2 at = (uv - own.area.xy) / own.area.zw * vec2(grid_of(about.x).steps);
        shaded *= 1 - 0.6 * max(max(on_line(at.x), on_line(at.y)), on_line(own.color >> 24 == 0 ? at.x - at.y : at.x + at.y));
    }
    if (ISO_LINES)
        shaded = mix(shaded, vec3(0.05, 0.12, 0.3), 0.8 * max(on_line(16 * uv.x), on_line(16 * uv.y)));
    return vec4(shaded, 1);
}
