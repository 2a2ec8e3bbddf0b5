/* Telling the kinds of table apart, and lofting or fitting what they hold. */
#include "formats/tables/tables.h"

#include <unistd.h>

enum { DEFAULT_CHORD = 100, DEFAULT_ASPECT = 3 };

static batten_layout layout_of(const reading *r, const sheet_file *f) {
    const int *c = f->column;
    int coordinates = (c[X] >= 0 || c[STATION] >= 0) + (c[Y] >= 0) + (c[Z] >= 0 || c[WATERLINE] >= 0);
    if (r->table.layout)
        return r->table.layout;
    if (c[CHORD] >= 0 && (coordinates < 3 || c[FOIL] >= 0 || c[TWIST] >= 0))
        return BATTEN_LAYOUT_STATIONS;
    if (f->width == 2 || r->table.chord > 0 || r->table.span > 0)
        return BATTEN_LAYOUT_AIRFOIL;
    char corner[16];
    const table_row *top = f->first->at->number && f->first > f->table.rows ? f->first - 1 : f->first;
    plain_name(top->at->text, corner, sizeof corner);
    bool stations = !strncmp(corner, "st", 2) || !strncmp(corner, "water", 5) || !strncmp(corner, "wl", 2);
    bool cornered = !f->first->at->number && f->first + 1 < f->end && f->first[1].at->number;
    bool labelled = r->loft.mirror && top != f->first && top->count == f->width &&
                    strpbrk(top->at[top->count - 1].text, "0123456789");
    if (coordinates + (c[SECTION] >= 0) >= 3 || r->table.columns || (f->width <= 4 && !cornered && !labelled))
        return BATTEN_LAYOUT_POINTS;
    return r->loft.mirror || (stations && top->count >= f->width) ? BATTEN_LAYOUT_OFFSETS : BATTEN_LAYOUT_HEIGHTS;
}

static void add_airfoil(task *t, reading *r, const airfoil *foil, size_t index, size_t count) {
    double chord = r->table.chord > 0 ? r->table.chord : DEFAULT_CHORD,
           span = r->table.span > 0 ? r->table.span : DEFAULT_ASPECT * chord;
    if (!index && !(r->table.chord > 0 && r->table.span > 0))
        report(t, BATTEN_NOTE, "an airfoil, made a wing of chord %g and span %g; --chord and --span set them", chord,
               span);
    for (size_t k = index; k <= (count > 1 ? index : 1); k++)
        add_wing_section(t, r, foil, chord, 0, (vec){0}, (vec){0, span * (double)k / (double)MAX(count - 1, 1), 0, 0});
    r->generatrix.method = r->generatrix.method ? r->generatrix.method : BATTEN_MONOTONE;
}

typedef struct {
    batten_model *model;
    const char *const *paths;
    size_t count;
    const batten_table_options *table;
    const batten_loft_options *loft;
    const batten_curve *pattern;
    char *text; /* of the one file, if it has been read */
    bool may_open;
} request;

static reading start_reading(task *t, const request *q) {
    const batten_model *m = q->model;
    reading r = {.model = q->model, .units = m->units, .may_open = q->may_open, .units_fixed = m->revision > 0};
    struct_read(&r.table, sizeof r.table, q->table);
    struct_read(&r.loft, sizeof r.loft, q->loft);
    struct_read(&r.generatrix, sizeof r.generatrix, r.loft.generatrix);
    if (!q->count || !q->paths || (unsigned)r.table.layout > BATTEN_LAYOUT_HEIGHTS)
        reject(t, "there is no file to read, or the layout is unknown");
    if (!(norm(load3(r.table.scale)) <= MAX_COORDINATE && least(r.table.chord, r.table.span) >= 0 &&
          r.table.chord + r.table.span <= MAX_COORDINATE))
        reject(t, "the scale, the chord and the span must be finite, and the last two positive");
    return r;
}

/* A model file's curves are sections too. */
static void read_curves(task *t, reading *r, const char *text) {
    batten_model other = {.memory = pool_child(t, &t->scratch), .hooks = t->hooks};
    json_t *root = parse_json(t, text);
    place_enter(t, ": ");
    (json_object_get(root, "shape") ? read_geomdl : read_model_file)(t, &other, root);
    if (!other.items[BATTEN_CURVES].count)
        reject(t, "the model has no curves to loft");
    for (size_t i = 0; i < other.items[BATTEN_CURVES].count; i++)
        PUSH_TMP(t, r->sections, section_of_curve(t, &other.items[BATTEN_CURVES].at[i].curve));
    r->units = r->units_fixed ? r->units : other.units;
}

/* Returns the layout that the file had. */
static batten_layout read_one(task *t, reading *r, const request *q, size_t i) {
    airfoil foil;
    if (!q->text && access(q->paths[i], F_OK) && naca_airfoil(t, q->paths[i], &foil)) {
        add_airfoil(t, r, &foil, i, q->count);
        return BATTEN_LAYOUT_AIRFOIL;
    }
    char *text = q->text ? q->text : text_read(t, q->paths[i]);
    if (text[strspn(text, " \t\n")] == '{') {
        read_curves(t, r, text);
        return BATTEN_LAYOUT_POINTS;
    }
    sheet_file f = sheet_parse(t, r, q->paths[i], text);
    batten_layout layout = layout_of(r, &f);
    if (layout >= BATTEN_LAYOUT_STATIONS && (i || (layout > BATTEN_LAYOUT_STATIONS && q->count > 1)))
        reject(t, "this table is a whole surface, and cannot be one section among others");
    if (layout == BATTEN_LAYOUT_AIRFOIL) {
        foil = read_airfoil(t, &f.table);
        add_airfoil(t, r, &foil, i, q->count);
    } else if (layout == BATTEN_LAYOUT_STATIONS) {
        read_stations(t, r, &f, q->paths + 1, q->count - 1);
    } else if (layout == BATTEN_LAYOUT_POINTS) {
        read_sections(t, r, &f, q->count > 1);
    } else {
        (layout == BATTEN_LAYOUT_OFFSETS ? read_offsets : read_heights)(t, r, &f);
    }
    return layout;
}

static void loft_files(task *t, void *argument) {
    const request *q = argument;
    reading r = start_reading(t, q);
    batten_layout first = BATTEN_LAYOUT_AUTO;
    for (size_t i = 0; i < q->count && first < BATTEN_LAYOUT_STATIONS; i++) {
        place_leave(t, 0);
        place_enter(t, "%.400s", q->paths[i]);
        batten_layout own = read_one(t, &r, q, i);
        if (i && own != first)
            reject(t, "this file has %s, and the first has %s",
                   own == BATTEN_LAYOUT_AIRFOIL ? "two coordinates" : "three coordinates",
                   own == BATTEN_LAYOUT_AIRFOIL ? "three" : "two");
        first = own;
    }
    place_leave(t, 0);
    place_enter(t, "%.400s%s", q->paths[0], q->count > 1 ? " and the others" : "");
    r.loft.generatrix = &r.generatrix;
    if (first != BATTEN_LAYOUT_HEIGHTS)
        loft_sections(t, q->model, r.sections.at, r.sections.count, &r.loft);
    q->model->units = r.units;
}

void read_lofted(task *t, batten_model *model, const char *name, char *text, bool may_open) {
    loft_files(t, &(request){.model = model, .paths = &name, .count = 1, .text = text, .may_open = may_open});
}

bool batten_model_loft_files(batten_model *model, const char *const *paths, size_t count,
                             const batten_table_options *table, const batten_loft_options *options,
                             batten_error *error) {
    return model_run(model, loft_files, &(request){model, paths, count, table, options, .may_open = true}, error);
}

/* A table has no tangents, so a Hermite curve starts from Overhauser's, which can then be edited in the model. */
static void estimate_tangents(task *t, batten_curve *c) {
    STRUCT_READ(batten_interpolation, how, c->interpolation);
    if (c->type != BATTEN_CURVE_THROUGH || how.method != BATTEN_HERMITE || how.tangents)
        return;
    how.method = BATTEN_OVERHAUSER;
    curve first = curve_through(t, &how, c->points, c->count);
    c->count = how.tangent_count = (size_t)first.basis.pieces + !how.closed;
    double *points = TMP_RAW(t, double, 3 * c->count), *tangents = TMP_RAW(t, double, 3 * c->count);
    for (int i = 0; i < (int)c->count; i++) {
        vec series[2];
        curve_series(&first, MIN(i, first.basis.pieces - 1), first.basis.breaks[i], 1, 1, series);
        store3(points + 3 * i, series[0]);
        store3(tangents + 3 * i, series[1]);
    }
    how.method = BATTEN_HERMITE;
    how.tangents = tangents;
    c->points = points;
    c->interpolation = STASH(t, how);
}

static void fit_file(task *t, void *argument) {
    const request *q = argument;
    reading r = start_reading(t, q);
    place_enter(t, "%.400s", q->paths[0]);
    sheet_file f = sheet_parse(t, &r, q->paths[0], text_read(t, q->paths[0]));
    point_rows rows = read_point_rows(t, &r, &f, 2);
    STRUCT_READ(batten_curve, c, q->pattern);
    c.type = q->pattern ? c.type : BATTEN_CURVE_FIT;
    double *points = TMP_RAW(t, double, 3 * rows.count);
    for (size_t i = 0; i < rows.count; i++)
        store3(points + 3 * i, rows.at[i].point);
    c.points = points;
    c.count = rows.count;
    place_enter(t, ": ");
    estimate_tangents(t, &c);
    model_add(t, q->model, BATTEN_CURVES, &c);
    q->model->units = r.units;
}

bool batten_model_fit_file(batten_model *model, const char *path, const batten_table_options *table,
                           const batten_curve *pattern, batten_error *error) {
    return model_run(model, fit_file, &(request){model, &path, 1, table, .pattern = pattern}, error);
}
