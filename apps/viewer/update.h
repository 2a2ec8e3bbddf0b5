/* The one place where the state changes. */
#ifndef APPS_VIEWER_UPDATE_H
#define APPS_VIEWER_UPDATE_H

#include "apps/viewer/actions.h"
#include "apps/viewer/state.h"

/* Applies the actions and empties the queue, and follows the job, the files and the clock. Returns whether the window
 * has anything new to show. */
bool update(viewer *v, action_queue *actions);

#endif
