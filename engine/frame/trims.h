/* A scene's trim loops. */
#ifndef ENGINE_FRAME_TRIMS_H
#define ENGINE_FRAME_TRIMS_H

#include "engine/brep/side.h"
#include "engine/frame/scene.h"

/* Returns where the data starts, or 0 if the loops cut nothing off. */
uint32_t write_trims(task *t, scene *s, const body *bd, const face *f);

#endif
