#include "formats/cad/wires.h"

typedef struct {
    const face_job *job;
    LIST(const batten_curve *) curves;
} wire_reading;

/* An endless line is only there to construct by. */
static void read_curve(task *t, void *argument) {
    wire_reading *w = argument;
    const cad_source *source = w->job->from->product->source;
    const cad_setting setting = setting_of_job(w->job);
    cad_curve read = source->read_curve(t, source->reader, w->job->entry->handle, &setting);
    if (read.is_endless)
        return;

    batten_curve *definition = TMP_RAW(t, batten_curve, 1);
    *definition = cad_curve_definition(t, &read);
    definition->size = sizeof *definition;
    check_points(t, "it", definition->points, definition->count);
    if (definition->type == BATTEN_CURVE_ELLIPSE)
        build_curve(t, definition);
    w->curves.at[w->curves.count++] = definition;
}

static bool is_same_color(const double *a, const double *b) {
    return a && b ? norm(load3(a) - load3(b)) == 0 : a == b;
}

/* Returns the index after the jobs that it took. */
static size_t add_wire(task *t, cad_assembly *a, const face_jobs *all, size_t first, size_t end) {
    double colors[2][3], transparency;
    batten_body declared = declaration_of_job(&all->jobs.at[first]);
    declared.part = all->jobs.at[first].part;
    declared.color = color_of_job(&all->jobs.at[first], colors[0], &transparency);
    for (size_t i = first + 1; i < end; i++)
        if (!is_same_color(declared.color, color_of_job(&all->jobs.at[i], colors[1], &transparency)))
            end = i;

    size_t mark = scratch_mark(t);
    wire_reading w = {0};
    RESERVE_IN(t, &t->scratch, w.curves, end - first);
    pool *outer = keep_briefly(t);
    for (w.job = all->jobs.at + first; w.job < all->jobs.at + end; w.job++) {
        if (task_try(t, read_curve, &w))
            continue;
        if (t->error.status != BATTEN_ERROR_INPUT && t->error.status != BATTEN_ERROR_LIMIT)
            fail_again(t);
        note_failure(t, a, FOUND_LOST_DETAIL, site_of_job(w.job), &(cad_failure){t->error, t->blame},
                     "the curve is left out");
    }
    t->keep = outer;

    declared.curves = w.curves.at;
    declared.curve_count = w.curves.count;
    if (w.curves.count)
        model_add_body(t, a->model, &declared);
    scratch_release(t, mark);
    return end;
}

void add_wires(task *t, cad_assembly *a, const face_jobs *curves) {
    for (size_t first = 0; first < curves->jobs.count;)
        for (size_t end = end_of_body(curves, first); first < end;)
            first = add_wire(t, a, curves, first, end);
}
