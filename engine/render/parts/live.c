#include "engine/render/parts/live.h"
#include "engine/render/view.h"

#include <stdlib.h>

enum { FEW_INSTANCES = 4 };

#define LARGE_PIXELS 48 /* a radius below which patches would cost more than the pixels that they cover */

static int by_number(const void *a, const void *b) {
    size_t x = *(const size_t *)a, y = *(const size_t *)b;
    return (x > y) - (x < y);
}

static bool has_instance(const live_set *live, size_t instance) {
    return live->instances.count &&
           bsearch(&instance, live->instances.at, live->instances.count, sizeof instance, by_number);
}

static bool wants_patches(const live_set *live, const exhibit *e, const sight *s, const seen_instance *own) {
    const stocked_part *p = &e->parts[own->part];
    bool was_live = has_instance(live, own->instance);
    bool is_selected_whole = s->view->selected_instance == own->instance + 1 && !s->view->selected_face;
    if (p->is_transparent || p->is_too_large || is_selected_whole)
        return false;
    if ((s->view->draft && (was_live || p->levels.count)) || (p->is_edited && was_live))
        return was_live;
    if (s->constants.pixel_error * own->pixel < p->finest)
        return true;

    /* Patches are the cheaper where nothing is trimmed or shared. They also know their parameters and curvature. */
    bool is_cheaper = !p->is_trimmed && !own->is_cut && e->shown.parts.at[own->part].count <= FEW_INSTANCES;
    bool is_examined = has_legend(s->view) || (s->view->overlays & (BATTEN_SHOW_TRIANGLES | BATTEN_SHOW_ISO_LINES));
    return own->pixels > LARGE_PIXELS && (is_cheaper || is_examined);
}

static void forget_all(live_set *live, const exhibit *e) {
    pool_clear(live->memory);
    *live = (live_set){.memory = live->memory, e->arrangements, {.model = e->model}};
}

static void take_instances(task *t, live_set *live, const exhibit *e, const seen_list *seen) {
    uint32_t *placements = allocate(t, live->memory, seen->count, sizeof(uint32_t), false);
    size_t last_part = SIZE_MAX;
    for (const seen_instance *own = seen->at; own < seen->at + seen->count; own++) {
        if (!own->is_live)
            continue;
        if (own->part != last_part) {
            shown_part added = e->shown.parts.at[last_part = own->part];
            added.placements = placements;
            added.count = 0;
            PUSH_IN(t, live->memory, live->shown.parts, added);
        }

        shown_part *p = &live->shown.parts.at[live->shown.parts.count - 1];
        *placements++ = (uint32_t)(own->instance - p->first_instance);
        p->count++;
        PUSH_IN(t, live->memory, live->instances, own->instance);
    }
}

static void follow(task *t, void *tessellator) {
    tessellator_follow(t, tessellator);
}

bool choose_live(task *t, live_set *live, batten_tessellator *tessellator, exhibit *e, const sight *s,
                 const seen_list *seen) {
    if (live->arrangement != e->arrangements)
        forget_all(live, e);

    /* Instances that have gone out of sight may stay. */
    bool is_any = false, is_same = true;
    for (size_t i = 0; i < seen->count; i++) {
        seen_instance *own = &seen->at[i];
        own->is_live = wants_patches(live, e, s, own);
        is_any = is_any || own->is_live;
        is_same = is_same && own->is_live == has_instance(live, own->instance);
    }
    if (!is_any)
        return false;

    if (!is_same) {
        forget_all(live, e);
        live->arrangement = 0; /* until it is whole */
        tessellator_show(tessellator, &live->shown, e->is_marked);
        take_instances(t, live, e, seen);
        live->arrangement = e->arrangements;
    }
    if (task_try(t, follow, tessellator))
        return true;
    if (t->error.status != BATTEN_ERROR_LIMIT)
        fail_again(t);

    forget_all(live, e);
    for (size_t i = 0; i < seen->count; i++) {
        e->parts[seen->at[i].part].is_too_large |= seen->at[i].is_live;
        seen->at[i].is_live = false;
    }
    return false;
}
