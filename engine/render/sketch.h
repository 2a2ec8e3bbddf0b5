/* What the renderer draws over a scene's surfaces, as strokes. */
#ifndef ENGINE_RENDER_SKETCH_H
#define ENGINE_RENDER_SKETCH_H

#include "engine/frame/scene.h"

typedef struct sketch {
    const scene *scene;
    stroke_list strokes;
    double curvature_scale; /* that the legend shows */
} sketch;

#endif
