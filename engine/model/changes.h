/* What has changed in a model since some revision, so that meshes and scenes redo only that. */
#ifndef ENGINE_MODEL_CHANGES_H
#define ENGINE_MODEL_CHANGES_H

#include "geom/surface.h"
#include <batten/model.h>

enum { REMEMBERED_CHANGES = 4096 };

typedef struct change {
    uint64_t revision; /* that it made */
    batten_kind kind;
    size_t index;
    bool is_local; /* only control points moved, and they act within `area`; otherwise the item was built again */
    rect area;
} change;

/* The last edits, each at its revision modulo REMEMBERED_CHANGES. Additions leave gaps. */
typedef struct change_log {
    change *entries;
} change_log;

/* Of a surface or a solid, by the number that model_face() takes. */
typedef struct face_change {
    size_t face;
    bool is_local;
    rect area;
} face_change;

typedef LIST(face_change) face_changes;

/* Comes before an edit, which then cannot fail for want of memory to note it. */
void change_log_open(task *t, pool *in, change_log *log);
void change_log_add(change_log *log, const change *made);
/* Lists, as scratch and in the order of the faces, what made the revisions after `since`. Solids are numbered on from
 * `surfaces`. Returns false if more was done than edits, or more edits than are remembered. */
bool change_log_read(task *t, const change_log *log, uint64_t since, uint64_t now, size_t surfaces,
                     face_changes *changes);

#endif
