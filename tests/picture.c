#include "tests/picture.h"

uint8_t pixels[SIDE][SIDE][4];
batten_frame_info frame = {.size = sizeof frame};

batten_renderer *renderer_of(const batten_model *model, size_t budget) {
    batten_renderer *r =
        batten_renderer_create(engine, model, BATTEN_RENDERER_OPTIONS(.vertex_budget = budget), &error);
    assert_ok(r);
    return r;
}

void draw(batten_renderer *r, const batten_view *view) {
    assert_ok(batten_renderer_draw(r, view, SIDE, SIDE, &error) && batten_renderer_read(r, pixels[0][0], &error));
    batten_renderer_describe(r, &frame);
}

bool is_background(int y, int x) {
    return pixels[y][x][0] == 255 && pixels[y][x][1] == 255 && pixels[y][x][2] == 255;
}

void assert_disc(double radius, double middle_x, double middle_y, double slack) {
    int inside = 0;
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++) {
            double out = hypot(x + 0.5 - middle_x, y + 0.5 - middle_y) - radius;
            require(fabs(out) < slack || is_background(y, x) == (out > 0), "pixel %d, %d is wrong, %g from the outline",
                    x, y, out);
            inside += out < 0;
        }
    assert_in_range(inside, SIDE * SIDE / 10, SIDE * SIDE * 9 / 10);
}

int differing_bytes(const uint8_t *earlier) {
    int count = 0;
    for (size_t k = 0; k < sizeof pixels; k++)
        count += abs(earlier[k] - ((uint8_t *)pixels)[k]) > 40;
    return count;
}
