/* Drawing a picture to look at. The background is pure white, and no surface is. */
#ifndef TESTS_PICTURE_H
#define TESTS_PICTURE_H

#include "tests/support.h"

enum { SIDE = 240 };

#define BALL                                                                                                           \
    "'surfaces': [{'type': 'revolution', 'profile': {'type': 'ellipse', 'center': [0,0,0], 'a': [0,0,-1], 'b': "       \
    "[1,0,0], 'angles': [0, 180]}}]"

extern uint8_t pixels[SIDE][SIDE][4];
extern batten_frame_info frame;

batten_renderer *renderer_of(const batten_model *model, size_t budget);
/* Sets the two above. */
void draw(batten_renderer *r, const batten_view *view);
bool is_background(int y, int x);
/* Those that are clearly not as in an earlier picture. */
int differing_bytes(const uint8_t *earlier);
/* A disc of the given radius and middle, in pixels, to within `slack`. */
void assert_disc(double radius, double middle_x, double middle_y, double slack);

#endif
