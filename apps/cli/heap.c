/* The command's allocator. A run on an ordinary file lasts milliseconds, and with malloc a quarter of that goes on
 * faulting in small pages. So the first megabytes come from huge pages, and only the rest from malloc. */
#include "apps/cli/command.h"

#include <stdalign.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum {
    REGION = 12 * HUGE_PAGE,
    LARGEST = 2 * HUGE_PAGE,
    RUN = 32 << 10, /* that a thread takes from the region at once */
    GRAIN = 16,
    SIZES = 80
};

/* Comes before each allocation from the region. */
typedef struct header {
    alignas(GRAIN) struct header *next_free;
    uint32_t bytes, size_class;
} header;

static char *region;
static atomic_size_t region_used;
static _Thread_local struct {
    header *free_lists[SIZES];
    char *run;
    size_t run_left;
} own;

void start_heap(void) {
    region = map_huge_pages(REGION);
}

/* There are four sizes for each power of two. Rounds `bytes` up to one of them, and returns its number. */
static unsigned size_class_of(size_t *bytes) {
    size_t grains = (*bytes - 1) / GRAIN;
    unsigned shift = grains < 8 ? 0 : 61 - (unsigned)__builtin_clzll(grains);
    *bytes = ((grains >> shift) + 1) * GRAIN << shift;
    return 4 * shift + (unsigned)(grains >> shift);
}

static char *take_from_region(size_t bytes) {
    if (!region || region_used + bytes > REGION)
        return NULL;
    size_t start = atomic_fetch_add(&region_used, bytes);
    return start + bytes <= REGION ? region + start : NULL;
}

static char *take_from_run(size_t bytes) {
    if (own.run_left < bytes) {
        own.run = take_from_region(RUN);
        own.run_left = own.run ? RUN : 0;
    }
    if (!own.run)
        return NULL;
    own.run_left -= bytes;
    own.run += bytes;
    return own.run - bytes;
}

static void *take(size_t bytes) {
    if (bytes > LARGEST) {
        char *large = malloc(bytes);
        if (large)
            prefer_huge_pages(large, bytes);
        return large;
    }

    size_t rounded = bytes;
    unsigned size_class = size_class_of(&rounded);
    header *found = own.free_lists[size_class];
    if (found)
        own.free_lists[size_class] = found->next_free;
    else
        found = (header *)(rounded < RUN / 8 ? take_from_run : take_from_region)(sizeof(header) + rounded);
    if (!found)
        return malloc(bytes);
    *found = (header){NULL, (uint32_t)rounded, size_class};
    return found + 1;
}

void *heap_reallocate(void *user, void *memory, size_t bytes) {
    (void)user;
    if (!memory)
        return bytes ? take(bytes) : NULL;
    if (!region || (uintptr_t)memory - (uintptr_t)region >= REGION) {
        if (bytes)
            return realloc(memory, bytes);
        free(memory);
        return NULL;
    }

    header *old = (header *)memory - 1;
    if (bytes && bytes <= old->bytes)
        return memory;
    void *moved = bytes ? take(bytes) : NULL;
    if (bytes && !moved)
        return NULL;
    if (moved)
        memcpy(moved, memory, old->bytes);
    old->next_free = own.free_lists[old->size_class];
    own.free_lists[old->size_class] = old;
    return moved;
}
