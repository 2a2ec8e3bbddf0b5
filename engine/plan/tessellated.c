/* A point on a face's boundary takes its position from its corner, which is how the faces are joined. A triangle is
 * split only where a neighbour has a corner on its edge, or where that edge is too long. */
#include "engine/plan/tessellated.h"
#include "base/hash.h"
#include "engine/brep/facets.h"

/* Triangles that meet more sharply than this have vertices of their own. So do a stated normal and its triangle. */
#define SMOOTH_COSINE 0.866F /* of 30 degrees */
#define STATED_COSINE 0.5

enum { NONE = -1 };

/* A triangle before it has vertices. */
typedef struct {
    uint32_t points[3], face;
    vecf normals[3];
} facet;

typedef struct {
    const shape *shape;
    vec origin;
    LIST(vecf) points;
    int *of_corner;       /* for each side that is a corner: its point */
    LIST(facet) facets;   /* of the face in hand */
    hash_table midpoints; /* by the two ends of an edge that was halved */
    size_t midpoint_room;
    listed_mesh mesh;
    int_list first_vertex, next_vertex; /* at each point, and after each vertex at the same point */
    LIST(vecf) normal_sums;             /* for each vertex */
} listing;

double expected_triangles(const body *bd, const accuracy *a) {
    double count = 0;
    for (const face *f = bd->faces.at; f < bd->faces.at + bd->faces.count; f++) {
        count += (double)f->facets->triangle_count;
        for (size_t i = 0; a->longest_edge > 0 && i < f->facets->triangle_count; i++) {
            vec ab = facet_point(f->facets, i, 1) - facet_point(f->facets, i, 0);
            vec ac = facet_point(f->facets, i, 2) - facet_point(f->facets, i, 0);
            count += 4 * (norm(cross(ab, ac)) / a->longest_edge + norm(ab) + norm(ac)) / a->longest_edge;
        }
    }
    return count;
}

static uint32_t add_point(task *t, listing *l, vecf position) {
    PUSH_TMP(t, l->points, position);
    PUSH_TMP(t, l->first_vertex, NONE);
    return (uint32_t)l->points.count - 1;
}

static uint32_t point_at_corner(task *t, listing *l, const side *s) {
    if (l->of_corner[s->corner] == NONE)
        l->of_corner[s->corner] = (int)add_point(t, l, narrow(l->shape->body.sides.at[s->corner].points[0]));
    return (uint32_t)l->of_corner[s->corner];
}

static vecf normal_at_corner(const facet_set *of, size_t triangle, size_t corner, const vec *own) {
    vec stated = of->normals ? unit(load3(of->normals + 3 * (size_t)of->triangles[triangle][corner])) : (vec){0};
    double agreement = dot(stated, *own);
    return narrow(fabs(agreement) > STATED_COSINE ? stated * copysign(1, agreement) : *own);
}

static bool starts_half_edge(const body *bd, const side *s) {
    return s == sides_of(bd, face_of(bd, s)) || s[-1].half_edge != s->half_edge;
}

static void copy_facets(task *t, listing *l, const face *f, const hash_table *known) {
    const body *bd = &l->shape->body;
    for (const side *s = sides_of(bd, f); s < sides_of(bd, f) + f->side_count; s++)
        if (starts_half_edge(bd, s))
            *hash_entry(known, position_key(facet_point(f->facets, s->half_edge / 3, s->half_edge % 3))) =
                (int)point_at_corner(t, l, s);

    l->facets.count = 0;
    for (size_t i = 0; i < f->facets->triangle_count; i++) {
        const vec corners[3] = {facet_point(f->facets, i, 0), facet_point(f->facets, i, 1),
                                facet_point(f->facets, i, 2)};
        vec normal = unit(cross(corners[1] - corners[0], corners[2] - corners[0]));
        facet own = {.face = (uint32_t)(f - bd->faces.at)};
        for (size_t k = 0; k < 3; k++) {
            int *point = hash_entry(known, position_key(corners[k]));
            *point = *point >= 0 ? *point : (int)add_point(t, l, narrow(corners[k] - l->origin));
            own.points[k] = (uint32_t)*point;
            own.normals[k] = normal_at_corner(f->facets, i, k, &normal);
        }
        PUSH_TMP(t, l->facets, own);
    }
}

/* At a point on the edge that leaves a corner. It keeps that corner, and the new last facet has the edge's other end.
 */
static void split_facet(task *t, listing *l, size_t index, size_t corner, uint32_t point) {
    facet *first = &l->facets.at[index], second = *first;
    size_t next = (corner + 1) % 3;
    first->points[next] = second.points[corner] = point;
    first->normals[next] = second.normals[corner] = (first->normals[corner] + first->normals[next]) / 2;
    PUSH_TMP(t, l->facets, second);
}

/* Sewing has cut some sides where neighbours' corners lie on them. */
static void split_at_junctions(task *t, listing *l, const face *f) {
    const body *bd = &l->shape->body;
    uint32_t *holders = NULL; /* for each half-edge, the facet that has what is left of it */
    for (const side *s = sides_of(bd, f); s < sides_of(bd, f) + f->side_count; s++) {
        if (starts_half_edge(bd, s))
            continue;
        if (!holders) {
            holders = TMP_RAW(t, uint32_t, 3 * f->facets->triangle_count);
            for (size_t e = 0; e < 3 * f->facets->triangle_count; e++)
                holders[e] = (uint32_t)(e / 3);
        }

        uint32_t corner = s->half_edge % 3, following = s->half_edge - corner + (corner + 1) % 3;
        uint32_t split = holders[s->half_edge], added = (uint32_t)l->facets.count;
        split_facet(t, l, split, corner, point_at_corner(t, l, s));
        holders[s->half_edge] = added;
        holders[following] = holders[following] == split ? added : holders[following];
    }
}

static uint32_t midpoint(task *t, listing *l, uint64_t a, uint64_t b) {
    if (l->points.count >= l->midpoint_room) {
        l->midpoint_room = 2 * l->points.count;
        l->midpoints = hash_grown(t, &l->midpoints, l->midpoint_room);
    }
    int *point = hash_entry(&l->midpoints, MIN(a, b) << 32 | MAX(a, b));
    *point = *point >= 0 ? *point : (int)add_point(t, l, (l->points.at[a] + l->points.at[b]) / 2);
    return (uint32_t)*point;
}

/* Halving a triangle's longest edge first keeps its angles from getting much smaller. Whether an edge is halved depends
 * on it alone, so its triangles agree. */
static void split_long_edges(task *t, listing *l) {
    const float limit = (float)l->shape->accuracy.longest_edge;
    for (size_t i = 0; limit > 0 && i < l->facets.count;) {
        const uint32_t *ends = l->facets.at[i].points;
        size_t longest = 0;
        float lengths[3];
        for (size_t k = 0; k < 3; k++) {
            lengths[k] = normf(l->points.at[ends[(k + 1) % 3]] - l->points.at[ends[k]]);
            longest = lengths[k] > lengths[longest] ? k : longest;
        }
        if (lengths[longest] > limit)
            split_facet(t, l, i, longest, midpoint(t, l, ends[longest], ends[(longest + 1) % 3]));
        else
            i++;
    }
}

/* The vertex at a point that is in this face and has about this normal. */
static uint32_t vertex_for(task *t, listing *l, uint32_t point, uint32_t face_index, vecf normal) {
    int first = l->first_vertex.at[point];
    for (int v = first; v != NONE; v = l->next_vertex.at[v]) {
        const loose_vertex *own = &l->mesh.loose.at[v];
        if (own->face == face_index && dotf(normal_at(own), normal) > SMOOTH_COSINE) {
            l->normal_sums.at[v] += normal;
            return (uint32_t)v;
        }
    }

    uint32_t added = (uint32_t)l->mesh.loose.count;
    PUSH_TMP(t, l->mesh.loose,
             {vertex_of(l->points.at[point], normal), .face = face_index, first == NONE ? added : (uint32_t)first});
    PUSH_TMP(t, l->normal_sums, normal);
    PUSH_TMP(t, l->next_vertex, first == NONE ? NONE : l->next_vertex.at[first]);
    *(first == NONE ? &l->first_vertex.at[point] : &l->next_vertex.at[first]) = (int)added;
    return added;
}

static void list_facets(task *t, listing *l, const face *f, filled_face *filled) {
    for (const facet *own = l->facets.at; own < l->facets.at + l->facets.count; own++) {
        const uint32_t *p = own->points;
        if (p[0] == p[1] || p[1] == p[2] || p[2] == p[0])
            continue;

        listed_triangle made = {.face = own->face};
        for (size_t k = 0; k < 3; k++) {
            size_t from = f->flip ? 2 - k : k;
            float length = normf(own->normals[from]) * (f->flip ? -1.0F : 1.0F);
            vecf normal = length != 0 ? own->normals[from] / length : (vecf){0, 0, 1, 0};
            made.corners[k] = vertex_for(t, l, p[from], own->face, normal);
        }
        PUSH_TMP(t, l->mesh.triangles, made);
        filled->has_slivers |=
            is_sliver(&l->shape->accuracy, l->points.at[p[0]], l->points.at[p[1]], l->points.at[p[2]]);
    }
}

static void state_distance(const shape *sh, const face *f, filled_face *filled) {
    const body *bd = &sh->body;
    for (const side *s = sides_of(bd, f); s < sides_of(bd, f) + f->side_count; s++)
        filled->gap = most(filled->gap, norm(s->points[0] - bd->sides.at[s->corner].points[0]));
    filled->distance = sh->accuracy.tolerance - sh->accuracy.unit + filled->gap;
}

listed_mesh list_tessellated(task *t, const shape *sh, const vec *origin, filled_face *faces) {
    const body *bd = &sh->body;
    listing l = {sh, *origin, .of_corner = TMP_RAW(t, int, bd->sides.count)};
    memset(l.of_corner, NONE, bd->sides.count * sizeof(int));

    for (const face *f = bd->faces.at; f < bd->faces.at + bd->faces.count; f++, faces++) {
        hash_table known = hash_make(t, 3 * f->facets->triangle_count);
        copy_facets(t, &l, f, &known);
        release(t, known.slots);
        split_at_junctions(t, &l, f);
        split_long_edges(t, &l);
        list_facets(t, &l, f, faces);
        state_distance(sh, f, faces);
    }

    for (size_t v = 0; v < l.mesh.loose.count; v++) {
        loose_vertex *own = &l.mesh.loose.at[v];
        own->vertex = vertex_of(position_at(own), l.normal_sums.at[v] / normf(l.normal_sums.at[v]));
    }
    return l.mesh;
}
