#include "apps/viewer/update.h"
#include "apps/viewer/camera.h"
#include "apps/viewer/document.h"
#include "apps/viewer/inspect.h"
#include "apps/viewer/points.h"

#include <math.h>

#define CLICK_SLACK 3 /* by which the pointer may stray in a click */

static void move_pointer(viewer *v, double x, double y) {
    pointer *p = &v->pointer;
    const double *from = p->doing == PRESSED ? p->pressed_at : p->at;
    double right = x - from[0], down = y - from[1];
    p->at[0] = x;
    p->at[1] = y;
    if (right == 0 && down == 0)
        return;

    if (p->doing == PRESSED && hypot(right, down) > CLICK_SLACK)
        p->doing = ORBITING;
    if (p->doing == ORBITING)
        orbit(v, right, down);
    else if (p->doing == PANNING)
        pan(v, right, down);
    else if (p->doing == GRABBED || p->doing == DRAGGING)
        drag_points(v, right, down);
}

static void release_button(viewer *v) {
    if (v->pointer.doing == PRESSED)
        pick_under_pointer(v);
    if (v->pointer.doing == DRAGGING)
        forget_flaws(v);
    v->pointer.doing = IDLE;
}

static void apply_to_pointer(viewer *v, const action *a) {
    switch (a->kind) {
    case MOVE_POINTER:
        move_pointer(v, a->x, a->y);
        break;
    case PRESS_MAIN_BUTTON:
        v->pointer.pressed_at[0] = v->pointer.at[0];
        v->pointer.pressed_at[1] = v->pointer.at[1];
        v->pointer.doing = grab_point(v) ? GRABBED : PRESSED;
        break;
    case PRESS_PAN_BUTTON:
        v->pointer.doing = PANNING;
        break;
    case RELEASE_BUTTON:
        release_button(v);
        break;
    case TURN_WHEEL:
        zoom_to_pointer(v, a->y);
        break;
    default:
        v->layout.width = a->x;
        v->layout.height = a->y;
        v->layout.pixels = (double)a->index / a->x;
        keep_fitted(v);
    }
}

static void apply_to_view(viewer *v, const action *a) {
    switch (a->kind) {
    case FIT_VIEW:
        v->is_fitted = true;
        break;
    case LOOK_FROM:
        look_from(v, a->index);
        return;
    case SET_SHADING:
        v->view.shading = a->index;
        break;
    case NEXT_SHADING:
        v->view.shading = (v->view.shading + 1) % (BATTEN_NORMALS + 1);
        break;
    case TOGGLE_OVERLAY:
        v->view.overlays ^= a->index;
        redraw(v);
        return;
    case TOGGLE_PARALLEL:
        v->view.parallel ^= true;
        break;
    case TOGGLE_PANEL:
        v->layout.hides_panel ^= true;
        break;
    default:
        v->view.pixel_error = a->x;
        redraw_moving(v);
        return;
    }
    keep_fitted(v);
}

static void apply_to_inspection(viewer *v, const action *a) {
    const inspection *in = &v->inspection;
    switch (a->kind) {
    case SET_SECTION_AXIS:
        set_section_axis(v, a->index);
        break;
    case NEXT_SECTION_AXIS:
        set_section_axis(v, (in->section_axis + 1) % 4);
        break;
    case FLIP_SECTION:
        flip_section(v);
        break;
    case SET_SECTION:
        set_section_share(v, a->x);
        break;
    case MOVE_SECTION:
        set_section_share(v, in->section_share + a->x);
        break;
    case SET_EXPLODE:
        set_explode(v, a->x);
        break;
    case STEP_EXPLODE:
        set_explode(v, v->view.explode + a->x);
        break;
    case TOGGLE_MEASURING:
        toggle_measuring(v);
        break;
    case NEXT_FLAW:
        visit_next_flaw(v);
        break;
    default:
        visit_flaw(v, a->index);
    }
}

static void apply_to_tree(viewer *v, const action *a) {
    switch (a->kind) {
    case START_SEARCH:
        v->searches++;
        v->layout.hides_panel = false;
        keep_fitted(v);
        break;
    case SEARCH:
        tree_search(&v->tree, a->text);
        break;
    case ISOLATE_FOUND:
        isolate_found(v);
        break;
    case TOGGLE_ROW_OPEN:
        tree_fold(&v->tree, a->index, !v->tree.rows.at[a->index].is_open);
        break;
    case TOGGLE_ROW_HIDDEN:
        toggle_row_hidden(v, a->index);
        break;
    case SELECT_ROW:
        select_row(v, a->index);
        break;
    case HIDE_SELECTED:
        hide_selected(v);
        break;
    case ISOLATE_SELECTED:
        isolate_selected(v);
        break;
    default:
        show_all(v);
    }
}

static void ask_to_close(viewer *v) {
    v->is_asking = is_edited(v);
    v->is_closing = !v->is_asking;
}

static void escape(viewer *v) {
    if (v->is_asking)
        v->is_asking = false;
    else if (v->errand.kind)
        job_cancel(v->job);
    else if (v->inspection.is_measuring)
        toggle_measuring(v);
    else if (v->view.selected_instance || v->inspection.selected_row != NO_ROW)
        clear_selection(v);
    else
        ask_to_close(v);
}

static void apply_to_file(viewer *v, const action *a) {
    document *d = &v->document;
    switch (a->kind) {
    case RELOAD:
        read_inputs(v, true);
        break;
    case SET_SAVE_PATH:
        snprintf(d->save_path, sizeof d->save_path, "%s", a->text);
        break;
    case SET_EXPORT_PATH:
        snprintf(d->export_path, sizeof d->export_path, "%s", a->text);
        break;
    case SAVE:
        save_model(v);
        break;
    case EXPORT:
        export_mesh(v);
        break;
    default:
        undo(v, a->kind == REDO);
        forget_flaws(v);
    }
}

static void apply_to_window(viewer *v, const action *a) {
    switch (a->kind) {
    case OPEN_FILE:
        open_file(v, a->text);
        break;
    case ESCAPE:
        escape(v);
        break;
    case CLOSE:
        ask_to_close(v);
        break;
    case SAVE_AND_CLOSE:
        save_model(v);
        v->is_closing = !is_edited(v);
        v->is_asking = false;
        break;
    case DISCARD_AND_CLOSE:
        v->is_closing = true;
        break;
    default:
        tell(v, true, "%s", a->text);
    }
}

/* The kinds come in groups. A job that has the engine also reads the list of what is hidden. */
static void apply(viewer *v, const action *a) {
    if (a->kind >= OPEN_FILE)
        apply_to_window(v, a);
    else if (a->kind < FIT_VIEW)
        apply_to_pointer(v, a);
    else if (!v->document.is_open)
        return;
    else if (a->kind < SET_SECTION_AXIS)
        apply_to_view(v, a);
    else if (a->kind >= RELOAD)
        apply_to_file(v, a);
    else if (has_engine(v))
        (a->kind < START_SEARCH ? apply_to_inspection : apply_to_tree)(v, a);
}

static void finish_errand(viewer *v) {
    int kind = v->errand.kind;
    v->errand.kind = NO_ERRAND;
    if (kind == READING)
        take_reading(v);
    else if (kind == PREPARING)
        take_prepared(v);
    else if (kind == EXPORTING)
        take_export(v);
    else
        take_flaws(v);
}

bool update(viewer *v, action_queue *actions) {
    bool has_news = actions->count || v->errand.kind || v->flight.started > 0;
    for (size_t i = 0; i < actions->count; i++)
        apply(v, &actions->at[i]);
    clear_actions(actions);

    if (job_collect(v->job))
        finish_errand(v);
    fly_on(v);
    return watch_files(v) || has_news;
}
