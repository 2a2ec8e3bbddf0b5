/* How a patch lies in memory, in words of four floats. C and GLSL both read this file.
 *
 *   word 0   the origin, and the scale of the net, which is negative if the normal is to be turned round
 *   word 1   rows, the degree along v, the number of extra terms, and the sweep if u runs along an arc
 *   then     the Bezier net, column by column
 *   then     for each extra term, a word (kind, degree or sweep, the wave's sweep, its amplitude), a word (cos and sin
 *            of half the wave's angle at the middle), and its columns
 *
 * An arc's functions are sin and 1 - cos of the angle from the middle, so that no coefficient is as large as the
 * radius. A rational term's columns are homogeneous. */
#ifndef SHADERS_LAYOUT_H
#define SHADERS_LAYOUT_H

#define PATCH_HEADER 2
#define EXTRA_HEADER 2

/* The kinds of extra term, and an arc along u. They are bits, so that a class of patches can list those that it has. */
#define EXTRA_RATIONAL 1
#define EXTRA_ARC 2
#define EXTRA_WAVE 4
#define ARC_ALONG_U 8

#define ANY_DEGREE 255 /* in a class that leaves the degree along v to vary */

/* Below this square length of Su x Sv, in a net's own scale, floats do not hold the normal. */
#define WEAK_NORMAL 1e-6f
/* A guide whose slope is less than this has collapsed to a pole, and adds no rounding to Sv. Near a pole Sv is then
 * exact however small it is, so the limit shrinks with the weight that the other guides have there. */
#define POLE_SLOPE 1e-12f
#define WEAK_BESIDE_POLE(weight) (WEAK_NORMAL * ((weight) + 1e-9f) * ((weight) + 1e-9f))

/* The constants by which a compute shader is specialised. Four are a patch's class; the option is the shader's own. */
#define CONSTANT_GROUP_SIZE 0
#define CONSTANT_ROWS 1
#define CONSTANT_DEGREE 2
#define CONSTANT_RATIONAL 3
#define CONSTANT_EXTRAS 4
#define CONSTANT_OPTION 5
#define CONSTANT_TEXELS 6
#define CONSTANT_COUNT 7

/* A buffer's binding as texels is so far past its own. */
#define TEXEL_BINDINGS 16

/* Series for |x| <= pi / 8, good to a float's last place. A device's own sine need not be. */
#define SINE(x, xx) ((x) + (x) * (xx) * (-1.0f / 6.0f + (xx) * (1.0f / 120.0f - (xx) * (1.0f / 5040.0f))))
#define VERSINE(xx) ((xx) * (0.5f + (xx) * (-1.0f / 24.0f + (xx) * (1.0f / 720.0f - (xx) * (1.0f / 40320.0f)))))

#endif
