/* Triangles, strips and fans, whose indices start at 1 and may go through a second list. */
#include "formats/step/tessellated.h"

typedef struct {
    cursor cursor;
    LIST(vec) points, normals;
    number_list through, indices;
    LIST(vec) corners;
    double agreement; /* between the triangles' windings and the normals */
} triangle_list;

static void add_triangle(triangle_list *l, const double numbers[3]) {
    vec corners[3], normal = l->normals.count == 1 ? l->normals.at[0] : (vec){0};
    for (int k = 0; k < 3; k++) {
        double index = numbers[k];
        if (l->normals.count > 1 && index >= 1 && index <= (double)l->normals.count)
            normal += l->normals.at[(size_t)index - 1];
        if (l->through.count)
            index = index >= 1 && index <= (double)l->through.count ? l->through.at[(size_t)index - 1] : 0;
        if (!(index >= 1 && index <= (double)l->points.count))
            reject_entity(&l->cursor, "it has the index %g, and there is no such point", numbers[k]);
        corners[k] = l->points.at[(size_t)index - 1];
    }

    for (int k = 0; k < 3; k++)
        if (norm(corners[k] - corners[(k + 1) % 3]) == 0)
            return;
    l->agreement += dot(normal, cross(corners[1] - corners[0], corners[2] - corners[0]));
    for (int k = 0; k < 3; k++)
        PUSH_TMP(l->cursor.task, l->corners, corners[k]);
}

/* A plain triangle is a strip of one. */
static void take_runs(triangle_list *l, bool are_fans) {
    for (enter_list(&l->cursor); more_in_list(&l->cursor);) {
        l->indices.count = 0;
        take_reals(&l->cursor, &l->indices);
        const double *at = l->indices.at;
        for (size_t k = 2; k < l->indices.count; k++) {
            bool is_odd = !are_fans && k % 2;
            add_triangle(l, (double[]){are_fans ? at[0] : at[k - 2], at[k - 1 + is_odd], at[k - is_odd]});
        }
    }
}

void list_triangles(task *t, const step_file *f, entity e, cad_assembly *a, size_t product, face_entry like) {
    step_type type = type_of(f, e);
    triangle_list l = {.cursor = open_item(t, f, e)};
    cursor coordinates = open_as(t, f, take_entity(&l.cursor), STEP_COORDINATES_LIST);
    skip_values(&coordinates, 1);
    for (enter_list(&coordinates); more_in_list(&coordinates);)
        PUSH_TMP(t, l.points, take_triple(&coordinates));

    skip_values(&l.cursor, 1);
    for (enter_list(&l.cursor); more_in_list(&l.cursor);)
        PUSH_TMP(t, l.normals, take_triple(&l.cursor));
    skip_values(&l.cursor, type == STEP_TRIANGULATED_FACE || type == STEP_COMPLEX_TRIANGULATED_FACE);
    take_reals(&l.cursor, &l.through);
    take_runs(&l, false);
    if (type == STEP_COMPLEX_TRIANGULATED_FACE || type == STEP_COMPLEX_TRIANGULATED_SURFACE_SET)
        take_runs(&l, true);

    like.flip ^= l.agreement < 0;
    for (size_t k = 0; k < l.corners.count; k += 3) {
        like.triangle = l.corners.at + k;
        list_face(t, a, product, like);
    }
    release(t, l.points.at);
    release(t, l.normals.at);
}
