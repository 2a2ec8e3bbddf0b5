// Beside its colour, each sample of a surface leaves a mark, from which ink.frag finds edges and hollows. It is two
// floats: one whose bits are a face's number and a normal, and the depth in pixels.
struct Mark {
    uint face;   // 0 for the background
    vec2 normal; // right and up
    float depth;
};

// The bit that is always set keeps the float finite and normal, so that no device changes it.
vec2 pack_mark(uint face, vec3 normal, float depth) {
    return vec2(uintBitsToFloat(0x20000000 | (face & 0x1fff) << 16 | packSnorm4x8(vec4(normal.xy, 0, 0))), depth);
}

Mark unpack_mark(vec2 mark) {
    uint bits = floatBitsToUint(mark.x);
    return Mark(bits >> 16, unpackSnorm4x8(bits).xy, mark.y);
}
