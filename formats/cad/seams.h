/* Closing the loops of a face that goes round its surface. A model's loops close in (u, v), and a file's need not. */
#ifndef FORMATS_CAD_SEAMS_H
#define FORMATS_CAD_SEAMS_H

#include "formats/cad/loops.h"

typedef struct seaming {
    const chart *chart;
    bool is_oriented, on_left;
    uint64_t next_key; /* for the seams that are added: two at most */
    bool is_on_trial;
    bool is_whole; /* its outline was a seam alone, so all of its loops are holes */
} seaming;

/* Afterwards no loop turns, and the holes lie in the period of the outer loop. */
void add_seams(task *t, seaming *s, loop_list *loops);

#endif
