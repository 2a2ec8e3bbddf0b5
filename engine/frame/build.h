/* Building a scene. */
#ifndef ENGINE_FRAME_BUILD_H
#define ENGINE_FRAME_BUILD_H

#include "engine/frame/scene.h"

/* Fills a scene whose model, arrangement, centre, size and limit are set. */
void scene_build(task *t, scene *s);

#endif
