/* Round a corner, each run of faces that meet smoothly is a wedge, and has one vertex. */
#include "engine/plan/finish/assemble.h"
#include "engine/brep/side.h"

#define SMOOTH_COSINE 0.99985F /* of one degree */

typedef struct {
    const filled_body *part;
    listed_mesh mesh;
    bool *smooth; /* for each edge */
    int *wedges;  /* sets of sides, each standing for its start */
    /* Each corner or wedge has a slot, by its side's number. After those, each station of each edge has one. */
    size_t *first_slot;                /* for each edge */
    uint32_t *position_in, *vertex_in; /* for each slot: 1 + the loose vertex, or 0 */
} assembly;

static vecf outward(const filled_body *p, int face_index, vecf normal) {
    return p->shape->body.faces.at[face_index].flip ? -normal : normal;
}

static bool is_smooth(const filled_body *p, size_t index) {
    const shape *sh = p->shape;
    const sampled_edge *e = &p->edges[index];
    if (e->uses != 2)
        return false;

    /* At a corner a surface may have no normal, so the ends count only on an edge that has few other samples. */
    const side *a = first_use(&sh->body, &sh->body.edges.at[index]), *b = next_use(&sh->body, a);
    for (int skipped = e->segments > 2, k = skipped; k <= e->segments - skipped; k++) {
        vecf one = outward(p, a->face, station_of(e, a, k)->on.normal);
        if (!(dotf(one, outward(p, b->face, station_of(e, b, k)->on.normal)) > SMOOTH_COSINE))
            return false;
    }
    return true;
}

static void find_wedges(task *t, assembly *a) {
    const shape *sh = a->part->shape;
    size_t slots = sh->body.sides.count;
    a->smooth = TMP_RAW(t, bool, sh->body.edges.count);
    a->first_slot = TMP_RAW(t, size_t, sh->body.edges.count);
    for (size_t i = 0; i < sh->body.edges.count; i++) {
        a->smooth[i] = is_smooth(a->part, i);
        a->first_slot[i] = slots;
        slots += (size_t)(a->part->edges[i].segments - 1) * a->part->edges[i].uses;
    }
    a->position_in = TMP(t, uint32_t, 2 * slots);
    a->vertex_in = a->position_in + slots;

    a->wedges = TMP_RAW(t, int, sh->body.sides.count);
    for (int i = 0; i < (int)sh->body.sides.count; i++)
        a->wedges[i] = i;
    for (int i = 0; i < (int)sh->body.sides.count; i++) {
        const side *s = &sh->body.sides.at[i];
        if (s->pole)
            set_join(a->wedges, i, s->next);
        if (a->smooth[s->edge] && s->use) {
            int first = edge_of(&sh->body, s)->side;
            set_join(a->wedges, s->backwards ? s->next : i, first);
            set_join(a->wedges, s->backwards ? i : s->next, sh->body.sides.at[first].next);
        }
    }
}

/* Returns its number among the loose vertices. */
static uint32_t add_vertex(assembly *a, int face_index, const face_vertex *v) {
    uint32_t unshared[2] = {0, 0}, *vertex = &unshared[0], *position = &unshared[1];
    const side *s = v->side < 0 ? NULL : &a->part->shape->body.sides.at[v->side];
    if (s && v->sample < 0) {
        position = &a->position_in[s->corner];
        vertex = &a->vertex_in[set_find(a->wedges, v->side)];
    } else if (s) {
        size_t slot = a->first_slot[s->edge] + (size_t)(v->sample - 1) * a->part->edges[s->edge].uses;
        position = &a->position_in[slot];
        vertex = &a->vertex_in[a->smooth[s->edge] ? slot : slot + s->use];
    }

    if (!*vertex) {
        *vertex = (uint32_t)++a->mesh.loose.count;
        *position = *position ? *position : *vertex;
        batten_vertex own = vertex_of(v->point, outward(a->part, face_index, v->normal));
        a->mesh.loose.at[*vertex - 1] = (loose_vertex){own, {v->at[U], v->at[V]}, (uint32_t)face_index, *position - 1};
    }
    return *vertex - 1;
}

/* The sum of the normals a little way off a pole, all round it. Those at the tip of a cusp would cancel. */
static vecf normals_near(const filled_body *p, const side *pole) {
    enum { PROBES = 8 };
    const face *f = face_of(&p->shape->body, pole);
    int across =
        fabs(pole->ends[1].at[U] - pole->ends[0].at[U]) > fabs(pole->ends[1].at[V] - pole->ends[0].at[V]) ? V : U;
    vecf sum = {0};
    for (int k = 0; k < PROBES; k++) {
        uv near = side_uv(&p->shape->body, pole, (k + 0.5) / PROBES);
        near.at[across] = mix(near.at[across], rect_point(&f->within, 0.5, 0.5).at[across], 0.1);
        sum += face_point_at(f, &p->shape->accuracy, near, NULL).normal;
    }
    return outward(p, pole->face, sum);
}

/* Where the limits of the normal round a pole differ, its one vertex gets the mean of the normals near it. */
static void round_off_tips(task *t, assembly *a) {
    const shape *sh = a->part->shape;
    vecf *sums = NULL; /* for each wedge; the fourth number is 1 if it is pointed */
    for (const side *s = sh->body.sides.at; s < sh->body.sides.at + sh->body.sides.count; s++) {
        int wedge = s->pole ? set_find(a->wedges, (int)(s - sh->body.sides.at)) : -1;
        if (wedge < 0 || !a->vertex_in[wedge])
            continue;
        sums = sums ? sums : TMP(t, vecf, sh->body.sides.count);
        sums[wedge] += normals_near(a->part, s);

        const sampled_edge *e = &a->part->edges[s->edge];
        vecf chosen = normal_at(&a->mesh.loose.at[a->vertex_in[wedge] - 1]);
        for (int k = 0; k <= e->segments; k++)
            if (dotf(outward(a->part, s->face, station_of(e, s, k)->on.normal), chosen) < SMOOTH_COSINE)
                sums[wedge][3] = 1;
    }

    for (size_t wedge = 0; sums && wedge < sh->body.sides.count; wedge++)
        if (sums[wedge][3] > 0 && normf(sums[wedge]) > 1e-4F) {
            loose_vertex *tip = &a->mesh.loose.at[a->vertex_in[wedge] - 1];
            tip->vertex = vertex_of(position_at(tip), sums[wedge] / normf(sums[wedge]));
        }
}

listed_mesh assemble(task *t, const filled_body *p) {
    assembly a = {.part = p};
    size_t face_count = p->shape->body.faces.count, vertices = 1, triangles = 1, most_numbers = 0;
    for (const filled_face *f = p->faces; f < p->faces + face_count; f++) {
        vertices += f->vertex_count;
        triangles += f->triangle_count;
        a.mesh.rim_count += (uint32_t)f->rim_count;
        most_numbers = MAX(most_numbers, f->vertex_count + f->rim_count);
    }
    RESERVE_IN(t, &t->scratch, a.mesh.loose, vertices);
    RESERVE_IN(t, &t->scratch, a.mesh.triangles, triangles);

    size_t mark = scratch_mark(t);
    find_wedges(t, &a);
    uint32_t *numbers = TMP_RAW(t, uint32_t, most_numbers), rims = 0;
    for (int index = 0; index < (int)face_count; index++) {
        const filled_face *f = &p->faces[index];
        for (size_t i = 0; i < f->vertex_count; i++)
            numbers[i] = a.mesh.rim_count + add_vertex(&a, index, &f->vertices[i]);
        for (size_t i = 0; i < f->rim_count; i++)
            numbers[f->vertex_count + i] = rims++;

        int flip = p->shape->body.faces.at[index].flip;
        for (size_t k = 0; k < f->triangle_count; k++) {
            const uint32_t *own = f->triangles[k];
            a.mesh.triangles.at[a.mesh.triangles.count++] =
                (listed_triangle){{numbers[own[0]], numbers[own[1 + flip]], numbers[own[2 - flip]]}, (uint32_t)index};
        }
    }

    round_off_tips(t, &a);
    scratch_release(t, mark);
    return a.mesh;
}
