/* Reading a CAD file with our own readers, and falling back on the importer. */
#include "formats/cad_files.h"
#include "formats/cad/build.h"
#include "formats/importer.h"
#include "formats/io/archive.h"

typedef struct {
    batten_model *model;
    input *input;
    const char *path;
} cad_job;

static void decode_and_build(task *t, void *argument) {
    const cad_job *job = argument;
    cad_assembly a = {.model = job->model};
    decode_with_references(t, &a, job->input, job->path);
    build_assembly(t, &a);
}

/* Where nothing can be read, the findings say why. Damage to the file, or the lack of another, is then the error. */
static void read_with_own(task *t, void *argument) {
    const finding_list *found = &((const cad_job *)argument)->model->findings;
    bool is_read = task_try(t, decode_and_build, argument);
    const char *first = found->count ? found->at->kind : NULL;
    bool is_cause = first == finding_names[FOUND_DAMAGE] || first == finding_names[FOUND_MISSING_FILE];
    if (!is_read && is_cause && t->error.status == BATTEN_ERROR_INPUT) {
        place_enter(t, ":%zu", found->at->line);
        reject(t, "%s; no face can be read from what there is", found->at->cause);
    }

    log_findings(t, found, 0);
    if (!is_read)
        fail_again(t);
}

static void read_with_other(task *t, void *argument) {
    const cad_job *job = argument;
    read_with_importer(t, job->model, job->path);
}

void read_cad(task *t, batten_model *model, input *in, const char *path) {
    cad_job job = {model, in, path};
    bool suits_importer = path && !is_archive(in);
    if (model->reader == BATTEN_READER_OCCT) {
        if (!suits_importer)
            reject(t, "the importer reads STEP and IGES only from a file that is not packed");
        read_with_other(t, &job);
        return;
    }

    const batten_model empty = *model;
    if (task_try(t, read_with_own, &job))
        return;
    if (t->error.status != BATTEN_ERROR_INPUT || model->reader == BATTEN_READER_OWN || !suits_importer ||
        !has_importer())
        fail_again(t);

    /* If both refuse the file, ours has said more about why. */
    const batten_error refusal = t->error;
    *model = empty;
    if (!task_try(t, read_with_other, &job)) {
        t->error = t->error.status == BATTEN_ERROR_CANCELLED ? t->error : refusal;
        fail_again(t);
    }
    t->error = refusal;
    warn_of_error(t, "so it was read by the importer");
}
