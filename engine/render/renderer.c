/* The renderer's public functions. */
#include "engine/render/paint.h"
#include "engine/render/parts/pick.h"

#include <string.h>

typedef struct {
    batten_engine *engine;
    const batten_model *model;
    batten_renderer_options options;
    batten_renderer *renderer;
} creating;

static void create(task *t, void *argument) {
    creating *c = argument;
    const device *d = engine_device(t, c->engine);
    if (!d->graphics)
        fail(t, BATTEN_ERROR_DEVICE, "%s cannot draw: its queue is not for graphics", d->properties.deviceName);

    batten_renderer *r = c->renderer = NEW(t, batten_renderer, 1);
    *r = (batten_renderer){
        .memory = t->keep, .engine = c->engine, .device = d, .upload = {.device = d, .memory = t->keep}};
    if (!(c->options.tolerance >= 0 && c->options.tolerance <= MAX_COORDINATE))
        reject(t, "the tolerance is %g; it must be a positive distance", c->options.tolerance);
    r->exhibit = exhibit_make(t, c->engine, c->model, c->options.tolerance);
    r->live.memory = pool_child(t, r->memory);

    r->tessellator = tessellator_make(t, c->engine, c->model, &c->options, 1);
    r->canvas = canvas_make(t, r->memory, d);
    r->painter = painter_make(t, r->canvas, batten_tessellator_layout(r->tessellator), &c->options);
    r->commands = commands_make(t, r->memory, d);
    r->stopwatch = stopwatch_make(t, r->memory, d);

    r->stroke_views = pool_child(t, r->memory);
    r->set = *program_sets(t, r->memory, r->painter.program, 1);
    buffer_reserve(t, r->memory, d, &r->dashes, (DASH_HEADER + MOST_DASHES) * sizeof(uint32_t), FOR_DEVICE);
    program_bind(t, r->memory, r->painter.program, r->set, BIND_DASHES,
                 (buffer_range){r->dashes->handle, 0, r->dashes->size});
}

batten_renderer *batten_renderer_create(batten_engine *engine, const batten_model *model,
                                        const batten_renderer_options *options, batten_error *error) {
    creating c = {.engine = engine, .model = model};
    struct_read(&c.options, sizeof c.options, options);
    pool *memory;
    return engine_run(engine, create, &c, &memory, error) ? c.renderer : NULL;
}

void batten_renderer_destroy(batten_renderer *r) {
    if (!r)
        return;
    r->device->vk.vkQueueWaitIdle(r->device->queue);
    pool_destroy(r->memory);
}

void batten_renderer_set_model(batten_renderer *renderer, const batten_model *model) {
    exhibit_set_model(&renderer->exhibit, model);
}

/* A call's arguments, and its results. */
typedef struct {
    batten_renderer *renderer;
    batten_view view;
    int width, height;
    union {
        uint8_t *pixels;
        struct {
            double x, y;
            batten_pick pick;
        };
        struct {
            batten_flaw *flaws;
            size_t capacity, count;
        };
    };
} call;

static bool run_with_view(task_body *body, call *c, const batten_view *view, batten_error *error) {
    struct_read(&c->view, sizeof c->view, view);
    return engine_run(c->renderer->engine, body, c, NULL, error);
}

static void prepare(task *t, void *argument) {
    const call *c = argument;
    prepare_picture(t, c->renderer, &c->view, c->width, c->height);
}

bool batten_renderer_prepare(batten_renderer *renderer, const batten_view *view, int width, int height,
                             batten_error *error) {
    return run_with_view(prepare, &(call){renderer, .width = width, .height = height}, view, error);
}

static void draw(task *t, void *argument) {
    const call *c = argument;
    picture p = prepare_picture(t, c->renderer, &c->view, c->width, c->height);
    paint_picture(t, c->renderer, &p);
}

bool batten_renderer_draw(batten_renderer *renderer, const batten_view *view, int width, int height,
                          batten_error *error) {
    return run_with_view(draw, &(call){renderer, .width = width, .height = height}, view, error);
}

static void copy_picture(task *t, void *argument) {
    const call *c = argument;
    const uint8_t *pixels = read_picture(t, c->renderer);
    memcpy(c->pixels, pixels, 4 * (size_t)c->renderer->canvas->width * c->renderer->canvas->height);
}

bool batten_renderer_read(batten_renderer *renderer, uint8_t *pixels, batten_error *error) {
    return engine_run(renderer->engine, copy_picture, &(call){renderer, .pixels = pixels}, NULL, error);
}

static void find_pick(task *t, void *argument) {
    call *c = argument;
    if (!isfinite(c->x + c->y))
        reject(t, "the point to pick at must be finite");

    exhibit *e = &c->renderer->exhibit;
    c->view.draft = false;
    sight s = take_view(t, c->renderer, &c->view, c->width, c->height);
    seen_list seen = see_instances(t, e, &s);
    provide_facets(t, e, &s, &seen, true);
    c->pick = pick_at(t, e, &s, &seen, c->x, c->y);
}

bool batten_renderer_pick(batten_renderer *renderer, const batten_view *view, int width, int height, double x, double y,
                          batten_pick *pick, batten_error *error) {
    call c = {renderer, .width = width, .height = height, .x = x, .y = y};
    if (!run_with_view(find_pick, &c, view, error))
        return false;
    struct_write(pick, &c.pick, sizeof c.pick);
    return true;
}

static void list_flaws(task *t, void *argument) {
    call *c = argument;
    exhibit *e = &c->renderer->exhibit;
    take_view(t, c->renderer, &c->view, 1, 1);
    const survey *found = exhibit_survey(t, e);

    for (size_t i = 0; i < e->shown.parts.count; i++) {
        const shown_part *p = &e->shown.parts.at[i];
        for (size_t k = 0; p->count && k < found->flaws[i].count; k++) {
            const flaw *own = &found->flaws[i].at[k];
            motion place = shown_motion(p, 0);
            batten_flaw told = {own->kind, own->source, p->part.number, p->first_instance + shown_placement(p, 0),
                                .radius = box_diagonal(&own->box) / 2};
            store3(told.center, moved(&place, (own->box.low + own->box.high) / 2));
            if (c->count < c->capacity)
                c->flaws[c->count] = told;
            c->count++;
        }
    }
}

bool batten_renderer_find_flaws(batten_renderer *renderer, const batten_view *view, batten_flaw *flaws, size_t capacity,
                                size_t *count, batten_error *error) {
    call c = {renderer, .flaws = flaws, .capacity = capacity};
    bool done = run_with_view(list_flaws, &c, view, error);
    *count = c.count;
    return done;
}

VkImage batten_renderer_image(const batten_renderer *renderer) {
    return renderer->drawn ? renderer->canvas->picture->handle : VK_NULL_HANDLE;
}

void batten_renderer_describe(const batten_renderer *renderer, batten_frame_info *info) {
    batten_frame_info own = renderer->info;
    own.device = renderer->device->properties.deviceName;
    struct_write(info, &own, sizeof own);
}
