/* The sides that patches share. */
#ifndef ENGINE_FRAME_LINKS_H
#define ENGINE_FRAME_LINKS_H

#include "engine/frame/scene.h"

void link_patches(task *t, scene *s, const scene_part *part);
/* Whether patches that have moved still meet their neighbours. */
bool links_hold(const scene *s, const scene_face *f, const piece_range *pieces);

#endif
