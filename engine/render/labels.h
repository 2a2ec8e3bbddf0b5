/* Text and lines that lie flat on a picture. They are rasterised here, and drawn as boxes of pixels. */
#ifndef ENGINE_RENDER_LABELS_H
#define ENGINE_RENDER_LABELS_H

#include "base/task.h"
#include "base/vec.h"

typedef struct label_box {
    int16_t x, y, width, height;
    uint32_t color; /* with its opacity */
} label_box;

typedef LIST(label_box) label_list;

/* These add to a scratch list. Places are in pixels from the top left corner. */
void label_rectangle(task *t, label_list *to, int x, int y, int width, int height, uint32_t color);
void label_line(task *t, label_list *to, vec from, vec until, double width, uint32_t color);
/* In Latin-1, with its middle at the place. */
void label_text(task *t, label_list *to, vec middle, double size, uint32_t color, const char *text);

#endif
