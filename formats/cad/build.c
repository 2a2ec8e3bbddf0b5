/* The tree gives the parts and their faces. Once those are read, their bodies are declared, and their edges are
 * numbered from their keys. Sewing and orienting are left to engine/brep/, as for any model. */
#include "formats/cad/build.h"
#include "base/hash.h"
#include "formats/cad/jobs.h"
#include "formats/cad/statements.h"
#include "formats/cad/wires.h"

/* Edges that the file does not share are joined within this share of the model's size. */
#define SEWING_SHARE 2e-5
/* Triangles stand for an exact body if their boxes differ by no more than this share. The exact one is of samples. */
#define SAME_BOX 0.1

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
    return p->placements.count == 1 && !has_solid(p->product) && (count_faces_in(p->product) == 1 || !p->product->name);
}

/* Returns each one's number in the model, after a 0 for none. Those with only curves come last. Scratch. */
static const size_t *add_parts(task *t, const cad_tree *tree, batten_model *model) {
    size_t loose = 0, *numbers = TMP(t, size_t, tree->parts.count + 1);
    for (size_t i = 0; i < tree->parts.count; i++)
        loose += is_loose_piece(&tree->parts.at[i]) && count_faces_in(tree->parts.at[i].product);

    for (int has_faces = 1; has_faces >= 0; has_faces--)
        for (size_t i = 0; i < tree->parts.count; i++) {
            const cad_part *p = &tree->parts.at[i];
            bool is_in_no_part = is_loose_piece(p) && (loose > 1 || !p->product->name);
            if (is_in_no_part || (count_faces_in(p->product) > 0) != has_faces)
                continue;
            model_add(t, model, BATTEN_PARTS,
                      &(batten_part){sizeof(batten_part), p->product->name, (const double *)p->placements.at,
                                     p->placements.count});
            numbers[i + 1] = model->items[BATTEN_PARTS].count;
        }
    return numbers;
}

/* Curves that are in no product get no node. */
static void add_nodes(task *t, const cad_tree *tree, const size_t *part_numbers, batten_model *model) {
    size_t *numbers = TMP(t, size_t, tree->nodes.count + 1);
    for (size_t i = 0; i < tree->nodes.count; i++) {
        batten_node node = tree->nodes.at[i];
        const cad_product *shown = node.part ? tree->parts.at[node.part - 1].product : NULL;
        if (shown && !part_numbers[node.part] && !count_faces_in(shown) && !shown->instances.count)
            continue;
        node.part = part_numbers[node.part];
        node.parent = numbers[node.parent];
        model_add_node(t, model, &node);
        numbers[i + 1] = model->nodes.count;
    }
}

/* A solid keeps a face that is hidden by itself, as it would be open without. */
static bool is_hidden_on_path(const cad_part *p, const cad_body *b, const cad_entry *entry) {
    for (size_t i = 0; i < p->path_styles.count; i++) {
        const cad_path_style *rule = p->path_styles.at[i];
        if (rule->is_hidden &&
            (b->type == BATTEN_BODY_SOLID ? rule->target == b->handle : is_styled_by(rule, b, entry)))
            return true;
    }
    return false;
}

static void list_jobs(task *t, cad_assembly *a, const cad_tree *tree, const size_t *numbers, face_jobs *faces,
                      face_jobs *curves) {
    size_t count = 0;
    for (const cad_part *p = tree->parts.at; p < tree->parts.at + tree->parts.count; p++)
        for (size_t i = 0; i < p->product->bodies.count; i++)
            count += p->product->bodies.at[i].entries.count;
    if (count > a->max_entries)
        fail(t, BATTEN_ERROR_LIMIT,
             "its parts have %zu faces in all their sizes and colours, and the limit for its size is %zu", count,
             a->max_entries);
    RESERVE_IN(t, &t->scratch, faces->jobs, count);

    for (const cad_part *p = tree->parts.at; p < tree->parts.at + tree->parts.count; p++)
        for (const cad_body *b = p->product->bodies.at; b < p->product->bodies.at + p->product->bodies.count; b++)
            for (const cad_entry *entry = b->entries.at; entry < b->entries.at + b->entries.count; entry++) {
                face_jobs *to = b->type == BATTEN_BODY_WIRE ? curves : faces;
                if (is_hidden_on_path(p, b, entry))
                    a->hides_faces = true;
                else
                    PUSH_TMP(t, to->jobs, {entry, b, p, .part = numbers[p - tree->parts.at + 1]});
            }
}

static box box_of_jobs(const face_jobs *all, size_t first, size_t end) {
    box found = EMPTY_BOX;
    for (size_t i = first; i < end; i++) {
        box own = all->jobs.at[i].failure ? EMPTY_BOX : face_rough_box(&all->items[i]);
        box_merge(&found, &own);
    }
    return found;
}

static bool is_same_box(const box *a, const box *b) {
    return norm(a->low - b->low) + norm(a->high - b->high) <= 2 * SAME_BOX * box_diagonal(b);
}

/* A file may give a product both exactly and as triangles, without saying so. Marks the jobs of such triangles. */
static void find_repeated_triangles(task *t, const face_jobs *all, size_t first, size_t end, bool *is_repeat) {
    size_t tessellated = 0, mark = scratch_mark(t);
    for (size_t i = first; i < end; i++)
        tessellated += all->jobs.at[i].body->is_tessellated;
    if (!tessellated || tessellated == end - first)
        return;

    LIST(box) exact = {0};
    box wholes[2] = {EMPTY_BOX, EMPTY_BOX};
    for (size_t start = first, stop; start < end; start = stop) {
        box own = box_of_jobs(all, start, stop = end_of_body(all, start));
        box_merge(&wholes[all->jobs.at[start].body->is_tessellated], &own);
        if (!all->jobs.at[start].body->is_tessellated)
            PUSH_TMP(t, exact, own);
    }

    for (size_t start = first, stop; start < end; start = stop) {
        box own = box_of_jobs(all, start, stop = end_of_body(all, start));
        bool repeats = is_same_box(&wholes[1], &wholes[0]);
        for (size_t k = 0; k < exact.count && !repeats; k++)
            repeats = is_same_box(&own, &exact.at[k]);
        memset(is_repeat + start, repeats && all->jobs.at[start].body->is_tessellated, stop - start);
    }
    scratch_release(t, mark);
}

typedef struct {
    cad_assembly *assembly;
    const face_jobs *all;
    bool *is_repeat; /* for each job */
    size_t kept;
    LIST(declared_cad_body) declared;
} keeping;

/* Declares a body with the faces that were read, and names the others. */
static void keep_body(task *t, keeping *k, size_t first, size_t end) {
    batten_model *model = k->assembly->model;
    const face_job *job = &k->all->jobs.at[first];
    const cad_product *p = job->from->product;
    size_t kept_before = k->kept;
    for (size_t i = first; i < end; i++) {
        const face_job *own = &k->all->jobs.at[i];
        item *it = &k->all->items[i];
        if (own->failure && !k->is_repeat[i])
            note_failure(t, k->assembly, FOUND_UNREADABLE, site_of_job(own), own->failure, "the face is left out");
        if (own->failure || k->is_repeat[i]) {
            release(t, own->failure ? (void *)own->failure : it->memory);
            continue;
        }
        it->as.surface.body = model->bodies.count + 1;
        memmove(&k->all->items[k->kept++], it, sizeof *it);
    }
    if (k->kept == kept_before)
        return;

    batten_body declared = declaration_of_job(job);
    declared.is_said_closed = job->body->is_said_closed;
    declared.material = p->material;
    declared.density = p->density;
    model_add_body(t, model, &declared);
    if (p->statements.count && k->kept - kept_before == job->body->entries.count)
        PUSH_TMP(t, k->declared, {job->from, job->body, job->part, model->bodies.count});
}

/* Returns whether any face has an edge that is not numbered. */
static bool keep_faces(task *t, keeping *k) {
    const face_jobs *all = k->all;
    size_t next_edge = 1;
    bool is_any_open = false;
    for (size_t first = 0, end = 0; first < all->jobs.count; first = end) {
        while (end < all->jobs.count && all->jobs.at[end].from == all->jobs.at[first].from)
            end++;
        find_repeated_triangles(t, all, first, end, k->is_repeat);

        size_t part_start = k->kept;
        for (size_t start = first; start < end; start = end_of_body(all, start))
            keep_body(t, k, start, end_of_body(all, start));
        is_any_open |= number_edges(t, all->items + part_start, k->kept - part_start, &next_edge);
    }
    return is_any_open;
}

void build_assembly(task *t, cad_assembly *a) {
    batten_model *model = a->model;
    cad_tree tree = unfold_assembly(t, a);
    model->units = find_units(t, "mm");
    const size_t *part_numbers = add_parts(t, &tree, model);
    add_nodes(t, &tree, part_numbers, model);

    face_jobs faces = {0}, curves = {0};
    list_jobs(t, a, &tree, part_numbers, &faces, &curves);
    RESERVE_IN(t, model->memory, model->items[BATTEN_SURFACES], faces.jobs.count);
    faces.items = model->items[BATTEN_SURFACES].at;
    run_face_jobs(t, &faces);

    keeping k = {a, &faces, .is_repeat = TMP(t, bool, faces.jobs.count)};
    bool is_any_open = keep_faces(t, &k);
    model->items[BATTEN_SURFACES].count = k.kept;
    model->revision++;
    add_wires(t, a, &curves);

    bool has_only_curves = model->bodies.count && !model->lost_faces;
    if (!k.kept && faces.jobs.count)
        reject(t, "none of its faces could be read");
    if (!k.kept && a->hides_faces)
        reject(t, "all of its faces are hidden");
    if (!k.kept && !has_only_curves)
        reject(t, "it has no face; it may hold only points, or be damaged");

    if (is_any_open && model->join == 0) {
        box rough = model_rough_box(t, model);
        model->join = least(SEWING_SHARE * box_diagonal(&rough), MAX_COORDINATE);
    }
    check_statements(t, a, k.declared.at, k.declared.count);
}
