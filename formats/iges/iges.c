/* The roots are the visible entities that nothing else uses, since some files mark everything as dependent. Together
 * they are one product, and each subfigure and each solid among them is another. A group is a body. */
#include "formats/iges/iges.h"
#include "formats/iges/faces.h"
#include "formats/iges/uses.h"

#include <strings.h>

typedef struct {
    iges_file file;
    iges_lists lists;
    const cad_source *source;
    cad_assembly *assembly;
    const uint8_t *uses;
    size_t *products;     /* for each subfigure and each reference: its product, or 0 */
    uint32_t *listed_in;  /* for each entity: 1 + the last product that listed it */
    int_list subfigures;  /* that have a product, in order */
    size_t root, product; /* the second is being filled */
    size_t visits;
} listing;

/* Where loose faces and curves go. Its bodies are made when they get their first. */
typedef struct {
    uint32_t group; /* or 0 */
    const char *name;
    size_t sheet, wire; /* 1 + their indices, or 0 */
} gatherer;

typedef struct {
    listing *listing;
    cad_entry like;
    gatherer *into;
    int depth;
} member;

static bool is_surface(int type) {
    return type == 108 || type == 114 || type == 118 || type == 120 || type == 122 || type == 128 || type == 140 ||
           (type >= 190 && type <= 198);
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

static const cad_setting *setting_within(task *t, const listing *l, uint32_t e, const cad_setting *outer) {
    if (!l->file.entities.at[e].matrix)
        return outer;
    cad_setting *own = TMP(t, cad_setting, 1);
    *own = (cad_setting){enter_geometry(&(iges_reading){t, &l->file, 0, 0}, e, &outer->to_product), 1};
    return own;
}

static size_t body_for(task *t, const member *m, batten_body_type type) {
    listing *l = m->listing;
    size_t *number = type == BATTEN_BODY_WIRE ? &m->into->wire : &m->into->sheet;
    if (!*number)
        *number = 1 + add_cad_body(t, l->assembly, l->product, (cad_body){type, m->into->group, .name = m->into->name});
    return *number - 1;
}

static void list_shell(task *t, listing *l, size_t product, size_t body, cad_entry like) {
    iges_cursor c = open_parameters(t, &l->file, like.shell);
    if (iges_type(&l->file, like.shell) != SHELL)
        reject_iges(&c, "it stands where a shell should be");
    like.style = style_of(t, &l->file, like.shell, like.style);
    like.setting = setting_within(t, l, like.shell, like.setting);
    for (size_t count = next_count(&c); count--;) {
        cad_entry own = like;
        own.handle = next_pointer(&c);
        own.flip ^= next_number(&c) == 0;
        own.style = style_of(t, &l->file, own.handle, like.style);
        add_entry(t, l->assembly, product, body, own);
    }
}

static void list_solid(task *t, const member *m, cad_entry like) {
    listing *l = m->listing;
    iges_cursor c = open_parameters(t, &l->file, like.handle), rest = c;
    skip_numbers(&rest, 2);
    skip_numbers(&rest, 2 * next_count(&rest));
    const char *name = next_name(&rest);
    name = name ? name : m->into->name;

    size_t product = l->product == l->root ? add_product(t, l->assembly, l->source, name) : l->product;
    l->assembly->products.at[product].is_root |= l->product == l->root;
    size_t body = add_cad_body(t, l->assembly, product, (cad_body){BATTEN_BODY_SOLID, like.handle, .name = name});
    like.setting = setting_within(t, l, like.handle, like.setting);
    for (size_t k = 0, voids = 0; k <= voids; k++) {
        like.shell = next_pointer(&c);
        like.flip = next_number(&c) == 0;
        like.lines_void = k > 0;
        list_shell(t, l, product, body, like);
        voids = k ? voids : next_count(&c);
    }
}

/* Form 1 stands for all of another file, and forms 0 and 2 for something that is named in it. */
static cad_reference read_reference(task *t, const iges_file *f, uint32_t e) {
    iges_cursor c = open_parameters(t, f, e);
    int form = f->entities.at[e].form;
    const char *path = form <= 2 ? next_string(&c) : NULL;
    if (!path)
        reject_iges(&c, "it refers to a library, or to no file");
    return (cad_reference){e, path, form == 1 ? NULL : next_string(&c)};
}

static size_t product_for(task *t, listing *l, uint32_t definition) {
    if (l->products[definition])
        return l->products[definition];

    bool is_elsewhere = iges_type(&l->file, definition) == REFERENCE;
    cad_reference reference = is_elsewhere ? read_reference(t, &l->file, definition) : (cad_reference){0};
    size_t product = l->products[definition] = add_product(t, l->assembly, l->source, reference.member);
    l->assembly->products.at[product].reference = reference;
    if (!is_elsewhere)
        PUSH_TMP(t, l->subfigures, (int)definition);
    return product;
}

/* An instance's placement is in millimetres on both sides, and its setting takes the file's units to those. */
static void add_instance(task *t, listing *l, uint32_t definition, const motion *own, const cad_entry *like) {
    motion to_product = enter_geometry(&(iges_reading){t, &l->file, 0, 0}, like->handle, &like->setting->to_product);
    motion placement = motion_after(&to_product, own);
    for (int k = 0; k < 9; k++)
        placement.row[k / 3][k % 3] /= l->file.unit;

    cad_instance made = {product_for(t, l, definition), placement, .style = like->style};
    PUSH_TMP(t, l->assembly->products.at[l->product].instances, made);
}

static void list_instance(task *t, listing *l, const cad_entry *like) {
    iges_cursor c = open_parameters(t, &l->file, like->handle);
    uint32_t definition = next_pointer(&c);
    if (iges_type(&l->file, definition) != SUBFIGURE && iges_type(&l->file, definition) != REFERENCE)
        reject_iges(&c, "it is an instance of something that is no subfigure");
    vec shift = next_point(&c);
    double stated = next_number(&c), scale = stated != 0 ? stated : 1;
    add_instance(t, l, definition,
                 &(motion){{{scale, 0, 0, shift[0]}, {0, scale, 0, shift[1]}, {0, 0, scale, shift[2]}}}, like);
}

static void try_entity(task *t, uint32_t e, member m);

/* Open CASCADE names what has no name after its kind. */
static bool is_name_of_kind(const char *name) {
    return !strcasecmp(name, "SHELL") || !strcasecmp(name, "SOLID") || !strcasecmp(name, "COMPOUND");
}

/* A group within another is a body of its own only if it has a name. Otherwise it may be one shell of a solid. */
static void list_group(task *t, member m) {
    listing *l = m.listing;
    uint32_t e = m.like.handle;
    iges_cursor c = open_parameters(t, &l->file, e);
    size_t count = next_count(&c);
    if (++m.depth > MAX_GEOMETRY_DEPTH)
        reject_iges(&c, "it is past the limit of %d levels", MAX_GEOMETRY_DEPTH);

    iges_cursor rest = c;
    skip_numbers(&rest, count);
    gatherer own = {e, .name = next_name(&rest)};
    own.name = own.name && is_name_of_kind(own.name) ? NULL : own.name;
    m.into = own.name || !m.into->group ? &own : m.into;
    m.like.setting = setting_within(t, l, e, m.like.setting);

    /* A group may also be a mere selection of what is shown elsewhere. */
    while (count--) {
        uint32_t inner = next_optional(&c);
        uint8_t elsewhere = IS_PART_OF_GEOMETRY | (l->product == l->root ? IS_IN_SUBFIGURE : 0);
        if (inner && !(l->uses[inner] & elsewhere))
            try_entity(t, inner, m);
    }
}

static bool is_face(task *t, const iges_file *f, uint32_t e) {
    int type = iges_type(f, e);
    if (type != 108)
        return type == 143 || type == 144 || type == FACE || (is_surface(type) && (type < 190 || type > 194)) ||
               is_plane_with_holes(t, f, e);

    /* A plane may have no boundary, or be a hole. */
    iges_cursor c = open_parameters(t, f, e);
    skip_numbers(&c, 4);
    return next_optional(&c) && f->entities.at[e].form >= 0;
}

static void list_entity(task *t, void *argument) {
    member m = *(const member *)argument;
    listing *l = m.listing;
    uint32_t e = m.like.handle;
    const iges_entity *own = &l->file.entities.at[e];
    m.like.style = style_of(t, &l->file, e, m.like.style);

    bool stands_alone = !(l->uses[e] & IS_PART_OF_GEOMETRY) && (!(own->dependence & 1) || l->uses[e]);
    if (is_face(t, &l->file, e)) {
        add_entry(t, l->assembly, l->product, body_for(t, &m, BATTEN_BODY_SHEET), m.like);
    } else if (own->type == SHELL) {
        m.like.shell = e;
        list_shell(t, l, l->product, body_for(t, &m, BATTEN_BODY_SHEET), m.like);
    } else if (own->type == SOLID) {
        list_solid(t, &m, m.like);
    } else if (own->type == INSTANCE) {
        list_instance(t, l, &m.like);
    } else if (own->type == REFERENCE && !(own->dependence & 1) && !l->products[e] && !own->use) {
        add_instance(t, l, e, &NO_MOTION, &m.like);
    } else if (is_group(&l->file, e)) {
        list_group(t, m);
    } else if (is_model_curve(own) && stands_alone) {
        add_entry(t, l->assembly, l->product, body_for(t, &m, BATTEN_BODY_WIRE), m.like);
    } else if ((own->type >= 150 && own->type <= 184) || own->type == 412 || own->type == 414 || own->type == 430) {
        reject_iges(&(iges_cursor){t, &l->file, e, NULL, NULL}, "batten does not know this kind of geometry, type %d",
                    own->type);
    }
}

static cad_site site_in(const listing *l, uint32_t e) {
    return (cad_site){l->source, e, .part = l->assembly->products.at[l->product].name};
}

static void try_entity(task *t, uint32_t e, member m) {
    enum { ANNOTATION = 1, PARAMETRIC = 5, CONSTRUCTION = 6 };
    listing *l = m.listing;
    const iges_entity *own = &l->file.entities.at[e];
    if (++l->visits > l->assembly->max_entries)
        fail(t, BATTEN_ERROR_LIMIT, "it uses its entities over and over, past the limit for its size");
    if (l->listed_in[e] == l->product + 1)
        return;
    l->listed_in[e] = (uint32_t)l->product + 1;

    /* A group's own flags say nothing of its members. */
    bool is_drawing = own->use == ANNOTATION || own->use == PARAMETRIC || own->use == CONSTRUCTION;
    bool is_shown = (!own->is_hidden && !is_drawing) || is_group(&l->file, e);
    bool has_faces =
        own->type == 143 || own->type == 144 || own->type == 128 || own->type == SOLID || own->type == INSTANCE;
    l->assembly->hides_faces |= own->is_hidden && has_faces;
    m.like.handle = e;
    if (is_shown && !task_try(t, list_entity, &m))
        note_loss(t, l->assembly, site_in(l, e), "it is left out");
}

static void list_subfigure(task *t, void *argument) {
    member m = *(const member *)argument;
    listing *l = m.listing;
    uint32_t e = m.like.handle;
    iges_cursor c = open_parameters(t, &l->file, e);
    next_number(&c);
    l->assembly->products.at[l->product].name = next_string(&c);

    m.into = &(gatherer){0};
    m.like.style = style_of(t, &l->file, e, m.like.style);
    m.like.setting = setting_within(t, l, e, m.like.setting);
    for (size_t count = next_count(&c); count--;)
        try_entity(t, next_pointer(&c), m);
}

/* Those in a subfigure that has no instance, or in groups that only hold each other. */
static void note_unplaced(task *t, const listing *l) {
    size_t count = 0;
    uint32_t first = 0;
    for (uint32_t e = 1; e < l->file.entities.count && !l->assembly->hides_faces; e++) {
        int type = iges_type(&l->file, e);
        bool has_faces = type == 143 || type == 144 || type == 128 || type == SOLID || type == SHELL;
        if (has_faces && !(l->uses[e] & IS_PART_OF_GEOMETRY) && !l->listed_in[e])
            first = count++ ? first : e;
    }
    if (count)
        note_finding(t, l->assembly, FOUND_UNPLACED, site_in(l, first),
                     "no instance places this, so it is left out; there are %zu such entities", count);
}

static void list_products(task *t, listing *l) {
    const iges_file *f = &l->file;
    cad_setting *in_millimetres = TMP(t, cad_setting, 1);
    *in_millimetres = (cad_setting){{{{f->unit, 0, 0, 0}, {0, f->unit, 0, 0}, {0, 0, f->unit, 0}}}, 1};
    member plain = {l, {.setting = in_millimetres}, .into = &(gatherer){0}};
    l->product = l->root = add_product(t, l->assembly, l->source, NULL);
    l->assembly->products.at[l->root].is_root = true;

    for (uint32_t e = 1; e < f->entities.count; e++)
        if (!l->uses[e] && iges_type(f, e) != REFERENCE)
            try_entity(t, e, plain);

    /* A file that another refers to may be only a library of subfigures. */
    for (uint32_t e = 1; e < f->entities.count; e++)
        if (l->source->referrer && iges_type(f, e) == SUBFIGURE)
            product_for(t, l, e);

    for (size_t i = 0; i < l->subfigures.count; i++) {
        plain.like.handle = (uint32_t)l->subfigures.at[i];
        l->product = l->products[plain.like.handle];
        if (!task_try(t, list_subfigure, &plain))
            note_loss(t, l->assembly, site_in(l, plain.like.handle), "the rest of the subfigure is left out");
    }

    /* What is left are references that no instance uses. */
    l->product = l->root;
    for (uint32_t e = 1; e < f->entities.count; e++)
        if (!l->uses[e] && iges_type(f, e) == REFERENCE)
            try_entity(t, e, plain);
    note_unplaced(t, l);
}

static void read_face(task *t, const void *reader, cad_handle handle, const cad_setting *setting, cad_face *made) {
    read_iges_face(t, &((const listing *)reader)->lists, handle, &setting->to_product, made);
}

static cad_curve read_curve(task *t, const void *reader, cad_handle handle, const cad_setting *setting) {
    return read_iges_curve(&(iges_reading){t, &((const listing *)reader)->file, 0, 0}, handle, &setting->to_product);
}

static void locate(const void *reader, cad_handle handle, batten_diagnostic *place) {
    place->line = ((const listing *)reader)->file.entities.at[handle].line;
    place->entity = 2 * (uint64_t)handle - 1;
}

void decode_iges(task *t, const input *in, cad_source *source, cad_assembly *a) {
    listing *l = TMP(t, listing, 1);
    *l = (listing){.source = source, a};
    const iges_file *f = &l->file;
    index_iges_file(t, in, &l->file);
    source->reader = l;
    source->read_face = read_face;
    source->read_curve = read_curve;
    source->locate = locate;
    a->max_entries += in->size / 16 + 4096;

    if (f->first_gap)
        note_at_line(t, a, FOUND_DAMAGE, source, f->first_gap, "the lines' own numbers jump here, so some are missing");
    if (f->lacks_units)
        note_at_line(t, a, FOUND_NO_UNITS, source, 0,
                     "it states no units, so they are taken as inches, as the format says");

    l->lists = index_lists(t, f);
    l->uses = find_uses(t, f);
    l->products = TMP(t, size_t, f->entities.count);
    l->listed_in = TMP(t, uint32_t, f->entities.count);
    list_products(t, l);
}
