/* Triangles, strips and fans, whose indices start at 1 and may go through a second list. */
#include "formats/step/tessellated.h"

bool is_triangulated_face(const step_file *f, entity e) {
    return type_of(f, e) >= STEP_TRIANGULATED_FACE && type_of(f, e) <= STEP_COMPLEX_TRIANGULATED_SURFACE_SET;
}

static void take_triples(cursor *c, number_list *to) {
    for (enter_list(c); more_in_list(c); to->count += 3) {
        RESERVE_IN(c->task, &c->task->scratch, *to, to->count + 3);
        store3(to->at + to->count, take_triple(c));
    }
}

void prepare_coordinates(task *t, const step_file *f, entity e, coordinate_lists *known) {
    cursor face = open_item(t, f, e);
    entity list = take_entity(&face);
    if (known->numbers.slots && hash_find(&known->numbers, list) >= 0)
        return;

    number_list points = {0};
    cursor c = open_as(t, f, list, STEP_COORDINATES_LIST);
    skip_values(&c, 1);
    take_triples(&c, &points);
    if (2 * known->lists.count >= known->numbers.mask)
        known->numbers = hash_grown(t, &known->numbers, 4 * known->lists.count);
    *hash_entry(&known->numbers, list) = (int)known->lists.count;
    PUSH_TMP(t, known->lists, points);
}

typedef struct {
    cursor cursor;
    const motion *to_product;
    const number_list *coordinates;
    number_list stated_normals, through, indices;
    hash_table numbers; /* of the points that are used, by their indices */
    number_list points, normals;
    LIST(uint32_t) corners;
} triangle_list;

static void add_triple(task *t, number_list *list, const vec *p) {
    for (int k = 0; k < 3; k++)
        PUSH_TMP(t, *list, (*p)[k]);
}

static uint32_t point_for(triangle_list *l, double stated) {
    double index = stated;
    if (l->through.count)
        index = index >= 1 && index <= (double)l->through.count ? l->through.at[(size_t)index - 1] : 0;
    if (!(index >= 1 && 3 * index <= (double)l->coordinates->count))
        reject_entity(&l->cursor, "it has the index %g, and there is no such point", stated);

    task *t = l->cursor.task;
    if (l->points.count >= l->numbers.mask)
        l->numbers = hash_grown(t, &l->numbers, 2 * l->points.count + 32);
    int *number = hash_entry(&l->numbers, (uint64_t)stated);
    if (*number >= 0)
        return (uint32_t)*number;

    size_t normal_index = l->stated_normals.count > 3 ? 3 * ((size_t)stated - 1) : 0;
    vec point = moved(l->to_product, load3(l->coordinates->at + 3 * ((size_t)index - 1)));
    vec normal = normal_index < l->stated_normals.count ? load3(l->stated_normals.at + normal_index) : (vec){0};
    normal = unit(turned(l->to_product, normal));
    *number = (int)(l->points.count / 3);
    add_triple(t, &l->points, &point);
    add_triple(t, &l->normals, &normal);
    return (uint32_t)*number;
}

/* A plain triangle is a strip of one. A strip repeats an index where it turns a corner. */
static void take_runs(triangle_list *l, bool are_fans) {
    for (enter_list(&l->cursor); more_in_list(&l->cursor);) {
        l->indices.count = 0;
        take_reals(&l->cursor, &l->indices);
        const double *at = l->indices.at;
        for (size_t k = 2; k < l->indices.count; k++) {
            bool is_odd = !are_fans && k % 2;
            const double own[3] = {are_fans ? at[0] : at[k - 2], at[k - 1 + is_odd], at[k - is_odd]};
            for (int i = 0; i < 3 && own[0] != own[1] && own[1] != own[2] && own[2] != own[0]; i++)
                PUSH_TMP(l->cursor.task, l->corners, point_for(l, own[i]));
        }
    }
}

/* Writers disagree on the winding, so the normals have the last word. */
static bool is_wound_against_normals(const triangle_list *l) {
    double agreement = 0;
    for (const uint32_t *own = l->corners.at; own < l->corners.at + l->corners.count; own += 3) {
        vec corners[3], normal = {0};
        for (int k = 0; k < 3; k++) {
            corners[k] = load3(l->points.at + 3 * (size_t)own[k]);
            normal += load3(l->normals.at + 3 * (size_t)own[k]);
        }
        agreement += dot(normal, cross(corners[1] - corners[0], corners[2] - corners[0]));
    }
    return mirrors(l->to_product) ? agreement > 0 : agreement < 0;
}

void read_triangulated_face(const step_reading *r, const coordinate_lists *known, entity e, cad_face *f) {
    step_type type = type_of(r->file, e);
    triangle_list l = {open_entity(r->task, r->file, e), .to_product = &r->setting->to_product};
    f->name = take_name(&l.cursor);
    l.coordinates = &known->lists.at[hash_find(&known->numbers, take_entity(&l.cursor))];

    skip_values(&l.cursor, 1);
    take_triples(&l.cursor, &l.stated_normals);
    skip_values(&l.cursor, type == STEP_TRIANGULATED_FACE || type == STEP_COMPLEX_TRIANGULATED_FACE);
    take_reals(&l.cursor, &l.through);
    take_runs(&l, false);
    if (type == STEP_COMPLEX_TRIANGULATED_FACE || type == STEP_COMPLEX_TRIANGULATED_SURFACE_SET)
        take_runs(&l, true);

    /* One with no triangle has no area, and so is no loss. */
    while (l.corners.count < 3)
        PUSH_TMP(r->task, l.corners, point_for(&l, 1));
    f->against_normal = is_wound_against_normals(&l);
    f->surface =
        (cad_surface){CAD_BOUNDED, .bounded = {sizeof(batten_surface), BATTEN_SURFACE_MESH, .points = l.points.at,
                                               .count = {l.points.count / 3, 1}, .triangles = l.corners.at,
                                               .triangle_count = l.corners.count / 3,
                                               .normals = l.stated_normals.count ? l.normals.at : NULL}};
}
