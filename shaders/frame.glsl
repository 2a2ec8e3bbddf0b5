// For shaders that draw what batten_tessellator_record makes: #include <batten/frame.glsl>.
// Define BATTEN_SET first if the frame's descriptor set is not set 0. The functions serve vertex and fragment shaders.
#ifndef BATTEN_FRAME_GLSL
#define BATTEN_FRAME_GLSL

#ifndef BATTEN_SET
#define BATTEN_SET 0
#endif

layout(std430, set = BATTEN_SET, binding = 1) readonly buffer BattenPatches { uvec4 batten_patches[]; };
layout(std430, set = BATTEN_SET, binding = 2) readonly buffer BattenTrims { uint batten_trims[]; };

// The unit normal, from a vertex's `normal`. This alone needs no descriptor set.
vec3 batten_normal(uint normal) {
    vec2 folded = unpackSnorm2x16(normal);
    float z = 1 - abs(folded.x) - abs(folded.y);
    return normalize(vec3(folded + mix(vec2(1), vec2(-1), greaterThanEqual(folded, vec2(0))) * max(-z, 0), z));
}

// Whether a vertex is a seam's. A seam lies behind the edge of two faces, and fills what their triangles leave open.
bool batten_is_seam(uint normal) { return (normal & 3) == 2; }

// A face's colour, in sRGB, from a vertex's `patch`.
vec3 batten_color(uint patch_number) { return unpackUnorm4x8(batten_patches[10 * patch_number + 5].z).rgb; }

// What the tests below take as `trims`. Hand it to the fragment shader as a flat value.
uint batten_trims_of(uint patch_number, uint normal) {
    return batten_is_seam(normal) ? 0 : batten_patches[10 * patch_number + 5].w;
}

vec2 batten_trim_pair(uint at) { return uintBitsToFloat(uvec2(batten_trims[at], batten_trims[at + 1])); }

// A bit for each of four points that lies within a face's trim loops.
uint batten_points_inside(uint trims, vec4 u, vec4 v) {
    const uint HEADER = 5, INSIDE = 1;
    if (trims == 0)
        return 15;

    // A grid of cells settles most points.
    vec2 low = batten_trim_pair(trims), scale = batten_trim_pair(trims + 2);
    uint side = batten_trims[trims + 4], mask = 0, crossed = 0;
    u = (u - low.x) * scale.x;
    v = (v - low.y) * scale.y;
    uvec4 cell = uvec4(clamp(v * side, 0, side - 1)) * side + uvec4(clamp(u * side, 0, side - 1)), run;
    for (int k = 0; k < 4; k++) {
        run[k] = batten_trims[trims + HEADER + cell[k]];
        mask |= uint(run[k] == INSIDE) << k;
        crossed |= uint(run[k] > INSIDE) << k;
    }

    // A ray along u changes sides at each arc, until the run of crossed cells ends. Points in one run share a pass.
    while (crossed != 0) {
        uint own = run[findLSB(crossed)], head = batten_trims[own];
        uvec4 bits = uvec4(equal(run, uvec4(own))) * uvec4(1, 2, 4, 8);
        mask |= (bits.x | bits.y | bits.z | bits.w) * (head & INSIDE);
        for (uint k = own + 1; k <= own + head / 2; k++) {
            uint arc = batten_trims[k];
            vec2 p = batten_trim_pair(arc), q = batten_trim_pair(arc + 2), r = batten_trim_pair(arc + 4);
            vec2 b = q - p, a = r - q - b;
            vec4 rise = v - p.y, t = rise / (b.y + sqrt(max(b.y * b.y + a.y * rise, 0)) + 1e-30);
            uvec4 spans = uvec4(greaterThanEqual(v, p.yyyy)) & uvec4(lessThan(v, r.yyyy));
            uvec4 hit = (spans & uvec4(greaterThan(p.x + t * (2 * b.x + a.x * t), u))) * bits;
            mask ^= hit.x | hit.y | hit.z | hit.w;
        }
        crossed &= ~(bits.x | bits.y | bits.z | bits.w);
    }
    return mask;
}

// Discard a fragment that is not.
bool batten_is_inside(uint trims, vec2 uv) { return batten_points_inside(trims, uv.xxxx, uv.yyyy) != 0; }

// For gl_SampleMask[0], with four samples in the standard places. `dx` and `dy` are dFdx(uv) and dFdy(uv).
int batten_samples_inside(uint trims, vec2 uv, vec2 dx, vec2 dy) {
    const vec4 RIGHT = vec4(-0.125, 0.375, -0.375, 0.125), DOWN = vec4(-0.375, -0.125, 0.125, 0.375);
    return int(batten_points_inside(trims, uv.x + RIGHT * dx.x + DOWN * dy.x, uv.y + RIGHT * dx.y + DOWN * dy.y));
}

#endif
