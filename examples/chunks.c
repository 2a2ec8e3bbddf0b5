/* A loft, streamed chunk by chunk, with hooks for memory, messages and progress. */
#include <batten/batten.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

static void *reallocate(void *held, void *memory, size_t bytes) {
    void *result = bytes ? realloc(memory, bytes) : NULL;
    if (!bytes)
        free(memory);
    *(atomic_int *)held += (result && !memory) - (memory && !bytes);
    return result;
}

static void say(void *user, batten_level level, const char *message) {
    (void)user;
    printf("%s: %s\n", level == BATTEN_WARNING ? "warning" : "note", message);
}

static bool progress(void *user, const char *stage, double fraction) {
    (void)user;
    printf("%s %.0f%%\n", stage, 100 * fraction);
    return true; /* false would cancel */
}

static bool receive(void *triangles, const batten_chunk *chunk) {
    *(size_t *)triangles += chunk->triangle_count;
    return true;
}

int main(void) {
    static const double base[] = {0, 0, 0, 2, 0, 0, 2, 2, 0, 0, 2, 0}, tip[] = {1, 1, 3};
    const batten_curve *sections[] = {BATTEN_CURVE(.type = BATTEN_CURVE_THROUGH, .points = base, .count = 4),
                                      BATTEN_CURVE(.type = BATTEN_CURVE_POINT, .points = tip, .count = 1)};
    atomic_int held = 0;
    size_t triangles = 0;
    const batten_hooks *hooks =
        BATTEN_HOOKS(.user = (void *)&held, .reallocate = reallocate, .log = say, .progress = progress);
    batten_error error;
    batten_model *model = batten_model_create(BATTEN_MODEL_OPTIONS(.hooks = hooks), &error);
    bool good = model && batten_model_add_loft(model, sections, 2, NULL, &error);
    batten_engine *engine = good ? batten_engine_create(BATTEN_ENGINE_OPTIONS(.hooks = hooks), &error) : NULL;
    batten_mesh *mesh = engine ? batten_tessellate(engine, model, NULL, &error) : NULL;
    good = mesh && batten_mesh_stream(mesh, true, receive, &triangles, &error);
    if (!good)
        fprintf(stderr, "%s\n", error.message);
    batten_mesh_destroy(mesh);
    batten_engine_destroy(engine);
    batten_model_destroy(model);
    printf("%zu triangles, %d allocations left\n", triangles, held);
    return !good;
}
