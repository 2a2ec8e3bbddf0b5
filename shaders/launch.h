/* How a job lies on the device, in words of 16 bytes. C and GLSL both read this file.
 *
 *   the patches
 *   the tiles, two words each, class by class
 *   for each class an index, with a word for every INDEX_LANES invocations: the first one's tile, a bit for each of
 *   the others that begins a tile, and the first one's number within its tile
 *   the loose vertices, two words each
 *   the placements, three words each */
#ifndef SHADERS_LAUNCH_H
#define SHADERS_LAUNCH_H

#define BIND_JOB 0
#define BIND_MESH 1
#define BIND_WEAK 2

#define INDEX_LANES 32

/* An invocation takes so many rows of a column, and the last of a column takes what is left over. More rows would
 * spread the cost of the guides, but a cache holds only so many streams that lie a power of two apart. */
#define STRETCH 12
#define LONGEST_STRETCH 17
#define STRETCHES(rows) ((rows) <= LONGEST_STRETCH ? 1 : ((rows) + 2 * STRETCH - LONGEST_STRETCH - 1) / STRETCH)

/* The list of the invocations that met weak normals: a VkDispatchIndirectCommand for mending them, their count, and
 * for each its tile and, in the lower bits, its number within that. */
#define WEAK_COUNT 3
#define WEAK_HEADER 4
#define WEAK_NUMBER_BITS 12

#endif
