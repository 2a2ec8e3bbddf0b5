#version 450
// Gives each vertex its curvature, from the fundamental forms. The second derivatives are central differences of the
// exact first ones.
#include "grids.glsl"
#include "point.glsl"
#include "vertices.glsl"

layout(constant_id = CONSTANT_OPTION) const bool GAUSSIAN = true; // or else the mean
FETCHED(vertex_word, BIND_VERTICES)

void main() {
    const float H = 1.0 / 128;
    uint vertex = invocation();
    if (vertex >= control[VERTEX_COUNT])
        return;
    uvec4 where = vertex_word(2 * vertex + 1);
    Patch own = patch_of(min(where.z, patch_count - 1));
    vec2 st = mix((uintBitsToFloat(where.xy) - own.area.xy) / own.area.zw, vec2(0.5), 2 * H);

    // One call, in a loop, for the point and for one a little to each side.
    mat3 here, second = mat3(0);
    [[dont_unroll]] for (int k = 0; k < 5; k++) {
        vec2 aside = vec2(float(k == 1) - float(k == 0), float(k == 3) - float(k == 2));
        here = point_at(own.first_word, st + H * aside);
        second += mat3(here[1] * aside.x, here[1] * aside.y, here[2] * aside.y);
    }

    vec3 normal = cross(here[1], here[2]);
    float size = max(dot(normal, normal), 1e-20);
    vec3 form = normal * second * (inversesqrt(size) / (2 * H * origin.w * curvature_scale));
    vec3 first = vec3(dot(here[2], here[2]), -2 * dot(here[1], here[2]), dot(here[1], here[1]));
    float curvature = GAUSSIAN ? (form.x * form.z - form.y * form.y) / size : -dot(form, first) / (2 * size);
    vertices[VERTEX_WORDS * vertex + CURVATURE] = floatBitsToUint(curvature);
}
