/* Each face is read and converted by itself, on any thread. Edges are numbered afterwards, from their keys. */
#include "formats/cad/build.h"
#include "base/hash.h"
#include "formats/cad/convert.h"
#include "formats/cad/tree.h"

/* Edges that the file does not share are joined within this share of the model's size. */
#define SEWING_SHARE 2e-5

typedef struct {
    const face_entry *entry;
    const cad_part *from;
    size_t part; /* of the model */
    batten_error *failure;
} face_job;

typedef struct {
    const cad_assembly *assembly;
    LIST(face_job) jobs;
    item *items;
} building;

typedef struct {
    const building *all;
    size_t index;
    pool *memory;
} attempt;

static void read_one(task *t, void *argument) {
    const attempt *own = argument;
    const cad_assembly *a = own->all->assembly;
    const face_job *job = &own->all->jobs.at[own->index];
    const face_entry *entry = job->entry;

    /* A face outside any part goes where its product is. */
    cad_setting setting = *entry->setting;
    for (int k = 0; k < 3; k++)
        setting.to_product.row[k] *= job->from->scale;
    if (!job->part)
        setting.to_product = motion_after(job->from->placements.at, &setting.to_product);

    keep_briefly(t);
    cad_face f = {0};
    bool mirrored = mirrors(&setting.to_product);
    if (entry->triangle) {
        const motion *m = &setting.to_product;
        add_polygon_loop(
            t, &f, (vec[]){moved(m, entry->triangle[0]), moved(m, entry->triangle[1]), moved(m, entry->triangle[2])}, 3,
            0);
        f.surface = plane_of_polygon(t, &f);
    } else {
        a->read_face(t, a->reader, entry->handle, &setting, &f);
    }

    const cad_style *style = entry->style.has_color && !job->from->overrides ? &entry->style : &job->from->style;
    double color[3];
    for (int k = 0; k < 3; k++)
        color[k] = round(clamp(style->color[k], 0, 1) * 1e4) / 1e4;
    batten_surface like = {.name = entry->name || job->part ? entry->name : job->from->product->name,
                           .flip = entry->flip != mirrored,
                           .color = style->has_color ? color : NULL,
                           .part = job->part,
                           .transparency = round(clamp(style->transparency, 0, 1) * 1e4) / 1e4};
    own->all->items[own->index] = convert_face(t, &f, &like, own->index, own->memory);
}

static void try_one(task *t, void *argument, size_t index) {
    const building *all = argument;
    pool *outer = t->keep;
    attempt own = {all, index, pool_child(t, outer)};

    /* A message gets its place only if it is needed. */
    size_t place = t->place_length;
    char first = t->place[0];
    place_leave(t, 0);
    bool done = task_try(t, read_one, &own);
    t->place_length = place;
    t->place[0] = first;
    t->keep = outer;

    if (!done && t->error.status != BATTEN_ERROR_INPUT && t->error.status != BATTEN_ERROR_LIMIT)
        fail_again(t);
    if (!done) {
        release(t, own.memory);
        all->jobs.at[index].failure = duplicate(t, &t->error, 1, sizeof t->error);
    }
    if (index % 128 == 0)
        progress(t, "reading", 0.4 + 0.6 * (double)index / (double)all->jobs.count);
}

typedef struct {
    const cad_assembly *assembly;
    const face_job *job;
} complaint;

static void complain(task *t, void *argument) {
    const complaint *c = argument;
    if (!c->job->entry->triangle)
        c->assembly->name_face(t, c->assembly->reader, c->job->entry->handle);
    reject(t, "%.700s", c->job->failure->message);
}

/* Numbers the keys of a run of faces on from `next`. An edge that only one of them has gets no number, and so is joined
 * by its shape. Returns whether there is such an edge. */
static bool number_edges(task *t, item *items, size_t count, size_t *next) {
    size_t mark = scratch_mark(t), trims = 0, keys = 0;
    bool any_open = false;
    for (size_t i = 0; i < count; i++)
        trims += items[i].sheets->trim_count;
    hash_table indices = hash_make(t, trims);
    uint32_t *uses = TMP(t, uint32_t, 2 * trims), *index_of = uses + trims, *own = index_of;
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < items[i].sheets->trim_count; k++) {
            int *index = hash_entry(&indices, items[i].sheets->trims[k].edge);
            *index = *index < 0 ? (int)keys++ : *index;
            uses[ *own++ = (uint32_t)*index]++;
        }

    own = index_of;
    for (size_t i = 0; i < count; i++) {
        any_open = any_open || !items[i].sheets->trim_count;
        for (size_t k = 0; k < items[i].sheets->trim_count; k++, own++) {
            bool is_shared = items[i].sheets->trims[k].edge && uses[*own] > 1;
            any_open = any_open || (!is_shared && !items[i].sheets->trims[k].pole);
            set_trim_edge(&items[i], k, is_shared ? *next + *own : 0);
        }
    }
    *next += keys;
    scratch_release(t, mark);
    return any_open;
}

/* Some systems write each face of a skin as a product. Those have to be in one part for their edges to be joined. */
static bool is_loose_piece(const cad_part *p) {
    return p->product->is_loose && p->placements.count == 1;
}

static void add_parts(task *t, cad_tree *tree, batten_model *model, building *all) {
    size_t loose = 0, *numbers = TMP(t, size_t, tree->parts.count + 1), faces = 0;
    for (size_t i = 0; i < tree->parts.count; i++) {
        loose += is_loose_piece(&tree->parts.at[i]);
        faces += tree->parts.at[i].product->faces.count;
    }
    if (faces > all->assembly->most_faces)
        fail(t, BATTEN_ERROR_LIMIT,
             "its parts have %zu faces in all their sizes and colours, and the limit for its size is %zu", faces,
             all->assembly->most_faces);
    RESERVE_IN(t, &t->scratch, all->jobs, faces);

    for (size_t i = 0; i < tree->parts.count; i++) {
        const cad_part *p = &tree->parts.at[i];
        if (!is_loose_piece(p) || (loose == 1 && p->product->name)) {
            model_add(t, model, BATTEN_PARTS,
                      &(batten_part){sizeof(batten_part), p->product->name, (const double *)p->placements.at,
                                     p->placements.count});
            numbers[i + 1] = model->items[BATTEN_PARTS].count;
        }
        for (size_t k = 0; k < p->product->faces.count; k++)
            all->jobs.at[all->jobs.count++] = (face_job){&p->product->faces.at[k], p, numbers[i + 1], NULL};
    }

    for (size_t i = 0; i < tree->nodes.count; i++) {
        tree->nodes.at[i].part = numbers[tree->nodes.at[i].part];
        model_add_node(t, model, &tree->nodes.at[i]);
    }
}

/* Keeps the faces that were read, and names the others. Returns whether any has an edge that is not numbered. */
static bool keep_faces(task *t, cad_assembly *a, const building *all, batten_model *model) {
    size_t kept = 0, part_start = 0, next_edge = 1;
    bool any_open = false;
    for (const face_job *job = all->jobs.at; job < all->jobs.at + all->jobs.count; job++) {
        if (job->failure) {
            task_try(t, complain, &(complaint){a, job});
            note_loss(t, a, "the face is left out");
            release(t, job->failure);
        } else {
            item *own = memmove(&all->items[kept++], &all->items[job - all->jobs.at], sizeof(item));
            own->revision = model->revision + 1;
        }

        if (job + 1 == all->jobs.at + all->jobs.count || job[1].from != job->from) {
            any_open |= number_edges(t, all->items + part_start, kept - part_start, &next_edge);
            part_start = kept;
        }
    }
    model->items[BATTEN_SURFACES].count = kept;
    model->revision++;
    return any_open;
}

void build_assembly(task *t, cad_assembly *a, batten_model *model) {
    cad_tree tree = unfold_assembly(t, a);
    building all = {.assembly = a};
    model->units = find_units(t, "mm");
    add_parts(t, &tree, model, &all);
    if (!all.jobs.count)
        reject(t, "it has no face; it may hold only curves or points, or be damaged");

    RESERVE_IN(t, model->memory, model->items[BATTEN_SURFACES], all.jobs.count);
    all.items = model->items[BATTEN_SURFACES].at;
    parallel_for(t, all.jobs.count, try_one, &all);
    bool any_open = keep_faces(t, a, &all, model);
    if (!model->items[BATTEN_SURFACES].count)
        reject(t, "none of its faces could be read");

    model->lost_faces = a->losses;
    if (any_open && model->join == 0) {
        box rough = model_rough_box(t, model);
        model->join = least(SEWING_SHARE * box_diagonal(&rough), MAX_COORDINATE);
    }
}
