/* Mirrors. */
#include "compute/vulkan/mirror.h"

#include <string.h>

enum { BLOCK = 256 };

static size_t blocks_in(size_t bytes) {
    return (bytes + BLOCK - 1) / BLOCK;
}

void mirror_touch(mirror *m, size_t offset, size_t size) {
    for (size_t k = offset / BLOCK; k < MIN(blocks_in(offset + size), m->is_current.count); k++)
        m->is_current.at[k] = false;
    m->is_whole = false;
}

void mirror_compare(mirror *m, byte_span now, byte_span before) {
    for (size_t at = 0; at < now.size; at += BLOCK) {
        size_t size = MIN(BLOCK, now.size - at);
        if (at + size > before.size || memcmp((const char *)now.at + at, (const char *)before.at + at, size) != 0)
            mirror_touch(m, at, size);
    }
}

void mirror_forget(mirror *m) {
    m->is_current.count = 0;
    m->is_whole = false;
}

bool mirror_provide(task *t, mirror *m, size_t size, const upload *u, pool *retired) {
    bool is_new = buffer_renew(t, u->memory, u->device, &m->buffer, size, retired);
    if (is_new)
        mirror_forget(m);
    return is_new;
}

void mirror_send(task *t, mirror *m, byte_span array, upload *u) {
    if (m->is_whole)
        return;

    size_t count = blocks_in(array.size);
    RESERVE_IN(t, u->memory, m->is_current, count);
    while (m->is_current.count < count)
        m->is_current.at[m->is_current.count++] = false;
    m->is_current.count = count;

    for (size_t k = 0; k < count; k++)
        if (!m->is_current.at[k])
            upload_add(t, u, (const char *)array.at + k * BLOCK, m->buffer->handle, k * BLOCK,
                       MIN(BLOCK, array.size - k * BLOCK));
}

void mirror_settle(mirror *m) {
    if (!m->is_whole && m->is_current.count)
        memset(m->is_current.at, true, m->is_current.count);
    m->is_whole = true;
}
