/* The lattice starts from the surface's pieces. Those that need many quads are divided, and small ones are joined. */
#include "engine/plan/sizing/lattice.h"
#include "engine/plan/sizing/needs.h"

enum { MOST_BOXES = 65536, MOST_PARTS = 16, NEIGHBOURS = 4 };
#define JOINED_QUADS 2.0        /* the most that a box of several pieces should need */
#define NARROW_SHARE (1.0 / 32) /* of the widest near it, below which a piece gets no box of its own */

bend box_bend(const sizing *z, int i, int j) {
    rect r = {{z->lattice[U][i], z->lattice[V][j]}, {z->lattice[U][i + 1], z->lattice[V][j + 1]}};
    return bend_over(&z->proxy, &r, (double[]){0, 0}, &r);
}

static bool is_crease(const face *f, int d, double at) {
    return f->crease_count[d] && f->creases[d][interval_of(f->creases[d], f->crease_count[d], at)] == at;
}

/* The face's bounds and the breaks between them, but not both sides of a narrow piece. */
static void start_lattice(task *t, sizing *z, int d) {
    const face *f = z->face;
    const double *breaks = z->proxy.breaks[d];
    int pieces = z->proxy.count[d], count = 0;
    double *lines = z->lattice[d] = TMP_RAW(t, double, (size_t)pieces + 1);
    lines[count++] = f->within.low[d];

    for (int i = 1; i < pieces; i++) {
        double widest = 0;
        for (int k = MAX(i - NEIGHBOURS, 0); k < MIN(i + NEIGHBOURS, pieces); k++)
            widest = most(widest, least(breaks[k + 1], f->within.high[d]) - most(breaks[k], f->within.low[d]));

        rect zone = zone_at(f, (uv){{breaks[i], breaks[i]}});
        double room = least(breaks[i] - lines[count - 1], zone.high[d] - breaks[i]);
        if (room >= NARROW_SHARE * least(widest, zone.high[d] - zone.low[d]) || is_crease(f, d, breaks[i]))
            lines[count++] = breaks[i];
    }
    lines[count] = f->within.high[d];
    z->lattice_size[d] = count;
}

/* The quads that each column and each row of boxes needs. */
static void count_quads(const sizing *z, double *quads[2]) {
    /* Among many boxes, some diagonals will do. */
    int stride = 1 + MIN(MIN(z->lattice_size[U], z->lattice_size[V]) / 4, 3);
    for (int i = 0; i < z->lattice_size[U]; i++)
        for (int j = i % stride; j < z->lattice_size[V]; j += stride) {
            bend b = box_bend(z, i, j);
            estimate e = estimate_of(&b, z->accuracy);
            float size[2] = {2 * b.reach[U], 2 * b.reach[V]}, twist = fabsf(e.normal[UV]) * size[U] * size[V];
            for (int d = 0; d < 2; d++) {
                float curve = (fabsf(e.normal[2 * d]) + e.spread[2 * d] + e.tangential[2 * d] / 4) * size[d] * size[d];
                float for_angle = leastf(sqrtf(e.turn[2 * d]), e.fastest_turn[d]) * size[d];
                float for_length = (float)M_SQRT2 * e.length[d] * size[d] * e.per_edge;
                double *own = &quads[d][d == U ? i : j];
                *own = most(*own, most(sqrtf((curve + twist) / 6), most(for_angle, for_length)));
            }
        }
}

static void divide_lattice(task *t, sizing *z, int d, const double *quads, double room, float crowding) {
    const basis *b = &z->face->surface->along[d];
    const double *old = z->lattice[d];
    int old_size = z->lattice_size[d];
    bool turns_about_axis = b->term_count == 2 && b->terms[1].kind == TERM_ARC; /* so little changes along it */
    double quads_in_box = turns_about_axis ? 4 : 1.7 + 0.8 * crowding, joined = 0;

    number_list lines = {0};
    RESERVE_IN(t, t->keep, lines, 2 * (size_t)old_size + 1);
    PUSH(t, lines, old[0]);
    for (int i = 0; i < old_size; i++) {
        /* Where the pieces are finer than the mesh, a box takes several. */
        bool ends_run = joined > 0, may_join = old_size > 8 && i + 1 < old_size && !is_crease(z->face, d, old[i + 1]);
        joined += quads[i] + 1e-9;
        if (may_join && joined + quads[i + 1] < JOINED_QUADS)
            continue;

        double fewest = b->width > 2 && !turns_about_axis && quads[i] > 0.7 ? 2 : 1, from = lines.at[lines.count - 1];
        int parts = ends_run ? 1 : (int)clamp(ceil(quads[i] / quads_in_box), fewest, clamp(room, 1, MOST_PARTS));
        for (int k = 1; k <= parts; k++)
            PUSH(t, lines, mix(from, old[i + 1], (double)k / parts));
        joined = 0;
    }
    z->lattice[d] = lines.at;
    z->lattice_size[d] = (int)lines.count - 1;
}

survey choose_lattice(task *t, sizing *z, size_t faces_in_part) {
    double *quads[2];
    for (int d = 0; d < 2; d++) {
        start_lattice(t, z, d);
        quads[d] = TMP(t, double, z->lattice_size[d]);
    }
    count_quads(z, quads);

    survey found = {{0, 0}, 0};
    for (int d = 0; d < 2; d++)
        for (int i = 0; i < z->lattice_size[d]; i++)
            found.steps[d] += quads[d][i];

    /* In a large mesh, listed triangles cost more time and memory than smaller cells save. */
    found.crowding = (float)(0.25 + sqrt(found.steps[U] * found.steps[V] * sqrt((double)faces_in_part) / 36000));
    double room = sqrt((double)MOST_BOXES / z->lattice_size[U] / z->lattice_size[V]);
    for (int d = 0; d < 2; d++)
        divide_lattice(t, z, d, quads[d], room, found.crowding);
    return found;
}
