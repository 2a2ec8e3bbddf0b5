// A stroke is the band between two cubics, which are mostly the same one, widened on the screen.
struct Stroke {
    vec4 a[4], b[4]; // the fourth numbers are unused
    uint color, kind;
    float half_width, lift; // in pixels; it is drawn that much nearer than it is
    uint normals[2], padding[2];
};

layout(std430, binding = BIND_STROKES) readonly buffer Strokes { Stroke strokes[]; };
