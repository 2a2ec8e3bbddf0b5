/* Laying a mesh out on the device, and sending what has changed. */
#include "engine/mesh/resident.h"
#include "base/platform/sort.h"

#include <stdlib.h>
#include <string.h>

enum { SPARE_SHARE = 8 }; /* a stage has an eighth more room than it needs, for an edit that adds pieces */

resident *resident_make(task *t, pool *in, const device *d) {
    resident *r = allocate(t, in, 1, sizeof *r, true);
    r->upload = (upload){.device = d, .memory = in};
    r->memory = pool_child(t, in);
    buffer_reserve(t, in, d, &r->receipt, sizeof r->serial, FOR_UPLOAD);
    memset(r->receipt->mapped, 0, sizeof r->serial);
    return r;
}

static bool has_arrived(const resident *r) {
    return *(const volatile uint32_t *)r->receipt->mapped == r->serial;
}

static size_t launch_bytes(const launch *l) {
    return l->end * sizeof(vecf);
}

static void plan_launch(task *t, const resident *r, resident_stage *own) {
    bool is_placed = is_moved(&own->body->part->part) && !r->contents.parts_once;
    release(t, own->launch.order);
    release(t, own->launch.dispatches.at);
    own->launch = (launch){0};
    own->launch = launch_plan(t, r->memory, &own->stage->job, own->stage->loose_count,
                              is_placed ? own->body->part->part.placement_count : 0);
}

static size_t take(const resident *r, size_t *used, size_t bytes) {
    size_t at = round_up(*used, binding_alignment(r->upload.device));
    *used = at + bytes;
    return at;
}

static void lay_out(task *t, resident *r, const batten_mesh *mesh) {
    pool_clear(r->memory);
    r->stages = (__typeof__(r->stages)){0};
    size_t used = 0;
    for (size_t i = 0; r->contents.vertices && i < mesh->plan.bodies.count; i++)
        for (size_t k = 0; k < mesh->schedules[i].stages.count; k++) {
            resident_stage own = {.body = &mesh->plan.bodies.at[i], .stage = &mesh->schedules[i].stages.at[k]};
            plan_launch(t, r, &own);
            own.room = launch_bytes(&own.launch) + own.launch.loose * sizeof(vecf) / SPARE_SHARE;
            own.offset = take(r, &used, own.room);
            own.stage->is_new = true;
            PUSH_IN(t, r->memory, r->stages, own);
        }

    const batten_mesh_info *info = &mesh->info;
    size_t triangles = r->contents.parts_once ? info->part_triangles : info->triangles;
    size_t vertices = r->contents.parts_once ? info->part_vertices : info->vertices;
    r->indices.size = r->contents.indices ? triangles * 3 * sizeof(uint32_t) : 0;
    r->sources.size = r->contents.sources ? vertices * sizeof(batten_source) : 0;
    r->placements.size = r->contents.parts_once ? info->placements * 3 * sizeof(vecf) : 0;
    r->indices.offset = take(r, &used, r->indices.size);
    r->sources.offset = take(r, &used, r->sources.size);
    r->placements.offset = take(r, &used, r->placements.size);

    buffer_reserve(t, r->upload.memory, r->upload.device, &r->data, used, FOR_DEVICE);
    r->indices.buffer = r->sources.buffer = r->placements.buffer = r->data->handle;
}

/* Plans the launches of the stages that were made again. Returns false if one no longer fits its place. */
static bool refit(task *t, resident *r, bool *any) {
    for (resident_stage *own = r->stages.at; own < r->stages.at + r->stages.count; own++) {
        if (!own->stage->is_new)
            continue;
        *any = true;
        plan_launch(t, r, own);
        if (launch_bytes(&own->launch) > own->room)
            return false;
    }
    return true;
}

static int by_first_word(const void *a, const void *b) {
    size_t x = ((const word_range *)a)->first, y = ((const word_range *)b)->first;
    return (x > y) - (x < y);
}

/* The pieces of one copy may not overlap, and a patch may have been rewritten more than once. */
static void send_rewritten(task *t, resident *r, const resident_stage *own) {
    const stage *s = own->stage;
    if (s->rewritten.count)
        merge_sort(s->rewritten.at, s->rewritten.count, sizeof(word_range), by_first_word);

    size_t sent = 0;
    for (const word_range *words = s->rewritten.at; words < s->rewritten.at + s->rewritten.count; words++) {
        size_t first = MAX(words->first, sent);
        sent = MAX(words->first + words->count, sent);
        upload_add(t, &r->upload, s->job.words.at + first, r->data->handle, own->offset + first * sizeof(vecf),
                   (sent - first) * sizeof(vecf));
    }
}

typedef struct {
    const resident *resident;
    const batten_model *model;
    size_t *staged_at; /* of each stage that is new */
} staging;

static void *staged(const resident *r, size_t at) {
    return (char *)r->upload.staging->mapped + at;
}

static void write_stage(task *t, void *argument, size_t index) {
    (void)t;
    const staging *all = argument;
    const resident_stage *own = &all->resident->stages.at[index];
    stage *s = own->stage;
    s->rewritten.count = 0;
    if (!s->is_new)
        return;
    s->is_new = false;

    vecf *words = staged(all->resident, all->staged_at[index]);
    launch_write(&own->launch, words);
    for (size_t i = 0; i < s->loose_count; i++)
        launch_write_loose(&own->launch, words, i, &own->body->loose[s->first_vertex + i].vertex);
    for (size_t i = 0; i < own->launch.placement_count; i++) {
        launch_write_placement(&own->launch, words, i, &own->body->part->part.placements[i]);
    }
}

static void write_placements(const batten_mesh *mesh, vecf *to) {
    for (part_plan *const *own = mesh->plan.parts.at; own < mesh->plan.parts.at + mesh->plan.parts.count; own++)
        for (size_t i = 0; (*own)->body_count && i < 3 * (*own)->part.placement_count; i++)
            *to++ = narrow((*own)->part.placements[i / 3].row[i % 3]);
}

/* Returns its place in the staging buffer. */
static size_t send_range(task *t, resident *r, buffer_range range, bool is_wanted) {
    return upload_add(t, &r->upload, NULL, range.buffer, range.offset, is_wanted ? range.size : 0);
}

/* Indices, sources and placements change only with the topology. */
static void send(task *t, resident *r, batten_mesh *mesh, bool with_topology) {
    upload_clear(&r->upload);
    staging all = {r, mesh->model, TMP_RAW(t, size_t, r->stages.count)};
    for (size_t i = 0; i < r->stages.count; i++) {
        const resident_stage *own = &r->stages.at[i];
        if (own->stage->is_new)
            all.staged_at[i] =
                send_range(t, r, (buffer_range){r->data->handle, own->offset, launch_bytes(&own->launch)}, true);
        else
            send_rewritten(t, r, own);
    }
    size_t placements = send_range(t, r, r->placements, with_topology);
    size_t indices = send_range(t, r, r->indices, with_topology), sources = send_range(t, r, r->sources, with_topology);

    upload_stage(t, &r->upload);
    parallel_if(t, with_topology, r->stages.count, write_stage, &all);
    if (with_topology && r->placements.size)
        write_placements(mesh, staged(r, placements));
    if (with_topology && (r->indices.size || r->sources.size)) {
        batten_mesh walked = *mesh;
        walked.in_own_frame = r->contents.parts_once;
        mesh_read(t, &walked, NULL, r->indices.size ? staged(r, indices) : NULL,
                  r->sources.size ? staged(r, sources) : NULL);
    }
    r->serial += r->upload.bytes > 0;
}

static bool covers(contents held, contents wanted) {
    return held.parts_once == wanted.parts_once && held.vertices >= wanted.vertices && held.indices >= wanted.indices &&
           held.sources >= wanted.sources;
}

bool resident_follow(task *t, resident *r, batten_mesh *mesh, contents wanted) {
    bool is_of_use = r->topology == mesh->topology && covers(r->contents, wanted), any_launch = false;
    if (is_of_use && r->revision == mesh->revision)
        return false;

    r->topology = 0;
    is_of_use = is_of_use && has_arrived(r) && refit(t, r, &any_launch);
    if (!is_of_use) {
        r->contents = wanted;
        lay_out(t, r, mesh);
    }
    send(t, r, mesh, !is_of_use);
    r->topology = mesh->topology;
    r->revision = mesh->revision;
    return any_launch || !is_of_use;
}

size_t resident_record(const resident *r, VkCommandBuffer c) {
    if (has_arrived(r))
        return 0;
    const device *d = r->upload.device;
    upload_record(&r->upload, c);
    barrier(d, c);
    d->vk.vkCmdFillBuffer(c, r->receipt->handle, 0, sizeof r->serial, r->serial);
    return r->upload.bytes;
}
