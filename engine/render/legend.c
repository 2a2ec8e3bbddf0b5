#include "engine/render/legend.h"
#include "engine/frame/colors.h"

#include <stdio.h>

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

double typical_curvature(const arrangement *shown, double size, bool gaussian) {
    enum { SAMPLES = 1000 };
    size_t faces = 0;
    for (size_t i = 0; i < shown->parts.count; i++)
        faces += shown->parts.at[i].part.source_count;

    double values[SAMPLES + 1] = {0};
    size_t count = 0, passed = 0;
    const shown_part *p = shown->parts.at;
    for (size_t k = 0; k < SAMPLES && faces; k++) {
        size_t face = k * faces / SAMPLES;
        while (face >= passed + p->part.source_count)
            passed += p++->part.source_count;

        const item *it = model_face(shown->model, p->part.sources[face - passed]);
        if (face_is_mesh(it))
            continue;
        uv scattered = {{fmod(0.5 + 0.7549 * (double)k, 1), fmod(0.5 + 0.5698 * (double)k, 1)}};
        values[count] = curvature_at(&it->sheets[k % it->sheet_count].surface, scattered, gaussian);
        count += values[count] * size > 1e-3 && isfinite(values[count]);
    }

    double chosen = count ? values[sort_distinct(values, count, 0) * 85 / 100] : 1 / size;
    double full = pow(chosen, 1 + gaussian), step = pow(10, floor(log10(full))) / 2;
    return pow(ceil(1.2 * full / step) * step, gaussian ? 0.5 : 1);
}

typedef struct {
    const batten_view *view;
    double width, height;
    label_list labels;
} sheet_of_labels;

static uint32_t text_color(const batten_view *view) {
    bool is_dark =
        view->background && view->background[3] > 0.5 && dot(load3(view->background), (vec){0.3, 0.6, 0.1, 0}) < 0.5;
    return is_dark ? RGB(225, 228, 235) : RGB(40, 44, 52);
}

static void add_scale(task *t, sheet_of_labels *s, double curvature_scale, const char *units) {
    double strip = LEGEND_SHARE * s->height, size = least(strip / 4.2, s->width / 24), top = s->height - strip;
    int width = (int)least(0.6 * s->width, 5 * strip), left = ((int)s->width - width) / 2;
    for (int k = 0; k < width; k++) {
        double x = (2 * k + 1.0) / width - 1;
        vec pale = {0.88, 0.88, 0.84, 0}, full = x < 0 ? (vec){0.13, 0.33, 0.75, 0} : (vec){0.78, 0.13, 0.12, 0};
        vec color = (pale + (full - pale) * fabs(x)) * 255;
        label_rectangle(t, &s->labels, left + k, (int)(top + 0.38 * strip), 1, (int)ceil(strip / 7),
                        RGB(color[0], color[1], color[2]));
    }

    char text[64];
    bool gaussian = s->view->shading == BATTEN_GAUSSIAN;
    snprintf(text, sizeof text, gaussian ? "Gaussian curvature, per %s\xb2" : "mean curvature, per %s", units);
    label_text(t, &s->labels, (vec){s->width / 2, top + 0.18 * strip, 0, 0}, size, text_color(s->view), text);
    for (int k = 0; k < 3; k++) {
        snprintf(text, sizeof text, "%.2g", (k - 1) * pow(curvature_scale, 1 + gaussian));
        label_text(t, &s->labels, (vec){left + k * width / 2.0, top + 0.72 * strip, 0, 0}, size, text_color(s->view),
                   text);
    }
}

static void add_triad(task *t, sheet_of_labels *s) {
    static const uint32_t colors[] = {RGB(214, 60, 56), RGB(52, 150, 72), RGB(48, 104, 214)};
    static const char *const names[] = {"X", "Y", "Z"};
    motion axes = view_axes(s->view);
    double arm = most(least(s->width, s->height) / 22, 14);
    vec origin = {1.7 * arm, s->height - 1.7 * arm, 0, 0};

    for (int k = 0; k < 3; k++) {
        vec way = {axes.row[0][k], -axes.row[1][k], 0, 0};
        if (norm(way) < 0.1) /* it points at the eye */
            continue;
        label_line(t, &s->labels, origin, origin + way * arm, most(arm / 16, 1.3), colors[k]);
        label_text(t, &s->labels, origin + way * arm + unit(way) * (0.3 * arm), most(0.38 * arm, 9), colors[k],
                   names[k]);
    }
}

label_list make_legends(task *t, const batten_view *view, int width, int height, double curvature_scale,
                        const char *units) {
    sheet_of_labels s = {.view = view, width, height};
    if (has_legend(view))
        add_scale(t, &s, curvature_scale, units);
    if (view->overlays & BATTEN_SHOW_AXES)
        add_triad(t, &s);
    return s.labels;
}
