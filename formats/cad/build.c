/* The tree gives the parts and their faces. Once those are read, their edges are numbered from their keys. */
#include "formats/cad/build.h"
#include "base/hash.h"
#include "formats/cad/jobs.h"
#include "formats/cad/volume.h"

/* Edges that the file does not share are joined within this share of the model's size. */
#define SEWING_SHARE 2e-5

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
            ((trim *)items[i].sheets->trims)[k].edge = is_shared ? *next + *own : 0;
        }
    }
    *next += keys;
    scratch_release(t, mark);
    return any_open;
}

/* Some systems write each face of a skin as a product. Those have to be in one part for their edges to be joined. */
static bool is_loose_piece(const cad_part *p) {
    return p->product->is_loose && p->placements.count == 1 && (p->product->faces.count == 1 || !p->product->name);
}

static void add_parts(task *t, cad_tree *tree, batten_model *model, face_jobs *all) {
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
            all->jobs.at[all->jobs.count++] = (face_job){&p->product->faces.at[k], p, .part = numbers[i + 1]};
    }

    for (size_t i = 0; i < tree->nodes.count; i++) {
        tree->nodes.at[i].part = numbers[tree->nodes.at[i].part];
        model_add_node(t, model, &tree->nodes.at[i]);
    }
}

/* Systems disagree on which way a void's faces are stored, and on what its flag means. It has to face inward. */
static void turn_cavities(const face_jobs *all) {
    const face_job *jobs = all->jobs.at;
    for (size_t first = 0, end = 0; first < all->jobs.count; first = end) {
        bool is_whole = true;
        uint32_t cavity = jobs[first].entry->cavity;
        for (; end < all->jobs.count && jobs[end].entry->cavity == cavity && jobs[end].from == jobs[first].from; end++)
            is_whole = is_whole && !jobs[end].failure;
        if (!cavity || !is_whole || shell_volume(all->items + first, end - first) <= 0)
            continue;
        for (item *it = all->items + first; it < all->items + end; it++)
            it->as.surface.flip = it->sheets->flip = !it->sheets->flip;
    }
}

/* Keeps the faces that were read, and names the others. Returns whether any has an edge that is not numbered. */
static bool keep_faces(task *t, cad_assembly *a, const face_jobs *all, batten_model *model) {
    size_t kept = 0, part_start = 0, next_edge = 1;
    bool any_open = false;
    for (const face_job *job = all->jobs.at; job < all->jobs.at + all->jobs.count; job++) {
        if (job->failure) {
            task_try(t, complain, &(complaint){a, job});
            note_loss(t, a, "the face is left out");
            release(t, job->failure);
        } else {
            memmove(&all->items[kept++], &all->items[job - all->jobs.at], sizeof(item));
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
    face_jobs all = {.assembly = a};
    model->units = find_units(t, "mm");
    add_parts(t, &tree, model, &all);
    if (!all.jobs.count)
        reject(t, "it has no face; it may hold only curves or points, or be damaged");

    RESERVE_IN(t, model->memory, model->items[BATTEN_SURFACES], all.jobs.count);
    all.items = model->items[BATTEN_SURFACES].at;
    run_face_jobs(t, &all);
    turn_cavities(&all);
    bool any_open = keep_faces(t, a, &all, model);
    if (!model->items[BATTEN_SURFACES].count)
        reject(t, "none of its faces could be read");

    model->lost_faces = a->losses;
    if (any_open && model->join == 0) {
        box rough = model_rough_box(t, model);
        model->join = least(SEWING_SHARE * box_diagonal(&rough), MAX_COORDINATE);
    }
}
