/* The device's share of a picture. */
#ifndef ENGINE_RENDER_PAINT_H
#define ENGINE_RENDER_PAINT_H

#include "engine/render/prepare.h"

/* Records it, runs it, and describes it in the renderer's `info`. */
void paint_picture(task *t, batten_renderer *r, const picture *p);
/* The last picture, in host memory until the next call, or as scratch. */
const uint8_t *read_picture(task *t, batten_renderer *r);

/* These are steps of painting. The first draws the tessellator's last frame, in a pass of surfaces. */
void draw_frame(task *t, const batten_renderer *r, VkCommandBuffer c, const sight *s, bool discards);
/* Submits the command buffer, and waits until the host can read what it wrote. */
void finish_commands(task *t, batten_renderer *r);

#endif
