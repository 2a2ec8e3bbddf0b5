/* What stands in for Vulkan in a build that leaves it out. No renderer is ever made, so none can be asked anything. */
#include "engine/mesh/mesh.h"
#include <batten/render.h>

#pragma GCC diagnostic ignored "-Wunused-parameter"
/* NOLINTBEGIN(misc-unused-parameters, readability-non-const-parameter) */

static void refuse(task *t, void *nothing) {
    fail(t, BATTEN_ERROR_DEVICE, "this batten was built without Vulkan");
}

static bool refused(batten_error *error) {
    return task_run(NULL, refuse, NULL, NULL, error);
}

void engine_open_device(task *t, batten_engine *engine, bool only_gpu) {
    refuse(t, NULL);
}

size_t batten_device_list(batten_device *devices, size_t capacity) {
    return 0;
}

batten_renderer *batten_renderer_create(batten_engine *engine, const batten_model *model,
                                        const batten_renderer_options *options, batten_error *error) {
    refused(error);
    return NULL;
}

void batten_renderer_destroy(batten_renderer *renderer) {}
void batten_renderer_set_model(batten_renderer *renderer, const batten_model *model) {}
void batten_renderer_describe(const batten_renderer *renderer, batten_frame_info *info) {}

bool batten_renderer_prepare(batten_renderer *renderer, const batten_view *view, int width, int height,
                             batten_error *error) {
    return refused(error);
}

bool batten_renderer_draw(batten_renderer *renderer, const batten_view *view, int width, int height,
                          batten_error *error) {
    return refused(error);
}

bool batten_renderer_read(batten_renderer *renderer, uint8_t *pixels, batten_error *error) {
    return refused(error);
}

bool batten_renderer_write(batten_renderer *renderer, const char *path, batten_error *error) {
    return refused(error);
}

bool batten_renderer_pick(batten_renderer *renderer, const batten_view *view, int width, int height, double x, double y,
                          batten_pick *pick, batten_error *error) {
    return refused(error);
}

bool batten_renderer_find_flaws(batten_renderer *renderer, const batten_view *view, batten_flaw *flaws, size_t capacity,
                                size_t *count, batten_error *error) {
    return refused(error);
}
/* NOLINTEND(misc-unused-parameters, readability-non-const-parameter) */
