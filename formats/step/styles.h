/* Colours, transparency and what is hidden. */
#ifndef FORMATS_STEP_STYLES_H
#define FORMATS_STEP_STYLES_H

#include "formats/step/structure.h"

typedef struct item_style {
    cad_style surface, curve;
    bool overrides;
    bool is_hidden, are_curves_hidden;
} item_style;

/* Scratch. */
typedef struct step_styles {
    uint32_t *of_entity; /* 1 + a place in the list, or 0; NULL if the file has no styles */
    LIST(item_style) list;
} step_styles;

/* A style for one path through the assembly goes to the assembly's list of those. One that is damaged is passed over,
 * and the first such is named. */
step_styles read_styles(task *t, const step_file *f, const step_structure *links, cad_assembly *a,
                        const cad_source *source);

INLINE item_style style_of(const step_styles *s, entity e) {
    return s->of_entity && s->of_entity[e] ? s->list.at[s->of_entity[e] - 1] : (item_style){0};
}

#endif
