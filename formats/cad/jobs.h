/* Reading and converting all of an assembly's faces. */
#ifndef FORMATS_CAD_JOBS_H
#define FORMATS_CAD_JOBS_H

#include "formats/cad/tree.h"

typedef struct face_job {
    const face_entry *entry;
    const cad_part *from;
    size_t part;           /* of the model */
    batten_error *failure; /* kept; NULL if the face was read */
    uint64_t *wrong_arcs;  /* kept: the keys of edges that the file sends the wrong way round, and then 0 */
} face_job;

typedef struct face_jobs {
    const cad_assembly *assembly;
    LIST(face_job) jobs;
    item *items; /* one for each job */
} face_jobs;

/* Each job ends with its item or its failure. */
void run_face_jobs(task *t, const face_jobs *all);

#endif
