// A surface's pixels. A shader for the tessellator's triangles defines PATCHES, and gets the overlays that are drawn
// from their parameters.
#ifdef PATCHES
#include "scene.glsl"
#endif
#include "camera.glsl"
#include "marks.glsl"
#include "shade.glsl"
#define HANDED in
#include "varyings.glsl"

layout(constant_id = 1) const bool TRIANGLES = false;
layout(constant_id = 2) const bool ISO_LINES = false;
layout(constant_id = 3) const bool TINTS_BACK = false;

// How much of the pixel lies on a line at each whole x. Lines that crowd fade out.
float on_line(float x) {
    float width = length(vec2(dFdx(x), dFdy(x))) + 1e-9;
    return clamp(1.1 - abs(x - round(x)) / width, 0, 1) * clamp(1.5 - 3 * width, 0.2, 1);
}

#ifdef PATCHES
float curvature() { return normal_and_curvature.w; }

vec3 with_overlays(vec3 shaded) {
    if (TRIANGLES) {
        Patch own = patch_of(about.x);
        vec2 at = (place.xy - own.area.xy) / own.area.zw * vec2(grid_of(about.x).steps);
        float diagonal = own.color >> 24 == 0 ? at.x - at.y : at.x + at.y;
        shaded *= 1 - 0.6 * max(max(on_line(at.x), on_line(at.y)), on_line(diagonal));
    }
    if (ISO_LINES)
        shaded = mix(shaded, vec3(0.05, 0.12, 0.3), 0.8 * max(on_line(16 * place.x), on_line(16 * place.y)));
    return shaded;
}
#else
// From how the normal turns across the triangle.
float curvature() {
    vec3 n = in_view(normalize(normal_and_curvature.xyz));
    float step = 1 / gl_FragCoord.w;
    mat2x3 by = mat2x3(step, 0, -dFdx(place.z), 0, -step, -dFdy(place.z)) * (pixel * curvature_scale);
    mat2 shape = inverse(transpose(by) * by) * (transpose(by) * mat2x3(dFdx(n), dFdy(n)));
    return SHADING == GAUSSIAN ? determinant(shape) : (shape[0][0] + shape[1][1]) / 2;
}

// A cut is lit evenly, and hatched, one way or the other.
vec3 with_overlays(vec3 shaded) {
    float across = gl_FragCoord.x + ((about.w & 1) == 0 ? gl_FragCoord.y : -gl_FragCoord.y);
    float hatch = on_line(across / max(picture.y / 90, 8));
    return (about.w & IS_CUT) == 0 || SHADING != LIT ? shaded : mix(shaded, unpackUnorm4x8(about.y).rgb, 0.7) * (1 - 0.4 * hatch);
}
#endif

// On the side that is seen, and in the view's axes.
vec3 seen_normal() {
    vec3 n = in_view(normalize(normal_and_curvature.xyz));
    return n.z < (gl_FrontFacing ? -0.2 : 0.1) ? -n : n;
}

vec4 surface_color() {
    const vec3 INSIDE = vec3(0.86, 0.55, 0.33);
    vec3 normal = normalize(normal_and_curvature.xyz);
    vec4 own = unpackUnorm4x8(about.y);

    // A seam always faces the eye, so only its normal tells.
    bool is_seam = (about.w & IS_SEAM) != 0;
    bool is_back = is_seam ? in_view(normal).z < 0 : !gl_FrontFacing && in_view(normal).z < 0.1;
    vec3 shaded = shade(normal, seen_normal(), TINTS_BACK && is_back ? INSIDE : own.rgb, curvature());
    shaded = with_overlays(shaded);
    return vec4(shaded, 1);
}

vec2 surface_mark() { return pack_mark(about.w, seen_normal(), place.z); }

// Those of the four standard samples that are not beyond the section.
int samples_kept() {
    const vec4 RIGHT = vec4(-0.125, 0.375, -0.375, 0.125), DOWN = vec4(-0.375, -0.125, 0.125, 0.375);
    vec4 beyond = place.w + RIGHT * dFdx(place.w) + DOWN * dFdy(place.w);
    return int(dot(step(beyond, vec4(0)), vec4(1, 2, 4, 8)));
}
