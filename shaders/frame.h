/* Numbers that the renderer's C and GLSL share. */
#ifndef SHADERS_FRAME_H
#define SHADERS_FRAME_H

/* Bindings. The first four are uploaded; the device makes the rest for each frame. */
#define BIND_WORDS 0
#define BIND_PATCHES 1
#define BIND_TRIMS 2
#define BIND_STROKES 3
#define BIND_GRIDS 4
#define BIND_CONTROL 5
#define BIND_WORK 6
#define BIND_VERTICES 7
#define BIND_INDICES 8
#define BIND_DASHES 9
#define BIND_COUNT 10

/* Words of the control buffer. */
#define DRAW_SURFACES 0 /* VkDrawIndexedIndirectCommand */
#define DRAW_STROKES 5  /* VkDrawIndirectCommand */
#define WANTED_AREA 9   /* sums over the visible patches, from which the budget's share follows */
#define WANTED_RIM 10
#define VISIBLE 11
#define WINDOWED 12
#define VERTEX_COUNT 13
#define TRIANGLE_COUNT 14
#define QUALITY 15 /* a float: what the rates were multiplied by */
#define CLASSES 16 /* for each class: VkDispatchIndirectCommand, its invocations, and the first of them */
#define CLASS_WORDS 5

#define VERTEX_WORDS 8   /* position, packed normal, (u, v), patch, curvature */
#define FRAME_STRETCH 16 /* rows that one invocation evaluates */
#define WINDOW_RATE 40   /* a patch that wants more steps is first cut down to its part that is in view */
#define MOST_STEPS 510   /* of a grid */
#define MOST_DASHES 2000000
#define POLE 1U /* in place of a side's neighbour */

#define CELL_INSIDE 1U /* of a trimmed face's grid; 0 is outside */
#define CELL_CROSSED 2U
#define TRIM_HEADER 5

#define STROKE_LINE 0U
#define STROKE_DOT 1U
#define STROKE_SEAM 2U   /* shaded as a surface */
#define STROKE_SCREEN 3U /* in pixels */

#endif
