/* The file is indexed, its products are listed with their faces, and then those are read side by side. */
#include "formats/step/step.h"
#include "formats/cad/build.h"
#include "formats/step/faces.h"
#include "formats/step/products.h"

static void read_face(task *t, const void *file, uint32_t handle, const cad_setting *setting, cad_face *made) {
    read_step_face(&(step_reading){t, file, .setting = setting}, handle, made);
}

static void name_face(task *t, const void *file, uint32_t handle) {
    enter_entity(t, file, handle);
}

static void warn_at(task *t, const step_file *f, size_t offset, const char *message) {
    size_t place = place_enter(t, ":%zu", line_at(f, offset));
    report(t, BATTEN_WARNING, "%s", message);
    place_leave(t, place);
}

typedef struct {
    step_file file;
    batten_model *model;
} step_job;

static void read_products(task *t, void *argument) {
    step_job *job = argument;
    const step_file *f = &job->file;
    cad_assembly a = {.read_face = read_face, .name_face = name_face, .reader = f, .most_faces = f->size / 2 + 4096};
    if (f->first_stray)
        warn_at(t, f, f->first_stray - 1, "this is no entity, and is skipped");
    if (!f->is_whole) {
        warn_at(t, f, f->size, "the file is cut short here, so whatever came after is missing");
        a.losses++;
    }
    list_products(t, f, &a);
    build_assembly(t, &a, job->model);
}

void read_step(task *t, input *in, batten_model *model) {
    step_job job = {.model = model};
    index_step_file(t, in, &job.file);
    if (task_try(t, read_products, &job))
        return;
    if (job.file.is_whole || t->error.status != BATTEN_ERROR_INPUT)
        fail_again(t);
    place_enter(t, ":%zu", line_at(&job.file, job.file.size));
    reject(t, "the file is cut short here, and no face can be read from what there is");
}
