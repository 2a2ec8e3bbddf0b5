#include "formats/step_out/colors.h"

static int add_style(step_writer *w, const step_style *s) {
    int color = add_entity(w, "COLOUR_RGB('',%,%,%)", s->color[0], s->color[1], s->color[2]);
    int fill = add_entity(w, "FILL_AREA_STYLE('',(#))", add_entity(w, "FILL_AREA_STYLE_COLOUR('',#)", color));
    int_list elements = {0};
    PUSH_TMP(w->task, elements, add_entity(w, "SURFACE_STYLE_FILL_AREA(#)", fill));
    if (s->transparency > 0) {
        int clear = add_entity(w, "SURFACE_STYLE_TRANSPARENT(%)", s->transparency);
        PUSH_TMP(w->task, elements,
                 add_entity(w, "SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,#,(#))", color, clear));
    }
    int usage = add_entity(w, "SURFACE_STYLE_USAGE(.BOTH.,#)", add_entity(w, "SURFACE_SIDE_STYLE('',@)", &elements));
    return add_entity(w, "PRESENTATION_STYLE_ASSIGNMENT((#))", usage);
}

int style_for(palette *p, const double *color, double transparency) {
    enum { REMEMBERED = 256 };
    if (!color)
        return 0;

    for (size_t i = p->styles.count; i-- && p->styles.count - i <= REMEMBERED;)
        if (norm(load3(p->styles.at[i].color) - load3(color)) == 0 && p->styles.at[i].transparency == transparency)
            return p->styles.at[i].entity;
    step_style own = {{color[0], color[1], color[2]}, transparency, 0};
    own.entity = add_style(p->writer, &own);
    PUSH_TMP(p->writer->task, p->styles, own);
    return own.entity;
}

void paint(palette *p, int entity, int style) {
    if (style)
        PUSH_TMP(p->writer->task, p->styled_items, add_entity(p->writer, "STYLED_ITEM('color',(#),#)", style, entity));
}
