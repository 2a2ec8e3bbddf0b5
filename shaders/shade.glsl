// The colour of a point of a surface. Light is reckoned linearly, and the lamps move with the eye.
layout(constant_id = 0) const int SHADING = 0;
const int LIT = 0, ZEBRA = 1, GAUSSIAN = 2, MEAN = 3, NORMALS = 4;

// Blue, pale and red for -1, 0 and 1. The legend in engine/render/legend.c has the same colours.
vec3 diverging(float x) { return mix(vec3(0.88, 0.88, 0.84), x < 0 ? vec3(0.13, 0.33, 0.75) : vec3(0.78, 0.13, 0.12), min(abs(x), 1)); }

// `n` is the normal on the side that is seen, in the view's axes.
vec3 shade(vec3 normal, vec3 n, vec3 base, float curvature) {
    if (SHADING == NORMALS)
        return normal / 2 + 0.5;
    if (SHADING == GAUSSIAN || SHADING == MEAN)
        return diverging(curvature) * (0.72 + 0.28 * abs(n.z));
    if (SHADING == ZEBRA) { // rings of light round a slanting axis, in a mirror
        float phase = 5 * asin(clamp(dot(reflect(vec3(0, 0, -1), n), vec3(0.28, 0.96, 0)), -1, 1)), blur = fwidth(phase) + 1e-4;
        return vec3(mix(0.5, mix(0.08, 0.9, smoothstep(-blur, blur, abs(fract(phase) - 0.5) - 0.25)), clamp(2 - 4 * blur, 0, 1)));
    }

    // A key light from the upper left, a fill from the right, and a sky. A sheen shows the form of black parts too.
    const vec3 KEY = vec3(-0.42, 0.57, 0.706), FILL = vec3(0.8, -0.2, 0.566), HALFWAY = vec3(-0.227, 0.309, 0.924);
    float light = 0.16 + 0.06 * n.y + 0.68 * max(dot(n, KEY), 0) + 0.17 * max(dot(n, FILL), 0) + 0.08 * abs(n.z);
    float gleam = max(dot(n, HALFWAY), 0);
    return sqrt((0.025 + 0.86 * base * base) * light + 0.14 * pow(gleam, 60) + 0.025 * pow(gleam, 6));
}
