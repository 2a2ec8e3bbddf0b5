/* A model: each item's definition, and the geometry that was built from it. */
#ifndef ENGINE_MODEL_H
#define ENGINE_MODEL_H

#include "engine/model/changes.h"
#include "geom/interpolate.h"

#include <stdatomic.h>

typedef struct trim {
    curve curve;
    size_t loop;
    uint64_t edge; /* its number; while a CAD file is being read, its key, which needs all 64 bits */
    bool reversed, pole;
    const batten_curve *stated; /* of one from give_trims(), if its curve would not give that back exactly */
} trim;

/* A surface with what meshing needs to know of it. */
typedef struct sheet {
    surface surface;
    const trim *trims;
    size_t trim_count;
    bool flip;
} sheet;

typedef struct item {
    pool *memory;
    union {
        batten_curve curve;
        batten_surface surface;
        batten_solid solid;
        batten_part part;
    } as;
    curve curve;
    sheet *sheets; /* a surface and its copies, or a solid's six sides */
    size_t sheet_count;
    surface *guides; /* of a solid */
    curve weights;   /* of a solid: its basis along w, and for each function a row of the guides' weights */
    double scale;    /* of a curve that is being edited: its parameter for each unit of its spacing's steps */
    size_t capacity; /* and the points that it has room for */
} item;

struct batten_model {
    pool *memory;
    batten_hooks hooks;
    LIST(item) items[BATTEN_PARTS + 1];
    LIST(batten_node) nodes;
    batten_reader reader;
    int units, threads;
    bool units_chosen; /* by the caller, and not by default */
    double join;
    double wall; /* the thinnest that it has been given, or 0 */
    uint64_t revision;
    change_log changes;
    atomic_bool is_completing; /* a definition, for a thread that reads it */
    uint64_t lost_faces;       /* and other things that its file had, and that could not be read */
};

typedef struct unit_of_length {
    const char *name;
    double metres;
} unit_of_length;

enum { UNITS_OF_LENGTH = 7 };
extern const unit_of_length units_of_length[UNITS_OF_LENGTH];
extern const char *const kind_names[];
int find_units(task *t, const char *name);

/* An empty model in the task's memory, and the wrapper that runs `fill` on one as a public function would. */
batten_model *model_make(const batten_model_options *options, void (*fill)(task *, batten_model *, void *),
                         void *argument, batten_error *error);
INLINE bool model_run(const batten_model *model, task_body *body, void *argument, batten_error *error) {
    return task_run_on(model->threads, &model->hooks, body, argument, NULL, error);
}
void model_add(task *t, batten_model *model, batten_kind kind, const void *definition);

/* A body that adds several surfaces, and says what it understood. */
typedef struct addition {
    batten_model *model;
    task_body *body;
    void *argument;
    const char *summary; /* which the body may fill in; it is reported before anything else that the body says */
} addition;

/* A task's body, whose argument is an addition. If that fails, the model is left as it was. */
void model_add_all(task *t, void *argument);

INLINE void model_note_wall(batten_model *model, double thickness) {
    model->wall = model->wall > 0 ? least(model->wall, thickness) : thickness;
}
void model_add_node(task *t, batten_model *model, const batten_node *definition);
void model_replace(task *t, batten_model *model, batten_kind kind, size_t index, const void *definition);
/* Counts an edit as the next revision. `area` is NULL unless only control points moved. The log must be open. */
INLINE void model_note_change(batten_model *model, batten_kind kind, size_t index, const rect *area) {
    change_log_add(&model->changes, &(change){++model->revision, kind, index, area != NULL, area ? *area : UNIT_RECT});
}
/* As change_log_read(). */
INLINE bool model_changes(task *t, const batten_model *model, uint64_t since, face_changes *changes) {
    return change_log_read(t, &model->changes, since, model->revision, model->items[BATTEN_SURFACES].count, changes);
}
/* Copies a definition into t->keep, and builds its geometry. */
item item_build(task *t, const batten_model *model, batten_kind kind, const void *definition);

batten_curve copy_curve(task *t, const batten_curve *from);
batten_surface copy_surface(task *t, const batten_surface *from);
batten_solid copy_solid(task *t, const batten_solid *from);
curve build_curve(task *t, const batten_curve *c);
surface build_surface(task *t, const batten_surface *s);
void build_sheets(task *t, item *it);
void build_solid(task *t, item *it);
vec solid_at(const item *it, const double at[3]);

/* Surfaces, then solids, by the number that batten_source gives. */
INLINE size_t model_face_count(const batten_model *m) {
    return m->items[BATTEN_SURFACES].count + m->items[BATTEN_SOLIDS].count;
}
INLINE const item *model_face(const batten_model *m, size_t face) {
    size_t surfaces = m->items[BATTEN_SURFACES].count;
    return face < surfaces ? &m->items[BATTEN_SURFACES].at[face] : &m->items[BATTEN_SOLIDS].at[face - surfaces];
}
INLINE size_t face_part(const item *it) {
    return it->guides ? 0 : it->as.surface.part;
}
INLINE const char *face_name(const item *it) {
    return it->guides ? it->as.solid.name : it->as.surface.name;
}
INLINE const double *face_color(const item *it) {
    return it->guides ? NULL : it->as.surface.color;
}
INLINE bool face_is_inside(const item *it) {
    return !it->guides && it->as.surface.inside;
}
INLINE bool face_is_trimmed(const item *it) {
    return it->sheets->trim_count;
}
INLINE double face_transparency(const item *it) {
    return it->guides ? 0 : it->as.surface.transparency;
}
/* Part 0, of the surfaces that are in none, has one placement, which does not move them. */
size_t part_placements(const batten_model *m, size_t part);
motion part_placement(const batten_model *m, size_t part, size_t index);
/* The box round the surfaces and solids, and round the curves too if asked. */
box model_box(task *t, const batten_model *m, bool curves);
/* A quick box round a few points of each surface, or of its trims. */
box model_rough_box(task *t, const batten_model *m);

#endif
