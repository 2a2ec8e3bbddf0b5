/* The mouse and the keys, as actions. */
#ifndef APPS_VIEWER_INPUT_H
#define APPS_VIEWER_INPUT_H

#include "apps/viewer/actions.h"
#include "apps/viewer/window.h"

typedef struct input {
    action_queue actions;
    bool is_asking;  /* the keys answer the question on closing */
    bool has_events; /* of any kind, which the panel may want to show */
    int size[3];     /* the window's width and height, and its width in pixels, as last told */
} input;

/* Comes before the panel starts, which passes events on. */
void listen_to_input(input *in, const window *w);
/* Waits for so long at most. */
void gather_input(input *in, const window *w, double seconds);

#endif
