/* Lofting or fitting what tables hold. */
#include "formats/tables/tables.h"
#include "base/paths.h"
#include "engine/loft/body.h"
#include "formats/tables/airfoil.h"
#include "formats/tables/curve_files.h"
#include "formats/tables/layout.h"

#include <stdio.h>

enum { DEFAULT_ASPECT = 3 };

/* A file that is no list of sections, and has added its surfaces itself. */
#define WHOLE_SURFACE BATTEN_LAYOUT_HEIGHTS

static void add_airfoil(task *t, reading *r, airfoil foil, size_t index, size_t count) {
    double chord = r->table.chord > 0 ? r->table.chord : DEFAULT_CHORD;
    double span = r->table.span > 0 ? r->table.span : DEFAULT_ASPECT * chord;
    if (!index && !(r->table.chord > 0 && r->table.span > 0))
        report(t, BATTEN_NOTE, "an airfoil, made a wing of chord %g and span %g; --chord and --span set them", chord,
               span);

    for (size_t k = index; k <= (count > 1 ? index : 1); k++) {
        vec at = {0, span * (double)k / (double)MAX(count - 1, 1), 0, 0};
        add_wing_section(t, r, &(wing_station){.foil = foil, .chord = chord, .at = at});
    }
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
    char first_line[2 * SUMMARY_SIZE + 2];
} request;

static reading start_request(task *t, const request *q) {
    if (!q->count || !q->paths)
        reject(t, "there is no file to read");
    reading r = start_reading(t, q->model, q->table, q->loft);
    r.may_open = q->may_open;
    return r;
}

static void check_stands_alone(task *t, bool has_company) {
    if (has_company)
        reject(t, "this table is a whole surface, and cannot be one section among others");
}

static batten_layout read_table(task *t, reading *r, const request *q, size_t i, char *text) {
    table all = table_parse(t, text);
    bool may_be_chines = !r->table.columns && (!r->table.layout || r->table.layout == BATTEN_LAYOUT_OFFSETS);
    if (may_be_chines && read_chines(t, r, &all))
        return WHOLE_SURFACE;

    sheet_file f = sheet_of(t, q->paths[i], all, r->table.columns);
    batten_layout layout = layout_of(r, &f);
    if (layout == BATTEN_LAYOUT_AIRFOIL) {
        add_airfoil(t, r, read_airfoil(t, &all), i, q->count);
        return layout;
    }

    drop_totals(t, &f);
    check_stands_alone(t, i && layout >= BATTEN_LAYOUT_STATIONS);
    if (layout == BATTEN_LAYOUT_STATIONS)
        read_stations(t, r, &f, q->paths + 1, q->count - 1);
    else if (layout == BATTEN_LAYOUT_POINTS)
        read_sections(t, r, &f, q->count > 1);
    else
        (layout == BATTEN_LAYOUT_OFFSETS ? read_offsets : read_heights)(t, r, &f);
    return layout;
}

/* Returns the layout that the file had. */
static batten_layout read_one(task *t, reading *r, const request *q, size_t i) {
    airfoil foil;
    if (!q->text && !path_exists(q->paths[i]) && naca_airfoil(t, q->paths[i], &foil)) {
        add_airfoil(t, r, foil, i, q->count);
        return BATTEN_LAYOUT_AIRFOIL;
    }

    char *text = q->text ? q->text : read_text(t, q->paths[i]);
    if (is_json(text)) {
        read_model_curves(t, r, text, &r->sections);
        return BATTEN_LAYOUT_POINTS;
    }
    bool may_be_plot3d = !r->table.layout && !r->table.columns;
    if (read_esri_grid(t, r, text) || (may_be_plot3d && read_plot3d(t, r, q->paths[i], text)))
        return WHOLE_SURFACE;
    return read_table(t, r, q, i, text);
}

static batten_layout read_all(task *t, reading *r, const request *q) {
    batten_layout first = BATTEN_LAYOUT_AUTO;
    for (size_t i = 0; i < q->count && first != BATTEN_LAYOUT_STATIONS; i++) {
        place_leave(t, 0);
        place_enter(t, "%.400s", q->paths[i]);
        batten_layout own = read_one(t, r, q, i);
        check_stands_alone(t, own > BATTEN_LAYOUT_STATIONS && q->count > 1);
        if (i && own != first)
            reject(t, "this file has %s, and the first has %s",
                   own == BATTEN_LAYOUT_AIRFOIL ? "two coordinates" : "three coordinates",
                   own == BATTEN_LAYOUT_AIRFOIL ? "three" : "two");
        first = own;
    }

    place_leave(t, 0);
    place_enter(t, "%.400s%s", q->paths[0], q->count > 1 ? " and the others" : "");
    return first;
}

static void check_options_apply(task *t, const reading *r, batten_layout layout) {
    const batten_loft_options *o = &r->loft.options;
    bool is_wing = layout == BATTEN_LAYOUT_AIRFOIL || layout == BATTEN_LAYOUT_STATIONS;
    if (!is_wing && (r->table.cant || r->table.true_twist || r->table.trailing_edge > 0))
        reject(t,
               "--cant, --true-twist and --trailing-edge are for airfoils and tables of stations, and this is neither");
    if (r->table.base > 0 && !r->has_base)
        reject(t, "--base is for heights over a grid, and this is no such table");
    if (layout != WHOLE_SURFACE)
        return;

    bool is_lofted = r->loft.made.panels > 0;
    bool has_tangent = o->square || r->loft.generatrix.start_tangent || r->loft.generatrix.end_tangent;
    if (r->table.blades || r->table.rails || o->rail_count)
        reject(t, "--blades and --rails are for sections, and this table is a whole surface");
    if (!is_lofted && (o->wall != 0 || o->open || has_tangent))
        reject(t, "--wall and end tangents are for sections, and this table is a whole surface; --base makes heights a "
                  "solid");
}

static void loft_files(task *t, void *argument) {
    request *q = argument;
    reading r = start_request(t, q);
    batten_layout layout = read_all(t, &r, q);
    check_options_apply(t, &r, layout);

    if (layout == WHOLE_SURFACE) {
        add_asked_wall(t, q->model, &r.loft);
    } else {
        arrange_blades(t, &r);
        r.loft.sections = r.sections.at;
        r.loft.count = r.sections.count;
        r.loft.rails = sections_of_curves(t, r.loft.options.rails, r.loft.options.rail_count, "rail");
        if (r.table.rails)
            read_rails(t, &r, r.table.rails);
        loft_body(t, q->model, &r.loft);
    }
    snprintf(q->first_line, sizeof q->first_line, "%s%s%s", r.loft.summary,
             *r.loft.summary && *r.understood ? "; " : "", r.understood);
    q->model->units = r.units;
}

void read_lofted(task *t, batten_model *model, const char *name, char *text, bool may_open) {
    request q = {.model = model, .paths = &name, .count = 1, .text = text, .may_open = may_open};
    model_add_all(t, &(addition){model, loft_files, &q, q.first_line});
}

bool batten_model_loft_files(batten_model *model, const char *const *paths, size_t count,
                             const batten_table_options *table, const batten_loft_options *options,
                             batten_error *error) {
    request q = {model, paths, count, table, options, .may_open = true};
    return model_run(model, model_add_all, &(addition){model, loft_files, &q, q.first_line}, error);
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
    request *q = argument;
    reading r = start_request(t, q);
    place_enter(t, "%.400s", q->paths[0]);
    sheet_file f = sheet_without_totals(t, q->paths[0], table_parse(t, read_text(t, q->paths[0])), r.table.columns);
    point_rows rows = read_point_rows(t, &r, &f, 2);
    snprintf(q->first_line, sizeof q->first_line, "%zu points; %s", rows.count, r.understood);

    STRUCT_READ(batten_curve, c, q->pattern);
    c.type = q->pattern ? c.type : BATTEN_CURVE_FIT;
    double *points = TMP_RAW(t, double, 3 * rows.count);
    for (size_t i = 0; i < rows.count; i++)
        store3(points + 3 * i, rows.at[i].point);
    c.points = points;
    c.count = rows.count;

    size_t place = place_enter(t, ": ");
    estimate_tangents(t, &c);
    model_add(t, q->model, BATTEN_CURVES, &c);
    place_leave(t, place);
    q->model->units = r.units;
}

static void fit_and_report(task *t, void *argument) {
    report_after(t, ((request *)argument)->first_line, fit_file, argument);
}

bool batten_model_fit_file(batten_model *model, const char *path, const batten_table_options *table,
                           const batten_curve *pattern, batten_error *error) {
    return model_run(model, fit_and_report, &(request){model, &path, 1, table, .pattern = pattern}, error);
}
