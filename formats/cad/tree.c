/* The tree is counted first, which takes one visit to each product however large it would be. */
#include "formats/cad/tree.h"

typedef struct {
    double nodes; /* under it, itself included; 0 before it is visited, and negative meanwhile */
    int levels;
    bool has_faces;
    size_t latest_part; /* 1 + its index, or 0 */
} product_facts;

typedef struct {
    const cad_assembly *assembly;
    product_facts *facts;
    cad_tree tree;
} unfolding;

static void count_nodes(task *t, unfolding *u, size_t index, int depth) {
    const cad_product *p = &u->assembly->products.at[index];
    product_facts *own = &u->facts[index];
    if (own->nodes < 0)
        reject(t, "the assembly \"%.100s\" holds itself", p->name ? p->name : "");
    if (depth + own->levels >= MAX_ASSEMBLY_DEPTH)
        fail(t, BATTEN_ERROR_LIMIT, "the assembly is past the limit of %d levels", MAX_ASSEMBLY_DEPTH);
    if (own->nodes > 0)
        return;

    product_facts sum = {1, 0, p->faces.count > 0, 0};
    own->nodes = -1;
    for (size_t i = 0; i < p->instances.count; i++) {
        const product_facts *inner = &u->facts[p->instances.at[i].product];
        count_nodes(t, u, p->instances.at[i].product, depth + 1);
        sum.nodes = least(sum.nodes + inner->nodes, 1e30);
        sum.levels = MAX(sum.levels, inner->levels + 1);
        sum.has_faces = sum.has_faces || inner->has_faces;
    }
    *own = sum;
}

/* Where an instance is, with its scale kept apart. */
typedef struct {
    motion world;
    double scale;
    cad_style style;
    bool overrides;
    size_t node; /* 1 + its index */
} situation;

static bool is_same_style(const cad_style *a, const cad_style *b) {
    return a->has_color == b->has_color && a->color[0] == b->color[0] && a->color[1] == b->color[1] &&
           a->color[2] == b->color[2] && a->transparency == b->transparency;
}

/* Returns the part's number, from 1. */
static size_t place_part(task *t, unfolding *u, size_t product, const situation *at) {
    enum { MOST_COMPARED = 64 };
    size_t number = u->facts[product].latest_part;
    for (int tries = 0; number; number = ++tries < MOST_COMPARED ? u->tree.parts.at[number - 1].earlier : 0) {
        const cad_part *p = &u->tree.parts.at[number - 1];
        if (is_same_style(&p->style, &at->style) && p->overrides == at->overrides &&
            fabs(p->scale / at->scale - 1) < 1e-9)
            break;
    }
    if (!number) {
        PUSH_TMP(t, u->tree.parts,
                 {&u->assembly->products.at[product], at->style, at->overrides, at->scale,
                  .earlier = u->facts[product].latest_part});
        number = u->facts[product].latest_part = u->tree.parts.count;
    }
    PUSH_TMP(t, u->tree.parts.at[number - 1].placements, at->world);
    return number;
}

/* The rigid part of a placement. Files give their axes to as few as six digits, so they are made square again. */
static motion rigid_part(task *t, const motion *m, double outer_scale, double *scale) {
    vec shift = shift_of(m) * outer_scale, x = m->row[0], y = m->row[1];
    *scale = fabs(scale_of(m) - 1) < 1e-4 ? 1 : scale_of(m);
    x[3] = 0;
    motion made = {{unit(x), unit(cross(cross(x, y), x))}};
    made.row[2] = cross(made.row[0], made.row[1]) * (mirrors(m) ? -1.0 : 1.0);
    for (int k = 0; k < 3; k++) {
        if (!(norm(made.row[k] * *scale - m->row[k]) < 1e-3 * *scale))
            reject(t, "an instance is stretched or flattened by its placement");
        made.row[k][3] = shift[k];
    }
    return made;
}

static void add_instance(task *t, unfolding *u, const cad_instance *instance, const situation *outer) {
    const cad_product *p = &u->assembly->products.at[instance->product];
    double scale;
    motion local = rigid_part(t, &instance->placement, outer->scale, &scale);
    situation own = {motion_after(&outer->world, &local), outer->scale * scale, outer->style, outer->overrides,
                     u->tree.nodes.count + 1};
    if (instance->style.has_color && !outer->overrides) {
        own.style = instance->style;
        own.overrides = instance->overrides;
    }

    size_t part = p->faces.count ? place_part(t, u, instance->product, &own) : 0;
    PUSH_TMP(t, u->tree.nodes,
             {sizeof(batten_node), instance->name ? instance->name : p->name, outer->node, .part = part});
    PUSH_TMP(t, u->tree.transforms, local);
    for (size_t i = 0; i < p->instances.count; i++)
        add_instance(t, u, &p->instances.at[i], &own);
}

cad_tree unfold_assembly(task *t, const cad_assembly *a) {
    unfolding u = {a, .facts = TMP(t, product_facts, a->products.count)};
    double nodes = 0;
    for (size_t i = 0; i < a->products.count; i++) {
        count_nodes(t, &u, i, 0);
        nodes += a->products.at[i].is_root ? u.facts[i].nodes : 0;
    }
    if (nodes > MAX_NODES)
        fail(t, BATTEN_ERROR_LIMIT, "the assembly has %.3g instances, and the limit is %d", nodes, MAX_NODES);

    for (size_t i = 0; i < a->products.count; i++)
        if (a->products.at[i].is_root && u.facts[i].has_faces)
            add_instance(t, &u, &(cad_instance){i, .placement = NO_MOTION}, &(situation){NO_MOTION, .scale = 1});
    for (size_t i = 0; i < u.tree.nodes.count; i++)
        u.tree.nodes.at[i].transform = (const double *)&u.tree.transforms.at[i];
    return u.tree;
}
