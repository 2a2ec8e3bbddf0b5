#include "engine/render/batches.h"
#include "base/platform/sort.h"
#include "shaders/frame.h"

#include <stdlib.h>

#define PIXELS_IN_TRIANGLE 16 /* that take as long to draw */
#define FULL_INK_PIXELS 24    /* the radius below which edges fade */

static bool is_large(const sight *s, const seen_instance *own) {
    return 2 * own->pixels > most(s->camera.width, s->camera.height);
}

static bool go_together(const seen_instance *a, const seen_instance *b) {
    return a->facets == b->facets && a->is_cut == b->is_cut && mirrors(&a->motion) == mirrors(&b->motion);
}

static int by_batch(const void *first, const void *second) {
    const seen_instance *a = *(const seen_instance *const *)first, *b = *(const seen_instance *const *)second;
    const double keys[][2] = {{(double)a->part, (double)b->part},
                              {a->facets->tolerance, b->facets->tolerance},
                              {(double)a->facets->crowd, (double)b->facets->crowd},
                              {a->is_cut, b->is_cut},
                              {mirrors(&a->motion), mirrors(&b->motion)},
                              {a->depth, b->depth}};
    for (size_t i = 0; i < COUNT(keys); i++)
        if (keys[i][0] != keys[i][1])
            return keys[i][0] < keys[i][1] ? -1 : 1;
    return (a > b) - (a < b);
}

static int by_depth(const void *first, const void *second) {
    const facet_draw *a = first, *b = second;
    if (a->depth != b->depth)
        return a->depth < b->depth ? -1 : 1;
    if (a->first_instance != b->first_instance)
        return a->first_instance < b->first_instance ? -1 : 1;
    return (a->first_triangle > b->first_triangle) - (a->first_triangle < b->first_triangle);
}

static void add_instance(task *t, batches *b, const batten_view *view, const seen_instance *own) {
    uint32_t faintness = (uint32_t)clamp(log2(FULL_INK_PIXELS / own->pixels) + 1, 0, 3);
    facet_instance made = {.number = (uint32_t)(own->instance & 0xffffff) | faintness << FAINTNESS_SHIFT};
    for (int k = 0; k < 3; k++)
        made.rows[k] = narrow(own->motion.row[k]);
    if (view->selected_instance == own->instance + 1)
        made.selected = view->selected_face ? (uint32_t)view->selected_face : ALL_FACES;

    PUSH_TMP(t, b->instances, made);
    b->vertices += own->facets->vertices.count;
}

static double cost_of(const sight *s, const seen_instance *own) {
    double pixels = least(M_PI * own->pixels * own->pixels, s->camera.width * s->camera.height);
    return (double)own->facets->indices.count / 3 + pixels / PIXELS_IN_TRIANGLE;
}

/* The last `count` instances are like `own`. One that is larger than the picture has its clusters culled. */
static void add_draws(task *t, batches *b, const sight *s, const seen_instance *own, size_t count, double most_cost) {
    const facets *f = own->facets;
    bool hides_back = f->is_closed && !f->clusters.at[f->clusters.count - 1].is_transparent;
    double cost_of_triangle = (double)count * cost_of(s, own) / ((double)f->indices.count / 3);
    for (size_t i = 0; i < f->clusters.count; i++) {
        const cluster *c = &f->clusters.at[i];
        if (count == 1 && !is_in_sight(s, moved(&own->motion, widen(c->ball)), 1.001 * c->ball[3]))
            continue;

        facet_draw added = {f,
                            c->first,
                            c->count,
                            (uint32_t)(b->instances.count - count),
                            (uint32_t)count,
                            c->is_transparent,
                            mirrors(&own->motion),
                            own->is_cut,
                            hides_back,
                            own->depth,
                            c->count * cost_of_triangle};
        facet_draw *last = b->draws.count ? &b->draws.at[b->draws.count - 1] : NULL;
        bool goes_on = last && last->first_instance == added.first_instance &&
                       last->is_transparent == c->is_transparent &&
                       last->first_triangle + last->triangles == c->first && last->cost + added.cost <= most_cost;
        if (goes_on) {
            last->triangles += c->count;
            last->cost += added.cost;
        } else {
            PUSH_TMP(t, b->draws, added);
        }
        b->triangles += c->count * count;
    }
}

batches make_batches(task *t, const sight *s, const seen_list *seen, double most_cost) {
    const seen_instance **order = TMP_RAW(t, const seen_instance *, seen->count);
    size_t count = 0;
    for (size_t i = 0; i < seen->count; i++)
        if (!seen->at[i].is_live && seen->at[i].facets->indices.count)
            order[count++] = &seen->at[i];
    merge_sort(order, count, sizeof(const seen_instance *), by_batch);

    batches b = {0};
    PUSH_TMP(t, b.instances, {.rows = {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}});
    for (size_t first = 0, end = 0; first < count; first = end) {
        const seen_instance *own = order[first];
        size_t at_once = is_large(s, own) ? 1 : (size_t)most(most_cost / cost_of(s, own), 1);
        while (end < count && end - first < at_once && go_together(own, order[end]))
            add_instance(t, &b, s->view, order[end++]);
        add_draws(t, &b, s, own, end - first, most_cost);
    }

    if (b.draws.count)
        merge_sort(b.draws.at, b.draws.count, sizeof *b.draws.at, by_depth);
    return b;
}

void store_forget(facet_store *store) {
    store->generation += 2;
    store->used = 0;
}

/* Gives each of the facets that lack one a place after `used`, and marks them with the generation after the store's. */
static void place_facets(facet_store *store, const seen_list *seen) {
    for (size_t i = 0; i < seen->count; i++) {
        facets *f = seen->at[i].is_live ? NULL : seen->at[i].facets;
        if (f && f->generation < store->generation) {
            f->generation = store->generation + 1;
            f->offset = store->used;
            store->used += facets_bytes(f);
        }
    }
}

void store_facets(task *t, facet_store *store, const seen_list *seen, upload *u) {
    if (store->buffer)
        place_facets(store, seen);
    if (!store->buffer || store->used > store->buffer->size) {
        store_forget(store);
        place_facets(store, seen);
        buffer_reserve(t, u->memory, u->device, &store->buffer, store->used + store->used / 2, FOR_DEVICE);
    }

    for (size_t i = 0; i < seen->count; i++) {
        facets *f = seen->at[i].facets;
        if (!f || f->generation != store->generation + 1)
            continue;
        size_t vertex_bytes = f->vertices.count * sizeof(facet_vertex);
        upload_add(t, u, f->vertices.at, store->buffer->handle, f->offset, vertex_bytes);
        upload_add(t, u, f->indices.at, store->buffer->handle, f->offset + vertex_bytes,
                   facets_bytes(f) - vertex_bytes);
        f->generation = store->generation;
    }
}
