/* What the user asks for. The mouse, the keys and the panel only add to a queue, and update.c does the rest. */
#ifndef APPS_VIEWER_ACTIONS_H
#define APPS_VIEWER_ACTIONS_H

#include "apps/viewer/base.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum action_kind {
    /* The pointer and the window; `x` and `y` are in the window's own coordinates. */
    MOVE_POINTER,
    PRESS_MAIN_BUTTON,
    PRESS_PAN_BUTTON,
    RELEASE_BUTTON,
    TURN_WHEEL, /* by `y` */
    RESIZE,     /* to `x` and `y`, with `index` pixels across */

    /* The view. */
    FIT_VIEW,
    LOOK_FROM, /* the direction `index` */
    SET_SHADING,
    NEXT_SHADING,
    TOGGLE_OVERLAY,
    TOGGLE_PARALLEL,
    TOGGLE_PANEL,
    SET_PIXEL_ERROR,

    /* Looking inside. `x` is a share of the range, or a step of it. */
    SET_SECTION_AXIS, /* 1 to 3, or 0 for none */
    NEXT_SECTION_AXIS,
    FLIP_SECTION,
    SET_SECTION,
    MOVE_SECTION,
    SET_EXPLODE,
    STEP_EXPLODE,
    TOGGLE_MEASURING,
    NEXT_FLAW,
    FLY_TO_FLAW,

    /* The tree; `index` is a row. */
    START_SEARCH,
    SEARCH,
    ISOLATE_FOUND,
    TOGGLE_ROW_OPEN,
    TOGGLE_ROW_HIDDEN,
    SELECT_ROW,
    HIDE_SELECTED,
    ISOLATE_SELECTED,
    SHOW_ALL,

    /* The file. */
    RELOAD,
    SET_SAVE_PATH,
    SET_EXPORT_PATH,
    SAVE,
    EXPORT,
    UNDO,
    REDO,

    /* These need no file to be open. */
    OPEN_FILE,
    ESCAPE, /* stops what is under way, or else closes */
    CLOSE,
    SAVE_AND_CLOSE,
    DISCARD_AND_CLOSE,
    REPORT_FAILURE
} action_kind;

typedef struct action {
    action_kind kind;
    size_t index;
    double x, y;
    char *text;
} action;

typedef struct action_queue {
    action *at;
    size_t count;
} action_queue;

void ask(action_queue *q, action_kind kind);
void ask_for(action_queue *q, action_kind kind, size_t index);
void ask_at(action_queue *q, action_kind kind, double x, double y);
void ask_with_text(action_queue *q, action_kind kind, const char *text);
void clear_actions(action_queue *q);

#ifdef __cplusplus
}
#endif

#endif
