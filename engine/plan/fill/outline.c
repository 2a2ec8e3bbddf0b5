/* Each segment of the boundary becomes a path in the triangulation, which on a tidy face is one edge. The face is what
 * lies behind an odd number of those paths. */
#include "engine/plan/fill/outline.h"
#include "geom/constraints.h"

/* In units. A segment is halved for crossing another, or for tilting a triangle, only while it sags more than this.
 * Halving quarters the sag, so each can be asked for a few times at most. */
#define FINEST_FOR_CROSSING (1.0F / 256)
#define FINEST_FOR_LOOKS (1.0F / 64)
/* A triangle on a segment may be tilted by it if its apex is within so many times the sag. */
#define TILTING_SAGS 2
#define CLEAR_MAJORITY 0.8

typedef struct {
    face_mesh *mesh;
    outline made;
    int *placed; /* for each node of the boundary: itself, or the node that was at its place already */
    constraints constraints;
    int_list path;
} drawing;

static const side *side_before(const shape *sh, int index) {
    const side *s = &sh->body.sides.at[index];
    if (index > 0 && s[-1].next == index)
        return s - 1;
    while (s->next != index)
        s++;
    return s;
}

static void list_boundary(task *t, drawing *d, const sampled_edge *edges) {
    const shape *sh = d->mesh->shape;
    const face *f = d->mesh->face;
    for (int index = f->first_side, loop_start = FRAME_POINTS; index < f->first_side + f->side_count; index++) {
        const side *s = &sh->body.sides.at[index];
        const sampled_edge *e = &edges[s->edge];
        bool follows_pole = side_before(sh, index)->pole;
        for (int k = 0; k < e->segments; k++) {
            int sample = s->backwards ? e->segments - k : k, segment = sample - s->backwards;
            const station *start = station_of(e, s, sample), *bounds = station_of(e, s, segment);
            int number = (int)d->mesh->nodes.count;
            node *n = add_node(t, d->mesh, start->on.at);
            n->on = start->on;
            n->side = index;
            n->sample = sample;
            n->on_pole = s->pole || (k == 0 && follows_pole);
            n->corner = k == 0 || s->pole ? s->corner : -1;
            d->made.segments.at[d->made.segments.count++] =
                (boundary_segment){number, number + 1, index, segment, bounds};
        }

        if (s->next <= index) {
            d->made.segments.at[d->made.segments.count - 1].to = loop_start;
            loop_start = (int)d->mesh->nodes.count;
        }
    }
}

/* The nodes for the sites that were put where segments cross. */
static void add_crossing_nodes(task *t, face_mesh *mesh) {
    for (size_t count = mesh->triangulation.sites.count; mesh->nodes.count < count;) {
        site *s = &mesh->triangulation.sites.at[mesh->nodes.count];
        const site crossing = *s;
        uv at = rect_point(&mesh->face->within, (double)s->at[U] / LATTICE_SIZE, (double)s->at[V] / LATTICE_SIZE);
        evaluate_node(mesh, add_node(t, mesh, at));
        *s = crossing;
    }
}

static void find_path(task *t, drawing *d, const boundary_segment *s) {
    constrained_path(t, &d->constraints, d->placed[s->from], d->placed[s->to], &d->path);
}

/* A wall that is built twice is no wall. */
static void toggle_wall(triangulation *m, int a, int b) {
    int e = triangulation_find(m, a, b);
    triangulation_set_flags(m, e, edge_flags(m, e) ^ WALL);
}

static bool is_inside(const triangulation *m, int e) {
    return edge_triangle(m, e)->state & INSIDE;
}

/* 1 if the face lies to the left of an edge alone, -1 if to its right alone, and else 0. */
static int leftness(const triangulation *m, int e) {
    return is_inside(m, e) - is_inside(m, edge_twin(m, e));
}

static double lattice_length(const triangulation *m, int e) {
    const int32_t *a = m->sites.at[edge_start(m, e)].at, *b = m->sites.at[edge_end(m, e)].at;
    return fabs((double)b[U] - a[U]) + fabs((double)b[V] - a[V]);
}

/* The share of a loop, by length, that has the face on its left alone, less the share that has it on its right alone.
 */
static double loop_leftness(task *t, drawing *d, const boundary_segment *first, const boundary_segment *end) {
    const triangulation *m = &d->mesh->triangulation;
    double sum = 0, length = 1;
    for (const boundary_segment *s = first; s < end; s++) {
        find_path(t, d, s);
        for (size_t k = 1; k < d->path.count; k++) {
            int e = triangulation_find(m, d->path.at[k - 1], d->path.at[k]);
            sum += leftness(m, e) * lattice_length(m, e);
            length += lattice_length(m, e);
        }
    }
    return sum / length;
}

/* A model may run its loops either way round. One that is too tangled to tell is taken to run as the rest do. */
static void find_loop_directions(task *t, drawing *d) {
    const triangulation *m = &d->mesh->triangulation;
    const boundary_segment *all = d->made.segments.at, *end = all + d->made.segments.count;
    double of_face = d->made.is_tangled ? loop_leftness(t, d, all, end) : 0;
    for (const boundary_segment *first = all, *last = all; first < end; first = ++last) {
        while (last->to != first->from)
            last++;

        double own = 0;
        if (d->made.is_tangled)
            own = loop_leftness(t, d, first, last + 1);
        else if (last > first)
            own = leftness(m, triangulation_find(m, first->from, first->to));
        for (int index = first->side; index <= last->side; index++)
            d->made.on_left[index - d->mesh->face->first_side] = (fabs(own) > CLEAR_MAJORITY ? own : of_face) >= 0;
    }
}

static bool is_shared(const drawing *d, const boundary_segment *s) {
    const edge *e = edge_of(&d->mesh->shape->body, &d->mesh->shape->body.sides.at[s->side]);
    return e->uses > 1 || e->pole;
}

static bool has_face_on_left(const drawing *d, const boundary_segment *s) {
    return d->made.on_left[s->side - d->mesh->face->first_side];
}

/* For each triangle, the set of those that no wall parts from it. */
static int *find_regions(task *t, const triangulation *m) {
    int *regions = TMP_RAW(t, int, m->triangles.count);
    for (int k = 0; k < (int)m->triangles.count; k++)
        regions[k] = k;
    for (int k = 0; k < (int)m->triangles.count; k++)
        for (int i = 0; i < 3; i++)
            if (m->triangles.at[k].twin[i] >= 0 && !m->triangles.at[k].flags[i])
                set_join(regions, k, edge_owner(m->triangles.at[k].twin[i]));
    return regions;
}

/* Where a loop crosses itself, it runs round some regions the wrong way. If it has neighbours there, those regions
 * have to face the other way too, or the mesh could not be wound alike throughout. */
static void reverse_lobes(task *t, drawing *d, int *regions) {
    triangulation *m = &d->mesh->triangulation;
    double *votes = TMP(t, double, m->triangles.count);
    for (const boundary_segment *s = d->made.segments.at; s < d->made.segments.at + d->made.segments.count; s++) {
        find_path(t, d, s);
        for (size_t k = 1; k < d->path.count && is_shared(d, s); k++) {
            int e = triangulation_find(m, d->path.at[k - 1], d->path.at[k]);
            int region = set_find(regions, edge_owner(is_inside(m, e) ? e : edge_twin(m, e)));
            votes[region] += (has_face_on_left(d, s) ? 1 : -1) * leftness(m, e) * lattice_length(m, e);
        }
    }

    for (int k = 0; k < (int)m->triangles.count; k++)
        if (votes[set_find(regions, k)] < 0)
            m->triangles.at[k].state |= REVERSED;
}

/* Where a loop curls inwards, it runs twice round a region, which the count of walls takes for a hole. For the same
 * reason, that region has to be covered twice. It is known by this: the face lies towards it from all of its walls.
 * A wide one stays a hole, as covering it would leave the tolerance, and the census then finds it miswound. */
static void cover_curls(task *t, drawing *d, int *regions) {
    enum { SEEMS_CURL = 1, IS_NO_CURL = 2 };
    const triangulation *m = &d->mesh->triangulation;
    uint8_t *signs = TMP(t, uint8_t, m->triangles.count);
    double *girths = TMP(t, double, m->triangles.count);
    const node *nodes = d->mesh->nodes.at;
    for (const boundary_segment *s = d->made.segments.at; s < d->made.segments.at + d->made.segments.count; s++) {
        find_path(t, d, s);
        for (size_t k = 1; k < d->path.count; k++) {
            int e = triangulation_find(m, d->path.at[k - 1], d->path.at[k]);
            int towards = has_face_on_left(d, s) ? e : edge_twin(m, e), away = edge_twin(m, towards);
            bool comes_from_face = (edge_triangle(m, away)->state & (INSIDE | REVERSED)) == INSIDE;
            double *girth = &girths[set_find(regions, edge_owner(towards))];
            *girth += normf(nodes[d->path.at[k]].on.point - nodes[d->path.at[k - 1]].on.point);

            bool is_narrow = *girth <= d->mesh->shape->accuracy.unit;
            bool enters_curl = is_shared(d, s) && comes_from_face && !is_inside(m, towards) && is_narrow;
            signs[set_find(regions, edge_owner(towards))] |= enters_curl ? SEEMS_CURL : IS_NO_CURL;
            signs[set_find(regions, edge_owner(away))] |= IS_NO_CURL;
        }
    }
    for (int k = 0; k < (int)m->triangles.count; k++)
        for (int i = 0; i < 3; i++)
            if (edge_start(m, half_edge(k, i)) < FRAME_POINTS)
                signs[set_find(regions, k)] |= IS_NO_CURL;

    for (int k = 0; k < (int)m->triangles.count; k++)
        for (int i = 0; i < 2 * 3 && signs[set_find(regions, k)] == SEEMS_CURL; i++)
            PUSH_TMP(t, d->made.fillers, edge_start(m, half_edge(k, i % 3)));
}

/* A fan from the segment's start, over its path and on to its end. */
static void add_fillers(task *t, drawing *d, const boundary_segment *s) {
    find_path(t, d, s);
    PUSH_TMP(t, d->path, s->to);
    bool left = has_face_on_left(d, s);
    for (size_t k = 1; k < d->path.count; k++) {
        int near = d->path.at[k - 1], far = d->path.at[k];
        if (near == far || near == s->from || far == s->from)
            continue;
        PUSH_TMP(t, d->made.fillers, s->from);
        PUSH_TMP(t, d->made.fillers, left ? far : near);
        PUSH_TMP(t, d->made.fillers, left ? near : far);
    }
}

/* Whether a point lies beside a segment, and within `reach` units of it. */
static bool lies_beside(const face_mesh *mesh, const boundary_segment *s, vecf point, float reach) {
    float scale = (float)(1 / mesh->shape->accuracy.unit);
    vecf start = mesh->nodes.at[s->from].on.point, chord = (mesh->nodes.at[s->to].on.point - start) * scale;
    vecf arm = (point - start) * scale, area = crossf(chord, arm);
    float along = dotf(arm, chord), square = dotf(chord, chord);
    return along > 1e-3F * square && along < (1 - 1e-3F) * square && dotf(area, area) < reach * reach * square;
}

static bool is_worth_halving(const face_mesh *mesh, const boundary_segment *s, float sag, float finest) {
    const accuracy *a = &mesh->shape->accuracy;
    return sag > finest && sag * a->unit > 4 * a->rounding && !s->bounds->is_finest;
}

static void ask_to_halve(task *t, const face_mesh *mesh, const boundary_segment *s, outline *o) {
    PUSH_TMP(t, o->too_coarse, {mesh->shape->body.sides.at[s->side].edge, s->segment});
}

/* A chord may cross another where their trims do not. A small loop may even lie wholly between a chord and its trim,
 * and so seem to be outside. */
static void list_coarse_segments(task *t, drawing *d) {
    const face_mesh *mesh = d->mesh;
    const triangulation *m = &mesh->triangulation;
    for (const boundary_segment *s = d->made.segments.at; s < d->made.segments.at + d->made.segments.count; s++) {
        int from = d->placed[s->from], to = d->placed[s->to];
        if (from == to || !is_worth_halving(mesh, s, s->bounds->bulge, FINEST_FOR_CROSSING))
            continue;

        int e = triangulation_find(m, from, to);
        bool is_crossed = e < 0 || !(edge_flags(m, e) & WALL);
        int outer = is_crossed ? 0 : edge_apex(m, is_inside(m, e) ? edge_twin(m, e) : e);
        if (is_crossed ||
            (outer >= FRAME_POINTS && lies_beside(mesh, s, mesh->nodes.at[outer].on.point, s->bounds->bulge)))
            ask_to_halve(t, mesh, s, &d->made);
    }
}

/* The segment that a half-edge is, or NULL. */
static const boundary_segment *segment_at(const outline *o, const triangulation *m, int e) {
    for (int way = 0; way < 2 && edge_flags(m, e) & WALL; way++, e = edge_twin(m, e)) {
        size_t index = (size_t)edge_start(m, e) - FRAME_POINTS;
        if (index < o->segments.count && o->segments.at[index].to == edge_end(m, e))
            return &o->segments.at[index];
    }
    return NULL;
}

bool blame_segment(task *t, const face_mesh *mesh, int e, vecf point, outline *o) {
    const boundary_segment *s = segment_at(o, &mesh->triangulation, e);
    if (!s || !lies_beside(mesh, s, point, TILTING_SAGS * s->bounds->sag))
        return false;
    if (o->may_ask_for_looks && is_worth_halving(mesh, s, s->bounds->sag, FINEST_FOR_LOOKS))
        ask_to_halve(t, mesh, s, o);
    return true;
}

/* Returns whether any segment is not simply an edge of the triangulation. */
static bool build_walls(task *t, drawing *d) {
    triangulation *m = &d->mesh->triangulation;
    const boundary_segment *first = d->made.segments.at, *end = first + d->made.segments.count;
    bool is_tangled = false;
    for (const boundary_segment *s = first; s < end; s++) {
        constrain_segment(t, m, &d->constraints, d->placed[s->from], d->placed[s->to]);
        is_tangled = is_tangled || d->placed[s->from] != s->from;
    }
    add_crossing_nodes(t, d->mesh);
    is_tangled = is_tangled || d->constraints.count;

    for (const boundary_segment *s = first; s < end; s++) {
        if (!is_tangled && s->from != s->to) {
            toggle_wall(m, s->from, s->to);
            continue;
        }
        find_path(t, d, s);
        for (size_t k = 1; k < d->path.count; k++)
            toggle_wall(m, d->path.at[k - 1], d->path.at[k]);
    }
    return is_tangled;
}

outline draw_outline(task *t, face_mesh *mesh, const shape *sh, const sizing *z, const sampled_edge *edges) {
    const face *f = z->face;
    size_t count = 0, inner_nodes = 4;
    for (const side *s = sides_of(&sh->body, f); s < sides_of(&sh->body, f) + f->side_count; s++)
        count += (size_t)edges[s->edge].segments;
    for (size_t i = 0; i < z->cells.count; i++)
        inner_nodes += 3 * (size_t)(z->cells.at[i].along[U].count + z->cells.at[i].along[V].count);
    face_mesh_start(t, mesh, sh, z, count + inner_nodes);

    drawing d = {.mesh = mesh, .placed = TMP_RAW(t, int, FRAME_POINTS + count)};
    d.made.on_left = TMP_RAW(t, bool, f->side_count);
    RESERVE_IN(t, &t->scratch, d.made.segments, count);
    list_boundary(t, &d, edges);

    triangulation *m = &mesh->triangulation;
    triangulation_insert_all(m, FRAME_POINTS, (int)mesh->nodes.count, d.placed + FRAME_POINTS);
    d.made.is_tangled = build_walls(t, &d);
    triangulation_mark(m);
    if (m->forced)
        triangulation_relax(m);

    find_loop_directions(t, &d);
    list_coarse_segments(t, &d);
    if (d.made.is_tangled) {
        int *regions = find_regions(t, m);
        reverse_lobes(t, &d, regions);
        cover_curls(t, &d, regions);
        for (size_t i = 0; i < count; i++)
            if (is_shared(&d, &d.made.segments.at[i]))
                add_fillers(t, &d, &d.made.segments.at[i]);
    }
    return d.made;
}
