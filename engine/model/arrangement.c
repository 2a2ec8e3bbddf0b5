#include "engine/model/arrangement.h"

static void leave_out_hidden(task *t, shown_part *p, const bool *hidden, size_t hidden_count) {
    uint32_t *placements = NEW_RAW(t, uint32_t, p->count);
    size_t kept = 0;
    for (size_t i = 0, instance = p->first_instance; i < p->count; i++, instance++)
        if (instance >= hidden_count || !hidden[instance])
            placements[kept++] = (uint32_t)i;
    p->placements = placements;
    p->count = kept;
}

arrangement arrange(task *t, const batten_model *model, const char *only, const bool *hidden, size_t hidden_count) {
    arrangement a = {model, .has_curves = !only && !(hidden_count && hidden[0])};
    part_list parts = sort_into_parts(t, model, only);

    size_t number = 0, instance = 0;
    for (size_t i = 0; i < parts.count; i++) {
        shown_part own = {parts.at[i], .count = part_placements(model, parts.at[i].number)};
        while (number < own.part.number)
            instance += part_placements(model, number++);
        own.first_instance = instance;
        own.part.sources = duplicate(t, own.part.sources, own.part.source_count, sizeof(uint32_t));

        if (instance < hidden_count)
            leave_out_hidden(t, &own, hidden, hidden_count);
        PUSH(t, a.parts, own);
    }
    return a;
}
