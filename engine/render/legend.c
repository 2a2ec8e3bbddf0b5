/* Choosing the scale of a curvature picture, and drawing it. */
#include "engine/render/legend.h"

#include <stdio.h>

#pragma GCC diagnostic ignored "-Wunused-function"
#include <stb_easy_font.h>

static double curvature_at(const surface *s, uv p, bool gaussian) {
    int piece[2];
    surface_pieces(s, NULL, p, piece);
    vec c[3][3];
    surface_series(s, piece, p, (double[]){1, 1}, (int[]){2, 2}, c[0]);
    double weight = s->rational ? c[0][0][3] : 1;
    vec here = c[0][0] / weight;
    for (int k = 1; k < 9; k++) /* along the normal, the rest of the quotient rule drops out */
        c[k / 3][k % 3] = (c[k / 3][k % 3] - here * c[k / 3][k % 3][3]) / weight;
    vec normal = cross(c[1][0], c[0][1]);
    double size = dot(normal, normal), l = 2 * dot(c[2][0], unit(normal)), m = dot(c[1][1], unit(normal)),
           n = 2 * dot(c[0][2], unit(normal));
    return gaussian ? sqrt(fabs(l * n - m * m) / size)
                    : fabs(l * dot(c[0][1], c[0][1]) - 2 * m * dot(c[1][0], c[0][1]) + n * dot(c[1][0], c[1][0])) /
                          (2 * size);
}

/* Per length, whichever the curvature: a round number that most of the curved samples stay below. */
static double typical_curvature(const scene *s, bool gaussian) {
    enum { SAMPLES = 1000 };
    double values[SAMPLES + 1] = {0};
    size_t count = 0;
    for (size_t k = 0; k < SAMPLES && s->faces.count; k++) {
        const scene_face *f = &s->faces.at[k * s->faces.count / SAMPLES];
        values[count] = curvature_at(
            f->surface, rect_point(&f->within, fmod(0.5 + 0.7549 * (double)k, 1), fmod(0.5 + 0.5698 * (double)k, 1)),
            gaussian);
        count += values[count] * s->size > 1e-3 && isfinite(values[count]);
    }
    double chosen = count ? values[sort_distinct(values, count, 0) * 85 / 100] : 1 / s->size,
           full = pow(chosen, 1 + gaussian), step = pow(10, floor(log10(full))) / 2;
    return pow(ceil(1.2 * full / step) * step, gaussian ? 0.5 : 1);
}

static void add_box(task *t, sketch *s, double left, double top, double right, double bottom, uint32_t color) {
    stroke own = {.color = color, .kind = STROKE_SCREEN};
    for (int k = 0; k < 4; k++) {
        own.a[k] = narrow((vec){mix(left, right, k / 3.0), top, 0, 0});
        own.b[k] = narrow((vec){mix(left, right, k / 3.0), bottom, 0, 0});
    }
    PUSH(t, s->strokes, own);
}

/* `anchor` is 0 for text that starts at x, and 1 for text that ends there. */
static void add_text(task *t, sketch *s, double x, double y, double scale, double anchor, char *text) {
    enum { MOST_QUADS = 600 };
    float(*quads)[4][4] = allocate(t, &t->scratch, MOST_QUADS, sizeof *quads, false);
    x = floor(x - anchor * scale * stb_easy_font_width(text));
    for (int k = stb_easy_font_print(0, 0, text, NULL, quads, MOST_QUADS * sizeof *quads); k--;)
        add_box(t, s, x + scale * quads[k][0][0], y + scale * quads[k][0][1], x + scale * quads[k][2][0],
                y + scale * quads[k][2][1], RGB(40, 44, 52));
}

void draw_legend(task *t, sketch *s, batten_shading shading, int width, int height) {
    enum { BANDS = 60 };
    bool gaussian = shading == BATTEN_GAUSSIAN;
    s->curvature_scale = typical_curvature(s->scene, gaussian);
    double scale = 1 + (width >= 900) + (width >= 2000), right = width - 12 * scale, left = right - 2 * BANDS * scale,
           top = height - 30 * scale;
    for (int k = 0; k < BANDS; k++) {
        double x = (2 * k + 1.0) / BANDS - 1;
        vec pale = {0.88, 0.88, 0.84, 0},
            color = (pale + ((x < 0 ? (vec){0.13, 0.33, 0.75, 0} : (vec){0.78, 0.13, 0.12, 0}) - pale) * fabs(x)) * 255;
        add_box(t, s, left + 2 * k * scale, top, left + 2 * (k + 1) * scale, top + 8 * scale,
                RGB(color[0], color[1], color[2]));
    }
    char text[64];
    snprintf(text, sizeof text, gaussian ? "Gaussian, per %s^2" : "mean, per %s", batten_model_units(s->scene->model));
    add_text(t, s, left, top - 12 * scale, scale, 0, text);
    for (int k = 0; k < 3; k++) {
        snprintf(text, sizeof text, "%.2g", (k - 1) * pow(s->curvature_scale, 1 + gaussian));
        add_text(t, s, mix(left, right, k / 2.0), top + 11 * scale, scale, k / 2.0, text);
    }
}
