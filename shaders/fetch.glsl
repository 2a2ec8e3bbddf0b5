// Reading a buffer in words of 16 bytes. A driver on the CPU loads from a storage buffer lane by lane, and from a
// buffer of texels some twenty times as fast, so each buffer is bound in both ways.
#ifndef FETCH_GLSL
#define FETCH_GLSL
#include "layout.h"

layout(constant_id = CONSTANT_TEXELS) const bool TEXELS = false;

// Declares `uvec4 name(uint at)`.
#define FETCHED(name, number) FETCHED_FROM(name, 0, number)
#define FETCHED_FROM(name, group, number) \
    layout(std430, set = group, binding = number) readonly buffer name##_block { uvec4 name##_stored[]; }; \
    layout(set = group, binding = number + TEXEL_BINDINGS) uniform usamplerBuffer name##_texels; \
    uvec4 name(uint at) { return TEXELS ? texelFetch(name##_texels, int(at)) : name##_stored[at]; }

#endif
