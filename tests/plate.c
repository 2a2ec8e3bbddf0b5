#include "tests/plate.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    double points[3][3];
    batten_curve curve;
    batten_trim trim;
} hole;

static void hole_center(int side, int index, double center[3]) {
    int row = index / side;
    memcpy(center, (double[]){(row + 0.5) / side, (index % side + 0.5) / side, 0}, sizeof(double[3]));
}

static bool add_face(batten_model *model, int side, double z, size_t part, batten_error *error) {
    static const double rim[5][3] = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 0}};
    enum { RIM = 4 };
    size_t count = RIM + (size_t)side * side;
    hole *all = calloc(count, sizeof *all);
    const batten_trim **trims = calloc(count, sizeof(batten_trim *));
    for (size_t i = 0; all && trims && i < count; i++) {
        hole *own = &all[i];
        for (int k = 0; k < 3 && i >= RIM; k++) {
            hole_center(side, (int)i - RIM, own->points[k]);
            own->points[k][k / 2] += k ? PLATE_HOLE / side : 0;
        }
        own->curve = i < RIM ? *BATTEN_CURVE(.points = rim[i], .count = 2, .degree = 1)
                             : *BATTEN_CURVE(BATTEN_CURVE_ELLIPSE, .points = *own->points, .count = 3);
        own->trim = *BATTEN_TRIM(&own->curve, .loop = i < RIM ? 0 : i);
        trims[i] = &own->trim;
    }

    const double corners[] = {0, 0, z, 0, 1, z, 1, 0, z, 1, 1, z};
    bool is_added = all && trims &&
                    batten_model_add_surface(model,
                                             BATTEN_SURFACE(.points = corners, .count = {2, 2}, .degree = {1, 1},
                                                            .trims = trims, .trim_count = count, .part = part),
                                             error);
    free(all);
    free(trims);
    return is_added;
}

bool add_holed_face(batten_model *model, int side, size_t part, batten_error *error) {
    return add_face(model, side, PLATE_THICKNESS, part, error);
}

static bool add_wall(batten_model *model, const double from[2], const double to[2], size_t part, batten_error *error) {
    const double corners[] = {from[0], from[1], 0, from[0], from[1], PLATE_THICKNESS,
                              to[0],   to[1],   0, to[0],   to[1],   PLATE_THICKNESS};
    return batten_model_add_surface(
        model, BATTEN_SURFACE(.points = corners, .count = {2, 2}, .degree = {1, 1}, .part = part), error);
}

static bool add_bore(batten_model *model, int side, int index, size_t part, batten_error *error) {
    batten_surface bore = *BATTEN_SURFACE(BATTEN_SURFACE_REVOLUTION, .guide_count = 1, .part = part);
    hole_center(side, index, bore.center);
    double x = bore.center[0] + PLATE_HOLE / side, y = bore.center[1];
    const batten_curve *line =
        BATTEN_CURVE(.points = (double[]){x, y, 0, x, y, PLATE_THICKNESS}, .count = 2, .degree = 1);
    bore.guides = &line;
    return batten_model_add_surface(model, &bore, error);
}

bool add_plate(batten_model *model, int side, size_t part, batten_error *error) {
    static const double corners[5][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}};
    bool is_added = add_holed_face(model, side, part, error) && add_face(model, side, 0, part, error);
    for (int k = 0; is_added && k < 4; k++)
        is_added = add_wall(model, corners[k], corners[k + 1], part, error);
    for (int k = 0; is_added && k < side * side; k++)
        is_added = add_bore(model, side, k, part, error);
    return is_added;
}

bool add_field(batten_model *model, int side, batten_error *error) {
    size_t count = (size_t)side * side;
    double(*placements)[12] = calloc(count, sizeof *placements);
    for (int k = 0; placements && k < side * side; k++) {
        int row = k / side;
        memcpy(placements[k], (double[]){1, 0, 0, 1.25 * row, 0, 1, 0, 1.25 * (k % side), 0, 0, 1, 0},
               sizeof *placements);
    }

    bool is_added =
        placements && batten_model_add_part(model, BATTEN_PART("plate", *placements, .placement_count = count), error);
    free(placements);
    return is_added;
}
