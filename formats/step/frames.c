/* Points, vectors and frames. */
#include "formats/step/geometry.h"

void go_deeper(step_reading *r, entity e) {
    if (++r->depth > MAX_GEOMETRY_DEPTH || ++r->visits > MAX_GEOMETRY_VISITS)
        reject_entity(&(cursor){r->task, r->file, e, NULL},
                      "it is made of itself, or is past the limit of %d levels or %d parts", MAX_GEOMETRY_DEPTH,
                      MAX_GEOMETRY_VISITS);
}

static vec triple_of(const step_reading *r, entity e, step_type type) {
    if (!e)
        return (vec){0};
    cursor c = open_as(r->task, r->file, e, type);
    return take_triple(&c);
}

vec read_step_point(const step_reading *r, entity e) {
    return moved(&r->setting->to_product, triple_of(r, e, STEP_CARTESIAN_POINT));
}

vec read_vector(const step_reading *r, entity e) {
    if (type_of(r->file, e) == STEP_DIRECTION)
        return turned(&r->setting->to_product, triple_of(r, e, STEP_DIRECTION));
    cursor c = open_as(r->task, r->file, e, STEP_VECTOR);
    vec direction = unit(triple_of(r, take_entity(&c), STEP_DIRECTION));
    return turned(&r->setting->to_product, direction * take_real(&c));
}

cad_frame read_frame(const step_reading *r, entity e) {
    step_type type = type_of(r->file, e);
    if (type != STEP_AXIS1_PLACEMENT && type != STEP_AXIS2_PLACEMENT_2D)
        type = STEP_AXIS2_PLACEMENT_3D;
    cursor c = open_as(r->task, r->file, e, type);
    vec origin = triple_of(r, take_entity(&c), STEP_CARTESIAN_POINT);
    entity z = type == STEP_AXIS2_PLACEMENT_2D ? 0 : take_optional(&c),
           x = type == STEP_AXIS1_PLACEMENT ? 0 : take_optional(&c);

    vec axis = z ? triple_of(r, z, STEP_DIRECTION) : (vec){0, 0, 1, 0};
    if (!(norm(axis) > 0))
        reject_entity(&c, "its axis has no direction");
    cad_frame own = frame_of(r->task, origin, axis, triple_of(r, x, STEP_DIRECTION));
    return moved_frame(&own, &r->setting->to_product);
}

motion read_placement(const step_reading *r, entity e) {
    cad_frame f;
    double scale = 1;
    if (type_of(r->file, e) == STEP_CARTESIAN_TRANSFORMATION_OPERATOR_3D) {
        cursor c = open_entity(r->task, r->file, e);
        for (int k = 0; k < 3 && (k == 0 || peek_value(&c) == '\'' || (k == 2 && *c.at == '$')); k++)
            skip_values(&c, 1);
        vec x = triple_of(r, take_optional(&c), STEP_DIRECTION), y = triple_of(r, take_optional(&c), STEP_DIRECTION);
        vec origin = read_step_point(r, take_entity(&c));
        scale = peek_value(&c) == '$' ? take_optional(&c) + 1 : take_real(&c);
        entity z = take_optional(&c);
        f = frame_of(r->task, origin, z ? triple_of(r, z, STEP_DIRECTION) : (vec){0, 0, 1, 0}, x);
        f.y *= dot(f.y, norm(y) > 0 ? y : f.y) < 0 ? -1.0 : 1.0;
        if (scale == 0)
            reject_entity(&c, "its scale is 0");

        /* The standard has no negative scale. Open CASCADE's divides, and the origin too. */
        if (scale < 0 || r->file->is_from_open_cascade) {
            scale = 1 / scale;
            f.origin *= scale;
        }
    } else {
        f = read_frame(r, e);
    }

    motion m;
    for (int k = 0; k < 3; k++)
        m.row[k] = (vec){f.x[k] * scale, f.y[k] * scale, f.z[k] * scale, f.origin[k]};
    return m;
}
