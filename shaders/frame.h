/* Numbers that a frame's C and GLSL share. frame.glsl is installed alone, so it has its own copy of a few. */
#ifndef SHADERS_FRAME_H
#define SHADERS_FRAME_H

/* The tessellator's bindings. The first four are uploaded; the device makes the rest for each frame. */
#define BIND_WORDS 0
#define BIND_PATCHES 1
#define BIND_TRIMS 2
#define BIND_SEAMS 3
#define BIND_GRIDS 4
#define BIND_CONTROL 5
#define BIND_WORK 6
#define BIND_VERTICES 7
#define BIND_INDICES 8
#define BIND_COUNT 9

/* The renderer's, in set 1. The dashes follow a VkDrawIndirectCommand. */
#define BIND_STROKES 0
#define BIND_DASHES 1
#define BIND_MARKS 2
#define DASH_HEADER 4

/* Words of the control buffer. */
#define DRAW_SURFACES 0 /* VkDrawIndexedIndirectCommand */
#define WANTED_AREA 5   /* sums over the visible patches, from which the budget's share follows */
#define WANTED_RIM 6
#define VISIBLE 7
#define WINDOWED 8
#define VERTEX_COUNT 9
#define TRIANGLE_COUNT 10
#define QUALITY 11       /* a float: what the rates were multiplied by */
#define SEAM_VERTICES 12 /* taken from those that the seams share */
#define EACH_VERTEX 13   /* VkDispatchIndirectCommand */
#define CLASSES 16       /* for each class: VkDispatchIndirectCommand, its invocations, and the first of them */
#define CLASS_INVOCATIONS 3
#define CLASS_FIRST 4
#define CLASS_WORDS 5

/* The passes of rates.comp. */
#define MEASURE 0
#define PLACE 1
#define SIZE_DISPATCHES 2
#define LIST_WORK 3

/* A device need allow only 65,535 work groups each way, so they are laid out in rows of up to so many. */
#define ROW_OF_GROUPS 256
#define GROUP_ROWS(groups) (((groups) + ROW_OF_GROUPS - 1) / ROW_OF_GROUPS)

#define PATCH_BYTES 160
#define GRID_BYTES 64
#define VERTEX_WORDS 8   /* position, packed normal, (u, v), patch, curvature */
#define FRAME_STRETCH 16 /* rows that one invocation evaluates */
#define WINDOW_RATE 40   /* a patch that wants more steps is first cut down to its part that is in view */
#define MOST_STEPS 510   /* of a grid */
#define MOST_DASHES 2000000
#define DASHES_IN_STROKE 64
#define SEAM_OWN_VERTICES 4 /* that each seam has, for one dash */
#define POLE 1U             /* in place of a side's neighbour */

#define TRIM_HEADER 5

#define STROKE_LINE 0U
#define STROKE_DOT 1U

/* What a fragment shader is told in place of a patch's number, and beside a face's. */
#define NO_PATCH 0xffffffffU
#define IS_SEAM 0x80000000U
#define IS_CUT 0x40000000U
#define FAINTNESS_SHIFT 28    /* of two bits: the edges of a small part fade, or they would cover it */
#define ALL_FACES 0xffffffffU /* of an instance are selected */

#endif
