// What a surface's vertices hand to its pixels. The including shader defines HANDED as `in` or `out`.
layout(location = 0) HANDED vec4 normal_and_curvature;
layout(location = 1) HANDED vec4 place; // (u, v), then in pixels how far it is behind the target, and beyond the section
layout(location = 2) flat HANDED uvec4 about; // the patch, the colour, the trims, and a number for the face
