/* Unpacking, telling the two formats apart, and falling back on the importer. */
#include "formats/cad_files.h"
#include "formats/iges/iges.h"
#include "formats/importer.h"
#include "formats/io/archive.h"
#include "formats/io/text.h"
#include "formats/step/step.h"

/* In UTF-16, with either byte first. */
static bool is_wide_step(const input *in) {
    return memmem(in->bytes, MIN(in->size, 16), "I\0S\0O\0-", 7);
}

bool looks_like_cad(const input *in) {
    return is_archive(in) || looks_like_step(in->bytes) || is_wide_step(in) || looks_like_iges(in->bytes, in->size);
}

typedef struct {
    batten_model *model;
    input *input;
    const char *path;
} cad_job;

static void read_with_own(task *t, void *argument) {
    const cad_job *job = argument;
    input *in = job->input;
    while (input_more(t, in, MAX_CAD_FILE_BYTES))
        progress(t, "reading", in->expected ? 0.2 * (double)in->size / (double)MAX(in->expected, in->size) : 0);
    if (is_archive(in))
        unpack(t, in);
    if (is_wide_step(in)) {
        const char *text = text_decode(t, in->bytes, in->size);
        *in = input_of_memory(t, text, strlen(text));
        while (input_more(t, in, MAX_CAD_FILE_BYTES))
            continue;
    }

    if (looks_like_iges(in->bytes, in->size))
        read_iges(t, in, job->model);
    else if (memmem(in->bytes, MIN(in->size, 1 << 16), "ISO-10303-21", 12))
        read_step(t, in, job->model);
    else if (!in->size)
        reject(t, "the file is empty");
    else
        reject(t, "this is neither STEP nor IGES%s", *in->bytes == '<' ? "; it looks like XML or a web page" : "");
}

static void read_with_other(task *t, void *argument) {
    const cad_job *job = argument;
    read_with_importer(t, job->model, job->path);
}

void read_cad(task *t, batten_model *model, input *in, const char *path) {
    cad_job job = {model, in, is_archive(in) ? NULL : path};
    if (model->reader == BATTEN_READER_OCCT) {
        if (!job.path)
            reject(t, "the importer reads STEP and IGES only from a file that is not packed");
        read_with_other(t, &job);
        return;
    }

    const batten_model empty = *model;
    if (task_try(t, read_with_own, &job))
        return;
    if (t->error.status != BATTEN_ERROR_INPUT || model->reader == BATTEN_READER_OWN || !job.path || !has_importer())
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
