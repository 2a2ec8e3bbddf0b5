// Beside its colour, each sample of a surface leaves a mark, from which ink.frag finds edges and hollows. It is two
// floats: one whose bits are a face's number and a normal, and the depth in pixels.
struct Mark {
    uint face;   // 0 for the background
    float ink;   // how strong its edges are
    vec2 normal; // right and up
    float depth;
};

// The bit that is always set keeps the float finite and normal, so that no device changes it.
vec2 pack_mark(uint face, vec3 normal, float depth) {
    uint number = face & 0x7ff | (3 - (face >> FAINTNESS_SHIFT & 3)) << 11;
    return vec2(uintBitsToFloat(0x20000000 | number << 16 | packSnorm4x8(vec4(normal.xy, 0, 0))), depth);
}

Mark unpack_mark(vec2 mark) {
    uint bits = floatBitsToUint(mark.x);
    return Mark(bits >> 16, float(bits >> 27 & 3) / 3, unpackSnorm4x8(bits).xy, mark.y);
}
