#version 450
// The baseline: Vulkan's tessellation shaders, on the renderer's own scene, with the same culling and the same rates.
layout(location = 0) out uint own;

void main() { own = gl_VertexIndex; }
