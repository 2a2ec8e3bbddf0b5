/* A device's copy of an array, which is kept up to date block by block. */
#ifndef COMPUTE_VULKAN_MIRROR_H
#define COMPUTE_VULKAN_MIRROR_H

#include "compute/vulkan/upload.h"

typedef struct byte_span {
    const void *at;
    size_t size;
} byte_span;

#define BYTES_OF(list) ((byte_span){(list).at, (list).count * sizeof *(list).at})

/* It starts zeroed. */
typedef struct mirror {
    buffer *buffer;
    LIST(bool) is_current; /* for each block; those past the end are not */
    bool is_whole;         /* all are */
} mirror;

/* These say what has changed in the array: a range, what differs from the array that it replaces, or all of it. */
void mirror_touch(mirror *m, size_t offset, size_t size);
void mirror_compare(mirror *m, byte_span now, byte_span before);
void mirror_forget(mirror *m);

/* Makes room for the array, in the upload's memory and on its device, as buffer_renew() does. */
bool mirror_provide(task *t, mirror *m, size_t size, const upload *u, pool *retired);
/* Adds what has changed to an upload. */
void mirror_send(task *t, mirror *m, byte_span array, upload *u);
/* Once the upload is sure to be run. */
void mirror_settle(mirror *m);

#endif
