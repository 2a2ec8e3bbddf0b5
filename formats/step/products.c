/* A product stands for a product's definition, or for a representation that belongs to none. It gets its number when it
 * is first referred to, and is filled when its turn comes, so nothing here is recursive. */
#include "formats/step/products.h"
#include "formats/step/geometry.h"
#include "formats/step/shapes.h"
#include "formats/step/structure.h"
#include "formats/step/units.h"

typedef LIST(entity) entity_list;

typedef struct {
    const step_file *file;
    cad_assembly *assembly;
    step_structure structure;
    step_styles styles;
    step_shapes shapes;
    hash_table product_numbers;
    entity_list sources; /* of each product */
    uint32_t *listed_in; /* for each representation and item: 1 + the last product that listed it */
    bool lacks_units;

    /* Of the product that is being filled. */
    size_t product;
    entity_list representations, mapped_items, holders;
    entity current; /* the representation or the occurrence that is being read */
} listing;

static size_t product_for(task *t, listing *l, entity source) {
    const step_link *owner = first_link(&l->structure, IS_SHAPE_OF, source);
    if (owner && is_product_definition(l->file, owner->to))
        source = owner->to;

    int *number = hash_entry(&l->product_numbers, source);
    if (*number < 0) {
        *number = (int)l->sources.count;
        PUSH_TMP(t, l->sources, source);
        PUSH_TMP(t, l->assembly->products, {0});
    }
    return (size_t)*number;
}

static cad_product *current_product(const listing *l) {
    return &l->assembly->products.at[l->product];
}

/* At its name. */
static cursor open_representation(task *t, const step_file *f, entity e) {
    cursor c;
    return find_part(t, f, e, STEP_REPRESENTATION, &c) ? c : open_entity(t, f, e);
}

static cad_setting units_of(task *t, listing *l, entity representation, bool *stated) {
    cursor c = open_representation(t, l->file, representation);
    skip_values(&c, 2);
    cad_setting setting;
    *stated = read_units(t, l->file, take_if_there(&c), &setting);
    return setting;
}

static motion placement_in(task *t, listing *l, entity frame, entity representation) {
    cad_setting setting = units_of(t, l, representation, &(bool){false});
    return read_placement(&(step_reading){t, l->file, .setting = &setting}, frame);
}

static bool holds_item(task *t, const listing *l, entity representation, entity wanted) {
    cursor c = open_representation(t, l->file, representation);
    skip_values(&c, 1);
    for (enter_list(&c); more_in_list(&c);)
        if (take_if_there(&c) == wanted)
            return true;
    return false;
}

static void name_product(task *t, void *argument) {
    listing *l = argument;
    entity e = l->sources.at[l->product];
    if (!is_product_definition(l->file, e)) {
        cursor c = open_representation(t, l->file, e);
        current_product(l)->name = take_text(&c);
        return;
    }

    for (int level = 0; level < 2; level++) {
        cursor c = open_item(t, l->file, e);
        skip_values(&c, 1);
        e = take_entity(&c);
    }
    cursor c = open_entity(t, l->file, e);
    const char *identifier = take_text(&c), *name = take_text(&c);
    current_product(l)->name = name ? name : identifier;
}

static bool claim(listing *l, entity e) {
    bool is_new = l->listed_in[e] != l->product + 1;
    l->listed_in[e] = (uint32_t)l->product + 1;
    return is_new;
}

/* Its own, and those in the same frame that belong to no other product. */
static void gather_representations(task *t, listing *l) {
    const step_structure *s = &l->structure;
    entity source = l->sources.at[l->product];
    l->representations.count = 0;
    if (!is_product_definition(l->file, source) && claim(l, source))
        PUSH_TMP(t, l->representations, source);
    for (const step_link *own = first_link(s, HAS_SHAPE, source); own; own = next_link(s, own))
        if (claim(l, own->to))
            PUSH_TMP(t, l->representations, own->to);

    for (size_t i = 0; i < l->representations.count; i++)
        for (const step_link *own = first_link(s, SAME_SHAPE, l->representations.at[i]); own; own = next_link(s, own))
            if (!first_link(s, IS_SHAPE_OF, own->to) && !l->listed_in[own->to] && claim(l, own->to))
                PUSH_TMP(t, l->representations, own->to);
}

typedef struct {
    listing *listing;
    bool tessellated;
} item_pass;

static void list_items(task *t, void *argument) {
    const item_pass *pass = argument;
    listing *l = pass->listing;
    item_style style = style_of(&l->styles, l->current);
    bool has_units;
    cad_setting *setting = TMP(t, cad_setting, 1);
    *setting = units_of(t, l, l->current, &has_units);

    cursor c = open_representation(t, l->file, l->current);
    size_t faces_before = l->assembly->face_count;
    skip_values(&c, 1);
    for (enter_list(&c); more_in_list(&c);) {
        entity e = take_optional(&c);
        l->shapes.reached[e] |= style.is_hidden || is_tessellated(l->file, e);
        if (!e || style.is_hidden || is_tessellated(l->file, e) != pass->tessellated || !claim(l, e))
            continue;
        if (type_of(l->file, e) == STEP_MAPPED_ITEM) {
            PUSH_TMP(t, l->mapped_items, e);
            PUSH_TMP(t, l->holders, l->current);
        } else {
            list_item(t, &l->shapes, e, (face_entry){.style = style.style, .setting = setting});
        }
    }
    l->lacks_units |= !has_units && l->assembly->face_count > faces_before;
}

/* Given both, the exact form is read, and the triangles are not. */
static void list_representations(task *t, listing *l) {
    l->shapes.product = l->product;
    for (int tessellated = 0; tessellated < 2 && !current_product(l)->faces.count; tessellated++)
        for (size_t i = 0; i < l->representations.count; i++) {
            l->current = l->representations.at[i];
            if (!task_try(t, list_items, &(item_pass){l, tessellated})) {
                note_loss(t, l->assembly, "the rest of it is left out");
                l->representations.at[i--] = l->representations.at[--l->representations.count];
            }
        }
}

static void add_instance(task *t, listing *l, cad_instance instance, item_style style) {
    instance.style = style.style;
    instance.overrides = style.style.has_color;
    if (!style.is_hidden)
        PUSH_TMP(t, current_product(l)->instances, instance);
}

/* Systems swap the two representations, and by themselves the two frames. The products tell which is which. */
static motion placement_by(task *t, listing *l, entity relationship) {
    cursor c = open_relationship(t, l->file, relationship);
    entity shapes[2], frames[2];
    for (int k = 0; k < 2; k++)
        shapes[k] = take_entity(&c);
    if (!find_part(t, l->file, relationship, STEP_REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION, &c))
        return NO_MOTION;
    skip_values(&c, type_of(l->file, relationship) == STEP_COMPLEX ? 0 : 4);
    entity transformation = take_entity(&c);

    int parent = l->listed_in[shapes[0]] != l->product + 1 || l->listed_in[shapes[1]] == l->product + 1;
    if (type_of(l->file, transformation) != STEP_ITEM_DEFINED_TRANSFORMATION) {
        motion stated = placement_in(t, l, transformation, shapes[1]);
        return parent ? stated : motion_undone(&stated);
    }
    c = open_item(t, l->file, transformation);
    skip_values(&c, 1);
    for (int k = 0; k < 2; k++)
        frames[k] = take_entity(&c);

    /* Only the parent's list can be long, and what it holds is known. */
    bool fits = holds_item(t, l, shapes[!parent], frames[!parent]) && l->listed_in[frames[parent]] == l->product + 1;
    bool fits_swapped =
        !fits && holds_item(t, l, shapes[!parent], frames[parent]) && l->listed_in[frames[!parent]] == l->product + 1;
    motion in_parent = placement_in(t, l, frames[parent != fits_swapped], shapes[parent]);
    motion in_child = placement_in(t, l, frames[parent == fits_swapped], shapes[!parent]),
           back = motion_undone(&in_child);
    return motion_after(&in_parent, &back);
}

static void add_mapped_item(task *t, void *argument) {
    listing *l = argument;
    entity e = l->mapped_items.at[l->current];
    cursor c = open_item(t, l->file, e), map = open_entity(t, l->file, take_entity(&c));
    entity origin = take_entity(&map), representation = take_entity(&map);
    motion target = placement_in(t, l, take_entity(&c), l->holders.at[l->current]);
    motion from = placement_in(t, l, origin, representation), back = motion_undone(&from);
    add_instance(t, l, (cad_instance){product_for(t, l, representation), .placement = motion_after(&target, &back)},
                 style_of(&l->styles, e));
}

static void add_occurrence(task *t, void *argument) {
    listing *l = argument;
    cursor c = open_item(t, l->file, l->current);
    const char *name = take_text(&c);
    skip_values(&c, 2);
    cad_instance made = {product_for(t, l, take_entity(&c)), NO_MOTION, .name = name};

    /* Some systems name each occurrence after its kind. */
    if (name && (!strncmp(name, "Next assembly", 13) || !strncmp(name, "NAUO", 4) || !strncmp(name, "=>[", 3)))
        made.name = NULL;

    const step_link *placed = first_link(&l->structure, IS_PLACED_BY, l->current);
    const step_link *shape = first_link(&l->structure, HAS_SHAPE, l->current);
    item_style style = style_of(&l->styles, shape ? shape->to : 0);
    if (placed) {
        made.placement = placement_by(t, l, placed->to);
        style = style.style.has_color || style.is_hidden ? style : style_of(&l->styles, placed->to);
    }
    add_instance(t, l, made, style);
}

/* An instance that is described both as an occurrence and as a mapped item counts once. */
static void list_instances(task *t, listing *l) {
    const step_structure *s = &l->structure;
    const step_link *first = first_link(s, HAS_CHILD, l->sources.at[l->product]);
    bool places_children = false;
    for (const step_link *own = first; own; own = next_link(s, own))
        places_children = places_children || first_link(s, IS_PLACED_BY, own->to);

    for (l->current = 0; l->current < l->mapped_items.count; l->current++) {
        size_t before = current_product(l)->instances.count;
        if (!task_try(t, add_mapped_item, l))
            note_loss(t, l->assembly, "the instance is left out");
        if (current_product(l)->instances.count == before || !places_children)
            continue;
        if (first_link(s, IS_CHILD, l->sources.at[current_product(l)->instances.at[before].product]))
            current_product(l)->instances.count--;
    }

    bool maps_children = !places_children && current_product(l)->instances.count;
    for (const step_link *own = first; own && !maps_children; own = next_link(s, own)) {
        l->current = own->to;
        if (!task_try(t, add_occurrence, l))
            note_loss(t, l->assembly, "the instance is left out");
    }
}

static void name_other_file(task *t, void *argument) {
    const listing *l = argument;
    cursor c = open_entity(t, l->file, first_link(&l->structure, HAS_FILE, l->sources.at[l->product])->to);
    const char *file_name = take_text(&c), *name = current_product(l)->name;
    reject_entity(&c, "the part \"%.100s\" is in another file, \"%.150s\"", name ? name : "",
                  file_name ? file_name : "");
}

static void fill_products(task *t, listing *l) {
    for (; l->product < l->sources.count; l->product++) {
        if (!task_try(t, name_product, l) && t->error.status != BATTEN_ERROR_INPUT)
            fail_again(t);
        l->mapped_items.count = l->holders.count = 0;
        gather_representations(t, l);
        list_representations(t, l);
        list_instances(t, l);

        bool is_empty = !current_product(l)->faces.count && !current_product(l)->instances.count;
        if (is_empty && first_link(&l->structure, HAS_FILE, l->sources.at[l->product]) &&
            !task_try(t, name_other_file, l))
            note_loss(t, l->assembly, "it is left out");
    }
}

static bool is_shape_representation(const step_file *f, entity e) {
    return type_of(f, e) >= STEP_SHAPE_REPRESENTATION && type_of(f, e) <= STEP_TESSELLATED_SHAPE_REPRESENTATION;
}

/* Solids that nothing leads to are all that is left of some damaged files. Beside others they are only named. */
static void list_stray_solids(task *t, listing *l) {
    static const cad_setting millimetres = {{{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}}, 1};
    bool is_all = !l->assembly->face_count;
    size_t strays = 0;
    for (entity e = 1; e < entity_count(l->file); e++) {
        step_type type = type_of(l->file, e);
        if (type < STEP_MANIFOLD_SOLID_BREP || type > STEP_BREP_WITH_VOIDS || l->shapes.reached[e])
            continue;
        if (is_all && !strays) {
            l->shapes.product = l->assembly->products.count;
            PUSH_TMP(t, l->assembly->products, {.is_root = true});
            l->lacks_units = true;
        }
        if (is_all)
            list_item(t, &l->shapes, e, (face_entry){.setting = &millimetres});
        strays++;
    }
    if (strays && !is_all)
        report(t, BATTEN_WARNING, "%zu of its solids belong to no product, and are left out", strays);
}

void list_products(task *t, const step_file *f, cad_assembly *a) {
    listing l = {f, a, read_structure(t, f, a), read_styles(t, f), .listed_in = TMP(t, uint32_t, entity_count(f))};
    l.shapes = (step_shapes){f, &l.styles, a, .reached = TMP(t, uint8_t, entity_count(f))};
    size_t most_products = l.structure.links.count;
    for (entity e = 1; e < entity_count(f); e++)
        most_products +=
            type_of(f, e) >= STEP_REPRESENTATION && type_of(f, e) <= STEP_PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS;
    l.product_numbers = hash_make(t, most_products);

    for (entity e = 1; e < entity_count(f); e++)
        if (is_product_definition(f, e))
            product_for(t, &l, e);
    fill_products(t, &l);
    bool has_no_products = !a->face_count;
    for (entity e = 1; e < entity_count(f) && has_no_products; e++)
        if (is_shape_representation(f, e) && !l.listed_in[e]) {
            product_for(t, &l, e);
            fill_products(t, &l);
        }

    /* The roots are nobody's children. */
    for (size_t i = 0; i < a->products.count; i++)
        a->products.at[i].is_root = !first_link(&l.structure, IS_CHILD, l.sources.at[i]);
    for (const cad_product *p = a->products.at; p < a->products.at + a->products.count; p++)
        for (size_t i = 0; i < p->instances.count; i++)
            a->products.at[p->instances.at[i].product].is_root = false;

    list_stray_solids(t, &l);
    if (l.lacks_units)
        report(t, BATTEN_WARNING, "it states no units, so they are taken as millimetres and radians");
}
