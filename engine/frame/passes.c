/* A frame's compute passes. */
#include "engine/frame/passes.h"

static const uint32_t rates_code[] =
#include "rates.comp.inc"
    ;
static const uint32_t window_code[] =
#include "window.comp.inc"
    ;
static const uint32_t tessellate_code[] =
#include "tessellate.comp.inc"
    ;
static const uint32_t curvature_code[] =
#include "curvature.comp.inc"
    ;
static const uint32_t stitch_code[] =
#include "stitch.comp.inc"
    ;
static const uint32_t seams_code[] =
#include "seams.comp.inc"
    ;

#define COMPUTE VK_SHADER_STAGE_COMPUTE_BIT
#define ANY_STAGE VK_SHADER_STAGE_ALL

/* Those that only compute shaders see do not count against the limits of a caller's pipeline. */
static const binding bindings[BIND_COUNT] = {
    {BIND_WORDS, ANY_STAGE, .is_fetched = true},  {BIND_PATCHES, ANY_STAGE, .is_fetched = true},
    {BIND_TRIMS, ANY_STAGE, .is_fetched = false}, {BIND_SEAMS, COMPUTE, .is_fetched = true},
    {BIND_GRIDS, ANY_STAGE, .is_fetched = true},  {BIND_CONTROL, COMPUTE, .is_fetched = false},
    {BIND_WORK, COMPUTE, .is_fetched = true},     {BIND_VERTICES, COMPUTE, .is_fetched = true},
    {BIND_INDICES, COMPUTE, .is_fetched = false}};

VkShaderModule shader_named(task *t, program *p, const batten_renderer_options *options, const char *name, spirv ours) {
    spirv theirs = {0};
    if (options->shader)
        theirs.words = options->shader(options->user, name, &theirs.bytes);
    return program_module(t, p, theirs.words ? theirs : ours);
}

frame_shaders frame_shaders_make(task *t, const device *d, const batten_renderer_options *options) {
    program_layout about = {bindings, COUNT(bindings), COMPUTE, .push_bytes = sizeof(frame_constants)};
    frame_shaders made = {.program = program_make(t, t->keep, d, &about)};
    made.rates = shader_named(t, made.program, options, "rates.comp", SPIRV(rates_code));
    made.window = shader_named(t, made.program, options, "window.comp", SPIRV(window_code));
    made.tessellate = shader_named(t, made.program, options, "tessellate.comp", SPIRV(tessellate_code));
    made.curvature = shader_named(t, made.program, options, "curvature.comp", SPIRV(curvature_code));
    made.stitch = shader_named(t, made.program, options, "stitch.comp", SPIRV(stitch_code));
    made.seams = shader_named(t, made.program, options, "seams.comp", SPIRV(seams_code));
    return made;
}

void dispatch_in_rows(const device *d, VkCommandBuffer c, size_t invocations) {
    size_t groups = (invocations + d->group_size - 1) / d->group_size, rows = MAX(GROUP_ROWS(groups), 1);
    d->vk.vkCmdDispatch(c, (uint32_t)((groups + rows - 1) / rows), (uint32_t)rows, 1);
}

static const device *device_of(const frame_passes *f) {
    return f->shaders->program->device;
}

/* For a shader that serves all classes. It is told how many there are. */
static void use(task *t, frame_passes *f, VkShaderModule module, uint32_t option) {
    f->constants.class_number = (uint32_t)f->scene->classes.count;
    program_use(t, f->shaders->program, f->commands, module, (patch_class){0}, option);
    program_push(f->shaders->program, f->commands, &f->constants);
}

static void use_for_class(task *t, frame_passes *f, VkShaderModule module, uint32_t number) {
    f->constants.class_number = number;
    program_use(t, f->shaders->program, f->commands, module, f->scene->classes.at[number].class, 0);
    program_push(f->shaders->program, f->commands, &f->constants);
}

static void run(task *t, frame_passes *f, VkShaderModule module, uint32_t option, size_t invocations) {
    if (!invocations)
        return;
    use(t, f, module, option);
    dispatch_in_rows(device_of(f), f->commands, invocations);
}

static void dispatch_as_counted(const frame_passes *f, size_t word) {
    device_of(f)->vk.vkCmdDispatchIndirect(f->commands, f->control, word * sizeof(uint32_t));
}

/* Whether any patch of a class can want so many steps that it gets a window. If not, that shader is never compiled. */
static bool may_need_windows(const frame_passes *f, const scene_class *class) {
    const frame_constants *k = &f->constants;
    vec away = {k->to_clip[3], k->to_clip[7], k->to_clip[11], 0},
        target = {k->target[0], k->target[1], k->target[2], 0};
    double least_w = most(k->to_clip[15] - dot(away, target) - norm(away) * f->scene->reach, k->nearest);
    return class->bend / (2 * k->pixel_error * k->finest * least_w) > WINDOW_RATE * WINDOW_RATE;
}

void record_rates(task *t, frame_passes *f) {
    const scene *s = f->scene;
    const device *d = device_of(f);
    run(t, f, f->shaders->rates, MEASURE, s->patches.count);
    barrier(d, f->commands);

    for (uint32_t k = 0; k < s->classes.count; k++) {
        if (!may_need_windows(f, &s->classes.at[k]))
            continue;
        use_for_class(t, f, f->shaders->window, k);
        dispatch_in_rows(d, f->commands, s->patches.count);
        barrier(d, f->commands);
    }

    run(t, f, f->shaders->rates, PLACE, s->patches.count);
    barrier(d, f->commands);
    run(t, f, f->shaders->rates, SIZE_DISPATCHES, 1);
    barrier(d, f->commands);
    run(t, f, f->shaders->rates, LIST_WORK, s->patches.count);
}

void record_triangles(task *t, frame_passes *f, batten_shading shading) {
    const scene *s = f->scene;
    const device *d = device_of(f);
    for (uint32_t k = 0; k < s->classes.count; k++) {
        use_for_class(t, f, f->shaders->tessellate, k);
        dispatch_as_counted(f, CLASSES + CLASS_WORDS * (size_t)k);
        barrier(d, f->commands);
    }

    if (shading == BATTEN_GAUSSIAN || shading == BATTEN_MEAN) {
        use(t, f, f->shaders->curvature, shading == BATTEN_GAUSSIAN);
        dispatch_as_counted(f, EACH_VERTEX);
        barrier(d, f->commands);
    }

    run(t, f, f->shaders->stitch, 0, 4 * s->patches.count);
    barrier(d, f->commands);
    run(t, f, f->shaders->seams, 0, s->seams.count);
}
