#include "engine/model/arrangement.h"

static void leave_out_hidden(task *t, shown_part *p, const bool *hidden, size_t hidden_count) {
    uint32_t *placements = NEW_RAW(t, uint32_t, p->count);
    size_t kept = 0;
    for (size_t i = 0; i < p->count; i++) {
        size_t placement = shown_placement(p, i), instance = p->first_instance + placement;
        if (instance >= hidden_count || !hidden[instance])
            placements[kept++] = (uint32_t)placement;
    }
    p->placements = placements;
    p->count = kept;
}

arrangement arrange(task *t, const batten_model *model, part_list parts, const bool *hidden, size_t hidden_count) {
    arrangement a = {model, .has_curves = !(hidden_count && hidden[0])};
    size_t number = 0, instance = 0;
    for (size_t i = 0; i < parts.count; i++) {
        shown_part own = {keep_part(t, t->keep, &parts.at[i]), .count = parts.at[i].placement_count};
        while (number < own.part.number)
            instance += part_placements(model, number++);
        own.first_instance = instance;
        own.placements = own.part.chosen;

        if (instance < hidden_count)
            leave_out_hidden(t, &own, hidden, hidden_count);
        PUSH(t, a.parts, own);
    }
    return a;
}
