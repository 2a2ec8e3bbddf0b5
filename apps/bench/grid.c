/* Dense grids of positions and normals. Every contender's vertices are compared with the CPU path's. */
#include "apps/bench/grid_device.h"
#include "engine/mesh/mesh.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void read_mesh(void *context) {
    const contest *c = context;
    batten_error error;
    if (!batten_mesh_read(c->mesh, c->out, NULL, NULL, &error))
        give_up("%s", error.message);
}

static void plan_and_read(void *context) {
    plan_grid(context);
    read_mesh(context);
}

static void build_plan_and_read(void *context) {
    contest own = *(contest *)context;
    own.model = model_of(own.nets);
    own.mesh = NULL;
    plan_and_read(&own);
    batten_mesh_destroy(own.mesh);
    batten_model_destroy(own.model);
}

/* It moves a point to where it is, which is as much work as any other move. */
static void edit_and_update(void *context) {
    const contest *c = context;
    size_t surface = c->nets->count / 2;
    const batten_surface *s = batten_model_surface(c->model, surface);
    size_t point = s->guide_count ? 0 : (s->count[0] + 1) * (s->count[1] / 2);
    const double *at = s->guide_count ? s->guides[0]->points : s->points + 3 * point;
    batten_error error;
    if (!batten_model_move_point(c->model, BATTEN_SURFACES, surface, point, (double[]){at[0], at[1], at[2]}, NULL,
                                 &error) ||
        !batten_mesh_update(c->mesh, &error))
        give_up("%s", error.message);
}

static void clear(void *context) {
    const contest *c = context;
#pragma omp parallel for
    for (size_t k = 0; k < (size_t)bench.threads; k++)
        memset(c->out + c->count * k / bench.threads, 0,
               (c->count * (k + 1) / bench.threads - c->count * k / bench.threads) * sizeof *c->out);
}

static bool start_batten(contest *c, batten_backend backend) {
    c->engine = bench_engine(backend);
    if (c->engine)
        plan_grid(c);
    return c->engine;
}

static void end_batten(contest *c) {
    compare_vertices(c, "batten", c->out);
    batten_mesh_destroy(c->mesh);
    batten_engine_destroy(c->engine);
    c->mesh = NULL;
}

static void run_batten(contest *c) {
    if (!start_batten(c, BATTEN_CPU))
        give_up("there is no engine");
    put_seconds("cpu", best_time(read_mesh, c));
    memcpy(c->reference, c->out, c->count * sizeof *c->out);
    put_seconds("memset", best_time(clear, c));
    put_seconds("cpu-with-set-up", best_time(plan_and_read, c));
    put_seconds("cpu-from-points", best_time(build_plan_and_read, c));
    put_seconds("edit", best_time(edit_and_update, c));
    read_mesh(c);
    end_batten(c);

    if (!start_batten(c, BATTEN_VULKAN))
        return;
    time_on_device(c);
    put_seconds("vulkan-read-back", best_time(read_mesh, c));
    end_batten(c);
}

typedef struct {
    const contest *contest;
    const grid_peer *peer;
    void *state;
} peer_run;

static void evaluate_by_peer(void *context) {
    const peer_run *r = context;
    r->peer->run(r->state, r->contest->out);
}

static void build_and_evaluate_by_peer(void *context) {
    peer_run own = *(peer_run *)context;
    own.state = own.peer->start(own.contest->nets, (int)own.contest->grid);
    evaluate_by_peer(&own);
    own.peer->end(own.state);
}

static void run_peer(const contest *c, const grid_peer *peer) {
    peer_run r = {c, peer, peer->start(c->nets, (int)c->grid)};
    if (!r.state)
        return;
    put_seconds(peer->name, best_time(evaluate_by_peer, &r));
    compare_vertices(c, peer->name, c->out);
    peer->end(r.state);
    if (peer->name_from_points)
        put_seconds(peer->name_from_points, best_time(build_and_evaluate_by_peer, &r));
}

static nets nets_of_case(const char *name) {
    if (!strcmp(name, "small-patches"))
        return small_patches(bench.quick ? 500 : 100000, 3);

    static const double onion_profile[4][3] = {{0, 0, 8}, {0, 0, 5}, {22.0 / 3, 0, 1.0 / 3}, {2, 0, 0}};
    nets n = wavy_net(!strcmp(name, "degree-7-grid") ? 7 : 3, 35, !strcmp(name, "rational-grid"));
    n.revolved = !strcmp(name, "loft-grid");
    if (n.revolved)
        memcpy(n.points, onion_profile, sizeof onion_profile);
    return n;
}

void grid_case(const char *name) {
    nets n = nets_of_case(name);
    size_t dense = bench.quick ? 128 : 2048;
    contest c = {&n, model_of(&n), .grid = n.count > 1 ? 9 : dense, .size = n.count > 1 ? 450 : 50};
    c.count = n.count * c.grid * c.grid;
    c.out = bench_memory(c.count, sizeof *c.out);
    c.reference = bench_memory(c.count, sizeof *c.out);

    char about[80];
    snprintf(about, sizeof about, "%zu vertices, with normals", c.count);
    begin_case(name, about);
    run_batten(&c);
    const grid_peer *peers[] = {&sisl_peer, &occt_peer, &opensubdiv_peer};
    for (size_t i = 0; i < COUNT(peers) && !bench.gpu; i++)
        if (peers[i])
            run_peer(&c, peers[i]);

    batten_model_destroy(c.model);
    nets_free(&n);
    free(c.out);
    free(c.reference);
}
