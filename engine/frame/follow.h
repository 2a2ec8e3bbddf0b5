/* Following a model's edits, at the cost of the patches that they touch. */
#ifndef ENGINE_FRAME_FOLLOW_H
#define ENGINE_FRAME_FOLLOW_H

#include "engine/frame/scene.h"

/* Patches in a row that were written again, with their words. */
typedef struct rewritten_run {
    size_t first_patch, patch_count, first_word, word_count;
} rewritten_run;

typedef LIST(rewritten_run) rewritten_runs;

/* Follows the model, if nothing but their patches depends on the points that moved. What it writes is added to a
 * scratch list, even if it then gives up. */
bool scene_follow(task *t, scene *s, rewritten_runs *rewritten);

#endif
