/* Drawing the state. On a slow device, a view that moves gets smaller drafts, and is sharpened when it stops. */
#ifndef APPS_VIEWER_SCREEN_H
#define APPS_VIEWER_SCREEN_H

#include "apps/viewer/actions.h"
#include "apps/viewer/state.h"
#include "apps/viewer/window.h"

typedef struct screen {
    shown_picture shown;
    uint64_t picture; /* of the viewer's, that it is */
    bool is_draft;
    double sharp_seconds; /* that the last sharp one took */
    int coarseness;       /* of drafts: each step halves their pixels */
    batten_frame_info frame;
    char title[300];
} screen;

/* Whether the picture is out of date, or is a draft that is due to be sharpened. */
bool screen_is_stale(const screen *s, const viewer *v);
/* What is done in the panel, and any failure, go to the queue. */
void screen_show(screen *s, window *w, const viewer *v, action_queue *actions);

#endif
