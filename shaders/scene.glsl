// The records of engine/frame/scene.h, and the grids that a frame makes of them.
#include "camera.glsl"
#include "fetch.glsl"

FETCHED(patch_word, BIND_PATCHES)
FETCHED(grid_word, BIND_GRIDS)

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
    uint class_number, face;
};

// The compiler leaves out the words that are not used.
Patch patch_of(uint own) {
    uint at = PATCH_BYTES / 16 * own;
    uvec4 start = patch_word(at), bend = patch_word(at + 2), look = patch_word(at + 5);
    return Patch(uintBitsToFloat(start.xyz), start.w, uintBitsToFloat(patch_word(at + 1)), uintBitsToFloat(bend.xyz),
                 bend.w, uintBitsToFloat(patch_word(at + 3)), patch_word(at + 4), uintBitsToFloat(look.xy), look.z,
                 look.w, patch_word(at + 9).x, patch_word(at + 9).y);
}

// The bits of corners 0 to 3, at (s, t) = (0, 0), (0, 1), (1, 0) and (1, 1). Patches that meet there have the same.
uvec3 corner_of(uint own, uint corner) {
    uint at = PATCH_BYTES / 16 * own + 6;
    uvec4 a = patch_word(at), b = patch_word(at + 1), c = patch_word(at + 2);
    return corner < 2 ? (corner == 0 ? a.xyz : uvec3(a.w, b.xy)) : (corner == 2 ? uvec3(b.zw, c.x) : c.yzw);
}

// A patch's grid in this frame: part of an even lattice.
struct Grid {
    vec4 window;
    vec2 wanted; // steps; negative if the patch is out of view
    uvec2 steps; // of the lattice; 0 if the patch is not drawn
    uvec2 first, cells;
    uint vertex, quad, work, padding;
};

// As the passes before this one left it.
Grid grid_of(uint own) {
    uint at = GRID_BYTES / 16 * own;
    uvec4 rates = grid_word(at + 1), part = grid_word(at + 2), places = grid_word(at + 3);
    return Grid(uintBitsToFloat(grid_word(at)), uintBitsToFloat(rates.xy), rates.zw, part.xy, part.zw, places.x,
                places.y, places.z, 0);
}

// Steps with (Sss h^2 + 2 Sst h k + Stt k^2) / 8 within the error, and enough of them for smooth shading.
vec2 wanted_steps(Patch own, float pixel_size) {
    vec3 bend = own.bend / (8 * pixel_error * pixel_size);
    float lean = sqrt((bend.x + bend.y + 1e-6) / (bend.z + bend.y + 1e-6));
    vec2 need = bend.xz + bend.y * vec2(lean, 1 / lean);
    vec2 steps = sqrt(need / (1 - min(need.yx, 0.5)));
    return max(steps, min(own.turn * 4, own.sphere.w / (16 * pixel_error * pixel_size)));
}

// The lowest bit marks it as a grid's, and as set. batten_normal() in frame.glsl unpacks it.
uint pack_normal(vec3 n) {
    n /= abs(n.x) + abs(n.y) + abs(n.z);
    vec2 folded = n.z >= 0 ? n.xy : (1 - abs(n.yx)) * mix(vec2(-1), vec2(1), greaterThanEqual(n.xy, vec2(0)));
    return packSnorm2x16(folded) | 1;
}
