/* Each face is read and converted by itself, on any thread.
 *
 * Some files send an edge the long way round its circle, by a wrong flag. Nothing shows that in the edge itself. It
 * shows in a curved face, whose loops then bound nothing, or miss its holes. Such a face finds the arcs that are wrong,
 * and then the other faces on those edges are read again, so that all agree. */
#include "formats/cad/jobs.h"
#include "base/hash.h"
#include "formats/cad/convert.h"

enum { MAX_SUSPECTS = 6 }; /* long arcs in one face, of which every choice is tried */

typedef struct {
    const face_jobs *all;
    const hash_table *wrong_arcs; /* NULL until they are known */
} pass;

typedef struct {
    const pass *pass;
    size_t index;
    pool *memory;
    unsigned suspects; /* a bit for each of the face's long arcs that is to go the other way */
    bool is_last;      /* so that whatever can be made of the face is taken */
    int long_arcs;     /* that it turned out to have */
    uint64_t keys[MAX_SUSPECTS + 1];
} attempt;

static void correct_arcs(attempt *own, cad_face *f) {
    size_t turned = 0;
    own->long_arcs = 0;
    for (cad_edge *e = f->edges.at; e < f->edges.at + f->edges.count; e++) {
        if (!is_long_arc(e))
            continue;
        bool is_suspect = own->long_arcs < MAX_SUSPECTS && own->suspects >> own->long_arcs++ & 1;
        if (is_suspect)
            own->keys[turned++] = e->key;
        if (is_suspect || (own->pass->wrong_arcs && hash_find(own->pass->wrong_arcs, e->key) >= 0))
            take_other_arc(e);
    }
    own->keys[turned] = 0;
    f->is_on_trial = own->long_arcs && !own->is_last;
}

/* A face outside any part goes where its product is. */
cad_setting setting_of_job(const face_job *job) {
    cad_setting setting = *job->entry->setting;
    for (int k = 0; k < 3; k++)
        setting.to_product.row[k] *= job->from->scale;
    if (!job->part)
        setting.to_product = motion_after(job->from->placements.at, &setting.to_product);
    return setting;
}

/* Files hold colours to a few digits, and floats would add others. */
static double rounded_share(float value) {
    return round(clamp(value, 0, 1) * 1e4) / 1e4;
}

/* A face's own colour beats its part's, unless that overrides. A style for its path beats both, and of those the one
 * that names the least. */
const double *color_of_job(const face_job *job, double color[3], double *transparency) {
    const cad_entry *entry = job->entry;
    const cad_style *style = entry->style.has_color && !job->from->overrides ? &entry->style : &job->from->style;
    int narrowest = 0;
    for (size_t i = 0; i < job->from->path_styles.count; i++) {
        const cad_path_style *rule = job->from->path_styles.at[i];
        int narrowness = 1 + (rule->target != job->body->handle) + (rule->target == entry->handle);
        if (rule->style.has_color && is_styled_by(rule, job->body, entry) && narrowness > narrowest) {
            narrowest = narrowness;
            style = &rule->style;
        }
    }

    for (int k = 0; k < 3; k++)
        color[k] = rounded_share(style->color[k]);
    *transparency = rounded_share(style->transparency);
    return style->has_color ? color : NULL;
}

cad_site site_of_job(const face_job *job) {
    return (cad_site){job->from->product->source, job->entry->handle, job->from->product->name, job->body->name};
}

batten_body declaration_of_job(const face_job *job) {
    const cad_source *source = job->from->product->source;
    batten_diagnostic place = {0};
    if (job->body->handle)
        source->locate(source->reader, job->body->handle, &place);
    return (batten_body){sizeof(batten_body),  job->body->type, job->body->name,
                         .file = source->name, place.line,      place.entity};
}

size_t end_of_body(const face_jobs *all, size_t first) {
    const face_job *jobs = all->jobs.at;
    size_t end = first;
    while (end < all->jobs.count && jobs[end].body == jobs[first].body && jobs[end].from == jobs[first].from)
        end++;
    return end;
}

static void read_one(task *t, void *argument) {
    attempt *own = argument;
    const face_jobs *all = own->pass->all;
    const face_job *job = &all->jobs.at[own->index];
    const cad_entry *entry = job->entry;
    const cad_source *source = job->from->product->source;
    const cad_setting setting = setting_of_job(job);

    keep_briefly(t);
    cad_face f = {0};
    source->read_face(t, source->reader, entry->handle, &setting, &f);
    correct_arcs(own, &f);

    double color[3];
    batten_diagnostic place = {0};
    source->locate(source->reader, entry->handle, &place);
    batten_surface like = {.name = f.name || job->part ? f.name : job->from->product->name,
                           .flip = entry->flip != mirrors(&setting.to_product),
                           .part = job->part,
                           .inside = entry->lines_void,
                           .line = place.line,
                           .entity = place.entity};
    like.color = color_of_job(job, color, &like.transparency);
    all->items[own->index] = convert_face(t, &f, &like, own->index, own->memory);
}

/* Returns false if the file is at fault. */
static bool try_reading(task *t, attempt *own) {
    pool *outer = t->keep;
    own->memory = pool_child(t, outer);
    size_t mark = scratch_mark(t);
    bool done = task_try(t, read_one, own);
    t->keep = outer;
    if (done)
        return true;

    if (t->error.status != BATTEN_ERROR_INPUT && t->error.status != BATTEN_ERROR_LIMIT)
        fail_again(t);
    scratch_release(t, mark);
    release(t, own->memory);
    return false;
}

static void run_job(task *t, void *argument, size_t index) {
    const pass *p = argument;
    face_job *job = &p->all->jobs.at[index];
    attempt own = {p, .index = index, .is_last = p->wrong_arcs};
    if (index % 128 == 0 && !p->wrong_arcs)
        progress(t, "reading", 0.4 + 0.6 * (double)index / (double)p->all->jobs.count);
    if (try_reading(t, &own))
        return;

    /* The choices count down to the file's own. */
    for (unsigned choice = own.long_arcs && !own.is_last ? 1U << own.long_arcs : 0; choice--;) {
        own.suspects = choice;
        own.is_last = !choice;
        if (try_reading(t, &own)) {
            job->wrong_arcs = duplicate(t, own.keys, COUNT(own.keys), sizeof *own.keys);
            return;
        }
    }
    job->failure = duplicate(t, &(cad_failure){t->error, t->blame}, 1, sizeof(cad_failure));
}

static bool has_edge_in(const sheet *face, const hash_table *keys) {
    for (size_t i = 0; i < face->trim_count; i++)
        if (hash_find(keys, face->trims[i].edge) >= 0)
            return true;
    return false;
}

void run_face_jobs(task *t, const face_jobs *all) {
    parallel_for(t, all->jobs.count, run_job, &(pass){all, NULL});

    size_t witnesses = 0;
    for (size_t i = 0; i < all->jobs.count; i++)
        witnesses += all->jobs.at[i].wrong_arcs != NULL;
    if (!witnesses)
        return;

    hash_table wrong_arcs = hash_make(t, witnesses * MAX_SUSPECTS);
    for (size_t i = 0; i < all->jobs.count; i++)
        for (const uint64_t *key = all->jobs.at[i].wrong_arcs; key && *key; key++)
            *hash_entry(&wrong_arcs, *key) = 1;
    for (size_t i = 0; i < all->jobs.count; i++) {
        if (all->jobs.at[i].failure || !has_edge_in(all->items[i].sheets, &wrong_arcs))
            continue;
        size_t mark = scratch_mark(t);
        release(t, all->items[i].memory);
        run_job(t, &(pass){all, &wrong_arcs}, i);
        scratch_release(t, mark);
    }
}
