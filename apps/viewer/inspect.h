/* Looking into an assembly: picking, measuring, hiding, cutting, exploding, and visiting flaws. */
#ifndef APPS_VIEWER_INSPECT_H
#define APPS_VIEWER_INSPECT_H

#include "apps/viewer/state.h"

void clear_selection(viewer *v);
void pick_under_pointer(viewer *v);
void select_row(viewer *v, size_t row);
void toggle_measuring(viewer *v);

void toggle_row_hidden(viewer *v, size_t row);
void hide_selected(viewer *v);
void isolate_selected(viewer *v);
void isolate_found(viewer *v);
void show_all(viewer *v);

/* Reads the axis and the share off the view's own plane. */
void adopt_section(viewer *v);
void set_section_axis(viewer *v, size_t axis);
void set_section_share(viewer *v, double share);
void flip_section(viewer *v);
void set_explode(viewer *v, double explode);

void forget_flaws(viewer *v);
/* Starts a job to find them, if that has not been done. */
void visit_next_flaw(viewer *v);
void take_flaws(viewer *v);
void visit_flaw(viewer *v, size_t index);

#endif
