/* The panel, and all else that Dear ImGui draws. It reads the state, and adds what is done in it to the queue. */
#ifndef APPS_VIEWER_PANEL_PANEL_H
#define APPS_VIEWER_PANEL_PANEL_H

#include "apps/viewer/actions.h"
#include "apps/viewer/state.h"
#include "apps/viewer/window.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Returns its width, in the window's coordinates. */
double panel_start(const window *w);
void panel_build(const viewer *v, const batten_frame_info *frame, action_queue *actions);
void panel_record(VkCommandBuffer c);
/* Makes sure that the next frame sees a key, even if it is let go before that. */
void panel_note_key(int key);
bool panel_has_mouse(void);
bool panel_has_keys(void);
void panel_end(void);

#ifdef __cplusplus
}
#endif

#endif
