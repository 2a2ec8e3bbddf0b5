/* A product is filled when its turn comes, so nothing here is recursive. */
#include "formats/step/products.h"
#include "formats/step/instances.h"
#include "formats/step/properties.h"
#include "formats/step/shapes.h"

/* One of a product's representations. */
typedef struct {
    entity entity;
    item_style style; /* its own, or that of the one through which it was reached */
} held_shape;

typedef struct {
    step_decoder *decoder;
    size_t product;
    listing_mode mode;
    LIST(held_shape) shapes;
    LIST(placer) placers;
    size_t current;   /* of the shapes */
    bool tessellated; /* which items are being listed */
} filling;

static void name_product(task *t, void *argument) {
    const filling *l = argument;
    const step_file *f = &l->decoder->file;
    cad_product *p = product_at(l->decoder, l->product);
    entity e = definition_of(l->decoder, l->product);
    if (!is_product_definition(f, e)) {
        cursor c = open_representation(t, f, e);
        p->name = p->name ? p->name : take_text(&c);
        return;
    }

    for (int level = 0; level < 2; level++) {
        cursor c = open_item(t, f, e);
        skip_values(&c, 1);
        e = take_entity(&c);
    }
    cursor c = open_entity(t, f, e);
    const char *identifier = take_text(&c), *name = take_text(&c);
    p->name = name ? name : identifier;
}

/* Products may share a representation or an item, but each lists it once. */
static bool claim(const filling *l, entity e) {
    uint32_t *listed_in = &l->decoder->listed_in[e];
    bool is_new = *listed_in != l->product + 1;
    *listed_in = (uint32_t)l->product + 1;
    return is_new;
}

static void hold(task *t, filling *l, entity representation, item_style inherited) {
    item_style own = style_of(&l->decoder->styles, representation);
    own.surface = own.surface.has_color ? own.surface : inherited.surface;
    own.is_hidden |= inherited.is_hidden;
    if (claim(l, representation))
        PUSH_TMP(t, l->shapes, {representation, own});
}

static bool has_owner(const step_decoder *d, entity representation) {
    return first_link(&d->links, IS_SHAPE_OF, representation);
}

/* A plain relationship leads to more of the same shape, unless that is another product's. One with a transformation
 * places its first representation in its second, though some systems swap them. */
static void follow_relationships(task *t, void *argument) {
    filling *l = argument;
    step_decoder *d = l->decoder;
    const held_shape from = l->shapes.at[l->current];
    for (const step_link *own = first_link(&d->links, IS_RELATED, from.entity); own; own = next_link(&d->links, own)) {
        if (first_link(&d->links, PLACES, own->to))
            continue;
        entity shapes[2];
        read_relationship(t, &d->file, own->to, shapes);
        entity other = shapes[shapes[0] == from.entity];
        if (!has_transformation(t, &d->file, own->to)) {
            if (!has_owner(d, other))
                hold(t, l, other, from.style);
            continue;
        }

        bool is_swapped = other == shapes[1] && has_owner(d, from.entity) && !has_owner(d, other);
        bool is_parent = is_swapped || (other == shapes[0] && !d->is_accounted[own->to]);
        d->is_accounted[own->to] |= is_swapped;
        if (is_parent && l->mode == PLACING && !from.style.is_hidden && d->listed_in[other] != l->product + 1)
            PUSH_TMP(t, l->placers, {own->to, from.entity});
    }
}

static bool is_tessellation(task *t, const step_file *f, entity e) {
    step_type type = shape_type_of(t, f, e);
    return type >= STEP_TESSELLATED_GEOMETRIC_SET && type <= STEP_COMPLEX_TRIANGULATED_SURFACE_SET;
}

/* An aspect mostly points at faces, or holds a datum. Only a whole body in it is more of the product. */
static bool is_body_of_aspect(task *t, const step_file *f, entity representation, entity e) {
    step_type type = shape_type_of(t, f, e);
    bool is_surface_set = type == STEP_GEOMETRIC_SET &&
                          type_of(f, representation) == STEP_GEOMETRICALLY_BOUNDED_SURFACE_SHAPE_REPRESENTATION;
    return is_solid_type(type) || type == STEP_SHELL_BASED_SURFACE_MODEL || is_surface_set;
}

static void list_items(task *t, void *argument) {
    filling *l = argument;
    step_decoder *d = l->decoder;
    const held_shape shape = l->shapes.at[l->current];
    bool has_units;
    cad_setting *setting = TMP(t, cad_setting, 1);
    *setting = units_of(t, d, shape.entity, &has_units);

    size_t entries_before = d->assembly->entry_count;
    gatherer loose = {.type = BATTEN_BODY_SHEET};
    d->assembly->hides_faces |= shape.style.is_hidden;
    for (cursor c = open_items(t, &d->file, shape.entity); more_in_list(&c);) {
        entity e = take_optional(&c);
        if (!e || is_tessellation(t, &d->file, e) != l->tessellated || !claim(l, e))
            continue;

        bool is_shown =
            !shape.style.is_hidden && (l->mode == PLACING || is_body_of_aspect(t, &d->file, shape.entity, e));
        item_listing how = {l->product,
                            is_shown ? l->mode : ACCOUNTING,
                            &loose,
                            {.style = shape.style.surface, .setting = setting},
                            shape.style.curve};
        if (type_of(&d->file, e) != STEP_MAPPED_ITEM)
            list_item(t, d, e, &how);
        else if (how.mode == PLACING)
            PUSH_TMP(t, l->placers, {e, shape.entity});
    }
    d->lacks_units |= !has_units && d->assembly->entry_count > entries_before;
}

/* Exact bodies go first, so that triangles which only stand for them are known as such. */
static void list_shapes(task *t, filling *l) {
    step_decoder *d = l->decoder;
    for (l->current = 0; l->current < l->shapes.count; l->current++)
        if (!task_try(t, follow_relationships, l))
            note_loss(t, d->assembly, site_in(d, l->product, 0), "what it links is left out");

    for (int tessellated = 0; tessellated < 2; tessellated++)
        for (l->current = 0; l->current < l->shapes.count; l->current++) {
            held_shape *own = &l->shapes.at[l->current];
            l->tessellated = tessellated;
            if (!own->entity || task_try(t, list_items, l))
                continue;
            if (l->mode == PLACING || t->error.status != BATTEN_ERROR_INPUT)
                note_loss(t, d->assembly, site_in(d, l->product, own->entity), "the rest of it is left out");
            own->entity = 0;
        }
}

static void hold_shapes_of(task *t, filling *l, entity owner) {
    const step_structure *links = &l->decoder->links;
    for (const step_link *own = first_link(links, HAS_SHAPE, owner); own; own = next_link(links, own))
        hold(t, l, own->to, (item_style){0});
}

static void fill_product(task *t, step_decoder *d, size_t product) {
    filling l = {d, product, .mode = PLACING};
    entity definition = definition_of(d, product);
    if (!task_try(t, name_product, &l) && t->error.status != BATTEN_ERROR_INPUT)
        fail_again(t);

    if (!is_product_definition(&d->file, definition))
        hold(t, &l, definition, (item_style){0});
    hold_shapes_of(t, &l, definition);
    list_shapes(t, &l);
    list_instances(t, d, product, l.placers.at, l.placers.count);
}

/* Returns the next one to fill. */
static size_t fill_products(task *t, step_decoder *d, size_t first) {
    for (; first < d->assembly->products.count; first++)
        fill_product(t, d, first);
    return first;
}

static void add_reference(task *t, void *argument) {
    const filling *l = argument;
    if (!is_document(t, l->decoder, definition_of(l->decoder, l->product)))
        read_reference(t, l->decoder, l->product);
}

/* This comes after all products' own shapes, since an assembly's aspect may point at a part's body. */
static void complete_product(task *t, step_decoder *d, size_t product) {
    filling l = {d, product, .mode = ADDING_BODIES};
    for (const step_link *own = first_link(&d->links, HAS_ASPECT, definition_of(d, product)); own;
         own = next_link(&d->links, own))
        hold_shapes_of(t, &l, own->to);
    list_shapes(t, &l);
    read_properties(t, d, product);

    bool is_empty = !product_at(d, product)->bodies.count && !product_at(d, product)->instances.count;
    if (is_empty && !task_try(t, add_reference, &l))
        note_loss(t, d->assembly, site_in(d, product, 0), "the file that it names is left out");
}

static bool has_anything(const step_decoder *d) {
    for (size_t i = d->first_product; i < d->assembly->products.count; i++)
        if (count_faces_in(product_at(d, i)) || product_at(d, i)->reference.path)
            return true;
    return d->assembly->hides_faces;
}

/* The roots are nobody's children. */
static void find_roots(const step_decoder *d) {
    cad_assembly *a = d->assembly;
    for (size_t i = d->first_product; i < a->products.count; i++)
        a->products.at[i].is_root = !first_link(&d->links, IS_CHILD, definition_of(d, i));
    for (const cad_product *p = a->products.at + d->first_product; p < a->products.at + a->products.count; p++)
        for (size_t i = 0; i < p->instances.count; i++)
            a->products.at[p->instances.at[i].product].is_root = false;
}

typedef struct {
    step_decoder *decoder;
    entity entity; /* that is being looked at */
    item_listing how;
} sweeping;

static void account_for_construction(task *t, void *argument) {
    sweeping *s = argument;
    const step_file *f = &s->decoder->file;
    while (++s->entity < entity_count(f)) {
        if (type_of(f, s->entity) != STEP_CONSTRUCTIVE_GEOMETRY_REPRESENTATION)
            continue;
        for (cursor c = open_items(t, f, s->entity); more_in_list(&c);)
            list_item(t, s->decoder, take_entity(&c), &s->how);
    }
}

/* From the largest thing down, so that a stray solid is named once, and not for each of its faces. */
static int rank_as_stray(step_type type) {
    if (is_solid_type(type))
        return 1;
    if (type == STEP_SHELL_BASED_SURFACE_MODEL || type == STEP_FACE_BASED_SURFACE_MODEL ||
        type == STEP_TESSELLATED_SHELL)
        return 2;
    if (type == STEP_CLOSED_SHELL || type == STEP_OPEN_SHELL)
        return 3;
    return type == STEP_ADVANCED_FACE || type == STEP_FACE_SURFACE ? 4 : 0;
}

/* Solids that nothing leads to are all that is left of some damaged files. Beside others, strays are only named. */
static void list_strays(task *t, step_decoder *d) {
    static const cad_setting millimetres = {{{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}}, 1};
    static const char *const kinds[] = {NULL, "solid", "sheet", "shell", "face"};
    const step_file *f = &d->file;
    bool is_all = !has_anything(d);
    size_t product = add_product(t, d->assembly, d->source, NULL);
    product_at(d, product)->is_root = true;

    sweeping s = {d, .how = {product, ACCOUNTING, &(gatherer){0}, .like.setting = &millimetres}};
    while (!task_try(t, account_for_construction, &s))
        if (t->error.status != BATTEN_ERROR_INPUT)
            fail_again(t);

    entity_list strays = {0};
    for (entity e = 1; e < entity_count(f); e++)
        if (!d->is_accounted[e] && rank_as_stray(type_of(f, e)))
            PUSH_TMP(t, strays, e);
    for (int rank = 1; rank < (int)COUNT(kinds); rank++)
        for (const entity *e = strays.at; e < strays.at + strays.count; e++) {
            if (d->is_accounted[*e] || rank_as_stray(type_of(f, *e)) != rank)
                continue;
            s.how.mode = is_all && rank == 1 ? PLACING : ACCOUNTING;
            list_item(t, d, *e, &s.how);
            d->lacks_units |= s.how.mode == PLACING;
            if (s.how.mode == ACCOUNTING)
                note_finding(t, d->assembly, FOUND_UNPLACED, site_in(d, product, *e),
                             "this %s belongs to no product, and is left out", kinds[rank]);
        }
}

void list_products(task *t, step_decoder *d) {
    const step_file *f = &d->file;
    d->first_product = d->assembly->products.count;
    for (entity e = 1; e < entity_count(f); e++)
        if (is_product_definition(f, e))
            product_for(t, d, e);
    size_t filled = fill_products(t, d, d->first_product);
    for (size_t i = d->first_product; i < filled; i++)
        complete_product(t, d, i);

    /* With no products, each shape that nothing has listed is one. */
    bool has_no_products = !has_anything(d);
    for (entity e = 1; e < entity_count(f) && has_no_products; e++)
        if (is_shape_representation(f, e) && !d->listed_in[e]) {
            product_for(t, d, e);
            filled = fill_products(t, d, filled);
        }

    find_roots(d);
    list_strays(t, d);
    if (d->lacks_units)
        note_at_line(t, d->assembly, FOUND_NO_UNITS, d->source, 0,
                     "it states no units, so they are taken as millimetres and radians");
}
