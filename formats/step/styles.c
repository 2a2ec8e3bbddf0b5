/* A styled item leads to its colour through a chain of seven entities, each of which has one kind of link that matters.
 */
#include "formats/step/styles.h"

#include <strings.h>

typedef struct {
    const step_file *file;
    step_styles made;
    entity entity; /* that is being read */
    size_t visits;
} styling;

static void take_named_color(cursor *c, cad_style *style) {
    /* Each is at the number whose bits are its red, green and blue. */
    static const char *const names[] = {"black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"};
    const char *name = take_text(c);
    for (unsigned i = 0; name && i < COUNT(names); i++)
        if (!strcasecmp(name, names[i]))
            *style = (cad_style){true, {(float)(i & 1), (float)(i >> 1 & 1), (float)(i >> 2)}, style->transparency};
}

static void follow(task *t, styling *s, entity e, cad_style *style, entity *context);

static void follow_value(task *t, styling *s, cursor *c, cad_style *style, entity *context) {
    if (peek_value(c) != '(') {
        follow(t, s, take_if_there(c), style, context);
        return;
    }
    for (enter_list(c); more_in_list(c);)
        follow(t, s, take_if_there(c), style, context);
}

static void follow(task *t, styling *s, entity e, cad_style *style, entity *context) {
    enum { MOST_VISITS = 256 };
    step_type type = type_of(s->file, e);
    if (type < STEP_PRESENTATION_STYLE_ASSIGNMENT || type > STEP_DRAUGHTING_PRE_DEFINED_COLOUR ||
        ++s->visits > MOST_VISITS)
        return;

    cursor c = open_entity(t, s->file, e);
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
        follow_value(t, s, &c, style, context);
        *context = take_if_there(&c);
    } else if (type != STEP_SURFACE_STYLE_USAGE || !style->has_color || !is_word(&c, "NEGATIVE")) {
        while (more_in_list(&c))
            follow_value(t, s, &c, style, context);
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

/* The item that a styled item is for, or the instance of it. */
static entity read_styled_item(task *t, styling *s, entity e, cad_style *style) {
    cursor c = open_item(t, s->file, e);
    entity context = 0;
    s->visits = 0;
    follow_value(t, s, &c, style, &context);
    entity target = take_if_there(&c);

    if (type_of(s->file, e) == STEP_CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM) {
        skip_values(&c, 1);
        for (enter_list(&c); more_in_list(&c);)
            context = take_if_there(&c);

        /* An instance has one colour, so that of one face in one instance cannot be kept. */
        step_type type = type_of(s->file, target);
        if (type >= STEP_VERTEX_POINT && type <= STEP_ORIENTED_FACE)
            return 0;
    }
    return context ? context : target;
}

static bool is_styled_item(const step_file *f, entity e) {
    return type_of(f, e) >= STEP_STYLED_ITEM && type_of(f, e) <= STEP_CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM;
}

static void hide(task *t, styling *s, entity e, bool within_layer) {
    if (is_styled_item(s->file, e))
        e = read_styled_item(t, s, e, &(cad_style){0});
    if (!e || style_of(&s->made, e).is_hidden)
        return;
    style_for(t, s, e)->is_hidden = true;

    if (type_of(s->file, e) == STEP_PRESENTATION_LAYER_ASSIGNMENT && !within_layer) {
        cursor c = open_item(t, s->file, e);
        skip_values(&c, 1);
        for (enter_list(&c); more_in_list(&c);)
            hide(t, s, take_if_there(&c), true);
    }
}

static void read_rest(task *t, void *argument) {
    styling *s = argument;
    for (entity e = ++s->entity; e < entity_count(s->file); e = ++s->entity) {
        if (type_of(s->file, e) == STEP_INVISIBILITY) {
            cursor c = open_entity(t, s->file, e);
            for (enter_list(&c); more_in_list(&c);)
                hide(t, s, take_if_there(&c), false);
        } else if (is_styled_item(s->file, e)) {
            cad_style style = {0};
            entity target = read_styled_item(t, s, e, &style);
            bool overrides = type_of(s->file, e) != STEP_STYLED_ITEM;
            item_style *own = target && style.has_color ? style_for(t, s, target) : NULL;
            if (own && (overrides || !own->overrides))
                *own = (item_style){style, overrides, own->is_hidden};
        }
    }
}

step_styles read_styles(task *t, const step_file *f) {
    styling s = {.file = f};
    for (bool warned = false; !task_try(t, read_rest, &s); warned = true)
        if (t->error.status != BATTEN_ERROR_INPUT)
            fail_again(t);
        else if (!warned)
            warn_of_error(t, "a colour is left out");
    return s.made;
}
