/* The roots are the visible entities that nothing else uses, since some files mark everything as dependent. Together
 * they are one product, and each subfigure and each solid among them is another. */
#include "formats/iges/iges.h"
#include "formats/cad/build.h"
#include "formats/iges/faces.h"

enum { SOLID = 186, SUBFIGURE = 308, COLOR = 314, PROPERTY = 406, INSTANCE = 408, FACE = 510, SHELL = 514 };

typedef struct {
    const iges_file *file;
    cad_assembly assembly;
    bool *is_used;
    size_t *products;    /* for each subfigure: its product, or 0 */
    int_list subfigures; /* that have a product, in order */
    uint32_t entity;     /* that is being read */
    size_t product;      /* that is being filled */
    size_t visits;
} listing;

static bool is_surface(int type) {
    return type == 108 || type == 114 || type == 118 || type == 120 || type == 122 || type == 128 || type == 140 ||
           (type >= 190 && type <= 198);
}

/* Marks what an entity uses, and returns the cursor after its parameters if they are known, else with no place. */
static iges_cursor mark_members(task *t, listing *l, uint32_t e) {
    int type = iges_type(l->file, e);
    iges_cursor c = open_parameters(t, l->file, e);
    size_t count = 1, step = 0;
    if (type == 140) {
        skip_numbers(&c, 4);
    } else if (type == 141 || type == 142 || type == 143) {
        skip_numbers(&c, type == 141 ? 2 : 1);
    } else if (type == SUBFIGURE || type == SHELL) {
        if (type == SUBFIGURE) {
            next_number(&c);
            next_string(&c);
        }
        count = next_count(&c);
        step = type == SHELL;
    } else if (type == SOLID) {
        l->is_used[next_optional(&c)] = true;
        next_number(&c);
        count = next_count(&c);
        step = 1;
    }

    for (; count--; skip_numbers(&c, step))
        l->is_used[next_optional(&c)] = true;
    return c;
}

static void mark_rest(task *t, void *argument) {
    listing *l = argument;
    while (++l->entity < l->file->entities.count) {
        int type = iges_type(l->file, l->entity);
        if ((type >= 140 && type <= 144) || type == SOLID || type == SUBFIGURE || type == FACE || type == SHELL)
            mark_members(t, l, l->entity);
    }
}

static cad_style style_of(task *t, const iges_file *f, uint32_t e, cad_style otherwise) {
    /* For colours 1 to 8, the bits of red, green and blue. */
    static const unsigned standard[] = {0, 1, 2, 4, 3, 5, 6, 7};
    int number = f->entities.at[e].color;
    cad_style own = {.has_color = true};
    if (number >= 1 && number <= 8) {
        for (int k = 0; k < 3; k++)
            own.color[k] = (float)(standard[number - 1] >> k & 1);
        return own;
    }

    uint32_t defined = entity_at(f, -(double)number);
    if (iges_type(f, defined) != COLOR)
        return otherwise;
    iges_cursor c = open_parameters(t, f, defined);
    for (int k = 0; k < 3; k++)
        own.color[k] = (float)clamp(next_number(&c) / 100, 0, 1);
    return own;
}

/* A name is a property, and properties are listed last. Else the label has to do. */
static const char *name_of(task *t, const iges_file *f, uint32_t e, iges_cursor *after_parameters) {
    const int name_form = 15;
    if (after_parameters) {
        skip_numbers(after_parameters, next_count(after_parameters));
        for (size_t count = next_count(after_parameters); count--;) {
            uint32_t property = next_optional(after_parameters);
            if (iges_type(f, property) == PROPERTY && f->entities.at[property].form == name_form) {
                iges_cursor c = open_parameters(t, f, property);
                next_number(&c);
                return next_string(&c);
            }
        }
    }
    return *f->entities.at[e].label ? f->entities.at[e].label : NULL;
}

static const cad_setting *setting_within(task *t, const listing *l, uint32_t e, const cad_setting *outer) {
    if (!l->file->entities.at[e].matrix)
        return outer;
    cad_setting *own = TMP(t, cad_setting, 1);
    *own = (cad_setting){enter_geometry(&(iges_reading){t, l->file, 0, 0}, e, &outer->to_product), 1};
    return own;
}

static void list_shell(task *t, listing *l, uint32_t e, size_t product, face_entry like) {
    iges_cursor c = open_parameters(t, l->file, e);
    if (iges_type(l->file, e) != SHELL)
        reject_iges(&c, "it stands where a shell should be");
    like.style = style_of(t, l->file, e, like.style);
    like.setting = setting_within(t, l, e, like.setting);
    for (size_t count = next_count(&c); count--;) {
        face_entry own = like;
        own.handle = next_pointer(&c);
        own.flip ^= next_number(&c) == 0;
        own.style = style_of(t, l->file, own.handle, like.style);
        list_face(t, &l->assembly, product, own);
    }
}

static size_t add_product(task *t, listing *l, const char *name) {
    PUSH_TMP(t, l->assembly.products, {.name = name});
    return l->assembly.products.count - 1;
}

static void list_solid(task *t, listing *l, uint32_t e, face_entry like) {
    iges_cursor rest = mark_members(t, l, e), c = open_parameters(t, l->file, e);
    size_t product = l->product ? l->product : add_product(t, l, name_of(t, l->file, e, &rest));
    if (!l->product)
        l->assembly.products.at[product].is_root = true;

    like.setting = setting_within(t, l, e, like.setting);
    for (size_t k = 0, voids = 0; k <= voids; k++) {
        uint32_t shell = next_pointer(&c);
        like.flip = next_number(&c) == 0;
        like.cavity = k ? shell : 0;
        list_shell(t, l, shell, product, like);
        voids = k ? voids : next_count(&c);
    }
}

static void add_instance(task *t, listing *l, uint32_t e, cad_style style) {
    iges_cursor c = open_parameters(t, l->file, e);
    uint32_t definition = next_pointer(&c);
    if (iges_type(l->file, definition) != SUBFIGURE)
        reject_iges(&c, "it is an instance of something that is no subfigure");
    vec shift = next_point(&c);
    double stated = next_number(&c), scale = stated != 0 ? stated : 1;

    motion own = {{{scale, 0, 0, shift[0]}, {0, scale, 0, shift[1]}, {0, 0, scale, shift[2]}}};
    motion matrix = enter_geometry(&(iges_reading){t, l->file, 0, 0}, e, &NO_MOTION),
           placement = motion_after(&matrix, &own);
    for (int k = 0; k < 3; k++)
        placement.row[k][3] *= l->file->unit;

    if (!l->products[definition]) {
        l->products[definition] = add_product(t, l, NULL);
        PUSH_TMP(t, l->subfigures, (int)definition);
    }
    PUSH_TMP(t, l->assembly.products.at[l->product].instances,
             {l->products[definition], placement, NULL, style, false});
}

static bool is_bounded_plane(task *t, const iges_file *f, uint32_t e) {
    iges_cursor c = open_parameters(t, f, e);
    skip_numbers(&c, 4);
    return next_optional(&c) && f->entities.at[e].form >= 0;
}

typedef struct {
    listing *listing;
    face_entry like;
} member;

static void list_entity(task *t, void *argument) {
    const member *m = argument;
    listing *l = m->listing;
    const iges_entity *own = &l->file->entities.at[m->like.handle];
    face_entry like = m->like;
    like.style = style_of(t, l->file, like.handle, like.style);

    bool has_bounds = own->type == 108 ? is_bounded_plane(t, l->file, like.handle) : own->type < 190 || own->type > 194;
    bool is_face = own->type == 143 || own->type == 144 || own->type == FACE || (is_surface(own->type) && has_bounds);
    l->assembly.products.at[l->product].is_loose |= is_face || own->type == SHELL;
    if (is_face)
        list_face(t, &l->assembly, l->product, like);
    else if (own->type == SHELL)
        list_shell(t, l, like.handle, l->product, like);
    else if (own->type == SOLID)
        list_solid(t, l, like.handle, like);
    else if (own->type == INSTANCE)
        add_instance(t, l, like.handle, like.style);
    else if ((own->type >= 150 && own->type <= 184) || own->type == 412 || own->type == 414 || own->type == 416 ||
             own->type == 430)
        reject_iges(&(iges_cursor){t, l->file, like.handle, NULL, NULL}, "batten does not know this kind of geometry");
}

static void try_entity(task *t, listing *l, uint32_t e, face_entry like) {
    enum { ANNOTATION = 1, PARAMETRIC = 5, CONSTRUCTION = 6 };
    const iges_entity *own = &l->file->entities.at[e];
    like.handle = e;
    if (++l->visits > l->assembly.most_faces)
        fail(t, BATTEN_ERROR_LIMIT, "it uses its entities over and over, past the limit for its size");
    bool is_shown = !own->is_hidden && own->use != ANNOTATION && own->use != PARAMETRIC && own->use != CONSTRUCTION;
    if (is_shown && !task_try(t, list_entity, &(member){l, like}))
        note_loss(t, &l->assembly, "it is left out");
}

static void list_subfigure(task *t, void *argument) {
    const member *m = argument;
    listing *l = m->listing;
    iges_cursor c = open_parameters(t, l->file, l->entity);
    next_number(&c);
    l->assembly.products.at[l->product].name = next_string(&c);
    face_entry like = {.style = style_of(t, l->file, l->entity, m->like.style),
                       .setting = setting_within(t, l, l->entity, m->like.setting)};
    for (size_t count = next_count(&c); count--;)
        try_entity(t, l, next_pointer(&c), like);
}

static void read_face(task *t, const void *lists, uint32_t handle, const cad_setting *setting, cad_face *made) {
    read_iges_face(t, lists, handle, &setting->to_product, made);
}

static void name_face(task *t, const void *lists, uint32_t handle) {
    enter_iges_entity(t, ((const iges_lists *)lists)->file, handle);
}

void read_iges(task *t, const input *in, batten_model *model) {
    iges_file f;
    index_iges_file(t, in, &f);
    iges_lists lists = index_lists(t, &f);
    listing l = {&f,
                 {.read_face = read_face, .name_face = name_face, .reader = &lists, .most_faces = in->size / 16 + 4096},
                 TMP(t, bool, f.entities.count),
                 .products = TMP(t, size_t, f.entities.count)};

    /* What is damaged is named when it is listed. */
    while (!task_try(t, mark_rest, &l))
        if (t->error.status != BATTEN_ERROR_INPUT)
            fail_again(t);

    const cad_setting in_millimetres = {{{{f.unit, 0, 0, 0}, {0, f.unit, 0, 0}, {0, 0, f.unit, 0}}}, 1};
    const face_entry plain = {.setting = &in_millimetres};
    add_product(t, &l, NULL);
    l.assembly.products.at->is_root = true;
    for (uint32_t e = 1; e < f.entities.count; e++)
        if (!l.is_used[e])
            try_entity(t, &l, e, plain);

    for (size_t i = 0; i < l.subfigures.count; i++) {
        l.entity = (uint32_t)l.subfigures.at[i];
        l.product = l.products[l.entity];
        if (!task_try(t, list_subfigure, &(member){&l, plain}))
            note_loss(t, &l.assembly, "the rest of the subfigure is left out");
    }
    build_assembly(t, &l.assembly, model);
}
