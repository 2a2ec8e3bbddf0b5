/* Reading and converting all of an assembly's faces. */
#ifndef FORMATS_CAD_JOBS_H
#define FORMATS_CAD_JOBS_H

#include "formats/cad/tree.h"

/* A face, or a curve of a wire, in one part. */
typedef struct face_job {
    const cad_entry *entry;
    const cad_body *body;
    const cad_part *from;
    size_t part;          /* of the model */
    cad_failure *failure; /* kept; NULL if the face was read */
    uint64_t *wrong_arcs; /* kept: the keys of edges that the file sends the wrong way round, and then 0 */
} face_job;

typedef struct face_jobs {
    LIST(face_job) jobs;
    item *items; /* one for each job */
} face_jobs;

/* Where it goes in the model, and with what colour. `color` is the room for that. */
cad_setting setting_of_job(const face_job *job);
const double *color_of_job(const face_job *job, double color[3], double *transparency);

cad_site site_of_job(const face_job *job);
/* Its body, without faces or curves. */
batten_body declaration_of_job(const face_job *job);
/* The index after the last job of the same body in the same part. */
size_t end_of_body(const face_jobs *all, size_t first);

/* Each job ends with its item or its failure. */
void run_face_jobs(task *t, const face_jobs *all);

#endif
