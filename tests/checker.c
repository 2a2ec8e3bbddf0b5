#include "tests/checker.h"
#include "base/platform/sort.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    double x[3];
} point;

static point minus(point a, point b) {
    return (point){{a.x[0] - b.x[0], a.x[1] - b.x[1], a.x[2] - b.x[2]}};
}
static point towards(point a, point by, double s) {
    return (point){{a.x[0] + s * by.x[0], a.x[1] + s * by.x[1], a.x[2] + s * by.x[2]}};
}
static double inner(point a, point b) {
    return a.x[0] * b.x[0] + a.x[1] * b.x[1] + a.x[2] * b.x[2];
}
static double length(point a) {
    return sqrt(inner(a, a));
}
static point outer(point a, point b) {
    return (point){
        {a.x[1] * b.x[2] - a.x[2] * b.x[1], a.x[2] * b.x[0] - a.x[0] * b.x[2], a.x[0] * b.x[1] - a.x[1] * b.x[0]}};
}
static point widened(const float *x) {
    return (point){{x[0], x[1], x[2]}};
}
static point corner(const mesh_arrays *m, size_t k) {
    return widened(m->vertices[m->indices[k]].position);
}

static void *zeroed(size_t count, size_t size) {
    void *memory = calloc(count + 1, size);
    if (!memory)
        abort();
    return memory;
}

double next_random(uint64_t *seed) {
    uint64_t z = *seed += 0x9e3779b97f4a7c15U;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9U;
    z = (z ^ z >> 27) * 0x94d049bb133111ebU;
    return (double)((z ^ z >> 31) >> 11) * 0x1p-53;
}

mesh_arrays arrays_of(batten_mesh *mesh) {
    batten_mesh_info info = {.size = sizeof info};
    batten_mesh_describe(mesh, &info);
    mesh_arrays m = {zeroed(info.vertices, sizeof(batten_vertex)), zeroed(info.vertices, sizeof(batten_source)),
                     zeroed(info.triangles, 12), info.vertices, info.triangles};
    if (!batten_mesh_read(mesh, m.vertices, m.indices, m.sources, NULL))
        m.vertex_count = m.triangle_count = 0;
    return m;
}

void arrays_free(mesh_arrays *m) {
    free(m->vertices);
    free(m->sources);
    free(m->indices);
    *m = (mesh_arrays){0};
}

static int by_position(const void *a, const void *b) {
    const float *p = (*(const batten_vertex *const *)a)->position, *q = (*(const batten_vertex *const *)b)->position;
    int k = p[0] != q[0] ? 0 : p[1] != q[1] ? 1 : 2;
    return (p[k] > q[k]) - (p[k] < q[k]);
}

static int by_value(const void *a, const void *b) {
    return (*(const uint64_t *)a > *(const uint64_t *)b) - (*(const uint64_t *)a < *(const uint64_t *)b);
}

static void count_edges(const mesh_arrays *m, mesh_facts *facts) {
    const batten_vertex **order = zeroed(m->vertex_count, sizeof(void *));
    uint64_t *numbers = zeroed(m->vertex_count, 8), *edges = zeroed(3 * m->triangle_count, 8);
    for (size_t i = 0; i < m->vertex_count; i++)
        order[i] = &m->vertices[i];
    merge_sort(order, m->vertex_count, sizeof(void *), by_position);
    for (size_t i = 1; i < m->vertex_count; i++)
        numbers[order[i] - m->vertices] =
            numbers[order[i - 1] - m->vertices] + (by_position(&order[i], &order[i - 1]) != 0);
    for (size_t k = 0; k < 3 * m->triangle_count; k++) {
        uint64_t a = numbers[m->indices[k]], b = numbers[m->indices[k - k % 3 + (k + 1) % 3]];
        edges[k] = a < b ? a << 33 | b << 1 : b << 33 | a << 1 | 1;
    }
    merge_sort(edges, 3 * m->triangle_count, 8, by_value);
    for (size_t k = 0, ways[2] = {0, 0}; k < 3 * m->triangle_count; k++) {
        ways[edges[k] & 1]++;
        if (k + 1 < 3 * m->triangle_count && edges[k + 1] >> 1 == edges[k] >> 1)
            continue;
        facts->open_edges += ways[0] + ways[1] == 1;
        facts->bad_edges += ways[0] + ways[1] > 1 && ways[0] != ways[1];
        facts->shared_edges += ways[0] + ways[1] > 2;
        ways[0] = ways[1] = 0;
    }
    free(order);
    free(numbers);
    free(edges);
}

static void add_proportions(const mesh_arrays *m, size_t first, mesh_facts *facts) {
    bool is_thin = false;
    for (size_t i = 0; i < 3; i++) {
        point tip = corner(m, first + i);
        point a = minus(corner(m, first + (i + 1) % 3), tip), b = minus(corner(m, first + (i + 2) % 3), tip);
        facts->longest_edge = fmax(facts->longest_edge, length(a));
        is_thin = is_thin || inner(a, b) > cos(20 * M_PI / 180) * length(a) * length(b);
    }
    facts->thin_triangles += is_thin;
}

mesh_facts examine(const mesh_arrays *m, double short_edge) {
    mesh_facts facts = {0};
    for (size_t i = 0; i < m->vertex_count; i++)
        facts.bad_vertices += !isfinite(length(widened(m->vertices[i].position))) ||
                              !(fabs(length(widened(m->vertices[i].normal)) - 1) < 1e-5);
    for (size_t k = 0; k < 3 * m->triangle_count; k += 3) {
        point a = corner(m, k), normal = outer(minus(corner(m, k + 1), a), minus(corner(m, k + 2), a));
        facts.area += length(normal) / 2;
        facts.volume += inner(normal, minus(a, corner(m, 0))) / 6;
        facts.flat_triangles += length(normal) == 0;
        add_proportions(m, k, &facts);
        int against = 0;
        for (size_t i = 0; i < 3; i++) {
            point own = widened(m->vertices[m->indices[k + i]].normal),
                  next = widened(m->vertices[m->indices[k + (i + 1) % 3]].normal);
            against += inner(own, normal) < 0;
            if (length(minus(corner(m, k + i), corner(m, k + (i + 1) % 3))) > short_edge)
                facts.widest_angle =
                    fmax(facts.widest_angle, atan2(length(outer(own, next)), inner(own, next)) * 180 / M_PI);
        }
        facts.folded_triangles += against == 3;
        facts.folded_area += against == 3 ? length(normal) / 2 : 0;
    }
    if (!facts.bad_vertices)
        count_edges(m, &facts);
    return facts;
}

static double to_triangle(const mesh_arrays *m, size_t k, point p) {
    point c[3] = {corner(m, 3 * k), corner(m, 3 * k + 1), corner(m, 3 * k + 2)},
          normal = outer(minus(c[1], c[0]), minus(c[2], c[0]));
    double nearest = INFINITY;
    bool over = length(normal) > 0;
    for (int i = 0; i < 3; i++) {
        point edge = minus(c[(i + 1) % 3], c[i]), arm = minus(p, c[i]);
        over = over && inner(outer(edge, arm), normal) >= 0;
        nearest = fmin(nearest, length(towards(arm, edge, -fmin(fmax(inner(arm, edge) / inner(edge, edge), 0), 1))));
    }
    return over ? fabs(inner(minus(p, c[0]), normal)) / length(normal) : nearest;
}

/* A binary tree of boxes over the triangles in Morton's order. Node n has the children 2n and 2n + 1. */
typedef struct {
    const mesh_arrays *mesh;
    uint64_t *order;
    point (*boxes)[2];
    size_t leaves;
} tree;

static void widen_box(point box[2], point p) {
    for (int k = 0; k < 3; k++) {
        box[0].x[k] = fmin(box[0].x[k], p.x[k]);
        box[1].x[k] = fmax(box[1].x[k], p.x[k]);
    }
}

static tree tree_of(const mesh_arrays *m) {
    tree t = {m, zeroed(m->triangle_count, 8), NULL, 1};
    while (t.leaves < m->triangle_count)
        t.leaves *= 2;
    t.boxes = zeroed(2 * t.leaves, sizeof *t.boxes);
    for (size_t n = 0; n < 2 * t.leaves; n++)
        for (int k = 0; k < 6; k++)
            t.boxes[n][k / 3].x[k % 3] = NAN; /* which fmin and fmax pass over */
    for (size_t k = 0; k < 3 * m->triangle_count; k++)
        widen_box(t.boxes[0], corner(m, k));
    for (size_t i = 0; i < m->triangle_count; i++) {
        point p = minus(corner(m, 3 * i), t.boxes[0][0]);
        t.order[i] = i;
        for (int bit = 0; bit < 30; bit++)
            t.order[i] |= ((uint64_t)(1023 * p.x[bit % 3] / length(minus(t.boxes[0][1], t.boxes[0][0]))) >> bit / 3 & 1)
                          << (32 + bit);
    }
    merge_sort(t.order, m->triangle_count, 8, by_value);
    for (size_t k = 0; k < 3 * m->triangle_count; k++)
        widen_box(t.boxes[t.leaves + k / 3], corner(m, 3 * (t.order[k / 3] & UINT32_MAX) + k % 3));
    for (size_t n = 2 * t.leaves - 1; n > 1; n--) {
        widen_box(t.boxes[n / 2], t.boxes[n][0]);
        widen_box(t.boxes[n / 2], t.boxes[n][1]);
    }
    return t;
}

static double to_box(const point box[2], point p) {
    for (int k = 0; k < 3; k++)
        p.x[k] = fmax(fmax(box[0].x[k] - p.x[k], p.x[k] - box[1].x[k]), 0);
    return isnan(box[0].x[0]) ? INFINITY : length(p);
}

/* It stops early once the distance is below `enough`. */
static double to_tree(const tree *t, size_t n, point p, double best, double enough) {
    if (n >= t->leaves)
        return fmin(best, to_triangle(t->mesh, t->order[n - t->leaves] & UINT32_MAX, p));
    double away[2] = {to_box(t->boxes[2 * n], p), to_box(t->boxes[2 * n + 1], p)};
    for (size_t k = 0, child = away[1] < away[0]; k < 2; k++, child = !child)
        if (away[child] < best && best > enough)
            best = to_tree(t, 2 * n + child, p, best, enough);
    return best;
}

double points_to_mesh(const mesh_arrays *m, const double *points, size_t count) {
    tree t = tree_of(m);
    double farthest = 0;
    for (size_t i = 0; i < count; i++)
        farthest = fmax(farthest, to_tree(&t, 1, (point){{points[3 * i], points[3 * i + 1], points[3 * i + 2]}},
                                          INFINITY, farthest));
    free(t.order);
    free(t.boxes);
    return farthest;
}

static point on_surface(const batten_model *model, size_t face, const double at[2]) {
    double result[6];
    if (!batten_model_evaluate(model, BATTEN_SURFACES, face, at, 1, result, NULL))
        abort();
    return (point){{result[0], result[1], result[2]}};
}

double surface_to_mesh(const mesh_arrays *m, const batten_model *model, size_t samples) {
    double *points = zeroed(samples, 24);
    uint64_t seed = 1;
    for (size_t i = 0; i < samples; i++) {
        double at[2] = {next_random(&seed), next_random(&seed)};
        if (i % 7 < 2) /* on a side */
            at[i % 7] = round(at[i % 7]);
        memcpy(points + 3 * i, on_surface(model, i % batten_model_count(model, BATTEN_SURFACES), at).x, 24);
    }
    double farthest = points_to_mesh(m, points, samples);
    free(points);
    return farthest;
}

/* Damped Gauss-Newton steps, with derivatives by differences. Any point of the surface bounds the distance above. */
static double descend(const batten_model *model, batten_source from, point p, double enough) {
    double at[2] = {fmin(fmax(from.u, 0), 1), fmin(fmax(from.v, 0), 1)}, damping = 1e-9;
    point here = on_surface(model, from.face, at), by[2];
    for (int round = 0; round < 60 && length(minus(p, here)) > enough && damping < 1e3; round++) {
        for (int d = 0; d < 2; d++) {
            double h = at[d] > 0.5 ? -1e-7 : 1e-7, moved[2] = {at[0] + h * !d, at[1] + h * d};
            by[d] = towards((point){{0}}, minus(on_surface(model, from.face, moved), here), 1 / h);
        }
        double f = inner(by[0], by[1]), e = inner(by[0], by[0]), g = inner(by[1], by[1]),
               a = inner(minus(p, here), by[0]), b = inner(minus(p, here), by[1]);
        f *= (at[0] == (a > 0)) || (at[1] == (b > 0)) ? 0 : 1; /* held against a side, it slides along it */
        e = e * (1 + damping) + 1e-12 * g;
        g = g * (1 + damping) + 1e-12 * e;
        double next[2] = {fmin(fmax(at[0] + (a * g - b * f) / (e * g - f * f), 0), 1),
                          fmin(fmax(at[1] + (b * e - a * f) / (e * g - f * f), 0), 1)};
        point there = on_surface(model, from.face, next);
        double gain = 1 - length(minus(p, there)) / length(minus(p, here));
        damping = gain > 0 ? damping / 10 : fmax(damping * 10, 1e-3);
        if (gain > 0) {
            here = there;
            memcpy(at, next, sizeof at);
        }
        if (gain >= 0 && gain < 1e-5)
            break;
    }
    return length(minus(p, here));
}

/* On a seam or an edge a corner's parameters are those of one side only, so every start is tried that might do. */
static double to_surface(const mesh_arrays *m, const batten_model *model, size_t k, const double share[3],
                         double enough) {
    point p = {{0}};
    batten_source mixed = {0, 0, m->sources[m->indices[k]].face};
    for (size_t i = 0; i < 3; i++) {
        p = towards(p, corner(m, k + i), share[i]);
        mixed.u += (float)share[i] * m->sources[m->indices[k + i]].u;
        mixed.v += (float)share[i] * m->sources[m->indices[k + i]].v;
    }
    double best = descend(model, mixed, p, enough), first = best;
    for (size_t i = 0; i < 12 && best > enough; i++) {
        batten_source from = m->sources[m->indices[k + i % 3]];
        from.u = i / 3 % 2 ? 1 - from.u : from.u;
        from.v = i / 6 ? 1 - from.v : from.v;
        best = fmin(best, descend(model, from, p, enough));
    }
    uint64_t seed = k;
    size_t faces = batten_model_count(model, BATTEN_SURFACES);
    for (size_t i = 0; i < 64 + 4 * faces && best > enough && (best > 1.3 * enough || best < first); i++)
        best = fmin(
            best,
            descend(model, (batten_source){(float)next_random(&seed), (float)next_random(&seed), (uint32_t)(i % faces)},
                    p, enough));
    return best;
}

double mesh_to_surface(const mesh_arrays *m, const batten_model *model, size_t triangles) {
    static const double shares[][3] = {
        {1.0 / 3, 1.0 / 3, 1.0 / 3}, {0.5, 0.5, 0}, {0, 0.5, 0.5}, {0.5, 0, 0.5}, {0.7, 0.2, 0.1}};
    double farthest = 0;
    uint64_t seed = 2;
    for (size_t i = 0; i < triangles && i < m->triangle_count; i++) {
        size_t k = triangles < m->triangle_count ? (size_t)(next_random(&seed) * (double)m->triangle_count) : i;
        for (size_t s = 0; s < sizeof shares / sizeof *shares; s++)
            farthest = fmax(farthest, to_surface(m, model, 3 * k, shares[s], farthest));
    }
    return farthest;
}
