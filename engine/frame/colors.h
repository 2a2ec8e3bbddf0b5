/* Colours as the shaders unpack them: red in the lowest byte, in sRGB. */
#ifndef ENGINE_FRAME_COLORS_H
#define ENGINE_FRAME_COLORS_H

#include "engine/model/model.h"

#define RGB(r, g, b) ((uint32_t)(r) | (uint32_t)(g) << 8 | (uint32_t)(b) << 16)

/* `is_marked` is NULL, or says for each face whether it is to stand out. */
INLINE uint32_t color_of(const batten_model *model, const bool *is_marked, size_t source) {
    const double *c = face_color(model_face(model, source));
    if (is_marked && is_marked[source])
        return RGB(235, 40, 200);
    return c ? RGB(255 * c[0], 255 * c[1], 255 * c[2]) : RGB(168, 186, 208);
}

#endif
