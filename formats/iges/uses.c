#include "formats/iges/uses.h"

typedef struct {
    const iges_file *file;
    uint8_t *uses;
    uint32_t entity;   /* that is being read */
    bool minds_curves; /* the file has curves that say they stand alone */
} marking;

bool is_group(const iges_file *f, uint32_t e) {
    int form = f->entities.at[e].form;
    return iges_type(f, e) == GROUP && (form == 1 || form == 7 || form == 14 || form == 15);
}

bool is_plane_with_holes(task *t, const iges_file *f, uint32_t e) {
    const int single_parent = 9;
    if (iges_type(f, e) != GROUP || f->entities.at[e].form != single_parent)
        return false;
    iges_cursor c = open_parameters(t, f, e);
    skip_numbers(&c, 2);
    return iges_type(f, next_optional(&c)) == 108;
}

bool is_model_curve(const iges_entity *own) {
    bool is_path = own->type == 106 && ((own->form >= 11 && own->form <= 13) || own->form == 63);
    bool is_curve = own->type == 100 || own->type == 102 || own->type == 104 || own->type == 112 || own->type == 126 ||
                    own->type == 130 || (own->type == 110 && !own->form);
    return (is_curve || is_path) && !own->use;
}

/* `step` other numbers follow each pointer. */
static void mark(const marking *m, iges_cursor *c, size_t count, size_t step, uint8_t use) {
    for (; count--; skip_numbers(c, step))
        m->uses[next_optional(c)] |= use;
}

static void mark_faces(task *t, const marking *m, uint32_t e) {
    int type = iges_type(m->file, e);
    iges_cursor c = open_parameters(t, m->file, e);
    if (type == SUBFIGURE) {
        next_number(&c);
        next_string(&c);
        mark(m, &c, next_count(&c), 0, IS_IN_SUBFIGURE);
    } else if (is_group(m->file, e)) {
        mark(m, &c, next_count(&c), 0, IS_IN_GROUP);
    } else if (is_plane_with_holes(t, m->file, e)) {
        next_number(&c);
        mark(m, &c, 1 + next_count(&c), 0, IS_PART_OF_GEOMETRY);
    } else if (type == SHELL || type == SOLID) {
        mark(m, &c, type == SOLID, 1, IS_PART_OF_GEOMETRY);
        mark(m, &c, next_count(&c), 1, IS_PART_OF_GEOMETRY);
    } else if (type != GROUP) {
        skip_numbers(&c, type == 140 ? 4 : type == 141 ? 2 : type == 142 || type == 143);
        mark(m, &c, 1, 0, IS_PART_OF_GEOMETRY);
    }
}

static void mark_boundary(const marking *m, iges_cursor *c) {
    skip_numbers(c, 3);
    for (size_t count = next_count(c); count--;) {
        mark(m, c, 1, 1, IS_PART_OF_GEOMETRY);
        mark(m, c, next_count(c), 0, IS_PART_OF_GEOMETRY);
    }
}

static void mark_curves(task *t, const marking *m, uint32_t e) {
    /* For each type: how many numbers come first, how many curves follow or 0 for a count, and the numbers after each.
     */
    static const int layouts[][4] = {{102, 0, 0, 0}, {108, 4, 1, 0}, {118, 0, 2, 0}, {120, 0, 2, 0},
                                     {122, 0, 1, 0}, {130, 0, 1, 0}, {142, 2, 2, 0}, {504, 0, 0, 4}};
    int type = iges_type(m->file, e);
    if (type == 141) {
        iges_cursor c = open_parameters(t, m->file, e);
        mark_boundary(m, &c);
    }
    for (size_t i = 0; i < COUNT(layouts); i++) {
        if (layouts[i][0] != type)
            continue;
        iges_cursor c = open_parameters(t, m->file, e);
        skip_numbers(&c, (size_t)layouts[i][1]);
        mark(m, &c, layouts[i][2] ? (size_t)layouts[i][2] : next_count(&c), (size_t)layouts[i][3], IS_PART_OF_GEOMETRY);
    }
}

static void mark_rest(task *t, void *argument) {
    marking *m = argument;
    while (++m->entity < m->file->entities.count) {
        int type = iges_type(m->file, m->entity);
        if ((type >= 140 && type <= 144) || type == SOLID || type == SUBFIGURE || type == FACE || type == SHELL ||
            type == GROUP)
            mark_faces(t, m, m->entity);
        if (m->minds_curves)
            mark_curves(t, m, m->entity);
    }
}

uint8_t *find_uses(task *t, const iges_file *f) {
    marking m = {f, .uses = TMP(t, uint8_t, f->entities.count)};
    for (size_t e = 1; e < f->entities.count && !m.minds_curves; e++)
        m.minds_curves = is_model_curve(&f->entities.at[e]) && !(f->entities.at[e].dependence & 1);

    while (!task_try(t, mark_rest, &m))
        if (t->error.status != BATTEN_ERROR_INPUT)
            fail_again(t);
    return m.uses;
}
