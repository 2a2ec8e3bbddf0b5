/* A scene's patches. */
#ifndef ENGINE_FRAME_PATCHES_H
#define ENGINE_FRAME_PATCHES_H

#include "engine/frame/scene.h"

/* Writes a face's patches at every placement. */
void write_patches(task *t, scene *s, const scene_part *part, const scene_face *f, const piece_range *pieces,
                   bool keep_corners);

#endif
