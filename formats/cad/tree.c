/* The tree is counted first, which takes one visit to each product however large it would be. */
#include "formats/cad/tree.h"
#include "base/hash.h"

enum { MAX_STYLE_STEPS = 200000000 }; /* in finding which styles hold on which paths */

typedef struct {
    double nodes; /* under it, itself included; 0 before it is visited, and negative meanwhile */
    int levels;
    bool has_bodies;
    size_t latest_part; /* 1 + its index, or 0 */
} product_facts;

typedef struct {
    const cad_assembly *assembly;
    product_facts *facts;
    cad_tree tree;
    hash_table first_mention; /* of each instance that a path names */
    LIST(struct mention {
        const cad_path_style *rule;
        int next;
    })
    mentions;
    size_t style_steps;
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

    product_facts sum = {1, 0, p->bodies.count > 0, 0};
    own->nodes = -1;
    for (size_t i = 0; i < p->instances.count; i++) {
        const product_facts *inner = &u->facts[p->instances.at[i].product];
        count_nodes(t, u, p->instances.at[i].product, depth + 1);
        sum.nodes = least(sum.nodes + inner->nodes, 1e30);
        sum.levels = MAX(sum.levels, inner->levels + 1);
        sum.has_bodies = sum.has_bodies || inner->has_bodies;
    }
    *own = sum;
}

/* The styles of a path that single out something under it, from the innermost. */
typedef struct active_style {
    const cad_path_style *rule;
    const struct active_style *outer;
} active_style;

/* Where an instance is, with its scale kept apart. */
typedef struct situation {
    motion world;
    double scale;
    cad_style style;
    bool overrides, is_hidden;
    size_t node; /* 1 + its index */
    const active_style *active;
    const cad_instance *instance;
    const cad_source *source; /* that has the instance */
    const struct situation *outer;
} situation;

static void count_style_steps(task *t, unfolding *u, size_t steps) {
    if ((u->style_steps += steps) > MAX_STYLE_STEPS)
        fail(t, BATTEN_ERROR_LIMIT, "its styles name too many paths through too large an assembly");
}

static uint64_t instance_key(const cad_source *source, cad_handle handle) {
    return (uint64_t)(uintptr_t)source * 0x9e3779b97f4a7c15U + handle;
}

static void index_path_styles(task *t, unfolding *u) {
    const cad_assembly *a = u->assembly;
    size_t count = 0;
    for (size_t i = 0; i < a->path_styles.count; i++)
        count += a->path_styles.at[i].instances.count;

    u->first_mention = hash_make(t, count);
    for (size_t i = a->path_styles.count; i--;) {
        const cad_path_style *rule = &a->path_styles.at[i];
        for (size_t k = 0; k < rule->instances.count; k++) {
            int *first = hash_entry(&u->first_mention, instance_key(rule->source, rule->instances.at[k]));
            PUSH_TMP(t, u->mentions, {rule, *first});
            *first = (int)u->mentions.count - 1;
        }
    }
}

/* Files list a path from either end, so only its members count. */
static bool is_on_path(task *t, unfolding *u, const cad_path_style *rule, const situation *at) {
    for (size_t k = 0; k < rule->instances.count; k++) {
        cad_handle wanted = rule->instances.at[k];
        const situation *own = at;
        for (; own; own = own->outer) {
            count_style_steps(t, u, 1);
            if (own->source == rule->source &&
                (own->instance->handles[0] == wanted || own->instance->handles[1] == wanted))
                break;
        }
        if (!own)
            return false;
    }
    return true;
}

/* Of several colours for a whole instance, that with the longest path is the most particular. */
static void apply_path_styles(task *t, unfolding *u, situation *at) {
    size_t longest = 0;
    for (int k = 0; k < 2 && u->mentions.count; k++)
        for (int i = hash_find(&u->first_mention, instance_key(at->source, at->instance->handles[k])); i >= 0;
             i = u->mentions.at[i].next) {
            const cad_path_style *rule = u->mentions.at[i].rule;
            if (!is_on_path(t, u, rule, at))
                continue;

            if (rule->target) {
                active_style *added = TMP_RAW(t, active_style, 1);
                *added = (active_style){rule, at->active};
                at->active = added;
            } else if (rule->is_hidden) {
                at->is_hidden = true;
            } else if (rule->instances.count >= longest) {
                longest = rule->instances.count;
                at->style = rule->style;
                at->overrides = true;
            }
        }
}

static bool is_about(task *t, unfolding *u, const cad_path_style *rule, const cad_product *p) {
    for (const cad_body *b = p->bodies.at; rule->source == p->source && b < p->bodies.at + p->bodies.count; b++) {
        count_style_steps(t, u, b->entries.count + 1);
        for (size_t i = 0; i < b->entries.count; i++)
            if (is_styled_by(rule, b, &b->entries.at[i]))
                return true;
    }
    return false;
}

static bool is_same_style(const cad_style *a, const cad_style *b) {
    return a->has_color == b->has_color && a->color[0] == b->color[0] && a->color[1] == b->color[1] &&
           a->color[2] == b->color[2] && a->transparency == b->transparency;
}

static bool is_same_part(const cad_part *a, const cad_part *b) {
    bool is_same = is_same_style(&a->style, &b->style) && a->overrides == b->overrides &&
                   fabs(a->scale / b->scale - 1) < 1e-9 && a->path_styles.count == b->path_styles.count;
    for (size_t i = 0; is_same && i < a->path_styles.count; i++) {
        const cad_path_style *x = a->path_styles.at[i], *y = b->path_styles.at[i];
        is_same = x->target == y->target && x->is_hidden == y->is_hidden && is_same_style(&x->style, &y->style);
    }
    return is_same;
}

/* Returns the part's number, from 1. */
static size_t place_part(task *t, unfolding *u, size_t product, const situation *at) {
    enum { MAX_COMPARED = 64 };
    size_t number = u->facts[product].latest_part;
    cad_part wanted = {&u->assembly->products.at[product], at->style, at->overrides, .scale = at->scale,
                       .earlier = number};
    for (const active_style *own = at->active; own; own = own->outer)
        if (is_about(t, u, own->rule, wanted.product))
            PUSH_TMP(t, wanted.path_styles, own->rule);

    for (int tries = 0; number && !is_same_part(&u->tree.parts.at[number - 1], &wanted);)
        number = ++tries < MAX_COMPARED ? u->tree.parts.at[number - 1].earlier : 0;
    if (!number) {
        PUSH_TMP(t, u->tree.parts, wanted);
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

static void add_instance(task *t, unfolding *u, const cad_source *source, const cad_instance *instance,
                         const situation *outer) {
    const cad_product *p = &u->assembly->products.at[instance->product];
    double scale;
    motion local = rigid_part(t, &instance->placement, outer->scale, &scale);
    situation own = {motion_after(&outer->world, &local), outer->scale * scale, outer->style, outer->overrides,
                     .node = u->tree.nodes.count + 1,     outer->active,        instance,     source,
                     outer->instance ? outer : NULL};
    if (instance->style.has_color && !outer->overrides) {
        own.style = instance->style;
        own.overrides = instance->overrides;
    }
    apply_path_styles(t, u, &own);
    if (own.is_hidden)
        return;

    size_t part = p->bodies.count ? place_part(t, u, instance->product, &own) : 0;
    bool has_own_name = instance->name && (!p->name || strcmp(instance->name, p->name) != 0);
    PUSH_TMP(t, u->tree.nodes,
             {sizeof(batten_node), has_own_name ? instance->name : p->name, outer->node, .part = part,
              has_own_name ? p->name : NULL});
    PUSH_TMP(t, u->tree.transforms, local);
    for (size_t i = 0; i < p->instances.count; i++)
        add_instance(t, u, p->source, &p->instances.at[i], &own);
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

    index_path_styles(t, &u);
    for (size_t i = 0; i < a->products.count; i++)
        if (a->products.at[i].is_root && u.facts[i].has_bodies)
            add_instance(t, &u, NULL, &(cad_instance){i, .placement = NO_MOTION}, &(situation){NO_MOTION, .scale = 1});
    for (size_t i = 0; i < u.tree.nodes.count; i++)
        u.tree.nodes.at[i].transform = (const double *)&u.tree.transforms.at[i];
    return u.tree;
}
