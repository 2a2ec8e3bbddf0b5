// The pages of the panel, and what the user has picked, which is below each.
#ifndef APPS_VIEWER_PANEL_PAGES_HPP
#define APPS_VIEWER_PANEL_PAGES_HPP

#include "apps/viewer/actions.h"
#include "apps/viewer/state.h"

// `wants_search` and `wants_scroll` ask for the keyboard, and for the selected row to be in view.
void parts_page(const viewer &v, action_queue *actions, bool wants_search, bool wants_scroll);
void inspect_page(const viewer &v, action_queue *actions);
void view_page(const viewer &v, const batten_frame_info &frame, action_queue *actions);
void file_page(const viewer &v, action_queue *actions);
void picked_facts(const viewer &v);

#endif
