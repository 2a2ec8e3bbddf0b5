/* The viewer's one state. It uses the library as any program would.
 *
 *   input.c, panel/   turn the user's doings into actions         actions.h
 *   update.c          applies them, and alone changes the state   through camera.c, points.c, inspect.c and document.c
 *   screen.c, panel/  draw, and only read it */
#ifndef APPS_VIEWER_STATE_H
#define APPS_VIEWER_STATE_H

#include "apps/viewer/job.h"
#include "apps/viewer/tree.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { MOST_FLAWS = 10000, MOST_EXAMPLES = 8 };

/* One of the model's points, and where it was before an edit. */
typedef struct handle {
    batten_kind kind;
    size_t index, point, part;
    double at[3];
    size_t edit; /* points that moved together have one number */
} handle;

typedef struct handles {
    handle *at;
    size_t count;
} handles;

typedef struct edits {
    handles history, held;
    size_t done, saved; /* how much of the history stands, and stood at the last save */
} edits;

/* In the window's own coordinates, which need not be pixels. The picture lies to the right of the panel. */
typedef struct layout {
    double width, height, panel_width;
    double pixels; /* in one of those */
    bool hides_panel;
} layout;

typedef struct pointer {
    enum { IDLE, PRESSED, ORBITING, PANNING, GRABBED, DRAGGING } doing;
    double at[2], pressed_at[2];
} pointer;

typedef struct flight {
    double started; /* 0 for none */
    batten_view from, to;
} flight;

typedef struct inspection {
    size_t selected_row;
    uint64_t selections; /* counts them, so that the panel scrolls to each new one */
    batten_pick picks[2];
    size_t pick_count; /* two only while measuring */
    bool is_measuring;

    size_t section_axis; /* 1 to 3, or 0 for none, or for a slanting one */
    double section_range[2], section_share;

    batten_flaw *flaws; /* NULL until they are looked for */
    size_t flaw_count, next_flaw;
} inspection;

/* The work that the job has in hand. While it prepares or surveys, the engine is its own. */
typedef struct errand {
    enum { NO_ERRAND, READING, PREPARING, EXPORTING, SURVEYING } kind;
    bool is_done, is_reload;
    batten_error error;

    command command;
    char path[PATH_SIZE];
    const char *input;
    batten_model *model;
    batten_view view;
    batten_renderer *renderer;
    batten_mesh_info exported;
    batten_flaw *flaws;
    size_t flaw_count;
} errand;

typedef struct document {
    batten_model *model; /* empty while there is no file */
    bool is_open;
    char opened[PATH_SIZE], save_path[PATH_SIZE], export_path[PATH_SIZE];
    const char *input;
    uint64_t file_stamp, shader_stamp;
    struct compiled *shaders;
    char examples[MOST_EXAMPLES][PATH_SIZE];
    size_t example_count;
} document;

typedef struct viewer {
    struct command command;
    batten_engine *engine;
    batten_renderer *renderer;
    struct job *job;
    struct errand errand;
    struct document document;
    struct edits edits;
    struct tree tree;
    struct inspection inspection;

    batten_view view;
    uint64_t picture; /* counts the changes that need a new one */
    double moved_at;  /* when the last of them came that may be one of many */
    bool is_fitted;
    struct flight flight;
    struct layout layout;
    struct pointer pointer;

    uint64_t searches; /* counts the times that the search was asked for */
    char message[1100];
    bool is_error, is_asking, is_closing;
    int status;
} viewer;

/* In the panel, and on standard error. */
void tell(viewer *v, bool is_error, const char *format, ...) __attribute__((format(printf, 3, 4)));
void redraw(viewer *v);
/* The same, for a change that more may follow at once. */
void redraw_moving(viewer *v);

bool is_edited(const viewer *v);
bool has_engine(const viewer *v);
const char *part_name(const viewer *v, size_t part);
const char *face_kind_name(batten_face_kind kind);
double measured_distance(const viewer *v);

#ifdef __cplusplus
}
#endif

#endif
