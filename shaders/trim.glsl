// Which of a pixel's four samples lie within a face's trim loops. engine/render/trims.c describes the data.
layout(std430, binding = BIND_TRIMS) readonly buffer Trims { uint trims[]; };

vec2 trim_pair(uint at) { return uintBitsToFloat(uvec2(trims[at], trims[at + 1])); }

uint samples_inside(uint at, vec2 uv) {
    const vec4 RIGHT = vec4(-0.125, 0.375, -0.375, 0.125), DOWN = vec4(-0.375, -0.125, 0.125, 0.375);
    vec2 dx = dFdx(uv), dy = dFdy(uv);
    if (at == 0)
        return 15;
    vec2 low = trim_pair(at), scale = trim_pair(at + 2);
    uint side = trims[at + 4], rows = at + TRIM_HEADER + side * side / 16, mask = 0;
    vec4 u = (uv.x - low.x + RIGHT * dx.x + DOWN * dy.x) * scale.x, v = (uv.y - low.y + RIGHT * dx.y + DOWN * dy.y) * scale.y;
    uvec4 row = uvec4(clamp(v * side, 0, side - 1)), cell = row * side + uvec4(clamp(u * side, 0, side - 1));
    uint crossed = 0;
    [[unroll]] for (int k = 0; k < 4; k++) {
        uint state = trims[at + TRIM_HEADER + cell[k] / 16] >> 2 * (cell[k] % 16) & 3;
        mask |= (state & CELL_INSIDE) << k;
        crossed |= state / CELL_CROSSED << k;
    }
    // A ray along u crosses the loops an odd number of times from inside. Samples in one row share a pass.
    while (crossed != 0) {
        uint own = row[findLSB(crossed)];
        uvec4 bits = uvec4(equal(row, uvec4(own))) * uvec4(1, 2, 4, 8) & crossed;
        for (uint k = trims[rows + own], end = trims[rows + own + 1]; k < end; k++) {
            uint arc = trims[k];
            vec2 p = trim_pair(arc), q = trim_pair(arc + 2), r = trim_pair(arc + 4), b = q - p, a = r - q - b;
            vec4 rise = v - p.y, t = rise / (b.y + sqrt(max(b.y * b.y + a.y * rise, 0)) + 1e-30);
            uvec4 hit = uvec4(greaterThanEqual(v, p.yyyy)) & uvec4(lessThan(v, r.yyyy)) & uvec4(greaterThan(p.x + t * (2 * b.x + a.x * t), u));
            hit *= bits;
            mask ^= hit.x | hit.y | hit.z | hit.w;
        }
        crossed &= ~(bits.x | bits.y | bits.z | bits.w);
    }
    return mask;
}
