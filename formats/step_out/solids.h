/* Bodies as STEP's solids, shells and sets of curves, with their names and colours. */
#ifndef FORMATS_STEP_OUT_SOLIDS_H
#define FORMATS_STEP_OUT_SOLIDS_H

#include "engine/brep/body.h"
#include "formats/step_out/colors.h"

/* Each kind of item goes into a representation of its own. */
typedef enum item_kind { EXACT_SOLIDS, FACETED_SOLIDS, SHEETS, WIRES, ITEM_KINDS } item_kind;

/* What a product holds. Scratch. */
typedef struct step_items {
    palette palette;
    int_list of_kind[ITEM_KINDS];
    double gap; /* the most by which an edge's faces miss each other */
} step_items;

/* Warns where STEP cannot hold its shape. */
void add_body(step_items *to, const body *bd, const motion *m);
void add_wire(step_items *to, const declared_body *wire, const motion *m);

#endif
