/* The file is indexed, and its products are listed with their faces. Those are read later, side by side. */
#include "formats/step/step.h"
#include "formats/step/faces.h"
#include "formats/step/products.h"

static void read_face(task *t, const void *reader, cad_handle handle, const cad_setting *setting, cad_face *made) {
    const step_decoder *d = reader;
    step_reading r = {t, &d->file, .setting = setting};
    if (is_triangulated_face(&d->file, handle))
        read_triangulated_face(&r, &d->coordinates, handle, made);
    else
        read_step_face(&r, handle, made);
}

static cad_curve read_curve(task *t, const void *reader, cad_handle handle, const cad_setting *setting) {
    return read_step_wire(&(step_reading){t, &((const step_decoder *)reader)->file, .setting = setting}, handle);
}

static void locate(const void *reader, cad_handle handle, batten_diagnostic *place) {
    const step_file *f = &((const step_decoder *)reader)->file;
    place->line = line_at(f, f->starts.at[handle]);
    place->entity = number_of(f, handle);
}

static void note_damage(task *t, const step_decoder *d) {
    const step_file *f = &d->file;
    if (!f->is_whole)
        note_at_line(t, d->assembly, FOUND_DAMAGE, d->source, line_at(f, f->size),
                     "the file is cut short here, so whatever came after is missing");
    else if (f->first_zeros)
        note_at_line(t, d->assembly, FOUND_DAMAGE, d->source, line_at(f, f->first_zeros - 1),
                     "it has zero bytes here, so some of the file is missing");

    if (f->first_stray)
        note_at_line(t, d->assembly, FOUND_SYNTAX, d->source, line_at(f, f->first_stray - 1),
                     "this is no entity, and is skipped");
    for (size_t i = 0; i < f->unended.count; i++)
        note_finding(t, d->assembly, FOUND_SYNTAX, (cad_site){d->source, .handle = f->unended.at[i]},
                     "it lacks its semicolon, and is taken to end where the next entity begins");
}

void decode_step(task *t, input *in, cad_source *source, cad_assembly *a) {
    step_decoder *d = TMP(t, step_decoder, 1);
    *d = (step_decoder){.source = source, a};
    index_step_file(t, in, &d->file);
    source->reader = d;
    source->read_face = read_face;
    source->read_curve = read_curve;
    source->locate = locate;
    a->max_entries += d->file.size / 2 + 4096;
    note_damage(t, d);

    d->links = read_structure(t, &d->file, a, source);
    d->styles = read_styles(t, &d->file, &d->links, a, source);
    d->is_accounted = TMP(t, bool, entity_count(&d->file));
    d->listed_in = TMP(t, uint32_t, entity_count(&d->file));
    list_products(t, d);
    release(t, d->is_accounted);
    release(t, d->listed_in);
}
