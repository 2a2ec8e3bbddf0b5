// A frame's vertices and indices, as batten_frame_vertex has them.
layout(std430, binding = BIND_VERTICES) writeonly buffer Vertices { uint vertices[]; };
layout(std430, binding = BIND_INDICES) writeonly buffer Indices { uvec2 index_pairs[]; };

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

// Two triangles between one pair of vertices and the next. The first is a, b, next_a.
void set_quad(uint quad, uint a, uint b, uint next_a, uint next_b) {
    index_pairs[3 * quad] = uvec2(a, b);
    index_pairs[3 * quad + 1] = uvec2(next_a, next_a);
    index_pairs[3 * quad + 2] = uvec2(b, next_b);
}
