#include "formats/tables/curve_files.h"
#include "base/paths.h"
#include "engine/loft/sweep/sweep.h"
#include "formats/cad_files.h"
#include "formats/foreign.h"
#include "formats/tables/airfoil.h"
#include "formats/tables/tables.h"

#include <stdio.h>

char *read_text(task *t, const char *path) {
    refuse_by_name(t, path);
    input in = input_open(t, path);
    if (has_extension(path, "step stp p21 stpz iges igs "))
        reject(t, "this is a CAD file, and no table; `batten mesh` reads it, without the options for tables");
    refuse_by_content(t, &in);
    return text_of_input(t, &in);
}

const curve *read_model_curves(task *t, reading *r, const char *text, section_list *curves) {
    batten_model other = {.memory = pool_child(t, &t->scratch), .hooks = t->hooks};
    const json *root = parse_json(t, text);
    place_enter(t, ": ");
    (json_member(root, "shape") ? read_geomdl : read_model_file)(t, &other, root);
    const item *all = other.items[BATTEN_CURVES].at;
    if (!other.items[BATTEN_CURVES].count)
        reject(t, "the model has no curves");

    r->units = r->units_fixed ? r->units : other.units;
    double factor = r->follows_file ? units_of_length[other.units].metres / units_of_length[r->units].metres : 1;
    const motion scaling = {{{factor, 0, 0, 0}, {0, factor, 0, 0}, {0, 0, factor, 0}}};
    curve *scaled = TMP_RAW(t, curve, other.items[BATTEN_CURVES].count);
    pool *outer = keep_briefly(t);
    for (size_t i = 0; i < other.items[BATTEN_CURVES].count; i++) {
        scaled[i] = curve_moved(t, &all[i].curve, &scaling);
        PUSH_TMP(t, *curves, section_of_curve(t, &scaled[i]));
    }
    t->keep = outer;
    return scaled;
}

sheet_file sheet_without_totals(task *t, const char *path, table all, const char *columns) {
    sheet_file f = sheet_of(t, path, all, columns);
    drop_totals(t, &f);
    return f;
}

/* A later file is converted to the units of the first, even if that one only has them by default. */
static void go_on_to_file(task *t, reading *r, const char *path) {
    r->follows_file = r->units_fixed = true;
    place_leave(t, 0);
    place_enter(t, "%.400s", path);
}

void read_rails(task *t, reading *r, const char *path) {
    char lofted_file[sizeof t->place];
    snprintf(lofted_file, sizeof lofted_file, "%.*s", (int)t->place_length, t->place);
    go_on_to_file(t, r, path);

    char *text = read_text(t, path);
    if (is_json(text)) {
        read_model_curves(t, r, text, &r->loft.rails);
    } else {
        sheet_file f = sheet_without_totals(t, path, table_parse(t, text), r->table.columns);
        read_lines(t, r, &f, 3, &r->loft.rails);
    }
    say_understood(r, "%zu rail%s", r->loft.rails.count, r->loft.rails.count > 1 ? "s" : "");

    place_leave(t, 0);
    place_enter(t, "%s with %.200s", lofted_file, path);
}

/* A file of airfoil coordinates runs from 0 to 1 along x, but for a line or two of counts. */
static bool is_airfoil_file(const char *path, const table *all) {
    enum { FEWEST_POINTS = 9, MOST_OTHER_LINES = 2 };
    const double half_chord = 0.52, highest = 0.35, least_chord = 0.98;
    size_t within = 0, beyond = 0;
    double longest = 0;
    for (const table_row *row = all->rows; row < all->rows + all->count; row++) {
        if (row->comment || row->count < 2 || !row->at[0].number || !row->at[1].number)
            continue;
        bool fits = fabs(row->at[0].value - 0.5) < half_chord && fabs(row->at[1].value) < highest;
        longest = fits ? most(longest, row->at[0].value) : longest;
        *(fits ? &within : &beyond) += 1;
    }
    return has_extension(path, "dat af cor ") && within >= FEWEST_POINTS && beyond <= MOST_OTHER_LINES &&
           longest > least_chord;
}

/* Its nose is at the origin, its chord along x, and its upper side towards y. */
static section profile_of_airfoil(task *t, reading *r, airfoil foil) {
    double chord = r->table.chord > 0 ? r->table.chord : DEFAULT_CHORD;
    if (!(r->table.chord > 0))
        report(t, BATTEN_NOTE, "an airfoil, given a chord of %g; --chord sets it", chord);
    section s = section_copy(t, &foil.outline);
    if (r->table.trailing_edge > 0)
        thicken_trailing_edge(&s, r->table.trailing_edge / chord);

    for (vec *p = s.points; p < s.points + s.count; p++)
        *p = (vec){(*p)[0], (*p)[2], 0, 0} * chord * user_scale(r);
    return s;
}

static void read_profile(task *t, reading *r, const char *path, sweep_request *q) {
    airfoil foil;
    bool is_airfoil = !path_exists(path) && naca_airfoil(t, path, &foil);
    char *text = is_airfoil ? NULL : read_text(t, path);
    if (text && is_json(text)) {
        read_model_curves(t, r, text, &q->profile);
    } else if (text) {
        table all = table_parse(t, text);
        bool looks_like_airfoil = r->table.chord > 0 || is_airfoil_file(path, &all);
        is_airfoil = r->table.layout ? r->table.layout == BATTEN_LAYOUT_AIRFOIL : looks_like_airfoil;
        if (is_airfoil) {
            foil = read_airfoil(t, &all);
        } else {
            sheet_file f = sheet_without_totals(t, path, all, NULL);
            read_lines(t, r, &f, 2, &q->profile);
        }
    }

    if (is_airfoil) {
        PUSH_TMP(t, q->profile, profile_of_airfoil(t, r, foil));
        q->options.profile = BATTEN_SECTIONS_CLOSED;
    } else if (r->table.chord > 0 || r->table.trailing_edge > 0) {
        reject(t, "--chord and --trailing-edge are for an airfoil, and this is not read as one");
    }
}

static void read_path(task *t, reading *r, const char *path, sweep_request *q) {
    char *text = read_text(t, path);
    section_list lines = {0};
    if (is_json(text)) {
        q->path = read_model_curves(t, r, text, &lines);
    } else {
        sheet_file f = sheet_without_totals(t, path, table_parse(t, text), r->table.columns);
        read_lines(t, r, &f, f.width > 2 ? 3 : 2, &lines);
        q->points = lines.at[0];
    }
    if (lines.count > 1)
        reject(t, "a path is one curve, and this has %zu%s", lines.count,
               q->path ? "" : ", which blank lines or a column of names set apart");
}

typedef struct {
    batten_model *model;
    const char *profile, *path;
    const batten_table_options *table;
    const batten_sweep_options *options;
    sweep_request request;
} sweep_call;

/* The path is read first, and gives the units: an airfoil has none. */
static void sweep_files(task *t, void *argument) {
    sweep_call *call = argument;
    sweep_request *q = &call->request;
    reading r = start_reading(t, call->model, call->table, NULL);
    struct_read(&q->options, sizeof q->options, call->options);
    if (!call->profile || !call->path)
        reject(t, "a sweep needs a profile and a path");

    place_enter(t, "%.400s", call->path);
    read_path(t, &r, call->path, q);
    go_on_to_file(t, &r, call->profile);
    read_profile(t, &r, call->profile, q);

    place_leave(t, 0);
    place_enter(t, "%.200s along %.200s", call->profile, call->path);
    add_sweep(t, call->model, q);
    call->model->units = r.units;
}

bool batten_model_sweep_files(batten_model *model, const char *profile, const char *path,
                              const batten_table_options *table, const batten_sweep_options *options,
                              batten_error *error) {
    sweep_call call = {.model = model, .profile = profile, .path = path, .table = table, .options = options};
    return model_run(model, model_add_all, &(addition){model, sweep_files, &call, call.request.summary}, error);
}
