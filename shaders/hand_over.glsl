// The end of a surface's vertex shader.
#define PAINTING
#include "camera.glsl"
#define HANDED out
#include "varyings.glsl"

// The position is from the target.
void hand_over(vec3 position, vec3 normal, float curvature, vec2 uv, uvec4 facts, bool is_selected) {
    const vec3 HIGHLIGHT = vec3(1, 0.62, 0.1);
    vec4 color = unpackUnorm4x8(facts.y);
    facts.y = is_selected ? packUnorm4x8(vec4(mix(color.rgb, HIGHLIGHT, 0.75), color.a)) : facts.y;

    gl_Position = to_clip * vec4(position, 1);
    normal_and_curvature = vec4(normal, curvature);
    place = vec4(uv, -in_view(position).z / pixel, dot(section, vec4(position, 1)));
    about = facts;
}
