/* The scale of a curvature picture, and its legend. */
#ifndef ENGINE_RENDER_LEGEND_H
#define ENGINE_RENDER_LEGEND_H

#include "engine/render/sketch.h"
#include <batten/render.h>

void draw_legend(task *t, sketch *s, batten_shading shading, int width, int height);

#endif
