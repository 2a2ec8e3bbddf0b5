/* Giving colours to what has been written. */
#ifndef FORMATS_STEP_OUT_COLORS_H
#define FORMATS_STEP_OUT_COLORS_H

#include "formats/step_out/entities.h"

typedef struct step_style {
    double color[3], transparency;
    int entity;
} step_style;

/* Of one product. Scratch. */
typedef struct palette {
    step_writer *writer;
    LIST(step_style) styles;
    int_list styled_items;
} palette;

/* The entity of a style, or 0 if the colour is NULL. */
int style_for(palette *p, const double *color, double transparency);
/* Does nothing for style 0. */
void paint(palette *p, int entity, int style);

#endif
