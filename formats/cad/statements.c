#include "formats/cad/statements.h"
#include "engine/brep/measures.h"
#include "engine/brep/topology.h"

/* CAD systems state these to about half a per cent. Far beyond that, a face is wrong or missing. */
#define AGREES 0.01
#define DISAGREES 0.1

typedef struct {
    const declared_cad_body *first, *end; /* of one part */
    const part_bodies *built;
    bool has_solids;
    totals *estimates; /* of each built body, once one is needed; a file states both its area and its volume */
} checking;

/* A statement for a product is about its solids, if it has any. */
static bool is_about(const checking *c, const cad_statement *s, const cad_body *b) {
    if (s->body)
        return s->body == b->handle;
    return b->type == (c->has_solids ? BATTEN_BODY_SOLID : BATTEN_BODY_SHEET) && !b->is_tessellated;
}

static bool is_all_there(const checking *c, const cad_statement *s) {
    const cad_product *p = c->first->from->product;
    size_t wanted = 0, there = 0;
    for (size_t i = 0; i < p->bodies.count; i++)
        wanted += is_about(c, s, &p->bodies.at[i]);
    for (const declared_cad_body *own = c->first; own < c->end; own++)
        there += is_about(c, s, own->body);
    return wanted && there == wanted && (s->body || !p->instances.count);
}

/* NaN if some of it has no volume, or has been sewn to other bodies. */
static double measure(task *t, const checking *c, const cad_statement *s, bool is_rough) {
    double sum = 0;
    bool is_found = false;
    for (size_t i = 0; i < c->built->count; i++) {
        const body *bd = c->built->at[i];
        if (bd->declared < c->first->number || bd->declared > c->end[-1].number)
            continue;
        const declared_cad_body *own = c->first;
        while (own->number < bd->declared)
            own++;
        if (own->number != bd->declared || !is_about(c, s, own->body))
            continue;
        if (s->is_volume && !bd->is_closed)
            return NAN;

        if (is_rough && c->estimates[i].skin.mass == 0)
            c->estimates[i] = estimate_body(t, bd);
        totals all = is_rough ? c->estimates[i] : measure_body(t, bd);
        sum += s->is_volume ? all.closed.mass : all.skin.mass;
        is_found = true;
    }
    return is_found ? sum : NAN;
}

static void check_statement(task *t, cad_assembly *a, const checking *c, const cad_statement *s) {
    const cad_part *p = c->first->from;
    double stated = s->value * pow(p->scale, s->is_volume ? 3 : 2);
    if (!(stated > 0) || !is_all_there(c, s) || !(fabs(measure(t, c, s, true) / stated - 1) > AGREES))
        return;

    /* Creo hangs the figures of a whole product on its last body. */
    cad_statement of_product = *s;
    of_product.body = 0;
    if (s->body && fabs(measure(t, c, &of_product, false) / stated - 1) <= AGREES)
        return;

    double found = measure(t, c, s, false), share = fabs(found / stated - 1);
    const declared_cad_body *named = c->first;
    while (s->body && named->body->handle != s->body)
        named++;
    if (share > AGREES)
        note_finding(t, a, share > DISAGREES ? FOUND_WRONG_MEASURE : FOUND_ODD_MEASURE,
                     (cad_site){p->product->source, s->handle, p->product->name, s->body ? named->body->name : NULL},
                     "the file states %s of %.6g, and its faces have %.6g", s->is_volume ? "a volume" : "an area",
                     stated, found);
}

void check_statements(task *t, cad_assembly *a, const declared_cad_body *bodies, size_t count) {
    if (!count)
        return;
    part_list parts = sort_into_parts(t, a->model, false);
    const part_bodies *built = bodies_of_parts(t, &t->scratch, parts, 0), **of_part;
    of_part = TMP(t, const part_bodies *, a->model->items[BATTEN_PARTS].count + 1);
    for (size_t i = 0; i < parts.count; i++)
        of_part[parts.at[i].number] = &built[i];

    for (checking c = {bodies, .end = bodies}; c.first < bodies + count; c.first = c.end) {
        while (c.end < bodies + count && c.end->from == c.first->from)
            c.end++;
        c.built = of_part[c.first->part];
        const cad_product *p = c.first->from->product;
        c.has_solids = has_solid(p);
        c.estimates = TMP(t, totals, c.built->count);
        for (size_t i = 0; i < p->statements.count; i++)
            check_statement(t, a, &c, &p->statements.at[i]);
    }
}
