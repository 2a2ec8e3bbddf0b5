/* Listing products, bodies, faces and findings. */
#include "formats/cad/assembly.h"

#include <inttypes.h>
#include <stdio.h>

size_t add_product(task *t, cad_assembly *a, const cad_source *source, const char *name) {
    PUSH_TMP(t, a->products, {source, .name = name});
    return a->products.count - 1;
}

size_t add_cad_body(task *t, cad_assembly *a, size_t product, cad_body body) {
    PUSH_TMP(t, a->products.at[product].bodies, body);
    return a->products.at[product].bodies.count - 1;
}

void add_entry(task *t, cad_assembly *a, size_t product, size_t body, cad_entry entry) {
    if (++a->entry_count > a->max_entries)
        fail(t, BATTEN_ERROR_LIMIT, "it uses its faces over and over, past the limit of %zu for its size",
             a->max_entries);
    PUSH_TMP(t, a->products.at[product].bodies.at[body].entries, entry);
}

size_t count_faces_in(const cad_product *p) {
    size_t count = 0;
    for (size_t i = 0; i < p->bodies.count; i++)
        count += p->bodies.at[i].type == BATTEN_BODY_WIRE ? 0 : p->bodies.at[i].entries.count;
    return count;
}

bool has_solid(const cad_product *p) {
    for (size_t i = 0; i < p->bodies.count; i++)
        if (p->bodies.at[i].type == BATTEN_BODY_SOLID)
            return true;
    return false;
}

/* Past the limit, losses are only counted. The last finding says so. */
static void keep_finding(task *t, cad_assembly *a, finding_kind kind, batten_diagnostic place, const char *cause) {
    batten_model *model = a->model;
    model->lost_faces += is_loss(kind);
    if (model->findings.count < MAX_FINDINGS)
        add_finding(t, model->memory, &model->findings, kind, place, "%s", cause);
    else if (model->findings.count == MAX_FINDINGS && is_loss(kind))
        add_finding(t, model->memory, &model->findings, kind, (batten_diagnostic){.file = place.file},
                    "more is left out, which is counted and not named");
}

static batten_diagnostic place_of_site(cad_site site) {
    batten_diagnostic place = {.part = site.part, .body = site.body, .file = site.source->name};
    if (site.handle)
        site.source->locate(site.source->reader, site.handle, &place);
    return place;
}

void note_finding(task *t, cad_assembly *a, finding_kind kind, cad_site site, const char *format, ...) {
    char cause[800];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    keep_finding(t, a, kind, place_of_site(site), cause);
}

void note_at_line(task *t, cad_assembly *a, finding_kind kind, const cad_source *source, size_t line,
                  const char *cause) {
    keep_finding(t, a, kind, (batten_diagnostic){.file = source->name, .line = line}, cause);
}

void note_failure(task *t, cad_assembly *a, finding_kind kind, cad_site site, const cad_failure *f,
                  const char *consequence) {
    batten_diagnostic place = place_of_site(site);
    if (!place.entity) {
        place.line = f->blame.line;
        place.entity = f->blame.entity;
    }

    /* The fault may be in something that it is made of. */
    char cause[800], within[128] = "";
    if (f->blame.entity && f->blame.entity != place.entity)
        snprintf(within, sizeof within, "in %s, on line %zu, ", f->blame.what, f->blame.line);
    snprintf(cause, sizeof cause, "%s%.600s; %.100s", within, f->error.message + f->blame.cause, consequence);
    keep_finding(t, a, kind, place, cause);
}

void note_loss(task *t, cad_assembly *a, cad_site site, const char *consequence) {
    if (t->error.status != BATTEN_ERROR_INPUT)
        fail_again(t);
    note_failure(t, a, FOUND_UNREADABLE, site, &(cad_failure){t->error, t->blame}, consequence);
}
