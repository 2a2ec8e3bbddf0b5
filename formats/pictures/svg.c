/* A drawing of a model's curves from above, with their points and curvature combs, and under it their derivatives. */
#include "formats/io/output.h"
#include "formats/readers.h"

enum { WIDTH = 800, MARGIN = 50, CURVE_HEIGHT = 400, PLOT_HEIGHT = 170, SAMPLES = 1200, TEETH = 200, MOST_DOTS = 5000 };
static const char *const colors[] = {"#1f5fa8", "#c4501b", "#2a8148", "#7a45a5", "#a8841f", "#1f8f9a"};

typedef struct {
    vec point, slope, comb; /* the comb is the curvature, away from its centre */
} sample;

/* Maps a box onto a panel. */
typedef struct {
    box box;
    double top, height, scale[2];
} panel;

typedef struct {
    const batten_model *model;
    const char *path;
    output *output;
    size_t count;
    sample *samples;
    double comb_scale;
    bool graph; /* every curve is a function of x */
} drawing;

static panel panel_of(box b, double top, double height, bool even) {
    panel p = {b,
               top,
               height,
               {(WIDTH - 2 * MARGIN) / most(b.high[0] - b.low[0], 1e-300),
                height / most(b.high[1] - b.low[1], 1e-9 * most(fabs(b.high[1]), 1e-290))}};
    if (even)
        p.scale[0] = p.scale[1] = least(p.scale[0], p.scale[1]);
    return p;
}

static vec on_page(const panel *p, vec at) {
    vec from = at - (p->box.low + p->box.high) / 2;
    return (vec){WIDTH / 2.0 + from[0] * p->scale[0], p->top + p->height / 2 - from[1] * p->scale[1], 0, 0};
}

static void put_step(task *t, const drawing *d, char step, const panel *p, vec at) {
    put_text(t, d->output, "%c%.2f %.2f", step, on_page(p, at)[0], on_page(p, at)[1]);
}

static void put_escaped(task *t, output *o, const char *text) {
    for (size_t length; *text; text += MAX(length, 1)) {
        length = utf8_length(text);
        if (strchr("<>&\"'", *text))
            put_text(t, o, "&#%d;", *text);
        else if (!length || (unsigned char)*text < ' ' || !strncmp(text, "\xef\xbf\xbe", 3) ||
                 !strncmp(text, "\xef\xbf\xbf", 3))
            put_text(t, o, " ");
        else
            put_bytes(t, o, text, length);
    }
}

static box take_samples(task *t, drawing *d) {
    box all = EMPTY_BOX;
    double *bends = TMP_RAW(t, double, d->count *(SAMPLES + 1));
    d->graph = true;
    for (size_t n = 0; n < d->count * (SAMPLES + 1); n++) {
        const item *it = &d->model->items[BATTEN_CURVES].at[n / (SAMPLES + 1)];
        double end = basis_end(&it->curve.basis), at = end * (double)(n % (SAMPLES + 1)) / SAMPLES;
        vec c[3];
        curve_series(&it->curve, basis_piece(&it->curve.basis, at), at, end, 2, c);

        double square = c[1][0] * c[1][0] + c[1][1] * c[1][1],
               bend = square > 0 ? 2 * cross(c[1], c[2])[2] / (square * square) : 0;
        d->samples[n] = (sample){c[0], c[1], (vec){c[1][1], -c[1][0], 0, 0} * bend};
        bends[n] = norm(d->samples[n].comb);
        d->graph = d->graph && c[1][0] > 0.05 * sqrt(square);

        box_add(&all, c[0]);
        for (size_t k = 0; at == 0 && it->as.curve.type < BATTEN_CURVE_ELLIPSE && k < it->as.curve.count; k++)
            box_add(&all, load3(it->as.curve.points + 3 * k));
    }

    /* The comb is scaled to its usual tooth, and the longest are cut short. */
    double size = hypot(all.high[0] - all.low[0], all.high[1] - all.low[1]);
    size_t distinct = sort_distinct(bends, d->count * (SAMPLES + 1), 0);
    d->comb_scale = 0.07 * size / most(bends[distinct * 9 / 10], 0.01 / most(size, 1e-300));
    for (sample *s = d->samples; s < d->samples + d->count * (SAMPLES + 1); s++) {
        s->comb *= least(d->comb_scale, 0.14 * size / most(norm(s->comb), 1e-300));
        box_add(&all, s->point + s->comb);
    }
    return all;
}

static void draw_curve(task *t, const drawing *d, const panel *p, size_t index) {
    const batten_curve *c = batten_model_curve(d->model, index);
    const sample *s = d->samples + index * (SAMPLES + 1);
    const char *color = colors[index % COUNT(colors)];

    put_text(t, d->output, "<path class=\"comb\" stroke=\"%s\" opacity=\"0.3\" d=\"", color);
    for (int k = 0; k <= SAMPLES; k++)
        put_step(t, d, k ? 'L' : 'M', p, s[k].point + s[k].comb);
    for (int k = 0; k <= SAMPLES; k += SAMPLES / TEETH) {
        put_step(t, d, 'M', p, s[k].point);
        put_step(t, d, 'L', p, s[k].point + s[k].comb);
    }

    put_text(t, d->output, "\"/>\n<path class=\"curve\" stroke=\"%s\" stroke-width=\"2\" d=\"", color);
    for (int k = 0; k <= SAMPLES; k++)
        put_step(t, d, k ? 'L' : 'M', p, s[k].point);
    put_text(t, d->output, "\"/>\n");

    for (size_t k = 0; c->type < BATTEN_CURVE_ELLIPSE && k < c->count; k += 1 + c->count / MOST_DOTS) {
        vec at = on_page(p, load3(c->points + 3 * k));
        put_text(t, d->output, "<circle cx=\"%.2f\" cy=\"%.2f\" r=\"%d\" fill=\"#222\"/>\n", at[0], at[1],
                 c->count > 200 ? 1 : 3);
    }

    if (c->name) {
        put_text(t, d->output, "<text x=\"%d\" y=\"%zu\" text-anchor=\"end\" fill=\"%s\">", WIDTH - MARGIN,
                 22 + 16 * index, color);
        put_escaped(t, d->output, c->name);
        put_text(t, d->output, "</text>\n");
    }
}

static vec plotted(const drawing *d, size_t n, int line) {
    const sample *s = &d->samples[n];
    return d->graph ? (vec){s->point[0], s->slope[1] / s->slope[0], 0, 0}
                    : (vec){(double)(n % (SAMPLES + 1)) / SAMPLES, s->slope[1 - line], 0, 0};
}

static void draw_derivatives(task *t, const drawing *d) {
    box all = EMPTY_BOX;
    for (size_t n = 0; n < 2 * d->count * (SAMPLES + 1); n++)
        box_add(&all, plotted(d, n / 2, (int)(n % 2)));
    panel p = panel_of(all, CURVE_HEIGHT + 2 * MARGIN, PLOT_HEIGHT, false);

    put_text(t, d->output,
             "<rect x=\"%d\" y=\"%g\" width=\"%d\" height=\"%d\" stroke=\"#bbb\"/>\n<g fill=\"#444\"><text x=\"%d\" "
             "y=\"%g\">derivative: %s</text>\n",
             MARGIN, p.top, WIDTH - 2 * MARGIN, PLOT_HEIGHT, MARGIN, p.top - 8,
             d->graph ? "dy/dx against x" : "dy/dt, and dx/dt dashed, against t");

    for (int high = 0; high < 2; high++) {
        vec corner = high ? all.high : all.low;
        put_text(t, d->output,
                 "<text x=\"%d\" y=\"%g\" text-anchor=\"end\" font-size=\"11\">%.3g</text><text x=\"%d\" y=\"%g\" "
                 "text-anchor=\"middle\" font-size=\"11\">%.4g</text>\n",
                 MARGIN - 4, p.top + (high ? 9 : PLOT_HEIGHT), corner[1], high ? WIDTH - MARGIN : MARGIN,
                 p.top + PLOT_HEIGHT + 15, corner[0]);
    }
    put_text(t, d->output, "</g>\n");

    for (size_t i = 0; i < d->count; i++)
        for (int line = 0; line < 2 - d->graph; line++) {
            put_text(t, d->output, "<path class=\"derivative\" stroke=\"%s\" stroke-width=\"1.5\"%s d=\"",
                     colors[i % COUNT(colors)], line ? " stroke-dasharray=\"5 4\"" : "");
            for (size_t k = 0; k <= SAMPLES; k++)
                put_step(t, d, k ? 'L' : 'M', &p, plotted(d, i * (SAMPLES + 1) + k, line));
            put_text(t, d->output, "\"/>\n");
        }
}

static void draw(task *t, void *argument) {
    drawing *d = argument;
    d->count = d->model->items[BATTEN_CURVES].count;
    if (!d->count || d->count > 1000)
        reject(t, "%s: a drawing needs from 1 to 1000 curves, and the model has %zu", d->path, d->count);

    d->samples = TMP_RAW(t, sample, d->count * (SAMPLES + 1));
    panel p = panel_of(take_samples(t, d), MARGIN, CURVE_HEIGHT, true);

    d->output = output_open(t, d->path);
    int height = CURVE_HEIGHT + PLOT_HEIGHT + 3 * MARGIN;
    put_text(t, d->output,
             "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" viewBox=\"0 0 %d %d\" fill=\"none\" "
             "font-family=\"sans-serif\" font-size=\"13\">\n"
             "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n<text x=\"%d\" y=\"22\" fill=\"#444\">points, "
             "curve and curvature comb</text>\n",
             WIDTH, height, WIDTH, height, MARGIN);

    for (size_t i = 0; i < d->count; i++)
        draw_curve(t, d, &p, i);
    draw_derivatives(t, d);
    put_text(t, d->output, "</svg>\n");
    output_commit(t, d->output);
}

bool batten_model_draw(const batten_model *model, const char *path, batten_error *error) {
    return model_run(model, draw, &(drawing){.model = model, .path = path}, error);
}
