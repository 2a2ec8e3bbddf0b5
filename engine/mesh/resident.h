/* What a mesh keeps on the device between one recording and the next, all in one buffer: its stages' jobs, its indices,
 * its sources and its placements.
 *
 * Only the caller's commands can upload it, and the caller may throw those away. So they end by writing a receipt to
 * memory that the host can read, and each recording repeats the upload until the receipt has come. */
#ifndef ENGINE_MESH_RESIDENT_H
#define ENGINE_MESH_RESIDENT_H

#include "compute/vulkan/launch.h"
#include "compute/vulkan/upload.h"
#include "engine/mesh/mesh.h"

/* What a recording asks for. */
typedef struct contents {
    bool vertices, indices, sources;
    bool parts_once; /* and their placements beside them */
} contents;

typedef struct resident_stage {
    const body_plan *body;
    stage *stage;
    launch launch;
    size_t offset, room; /* in bytes */
} resident_stage;

typedef struct resident {
    pool *memory; /* of the stages */
    contents contents;
    uint64_t topology, revision; /* of the mesh; the first is 0 while nothing here is of any use */
    buffer *data, *receipt;
    LIST(resident_stage) stages;
    buffer_range indices, sources, placements;
    upload upload;
    uint32_t serial; /* of the upload */
} resident;

resident *resident_make(task *t, pool *in, const device *d);
/* Prepares the upload of what has changed. Returns whether any of the stages' launches did. */
bool resident_follow(task *t, resident *r, batten_mesh *mesh, contents wanted);
/* Records the upload, unless the device has had it. Returns its bytes. */
size_t resident_record(const resident *r, VkCommandBuffer c);

INLINE size_t round_up(size_t bytes, size_t multiple) {
    return (bytes + multiple - 1) / multiple * multiple;
}

#endif
