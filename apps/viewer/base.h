/* What all of the viewer's files use. Where memory or the device fails, the viewer ends. */
#ifndef APPS_VIEWER_BASE_H
#define APPS_VIEWER_BASE_H

#include <batten/batten.h>

#ifdef __cplusplus
extern "C" {
#endif

#include "apps/cli/command.h"

enum { PATH_SIZE = 4096 };

__attribute__((noreturn, format(printf, 1, 2))) void give_up(const char *format, ...);
/* Zeroed. */
void *new_array(size_t count, size_t size);
/* Makes room for one more after `count` items. */
void *grow_array(void *items, size_t count, size_t size);
#define APPEND(list, ...)                                                                                              \
    ((list).at = grow_array((list).at, (list).count, sizeof *(list).at), (list).at[(list).count++] = __VA_ARGS__)

#ifdef __cplusplus
}
#endif

#endif
