#version 450
// Darkens edges, silhouettes and hollows, from the surfaces' marks. So their cost follows the pixels, and not the model.
#extension GL_EXT_samplerless_texture_functions : require
#include "camera.glsl"
#include "marks.glsl"

layout(constant_id = 0) const bool EDGES = true;
layout(constant_id = 1) const bool OCCLUSION = true;
layout(set = 1, binding = BIND_MARKS) uniform texture2DMS marks;
layout(location = 0) out vec4 ink; // premultiplied

Mark mark_at(ivec2 offset, int which) {
    return unpack_mark(texelFetch(marks, clamp(ivec2(gl_FragCoord.xy) + offset, ivec2(0), ivec2(picture) - 1), which).xy);
}

vec3 normal_of(Mark m) { return vec3(m.normal, sqrt(max(1 - dot(m.normal, m.normal), 0))); }

// Whether an edge lies between two samples: of a face, of a crease, or of something that stands before another.
float parts_from(Mark own, Mark other, float most_step) {
    const float CREASE = 0.52;
    bool is_same = own.face == other.face && distance(own.normal, other.normal) < CREASE &&
                   abs(own.depth - other.depth) <= most_step;
    return is_same ? 0 : 1;
}

// On an edge, half of the samples round a pixel are on each side. Where there is little but edges, they fade.
float edge(Mark own) {
    const ivec3 AROUND[11] = {{0, 0, 1},  {0, 0, 2},  {0, 0, 3},  {-1, 0, 1}, {-1, 0, 3}, {1, 0, 0},
                              {1, 0, 2},  {0, -1, 2}, {0, -1, 3}, {0, 1, 0},  {0, 1, 1}};
    const float WEIGHTS[11] = {1, 1, 1, 0.9, 0.5, 0.5, 0.9, 0.5, 0.9, 0.9, 0.5}, ALL = 9.6;

    // Samples are further apart in a large picture, to keep the lines in proportion.
    int reach = 1 + int(picture.y / 1800);
    float most_step = reach * (3 + 3 / max(normal_of(own).z, 0.02)) + 1e-6 * abs(own.depth), others = 0;
    float strength = own.ink;
    [[unroll]] for (int k = 0; k < 11; k++) {
        Mark other = mark_at(reach * AROUND[k].xy, AROUND[k].z);
        others += WEIGHTS[k] / ALL * parts_from(own, other, most_step);
        strength = max(strength, other.ink);
    }
    return min(3 * min(others, 1 - others), 1) * mix(0.15, 1, strength);
}

// In the view's axes, and in pixels at the target.
vec3 point_of(ivec2 offset, float depth) {
    vec2 from_middle = (gl_FragCoord.xy + offset - picture / 2) * vec2(1, -1);
    return vec3(from_middle * (1 + depth * pixel * length(clip_row(3))), -depth);
}

// How much of the sky the surfaces nearby hide. The four pixels of a quad look in different ways, and share the result.
float occlusion(Mark own) {
    const int TAPS = 8;
    const float GOLDEN_ANGLE = 2.39996, FLAT = 0.15;
    float radius = max(min(picture.x, picture.y) / 22, 4), sum = 0;
    vec2 in_quad = vec2(ivec2(gl_FragCoord.xy) & 1);
    float turn = in_quad.x + 2 * in_quad.y;
    vec2 heading = vec2(cos(turn * GOLDEN_ANGLE), sin(turn * GOLDEN_ANGLE));

    vec3 here = point_of(ivec2(0), own.depth), normal = normal_of(own);
    [[unroll]] for (int k = 0; k < TAPS; k++) {
        float angle = 4 * k * GOLDEN_ANGLE, share = (4 * k + turn + 2) / (4 * TAPS + 2);
        ivec2 offset = ivec2(round(mat2(cos(angle), sin(angle), -sin(angle), cos(angle)) * heading * radius * share));
        Mark other = mark_at(offset, 0);
        vec3 way = point_of(offset, other.depth) - here;
        float far = length(way) + 1, rise = (dot(way, normal) - 0.5 - 1e-6 * abs(own.depth)) / far;
        bool is_in_picture = clamp(gl_FragCoord.xy + offset, vec2(0), picture) == gl_FragCoord.xy + offset;
        sum += other.face == 0 || !is_in_picture ? 0 : max(rise - FLAT, 0) * clamp(1.5 - far / (1.5 * radius), 0, 1);
    }

    sum = own.face == 0 ? 0 : sum / TAPS;
    sum -= abs(dFdx(own.depth)) < 8 ? dFdx(sum) * (in_quad.x - 0.5) : 0;
    sum -= abs(dFdy(own.depth)) < 8 ? dFdy(sum) * (in_quad.y - 0.5) : 0;
    return own.face == 0 ? 0 : clamp(1.3 * sum, 0, 0.55);
}

void main() {
    const vec3 LINE = vec3(0.07, 0.08, 0.11);
    Mark own = mark_at(ivec2(0), 0);
    float shadow = OCCLUSION ? occlusion(own) : 0, line = EDGES ? 0.85 * edge(own) : 0;
    ink = vec4(LINE * line, 1 - (1 - shadow) * (1 - line));
    if (ink.a < 0.5 / 255)
        discard;
}
