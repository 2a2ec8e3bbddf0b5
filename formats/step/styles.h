/* Colours, transparency and what is hidden. */
#ifndef FORMATS_STEP_STYLES_H
#define FORMATS_STEP_STYLES_H

#include "formats/cad/assembly.h"
#include "formats/step/values.h"

typedef struct item_style {
    cad_style style;
    bool overrides, is_hidden;
} item_style;

/* Scratch. */
typedef struct step_styles {
    uint32_t *of_entity; /* 1 + a place in the list, or 0; NULL if the file has no styles */
    LIST(item_style) list;
} step_styles;

/* A style that is given in a context goes to that context, which stands for an instance. One that is damaged is passed
 * over with a warning. */
step_styles read_styles(task *t, const step_file *f);

INLINE item_style style_of(const step_styles *s, entity e) {
    return s->of_entity && s->of_entity[e] ? s->list.at[s->of_entity[e] - 1] : (item_style){0};
}

#endif
