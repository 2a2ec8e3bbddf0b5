#version 450
// Makes a strip of each seam in view. It faces the eye, just behind the edge, and is drawn as its face is.
#include "frame.glsl"
#include "grids.glsl"
#include "vertices.glsl"

FETCHED(stroke_word, BIND_SEAMS)
#include "strokes.glsl"

// How far a point's picture goes, in pixels along x and along y, for a step in space.
mat2x3 gradients_at(vec4 clip) {
    float w = max(clip.w, nearest);
    return mat2x3((clip_row(0) - clip.x / w * clip_row(3)) * (picture.x / (2 * w)),
                  (clip_row(1) - clip.y / w * clip_row(3)) * (picture.y / (2 * w)));
}

// The strip's two vertices at t. `onwards` is -1 at its start and 1 at its end, where it reaches a little further.
void set_pair(Stroke own, uint vertex, float t, float step, float onwards) {
    vec3 start = own.a[0], a = start + along_cubic(own.a, start, t), b = start + along_cubic(own.b, start, t);
    vec4 clip = project(a);
    mat2x3 to_pixels = gradients_at(clip);
    vec3 away = hand * normalize(cross(normalize(to_pixels[0]), normalize(to_pixels[1])));
    float size = pixel * max(clip.w, nearest);
    mat3 from_pixels = inverse(transpose(mat3(to_pixels[0] * size, to_pixels[1] * size, away))) * size;

    vec2 along = (along_cubic(own.a, start, min(t + step, 1)) - along_cubic(own.a, start, max(t - step, 0))) * to_pixels;
    along = dot(along, along) > 1e-8 ? normalize(along) : vec2(1, 0);
    vec2 aside = hand * vec2(-along.y, along.x);
    float width = own.half_width * max(pixel_error, 0.5), b_side = dot((b - a) * to_pixels, aside);

    // It is shaded as the face that looks more towards the eye.
    vec3 first = mix(batten_normal(own.normals.x), batten_normal(own.normals.y), t);
    vec3 second = mix(batten_normal(own.normals.z), batten_normal(own.normals.w), t);
    uint normal = pack_normal(dot(first, away) < dot(second, away) ? first : second) & ~3 | 2;
    vec4 area = patch_of(own.color).area;
    for (uint k = 0; k < 2; k++) {
        float side = 2 * float(k) - 1;
        vec3 position = (b_side * side > 0 ? b : a) + from_pixels * vec3((along * onwards + aside * side) * width, -own.lift);
        set_vertex(vertex + k, position, normal, area.xy + 0.37 * area.zw, own.color);
        vertices[VERTEX_WORDS * (vertex + k) + CURVATURE] = 0;
    }
}

void main() {
    uint number = invocation();
    if (number >= stroke_count)
        return;
    Stroke own = stroke_of(number);
    uint dashes = dashes_of(own);
    if (dashes == 0)
        return;

    // A seam has room of its own for one dash. For more it draws on what they share, while that lasts.
    uint vertex = budget + SEAM_OWN_VERTICES * number, owned = SEAM_OWN_VERTICES * stroke_count;
    if (dashes > 1) {
        uint first = owned + atomicAdd(control[SEAM_VERTICES], 2 * (dashes + 1));
        bool fits = first + 2 * (dashes + 1) <= seam_room;
        vertex = fits ? budget + first : vertex;
        dashes = fits ? dashes : 1;
    }

    uint quad = atomicAdd(control[DRAW_SURFACES], 6 * dashes) / 6;
    for (uint k = 0; k <= dashes; k++, vertex += 2) {
        set_pair(own, vertex, float(k) / float(dashes), 1 / float(dashes), float(k == dashes) - float(k == 0));
        if (k < dashes)
            set_quad(quad + k, vertex, vertex + 1, vertex + 2, vertex + 3);
    }
}
