// A stroke is the band between two cubics, which are mostly the same one, widened on the screen.
// The including shader declares `stroke_word`.
struct Stroke {
    mat4x3 a, b;
    uint color, kind;       // a seam has a patch in place of a colour
    float half_width, lift; // in pixels; it is drawn that much nearer than it is
    uvec4 normals;
};

mat4x3 cubic_at(uint at) {
    return mat4x3(uintBitsToFloat(stroke_word(at).xyz), uintBitsToFloat(stroke_word(at + 1).xyz),
                  uintBitsToFloat(stroke_word(at + 2).xyz), uintBitsToFloat(stroke_word(at + 3).xyz));
}

Stroke stroke_of(uint own) {
    uvec4 style = stroke_word(10 * own + 8);
    return Stroke(cubic_at(10 * own), cubic_at(10 * own + 4), style.x, style.y, uintBitsToFloat(style.z),
                  uintBitsToFloat(style.w), stroke_word(10 * own + 9));
}

// From `start`, which keeps the rounding small.
vec3 along_cubic(mat4x3 p, vec3 start, float t) {
    vec4 weights = vec4((1 - t) * (1 - t) * (1 - t), 3 * t * (1 - t) * (1 - t), 3 * t * t * (1 - t), t * t * t);
    return mat4x3(p[0] - start, p[1] - start, p[2] - start, p[3] - start) * weights;
}

// The straight dashes that follow a stroke to within a tenth of a pixel; none if it is out of view.
uint dashes_of(Stroke own) {
    vec3 middle = (own.a[0] + own.a[3]) / 2;
    float radius = 0;
    [[unroll]] for (int k = 0; k < 4; k++)
        radius = max(radius, max(distance(own.a[k], middle), distance(own.b[k], middle)));
    vec4 clip = project(middle);
    if (outside(clip, radius + 8 * pixel * abs(clip.w)) != 0)
        return 0;

    float bend = 6 * max(length(own.a[0] - 2 * own.a[1] + own.a[2]), length(own.a[1] - 2 * own.a[2] + own.a[3]));
    return uint(clamp(ceil(sqrt(bend / (8 * 0.1 * pixel_near(clip.w, radius)))), 1, DASHES_IN_STROKE));
}
