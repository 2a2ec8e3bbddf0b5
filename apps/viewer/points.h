/* Picking and dragging the model's points, and undoing that. */
#ifndef APPS_VIEWER_POINTS_H
#define APPS_VIEWER_POINTS_H

#include "apps/viewer/state.h"

/* Takes hold of the point under the pointer, with any that lie on it. */
bool grab_point(viewer *v);
/* By a step on the window. */
void drag_points(viewer *v, double right, double down);
void undo(viewer *v, bool redo);

#endif
