// A frame's vertices and indices, as batten_frame_vertex has them.
layout(std430, binding = BIND_VERTICES) writeonly buffer Vertices { uint vertices[]; };
layout(std430, binding = BIND_INDICES) writeonly buffer Indices { uint indices[]; };

const uint RESTART = 0xffffffff;
const uint NORMAL = 3, PARAMETERS = 4, PATCH = 6, CURVATURE = 7; // a vertex's words

void set_position(uint vertex, uvec3 position) {
    vertices[VERTEX_WORDS * vertex] = position.x;
    vertices[VERTEX_WORDS * vertex + 1] = position.y;
    vertices[VERTEX_WORDS * vertex + 2] = position.z;
}

void set_vertex(uint vertex, vec3 position, uint normal, vec2 uv, uint patch_number) {
    uint at = VERTEX_WORDS * vertex;
    set_position(vertex, floatBitsToUint(position));
    vertices[at + NORMAL] = normal;
    vertices[at + PARAMETERS] = floatBitsToUint(uv.x);
    vertices[at + PARAMETERS + 1] = floatBitsToUint(uv.y);
    vertices[at + PATCH] = patch_number;
}
