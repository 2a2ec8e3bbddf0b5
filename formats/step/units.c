/* A unit is an SI unit with a prefix, or a multiple of another unit. */
#include "formats/step/units.h"

static double take_prefix(cursor *c) {
    static const struct {
        const char *name;
        double factor;
    } prefixes[] = {{"MEGA", 1e6},   {"KILO", 1e3},   {"HECTO", 1e2},  {"DECA", 10},   {"DECI", 0.1},
                    {"CENTI", 1e-2}, {"MILLI", 1e-3}, {"MICRO", 1e-6}, {"NANO", 1e-9}, {"PICO", 1e-12}};
    for (size_t i = 0; i < COUNT(prefixes); i++)
        if (is_word(c, prefixes[i].name))
            return prefixes[i].factor;
    if (peek_value(c) == '.')
        reject_entity(c, "batten does not know its prefix");
    return 1;
}

double size_of_unit(task *t, const step_file *f, entity unit_entity) {
    cursor c = {t, f, unit_entity, NULL};
    double size = 1;
    for (int depth = 0; depth < MAX_GEOMETRY_DEPTH; depth++) {
        if (find_part(t, f, unit_entity, STEP_SI_UNIT, &c)) {
            skip_values(&c, type_of(f, unit_entity) == STEP_SI_UNIT);
            return size * take_prefix(&c);
        }
        if (!find_part(t, f, unit_entity, STEP_CONVERSION_BASED_UNIT, &c))
            break;

        skip_values(&c, 1 + (type_of(f, unit_entity) == STEP_CONVERSION_BASED_UNIT));
        entity measure = take_entity(&c);
        if (!find_part(t, f, measure, STEP_MEASURE_WITH_UNIT, &c))
            c = open_entity(t, f, measure);
        size *= take_real(&c);
        unit_entity = take_entity(&c);
    }
    reject_entity(&c, "it is a unit that leads to no SI unit");
}

bool read_units(task *t, const step_file *f, entity context, cad_setting *setting) {
    *setting = (cad_setting){NO_MOTION, 1};
    cursor c, part;
    bool has_length = false;
    if (!context || !find_part(t, f, context, STEP_GLOBAL_UNIT_ASSIGNED_CONTEXT, &c))
        return false;

    skip_values(&c, type_of(f, context) == STEP_COMPLEX ? 0 : 2);
    for (enter_list(&c); more_in_list(&c);) {
        entity own = take_entity(&c);
        bool is_length = find_part(t, f, own, STEP_LENGTH_UNIT, &part);
        if (!is_length && !find_part(t, f, own, STEP_PLANE_ANGLE_UNIT, &part))
            continue;
        double size = size_of_unit(t, f, own);
        if (!(size > 1e-15 && size < 1e9))
            reject_entity(&part, "its size is %g", size);

        /* Files round the degree. */
        if (!is_length)
            setting->angle_unit = fabs(size / RADIANS - 1) < 1e-2 ? RADIANS : size;
        for (int k = 0; k < 3 && is_length; k++)
            setting->to_product.row[k][k] = size * 1000;
        has_length = has_length || is_length;
    }
    return has_length;
}
