#include "apps/viewer/inspect.h"
#include "apps/viewer/camera.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MOST_EXPLODE 3

void clear_selection(viewer *v) {
    v->inspection.selected_row = NO_ROW;
    v->inspection.pick_count = 0;
    v->view.selected_instance = v->view.selected_face = 0;
    redraw(v);
}

/* `face` is as the view has it. */
static void highlight(viewer *v, size_t instance, size_t face) {
    v->view.selected_instance = instance + 1;
    v->view.selected_face = face;
    v->inspection.selected_row = tree_row_of(&v->tree, instance);
    v->inspection.selections++;
    tree_reveal(&v->tree, v->inspection.selected_row);
    redraw(v);
}

static void tell_of_pick(viewer *v, const batten_pick *p) {
    const char *units = batten_model_units(v->document.model);
    char area[64] = "", radius[64] = "";
    if (p->area > 0)
        snprintf(area, sizeof area, ", area %.5g %s²", p->area, units);
    if (p->radius > 0)
        snprintf(radius, sizeof radius, ", radius %.7g %s", p->radius, units);
    tell(v, false, "%s of %s%s%s", face_kind_name(p->kind), part_name(v, p->part), area, radius);
}

void pick_under_pointer(viewer *v) {
    inspection *in = &v->inspection;
    batten_pick pick = {.size = sizeof pick};
    batten_error error;
    int size[2];
    picture_pixels(v, size);
    double x = (v->pointer.at[0] - area_of(v).left) * v->layout.pixels, y = v->pointer.at[1] * v->layout.pixels;
    if (!has_engine(v))
        return;
    if (!batten_renderer_pick(v->renderer, &v->view, size[0], size[1], x, y, &pick, &error))
        tell(v, true, "%s", error.message);
    if (pick.kind == BATTEN_FACE_NONE) {
        clear_selection(v);
        return;
    }

    in->pick_count = in->is_measuring && in->pick_count == 1 ? 2 : 1;
    in->picks[in->pick_count - 1] = pick;
    highlight(v, pick.instance, pick.kind == BATTEN_FACE_CUT ? 0 : pick.face + 1);
    if (in->pick_count == 2)
        tell(v, false, "distance %.9g %s", measured_distance(v), batten_model_units(v->document.model));
    else
        tell_of_pick(v, &pick);
}

void select_row(viewer *v, size_t row) {
    size_t instance = v->tree.rows.at[row].instance;
    clear_selection(v);
    v->inspection.selected_row = row;
    v->view.selected_instance = instance == NO_INSTANCE ? 0 : instance + 1;
}

void toggle_measuring(viewer *v) {
    v->inspection.is_measuring ^= true;
    clear_selection(v);
    tell(v, false,
         v->inspection.is_measuring ? "click two points to measure between them" : "click a face to see what it is");
}

static void tell_of_hidden(viewer *v) {
    size_t shown = 0, all = 0;
    for (size_t i = 0; i < v->tree.rows.count; i = v->tree.rows.at[i].end) {
        shown += v->tree.rows.at[i].shown;
        all += v->tree.rows.at[i].instances;
    }

    clear_selection(v);
    forget_flaws(v);
    tell(v, false, "showing %zu of %zu", shown, all);
}

void toggle_row_hidden(viewer *v, size_t row) {
    tree_hide(&v->tree, row, v->tree.rows.at[row].shown > 0);
    tell_of_hidden(v);
}

void hide_selected(viewer *v) {
    if (v->inspection.selected_row == NO_ROW)
        return;
    tree_hide(&v->tree, v->inspection.selected_row, true);
    tell_of_hidden(v);
}

void isolate_selected(viewer *v) {
    if (v->inspection.selected_row == NO_ROW)
        return;
    tree_hide(&v->tree, NO_ROW, true);
    tree_hide(&v->tree, v->inspection.selected_row, false);
    tell_of_hidden(v);
    fit_view(v);
}

void isolate_found(viewer *v) {
    if (!v->tree.found)
        return;
    tree_isolate_found(&v->tree);
    tell_of_hidden(v);
    fit_view(v);
}

void show_all(viewer *v) {
    tree_hide(&v->tree, NO_ROW, false);
    tell_of_hidden(v);
    keep_fitted(v);
}

/* The least and the most of what is shown, along the section's axis. A long picture is as high as the model is. */
static void section_range(const viewer *v, double range[2]) {
    static const double upright[3][2] = {{180, 90}, {-90, 90}, {-90, 0}};
    const double margin = 1.08; /* that batten_view_fit leaves round the model */
    const double long_aspect = 1e9;
    size_t axis = v->inspection.section_axis - 1;
    batten_view along = v->view;
    along.azimuth = upright[axis][0];
    along.elevation = upright[axis][1];
    along.parallel = true;
    along.shading = BATTEN_LIT;

    batten_view_fit(&along, v->document.model, long_aspect, NULL);
    range[0] = along.target[axis] - along.height / margin / 2;
    range[1] = along.target[axis] + along.height / margin / 2;
}

void adopt_section(viewer *v) {
    inspection *in = &v->inspection;
    const double *plane = v->view.section;
    in->section_axis = 0;
    for (size_t k = 0; k < 3; k++)
        if (plane[k] != 0 && plane[(k + 1) % 3] == 0 && plane[(k + 2) % 3] == 0)
            in->section_axis = k + 1;
    if (!in->section_axis)
        return;

    section_range(v, in->section_range);
    in->section_share =
        (plane[3] / plane[in->section_axis - 1] - in->section_range[0]) / (in->section_range[1] - in->section_range[0]);
}

void set_section_share(viewer *v, double share) {
    inspection *in = &v->inspection;
    if (!in->section_axis)
        return;

    in->section_share = fmin(fmax(share, 0), 1);
    double place = in->section_range[0] + in->section_share * (in->section_range[1] - in->section_range[0]);
    v->view.section[3] = v->view.section[in->section_axis - 1] * place;
    redraw_moving(v);
}

void set_section_axis(viewer *v, size_t axis) {
    memset(v->view.section, 0, sizeof v->view.section);
    v->inspection.section_axis = axis;
    if (axis) {
        v->view.section[axis - 1] = 1;
        section_range(v, v->inspection.section_range);
        set_section_share(v, 0.5);
        face_section(&v->view);
    }
    redraw(v);
}

void flip_section(viewer *v) {
    for (int k = 0; k < 4; k++)
        v->view.section[k] = -v->view.section[k];
    redraw(v);
}

void set_explode(viewer *v, double explode) {
    v->view.explode = fmin(fmax(explode, 0), MOST_EXPLODE);
    v->inspection.pick_count = 0;
    forget_flaws(v);
    adopt_section(v);
    keep_fitted(v);
    redraw_moving(v);
}

void forget_flaws(viewer *v) {
    free(v->inspection.flaws);
    v->inspection.flaws = NULL;
    v->inspection.flaw_count = v->inspection.next_flaw = 0;
}

static void survey(void *argument) {
    errand *e = argument;
    e->is_done = batten_renderer_find_flaws(e->renderer, &e->view, e->flaws, MOST_FLAWS, &e->flaw_count, &e->error);
}

void visit_flaw(viewer *v, size_t index) {
    inspection *in = &v->inspection;
    if (index >= in->flaw_count) {
        tell(v, false, "every face is proven, and no edge is open");
        return;
    }

    const batten_flaw *f = &in->flaws[index];
    in->next_flaw = (index + 1) % in->flaw_count;
    clear_selection(v);
    if (f->kind == BATTEN_FLAW_UNPROVEN)
        highlight(v, f->instance, f->face + 1);
    v->view.overlays |= BATTEN_SHOW_UNPROVEN | BATTEN_SHOW_OPEN_EDGES;
    fly_to(v, f->center, f->radius);
    tell(v, false, "flaw %zu of %zu: %s face %zu of %s", index + 1, in->flaw_count,
         f->kind == BATTEN_FLAW_OPEN ? "open edges at" : "unproven", f->face, part_name(v, f->part));
}

void visit_next_flaw(viewer *v) {
    if (v->inspection.flaws) {
        visit_flaw(v, v->inspection.next_flaw);
    } else if (!v->errand.kind) {
        v->errand =
            (errand){SURVEYING, .view = v->view, v->renderer, .flaws = new_array(MOST_FLAWS, sizeof(batten_flaw))};
        job_start(v->job, "Looking for flaws", survey, &v->errand);
    }
}

void take_flaws(viewer *v) {
    const errand *e = &v->errand;
    forget_flaws(v);
    if (!e->is_done) {
        free(e->flaws);
        tell(v, true, "%s", e->error.message);
        return;
    }

    v->inspection.flaws = e->flaws;
    v->inspection.flaw_count = e->flaw_count < MOST_FLAWS ? e->flaw_count : MOST_FLAWS;
    visit_flaw(v, 0);
}
