/* The planner's fifth stage: turning neighbours alike, and closed shells outward. An open shell faces as its first
 * surface does. */
#ifndef ENGINE_PLAN_FINISH_ORIENT_H
#define ENGINE_PLAN_FINISH_ORIENT_H

#include "engine/plan/fill/fill.h"

typedef struct orientation {
    bool flip;
    int shell;    /* faces that are connected across edges with two sides share this number */
    bool is_open; /* its shell is */
    int around;   /* the shell in which its own is a cavity, or -1 */
} orientation;

/* One for each face. */
orientation *orient_faces(task *t, const shape *sh, const filled_face *filled);

#endif
