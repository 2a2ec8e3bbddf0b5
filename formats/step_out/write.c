/* Writing a model as STEP: the header, the units, and a product for each part and each assembly. One that is
 * repeated is written once. */
#include "engine/brep/topology.h"
#include "formats/meshes/scene.h"
#include "formats/step_out/solids.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

typedef struct {
    int definition, representation, origin;
} product;

typedef struct {
    const batten_model *model;
    const char *path, *name;
    step_writer writer;
    int product_context, definition_context, units[3];
    scene tree;

    /* No placement in STEP can mirror, so a part that is shown mirrored has a second product, and the tree's
     * transforms are made proper. A node's `body` is 1 if it shows that one. */
    product (*parts)[2];
    bool (*is_shown)[2];
} exporting;

static const motion mirror_x = {{{-1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};

static int add_length_unit(step_writer *w, const unit_of_length *own) {
    static const char *const prefixes[][2] = {
        {"um", ".MICRO."}, {"mm", ".MILLI."}, {"cm", ".CENTI."}, {"m", "$"}, {"km", ".KILO."}};
    const char *metric = "(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(~,.METRE.))";
    for (size_t i = 0; i < COUNT(prefixes); i++)
        if (!strcmp(own->name, prefixes[i][0]))
            return add_entity(w, metric, prefixes[i][1]);

    bool is_inch = !strcmp(own->name, "in");
    int measure = add_entity(w, "LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(%),#)", is_inch ? 25.4 : 304.8,
                             add_entity(w, metric, ".MILLI."));
    int exponents = add_entity(w, "DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)");
    return add_entity(w, "(CONVERSION_BASED_UNIT(&,#) LENGTH_UNIT() NAMED_UNIT(#))", is_inch ? "INCH" : "FOOT", measure,
                      exponents);
}

static void put_header(exporting *e) {
    step_writer *w = &e->writer;
    char now[32], program[64];
    struct tm fields = time_in_greenwich();
    strftime(now, sizeof now, "%Y-%m-%dT%H:%M:%S+00:00", &fields);
    snprintf(program, sizeof program, "batten %s", batten_version());
    put_step(w, "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME(&,&,(''),(''),&,&,'');\n", e->name,
             now, program, program);
    put_step(w, "FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;\n");

    int application = add_entity(w, "APPLICATION_CONTEXT('automotive design')");
    add_entity(w, "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,#)", application);
    e->product_context = add_entity(w, "PRODUCT_CONTEXT('',#,'mechanical')", application);
    e->definition_context = add_entity(w, "PRODUCT_DEFINITION_CONTEXT('part definition',#,'design')", application);
    e->units[0] = add_length_unit(w, &units_of_length[e->model->units]);
    e->units[1] = add_entity(w, "(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))");
    e->units[2] = add_entity(w, "(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT())");
}

static int add_context(exporting *e, double uncertainty) {
    int measure =
        add_entity(&e->writer, "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(%),#,'distance_accuracy_value','')",
                   uncertainty, e->units[0]);
    return add_entity(&e->writer,
                      "(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#)) "
                      "GLOBAL_UNIT_ASSIGNED_CONTEXT((#,#,#)) REPRESENTATION_CONTEXT('','3D'))",
                      measure, e->units[0], e->units[1], e->units[2]);
}

static int add_placement(step_writer *w, const motion *m) {
    vec origin = shift_of(m), z = turned(m, (vec){0, 0, 1, 0}), x = turned(m, (vec){1, 0, 0, 0});
    return add_frame(w, &origin, &z, &x);
}

/* Its representation lists its origin, and then the items. */
static product add_product(exporting *e, const char *name, const char *kind, const int_list *items, int context) {
    step_writer *w = &e->writer;
    product made = {.origin = add_placement(w, &NO_MOTION)};
    int_list all = {0};
    PUSH_TMP(w->task, all, made.origin);
    for (size_t i = 0; i < items->count; i++)
        PUSH_TMP(w->task, all, items->at[i]);
    made.representation = add_entity(w, "~(&,@,#)", kind, name, &all, context);

    int own = add_entity(w, "PRODUCT(&,&,'',(#))", name, name, e->product_context);
    add_entity(w, "PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#))", own);
    int formation = add_entity(w, "PRODUCT_DEFINITION_FORMATION('','',#)", own);
    made.definition = add_entity(w, "PRODUCT_DEFINITION('design','',#,#)", formation, e->definition_context);
    int form = add_entity(w, "PRODUCT_DEFINITION_SHAPE('','',#)", made.definition);
    add_entity(w, "SHAPE_DEFINITION_REPRESENTATION(#,#)", form, made.representation);
    return made;
}

static product add_part(exporting *e, const part *p, const part_bodies *bodies, const motion *m) {
    static const char *const representations[ITEM_KINDS] = {
        "ADVANCED_BREP_SHAPE_REPRESENTATION", "FACETED_BREP_SHAPE_REPRESENTATION",
        "MANIFOLD_SURFACE_SHAPE_REPRESENTATION", "GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION"};
    step_writer *w = &e->writer;
    step_items items = {.palette.writer = w};
    double size = 0;
    for (size_t i = 0; i < bodies->count; i++) {
        add_body(&items, bodies->at[i], m);
        size = most(size, bodies->at[i]->extent.size);
    }
    for (size_t i = 0; i < p->wire_count; i++)
        add_wire(&items, &e->model->bodies.at[p->wires[i]], m);

    /* The first kind of item goes into the product's own representation, and the others are tied to that. */
    const char *name = name_of_part(p) || p->number ? name_of_part(p) : e->name;
    int context = add_context(e, most(items.gap, NURBS_FIT * (size > 0 ? size : 1)));
    product made = {0};
    for (item_kind kind = 0; kind < ITEM_KINDS; kind++) {
        const int_list *own = &items.of_kind[kind];
        if (own->count && made.definition)
            add_entity(w, "SHAPE_REPRESENTATION_RELATIONSHIP('','',#,#)", made.representation,
                       add_entity(w, "~('',@,#)", representations[kind], own, context));
        else if (own->count)
            made = add_product(e, name, representations[kind], own, context);
    }

    if (items.palette.styled_items.count)
        add_entity(w, "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',@,#)", &items.palette.styled_items,
                   context);
    return made;
}

static void add_parts(task *t, exporting *e, part_list parts) {
    const part_bodies *bodies = bodies_of_parts(t, &t->scratch, parts, 0);
    for (size_t i = 0; i < parts.count; i++) {
        for (int mirrored = 0; mirrored < 2; mirrored++) {
            size_t mark = scratch_mark(t);
            if (e->is_shown[i][mirrored])
                e->parts[i][mirrored] = add_part(e, &parts.at[i], &bodies[i], mirrored ? &mirror_x : &NO_MOTION);
            scratch_release(t, mark);
        }
        progress(t, "writing", (double)(i + 1) / (double)parts.count);
    }
}

static void find_mirrored(task *t, exporting *e, size_t part_count) {
    e->parts = allocate(t, &t->scratch, part_count, sizeof *e->parts, true);
    e->is_shown = allocate(t, &t->scratch, part_count, sizeof *e->is_shown, true);
    for (scene_node *node = e->tree.at + 1; node < e->tree.at + e->tree.count; node++) {
        if (e->tree.at[node->parent].body)
            node->transform = motion_after(&mirror_x, &node->transform);
        node->body = mirrors(&node->transform);
        if (node->body)
            node->transform = motion_after(&node->transform, &mirror_x);
        if (node->part)
            e->is_shown[node->part - 1][node->body] = true;
    }
}

typedef struct {
    product product;
    const char *name;
    int placement;
} occurrence;

static void add_occurrence(step_writer *w, const product *parent, const occurrence *o) {
    int usage = add_entity(w, "NEXT_ASSEMBLY_USAGE_OCCURRENCE('^',&,'',#,#,$)", w->last, o->name, parent->definition,
                           o->product.definition);
    int form = add_entity(w, "PRODUCT_DEFINITION_SHAPE('','',#)", usage);
    int move = add_entity(w, "ITEM_DEFINED_TRANSFORMATION('','',#,#)", o->product.origin, o->placement);
    int relation =
        add_entity(w,
                   "(REPRESENTATION_RELATIONSHIP('','',#,#) REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#) "
                   "SHAPE_REPRESENTATION_RELATIONSHIP())",
                   o->product.representation, parent->representation, move);
    add_entity(w, "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#,#)", relation, form);
}

/* Of a node whose children have theirs. It has no definition if nothing is shown there. */
static product product_of_node(exporting *e, size_t number, const product *made, double size) {
    step_writer *w = &e->writer;
    const scene_node *node = &e->tree.at[number];
    product own = node->part ? e->parts[node->part - 1][node->body] : (product){0};
    if (!node->first_child)
        return own;

    LIST(occurrence) children = {0};
    if (own.definition)
        PUSH_TMP(w->task, children, {own, node->name, add_placement(w, &NO_MOTION)});
    for (size_t k = node->first_child; k; k = e->tree.at[k].next_sibling)
        if (made[k].definition)
            PUSH_TMP(w->task, children, {made[k], e->tree.at[k].name, add_placement(w, &e->tree.at[k].transform)});
    if (!children.count)
        return own;

    int_list placements = {0};
    for (size_t i = 0; i < children.count; i++)
        PUSH_TMP(w->task, placements, children.at[i].placement);

    /* A transforming relationship has to join two different contexts. */
    int context = add_context(e, NURBS_FIT * size);
    product assembly = add_product(e, number ? node->product : e->name, "SHAPE_REPRESENTATION", &placements, context);
    for (size_t i = 0; i < children.count; i++)
        add_occurrence(w, &assembly, &children.at[i]);
    return assembly;
}

static bool stays_put(const motion *m) {
    double moves = norm(shift_of(m));
    for (int k = 0; k < 3; k++)
        moves += norm(m->row[k] - NO_MOTION.row[k]);
    return moves == 0;
}

/* A product that nothing uses stands where it was made, so one root that is not moved needs no assembly above it. */
static void add_assemblies(task *t, exporting *e, double size) {
    const scene_node *root = &e->tree.at[e->tree.at->first_child];
    size_t top = !root->next_sibling && stays_put(&root->transform);
    if (top && !root->first_child)
        return;

    const size_t *repeats = find_repeats(t, &e->tree);
    product *made = TMP(t, product, e->tree.count), *of_first = TMP(t, product, e->tree.count);
    for (size_t number = e->tree.count; number-- > top;) {
        size_t mark = scratch_mark(t);
        product *shared = &of_first[repeats[number]];
        made[number] = *shared = shared->definition ? *shared : product_of_node(e, number, made, size);
        scratch_release(t, mark);
    }
}

static const char *stem_of(task *t, const char *path) {
    const char *name = name_in_path(path);
    size_t extension = strlen(extension_of(path)), length = strlen(name) - extension - (extension > 0);
    return strcmp(path, "-") != 0 ? memcpy(TMP(t, char, length + 1), name, length) : "model";
}

static void export_step(task *t, void *argument) {
    exporting *e = argument;
    if (!e->path)
        reject(t, "there is no file to write");
    part_list parts = sort_into_parts(t, e->model, true);
    if (!parts.count)
        reject(t, "the model has no surface or solid to write as STEP");
    if (e->model->items[BATTEN_CURVES].count)
        report(t, BATTEN_NOTE, "STEP gets the surfaces and solids, and not the model's curves");

    e->name = stem_of(t, e->path);
    e->tree = scene_of_parts(t, e->model, parts, &(vec){0});
    find_mirrored(t, e, parts.count);
    e->writer = (step_writer){t, output_open(t, e->path), 0};
    put_header(e);

    pool *outer = keep_briefly(t);
    add_parts(t, e, parts);
    t->keep = outer;
    box all = model_rough_box(t, e->model);
    add_assemblies(t, e, box_diagonal(&all));

    put_step(&e->writer, "ENDSEC;\nEND-ISO-10303-21;\n");
    output_commit(t, e->writer.output);
}

bool batten_model_write_step(const batten_model *model, const char *path, batten_error *error) {
    return model_run(model, export_step, &(exporting){.model = model, .path = path}, error);
}
