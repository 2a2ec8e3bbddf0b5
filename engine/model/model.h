/* A model: each item's definition, and the geometry that was built from it. */
#ifndef ENGINE_MODEL_H
#define ENGINE_MODEL_H

#include "engine/model/changes.h"
#include "engine/model/findings.h"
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
    sheet *sheets; /* a surface and its copies, or a solid's six sides; a mesh has one that is empty, and not counted */
    size_t sheet_count;
    surface *guides; /* of a solid */
    curve weights;   /* of a solid: its basis along w, and for each function a row of the guides' weights */
    double scale;    /* of a curve that is being edited: its parameter for each unit of its spacing's steps */
    size_t capacity; /* and the points that it has room for */
} item;

/* A body as it was declared, with a wire's curves built. */
typedef struct declared_body {
    batten_body as;
    const curve *curves;
} declared_body;

/* A part's B-rep, which engine/brep/topology.h builds when it is first needed. */
typedef struct topology_slot {
    struct topology *built;
    pool *holder; /* keeps it alive */
} topology_slot;

struct batten_model {
    pool *memory;
    batten_hooks hooks;
    LIST(item) items[BATTEN_PARTS + 1];
    LIST(batten_node) nodes;
    LIST(declared_body) bodies;
    topology_slot *topologies; /* by the parts' numbers */
    atomic_size_t topology_count;
    finding_list findings;   /* of reading it */
    batten_supplier *supply; /* while it is being read */
    void *supply_user;
    batten_reader reader;
    int units, threads;
    bool units_chosen; /* by the caller, and not by default */
    double join;
    bool join_chosen; /* by the caller, so that no wider one is tried */
    double wall;      /* the thinnest that it has been given, or 0 */
    uint64_t revision;
    change_log changes;
    atomic_bool is_completing; /* a definition or a B-rep, for a thread that reads it */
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
void model_add_body(task *t, batten_model *model, const batten_body *definition);
void model_replace(task *t, batten_model *model, batten_kind kind, size_t index, const void *definition);
/* Counts an edit as the next revision. `area` is NULL unless only control points moved. The log must be open. */
void model_note_change(batten_model *model, batten_kind kind, size_t index, const rect *area);
/* Several threads may read a model, so one at a time looks at what is made on demand. */
INLINE void model_lock(const batten_model *model) {
    while (atomic_exchange((atomic_bool *)&model->is_completing, true))
        continue;
}
INLINE void model_unlock(const batten_model *model) {
    atomic_store((atomic_bool *)&model->is_completing, false);
}
/* As change_log_read(). */
INLINE bool model_changes(task *t, const batten_model *model, uint64_t since, face_changes *changes) {
    return change_log_read(t, &model->changes, since, model->revision, model->items[BATTEN_SURFACES].count, changes);
}
/* Copies a definition into t->keep, and builds its geometry. */
item item_build(task *t, const batten_model *model, batten_kind kind, const void *definition);

batten_curve copy_curve(task *t, const batten_curve *from);
const batten_curve **copy_curves(task *t, const char *key, const batten_curve *const *from, size_t count);
batten_surface copy_surface(task *t, const batten_surface *from);
batten_solid copy_solid(task *t, const batten_solid *from);
void check_color(task *t, const double *color);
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
INLINE bool face_is_mesh(const item *it) {
    return !it->sheet_count;
}
INLINE double face_error(const item *it) {
    return it->guides ? 0 : it->as.surface.error;
}
/* As batten_surface's `body`. */
INLINE size_t face_body(const item *it) {
    return it->guides ? 0 : it->as.surface.body;
}
/* NULL for 0. */
INLINE const batten_body *declared_as(const batten_model *m, size_t number) {
    return number ? &m->bodies.at[number - 1].as : NULL;
}
INLINE const char *part_name(const batten_model *m, size_t part) {
    return part ? m->items[BATTEN_PARTS].at[part - 1].as.part.name : NULL;
}
INLINE bool face_is_trimmed(const item *it) {
    return it->sheets->trim_count;
}
INLINE double face_transparency(const item *it) {
    return it->guides ? 0 : it->as.surface.transparency;
}
/* Part 0, of the surfaces that are in none, has one placement, which does not move them. */
size_t part_placements(const batten_model *m, size_t part);
const motion *part_motions(const batten_model *m, size_t part);
INLINE motion part_placement(const batten_model *m, size_t part, size_t index) {
    return part_motions(m, part)[index];
}
/* The box round the surfaces and solids, and round the curves too if asked. Wires count only where they are all. */
box model_box(task *t, const batten_model *m, bool curves);
void add_mesh_points(const item *mesh, const motion *place, box *to);
/* A quick box round a few points of a surface or a solid, or of its trims. */
box face_rough_box(const item *it);
/* The same for all of a model. */
box model_rough_box(task *t, const batten_model *m);

#endif
