/* Launches. A job has fewer invocations than fill the 65,535 work groups that every device allows. */
#include "compute/vulkan/launch.h"

#include <string.h>

static const uint32_t evaluate_code[] =
#include "evaluate.comp.inc"
    ;
static const uint32_t mend_code[] =
#include "mend.comp.inc"
    ;
static const uint32_t place_code[] =
#include "place.comp.inc"
    ;

enum { TILE_WORDS = 2, LOOSE_WORDS = 2, PLACEMENT_WORDS = 3 };

_Static_assert(sizeof(tile) == TILE_WORDS * sizeof(vecf), "tiles are copied as they are");
_Static_assert(STRETCHES(TILE_HEIGHT) * TILE_WIDTH <= 1 << WEAK_NUMBER_BITS, "the list of weak normals names any");

/* The push constants of shaders/launch.glsl. */
typedef struct {
    uint32_t first, count, tiles, placements, base, apart;
} launch_constants;

launcher launcher_make(task *t, const device *d) {
    static const binding bindings[] = {{BIND_JOB, VK_SHADER_STAGE_COMPUTE_BIT, .is_fetched = true},
                                       {BIND_MESH, VK_SHADER_STAGE_COMPUTE_BIT, .is_fetched = false},
                                       {BIND_WEAK, VK_SHADER_STAGE_COMPUTE_BIT, .is_fetched = false}};
    program_layout about = {bindings, COUNT(bindings), VK_SHADER_STAGE_COMPUTE_BIT,
                            .push_bytes = sizeof(launch_constants)};
    launcher made = {.program = program_make(t, t->keep, d, &about)};
    made.evaluate = program_module(t, made.program, SPIRV(evaluate_code));
    made.mend = program_module(t, made.program, SPIRV(mend_code));
    made.place = program_module(t, made.program, SPIRV(place_code));
    return made;
}

static uint32_t invocations_of(const tile *own) {
    return (uint32_t)STRETCHES(own->rows) * own->columns;
}

static dispatch *dispatch_for(task *t, pool *in, launch *l, patch_class class) {
    for (size_t i = l->dispatches.count; i--;)
        if (same_class(l->dispatches.at[i].class, class))
            return &l->dispatches.at[i];
    PUSH_IN(t, in, l->dispatches, {.class = class});
    return &l->dispatches.at[l->dispatches.count - 1];
}

launch launch_plan(task *t, pool *in, const job *j, size_t loose_count, size_t placement_count) {
    launch l = {.job = j, .loose_count = loose_count, .placement_count = placement_count, .tiles = j->words.count};
    for (size_t i = 0; i < j->tiles.count; i++) {
        dispatch *own = dispatch_for(t, in, &l, j->sources.at[i].class);
        own->tile_count++;
        own->invocations += invocations_of(&j->tiles.at[i]);
    }

    size_t word = l.tiles + TILE_WORDS * j->tiles.count, invocations = 0;
    uint32_t next_tile = 0;
    for (dispatch *own = l.dispatches.at; own < l.dispatches.at + l.dispatches.count; own++) {
        own->index = (uint32_t)word;
        own->first_tile = next_tile;
        word += (own->invocations + INDEX_LANES - 1) / INDEX_LANES;
        next_tile += own->tile_count;
        invocations += own->invocations;
        own->tile_count = 0;
    }
    l.loose = word;
    l.placements = l.loose + LOOSE_WORDS * loose_count;
    l.end = l.placements + PLACEMENT_WORDS * placement_count;
    l.weak_bytes = (WEAK_HEADER + invocations) * sizeof(uint32_t);

    l.order = allocate(t, in, j->tiles.count, sizeof *l.order, false);
    for (uint32_t i = 0; i < j->tiles.count; i++) {
        dispatch *own = dispatch_for(t, in, &l, j->sources.at[i].class);
        l.order[own->first_tile + own->tile_count++] = i;
    }
    return l;
}

/* Each word is stored once and whole, since memory for uploads may be very slow to read. */
static void write_index(const launch *l, const dispatch *own, vecf *to) {
    uint32_t tile_number = own->first_tile, start = 0;
    uint32_t next_start = invocations_of(&l->job->tiles.at[l->order[tile_number]]);
    for (uint32_t lane = 0; lane < own->invocations; lane += INDEX_LANES) {
        uint32_t word[4] = {tile_number, 0, lane - start, 0};
        while (next_start < MIN(lane + INDEX_LANES, own->invocations)) {
            word[1] |= 1U << (next_start - lane);
            start = next_start;
            next_start += invocations_of(&l->job->tiles.at[l->order[++tile_number]]);
        }
        memcpy(to++, word, sizeof word);
    }
}

void launch_write(const launch *l, vecf *words) {
    const job *j = l->job;
    if (j->words.count)
        memcpy(words, j->words.at, j->words.count * sizeof *words);
    for (size_t i = 0; i < j->tiles.count; i++)
        memcpy(words + l->tiles + TILE_WORDS * i, &j->tiles.at[l->order[i]], sizeof(tile));
    for (const dispatch *own = l->dispatches.at; own < l->dispatches.at + l->dispatches.count; own++)
        write_index(l, own, words + own->index);
}

void launch_write_loose(const launch *l, vecf *words, size_t number, const batten_vertex *vertex) {
    const float *p = vertex->position, *n = vertex->normal;
    words[l->loose + LOOSE_WORDS * number] = (vecf){p[0], p[1], p[2], 0};
    words[l->loose + LOOSE_WORDS * number + 1] = (vecf){n[0], n[1], n[2], 0};
}

void launch_write_placement(const launch *l, vecf *words, size_t number, const motion *placement) {
    for (size_t k = 0; k < PLACEMENT_WORDS; k++)
        words[l->placements + PLACEMENT_WORDS * number + k] = narrow(placement->row[k]);
}

static void bind(task *t, const launcher *with, VkCommandBuffer c, const launch *l, const launch_target *to,
                 VkShaderModule module, const dispatch *own) {
    const program *p = with->program;
    const size_t pair = 2 * sizeof(float);
    program_use(t, with->program, c, module, own->class, l->placement_count > 0);
    p->device->vk.vkCmdBindDescriptorSets(c, VK_PIPELINE_BIND_POINT_COMPUTE, p->layout, 0, 1, &to->set, 0, NULL);
    program_push(p, c,
                 &(launch_constants){own->index, own->invocations, (uint32_t)l->tiles,
                                     (uint32_t)(l->placements + PLACEMENT_WORDS * to->first_placement),
                                     (uint32_t)(to->lead / pair), (uint32_t)(to->apart / pair)});
}

static void run(task *t, const launcher *with, VkCommandBuffer c, const launch *l, const launch_target *to,
                VkShaderModule module, const dispatch *own) {
    const device *d = with->program->device;
    bind(t, with, c, l, to, module, own);
    d->vk.vkCmdDispatch(c, (own->invocations + d->group_size - 1) / d->group_size, (uint32_t)to->placement_count, 1);
}

void launch_record(task *t, const launcher *with, VkCommandBuffer c, const launch *l, const launch_target *to) {
    for (size_t i = 0; i < l->dispatches.count; i++)
        run(t, with, c, l, to, with->evaluate, &l->dispatches.at[i]);
    if (l->loose_count)
        run(t, with, c, l, to, with->place,
            &(dispatch){.index = (uint32_t)l->loose, .invocations = (uint32_t)l->loose_count});
}

void launch_record_mending(task *t, const launcher *with, VkCommandBuffer c, const launch *l, const launch_target *to) {
    if (!l->dispatches.count)
        return;
    bind(t, with, c, l, to, with->mend, &(dispatch){0});
    with->program->device->vk.vkCmdDispatchIndirect(c, to->weak.buffer, to->weak.offset);
}

row_range *launch_weak_rows(task *t, const launch *l, const uint32_t *weak) {
    row_range *rows = TMP(t, row_range, l->job->tiles.count);
    for (const uint32_t *listed = weak + WEAK_HEADER; listed < weak + WEAK_HEADER + weak[WEAK_COUNT]; listed++) {
        uint32_t number = l->order[*listed >> WEAK_NUMBER_BITS];
        const tile *own = &l->job->tiles.at[number];
        size_t first = (size_t)(*listed % (1U << WEAK_NUMBER_BITS) / own->columns) * STRETCH;
        size_t end = MIN(first + LONGEST_STRETCH, own->rows);
        rows[number] =
            (row_range){rows[number].end ? MIN(rows[number].first, first) : first, MAX(rows[number].end, end)};
    }
    return rows;
}
