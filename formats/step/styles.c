/* A styled item leads to its colour through a chain of seven entities, each of which has one kind of link that matters.
 */
#include "formats/step/styles.h"

#include <strings.h>

typedef struct {
    const step_file *file;
    const step_structure *links;
    cad_assembly *assembly;
    const cad_source *source;
    step_styles made;
    entity entity; /* that is being read */
    size_t visits;
} styling;

/* What one styled item says. */
typedef struct {
    cad_style surface, curve;
    bool has_surface_style, has_curve_style;
    entity target;
    bool has_context;
    cad_path_style path;
} styled_item;

static void take_named_color(cursor *c, cad_style *style) {
    /* Each is at the number whose bits are its red, green and blue. */
    static const char *const names[] = {"black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"};
    const char *name = take_text(c);
    for (unsigned i = 0; name && i < COUNT(names); i++)
        if (!strcasecmp(name, names[i]))
            *style = (cad_style){true, {(float)(i & 1), (float)(i >> 1 & 1), (float)(i >> 2)}, style->transparency};
}

/* A context is an instance's placement, or the shape of an occurrence. That may be one within others. */
static void add_context(task *t, styling *s, entity e, styled_item *to) {
    const step_file *f = s->file;
    const step_link *placed = first_link(s->links, PLACES, e), *owner = first_link(s->links, IS_SHAPE_OF, e);
    to->has_context = true;
    e = placed ? placed->to : owner ? owner->to : e;
    for (int depth = 0; type_of(f, e) == STEP_SPECIFIED_HIGHER_USAGE_OCCURRENCE && depth < MAX_ASSEMBLY_DEPTH;
         depth++) {
        cursor c = open_entity(t, f, e);
        skip_values(&c, 6);
        e = take_entity(&c);
        PUSH_TMP(t, to->path.instances, take_entity(&c));
    }

    step_type type = type_of(f, e);
    bool is_occurrence =
        type == STEP_NEXT_ASSEMBLY_USAGE_OCCURRENCE || type == STEP_QUANTIFIED_ASSEMBLY_COMPONENT_USAGE;
    if (is_occurrence || type == STEP_MAPPED_ITEM || first_part_of(f, e) == STEP_REPRESENTATION_RELATIONSHIP)
        PUSH_TMP(t, to->path.instances, e);
}

static void follow(task *t, styling *s, entity e, cad_style *style, styled_item *to);

static void follow_value(task *t, styling *s, cursor *c, cad_style *style, styled_item *to) {
    if (peek_value(c) != '(') {
        follow(t, s, take_if_there(c), style, to);
        return;
    }
    for (enter_list(c); more_in_list(c);)
        follow(t, s, take_if_there(c), style, to);
}

static void follow(task *t, styling *s, entity e, cad_style *style, styled_item *to) {
    enum { MAX_VISITS = 256 };
    step_type type = type_of(s->file, e);
    if (type < STEP_PRESENTATION_STYLE_ASSIGNMENT || type > STEP_CURVE_STYLE || ++s->visits > MAX_VISITS)
        return;

    cursor c = open_entity(t, s->file, e);
    to->has_surface_style |= type == STEP_SURFACE_STYLE_USAGE;
    to->has_curve_style |= type == STEP_CURVE_STYLE;
    if (type == STEP_DRAUGHTING_PRE_DEFINED_COLOUR) {
        take_named_color(&c, style);
    } else if (type == STEP_SURFACE_STYLE_TRANSPARENT) {
        style->transparency = (float)clamp(take_real(&c), 0, 1);
    } else if (type == STEP_COLOUR_RGB) {
        skip_values(&c, 1);
        for (int k = 0; k < 3; k++)
            style->color[k] = (float)clamp(take_real(&c), 0, 1);
        style->has_color = true;
    } else if (type == STEP_PRESENTATION_STYLE_BY_CONTEXT) {
        follow_value(t, s, &c, style, to);
        add_context(t, s, take_if_there(&c), to);
    } else if (type != STEP_SURFACE_STYLE_USAGE || !style->has_color || !is_word(&c, "NEGATIVE")) {
        while (more_in_list(&c))
            follow_value(t, s, &c, type == STEP_CURVE_STYLE ? &to->curve : style, to);
    }
}

static item_style *style_for(task *t, styling *s, entity e) {
    if (!s->made.of_entity)
        s->made.of_entity = TMP(t, uint32_t, entity_count(s->file));
    if (!s->made.of_entity[e]) {
        PUSH_TMP(t, s->made.list, {0});
        s->made.of_entity[e] = (uint32_t)s->made.list.count;
    }
    return &s->made.list.at[s->made.of_entity[e] - 1];
}

static bool is_body_or_face(const step_file *f, entity e) {
    step_type type = type_of(f, e);
    bool is_frame = type >= STEP_CARTESIAN_POINT && type <= STEP_ITEM_DEFINED_TRANSFORMATION;
    return !is_frame && type < STEP_REPRESENTATION && first_part_of(f, e) != STEP_REPRESENTATION_RELATIONSHIP;
}

static styled_item read_styled_item(task *t, styling *s, entity e) {
    styled_item own = {.path.source = s->source};
    cursor c = open_item(t, s->file, e);
    s->visits = 0;
    follow_value(t, s, &c, &own.surface, &own);
    own.target = take_if_there(&c);

    if (type_of(s->file, e) == STEP_CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM) {
        skip_values(&c, 1);
        for (enter_list(&c); more_in_list(&c);)
            add_context(t, s, take_if_there(&c), &own);
    }

    /* A style for an instance itself is one for the path that is only that. */
    bool has_context = own.has_context, is_whole = !is_body_or_face(s->file, own.target);
    if (is_whole)
        add_context(t, s, own.target, &own);
    own.has_context = has_context;
    own.path.target = is_whole ? 0 : own.target;
    return own;
}

static bool is_styled_item(const step_file *f, entity e) {
    return type_of(f, e) >= STEP_STYLED_ITEM && type_of(f, e) <= STEP_CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM;
}

/* A hidden curve style hides only the lines of a body. A context that is no path, such as a view, hides nothing. */
static void hide_styled_item(task *t, styling *s, entity e) {
    styled_item own = read_styled_item(t, s, e);
    bool is_of_curves_only = own.has_curve_style && !own.has_surface_style;
    own.path.is_hidden = true;
    if (own.path.instances.count && !is_of_curves_only) {
        PUSH_TMP(t, s->assembly->path_styles, own.path);
        s->assembly->hides_faces = true;
    } else if (own.target && !own.has_context) {
        item_style *style = style_for(t, s, own.target);
        *(is_of_curves_only ? &style->are_curves_hidden : &style->is_hidden) = true;
    }
}

static void hide(task *t, styling *s, entity e, bool within_layer) {
    if (!e || style_of(&s->made, e).is_hidden)
        return;
    style_for(t, s, e)->is_hidden = true;

    if (is_styled_item(s->file, e)) {
        hide_styled_item(t, s, e);
    } else if (type_of(s->file, e) == STEP_PRESENTATION_LAYER_ASSIGNMENT && !within_layer) {
        cursor c = open_item(t, s->file, e);
        skip_values(&c, 1);
        for (enter_list(&c); more_in_list(&c);)
            hide(t, s, take_if_there(&c), true);
    } else if (!is_body_or_face(s->file, e)) {
        styled_item own = {.path = {s->source, .is_hidden = true}};
        add_context(t, s, e, &own);
        if (own.path.instances.count)
            PUSH_TMP(t, s->assembly->path_styles, own.path);
    }
}

/* One whose context is no path only stands in where there is no other. */
static void add_color(task *t, styling *s, entity e) {
    styled_item own = read_styled_item(t, s, e);
    own.path.style = own.surface;
    if (own.path.instances.count && own.surface.has_color)
        PUSH_TMP(t, s->assembly->path_styles, own.path);
    if (own.path.instances.count || !own.target || !(own.surface.has_color || own.curve.has_color))
        return;

    item_style *style = style_for(t, s, own.target);
    bool overrides = type_of(s->file, e) != STEP_STYLED_ITEM && !own.has_context;
    bool gives_way = (style->overrides && !overrides) || (own.has_context && style->surface.has_color);
    if (own.surface.has_color && !gives_way) {
        style->surface = own.surface;
        style->overrides = overrides;
    }
    if (own.curve.has_color)
        style->curve = own.curve;
}

static void read_rest(task *t, void *argument) {
    styling *s = argument;
    for (entity e = ++s->entity; e < entity_count(s->file); e = ++s->entity) {
        if (type_of(s->file, e) == STEP_INVISIBILITY) {
            cursor c = open_entity(t, s->file, e);
            for (enter_list(&c); more_in_list(&c);)
                hide(t, s, take_if_there(&c), false);
        } else if (is_styled_item(s->file, e)) {
            add_color(t, s, e);
        }
    }
}

step_styles read_styles(task *t, const step_file *f, const step_structure *links, cad_assembly *a,
                        const cad_source *source) {
    styling s = {f, links, a, .source = source};
    for (bool is_noted = false; !task_try(t, read_rest, &s); is_noted = true)
        if (t->error.status != BATTEN_ERROR_INPUT)
            fail_again(t);
        else if (!is_noted)
            note_failure(t, a, FOUND_LOST_DETAIL, (cad_site){source, .handle = s.entity},
                         &(cad_failure){t->error, t->blame}, "a colour is left out");
    return s.made;
}
