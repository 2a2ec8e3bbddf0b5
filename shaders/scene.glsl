// The camera, and the records of engine/render/scene.h. Places are measured from the scene's centre.
#extension GL_EXT_control_flow_attributes : require
#include "frame.h"

layout(push_constant) uniform Frame {
    mat4 to_clip; // w is 1 at the target
    vec3 target;
    float pixel; // its size at the target
    vec2 picture;
    float pixel_error, curvature_scale;
    uint patch_count, stroke_count, budget, class_number; // or, to count the classes, how many there are
};

struct Patch {
    vec3 origin;
    uint first_word;
    vec4 sphere;
    vec3 bend; // bounds on the second derivatives by ss, st and tt
    uint placement;
    vec4 area; // in (u, v): its corner and its size
    uvec4 neighbours;
    vec2 turn;
    uint color, trims;
    float corners[12];
    uint class_number, padding[3];
};

// A patch's grid in this frame: part of an even lattice.
struct Grid {
    vec4 window;
    vec2 wanted;
    uvec2 steps; // of the lattice; 0 if the patch is out of view
    uvec2 first, cells;
    uint vertex, index, work, padding;
};

layout(std430, binding = BIND_PATCHES) readonly buffer Patches { Patch patches[]; };

vec3 clip_row(int k) { return vec3(to_clip[0][k], to_clip[1][k], to_clip[2][k]); }
vec4 project(vec3 p) { return to_clip * vec4(p - target, 1); }

// A bit for each side of the view that a ball lies wholly beyond.
uint outside(vec4 clip, float radius) {
    vec2 limit = clip.w + radius * (vec2(length(clip_row(0)), length(clip_row(1))) + length(clip_row(3)));
    return uint(clip.x > limit.x) | uint(-clip.x > limit.x) << 1 | uint(clip.y > limit.y) << 2 | uint(-clip.y > limit.y) << 3;
}

// The size of a pixel at a ball's nearest point. Off the axis, perspective shows a little of the error in depth too.
float pixel_near(vec4 clip, float radius) {
    float slope = length(clip_row(3)) * pixel * length(picture) / 2;
    return pixel * max(clip.w - radius * length(clip_row(3)), 0.02) * inversesqrt(1 + slope * slope);
}

// Steps with (Sss h^2 + 2 Sst h k + Stt k^2) / 8 within the error, and enough of them for smooth shading.
vec2 wanted_steps(uint own, vec4 clip) {
    float size = pixel_near(clip, patches[own].sphere.w);
    vec3 bend = patches[own].bend / (8 * pixel_error * size);
    float lean = sqrt((bend.x + bend.y + 1e-6) / (bend.z + bend.y + 1e-6));
    vec2 need = bend.xz + bend.y * vec2(lean, 1 / lean);
    vec2 steps = sqrt(need / (1 - min(need.yx, 0.5)));
    return max(steps, min(patches[own].turn * 4, patches[own].sphere.w / (16 * pixel_error * size)));
}

uint pack_normal(vec3 n) {
    n /= abs(n.x) + abs(n.y) + abs(n.z);
    return packSnorm2x16(n.z >= 0 ? n.xy : (1 - abs(n.yx)) * mix(vec2(-1), vec2(1), greaterThanEqual(n.xy, vec2(0))));
}

vec3 unpack_normal(uint bits) {
    vec2 f = unpackSnorm2x16(bits);
    float z = 1 - abs(f.x) - abs(f.y);
    return normalize(vec3(f + mix(vec2(1), vec2(-1), greaterThanEqual(f, vec2(0))) * max(-z, 0), z));
}
