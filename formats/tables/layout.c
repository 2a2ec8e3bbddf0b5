#include "formats/tables/layout.h"
#include "formats/tables/airfoil.h"

static bool has(const sheet_file *f, role r) {
    return f->column[r] >= 0;
}

/* A hull's stations and waterlines count as x and z. */
static int axes_covered(const sheet_file *f) {
    return (has(f, X) || has(f, STATION)) + has(f, Y) + (has(f, Z) || has(f, WATERLINE));
}

/* A table of points may have a chord for a remark, so something else must speak for a wing too. */
static bool is_wing(const sheet_file *f) {
    bool only_lacks_chord = has(f, FOIL) && axes_covered(f) < 2 && f->width > 2;
    if (only_lacks_chord)
        return true;
    if (!has(f, CHORD) || looks_like_outline(f))
        return false;

    bool is_plainly_chord = column_of(f, CHORD)->meaning.certainty == BY_ITS_NAME && !has(f, SECTION);
    return is_plainly_chord || axes_covered(f) < 3 || has(f, FOIL) || has(f, TWIST);
}

static bool is_airfoil(const reading *r, const sheet_file *f) {
    bool names_sections = f->is_hull || (!looks_like_outline(f) && (has(f, STATION) || has(f, SECTION)));
    return (f->width == 2 && !names_sections) || r->table.chord > 0 || r->table.span > 0;
}

/* The row that has the columns' positions, if the table is a matrix. */
static const table_row *top_row(const sheet_file *f) {
    return f->first->at->number && f->first > f->table.rows ? f->first - 1 : f->first;
}

static bool is_points(const reading *r, const sheet_file *f) {
    if (r->table.columns || axes_covered(f) + has(f, SECTION) >= 3)
        return true;

    /* Such as "WL 0.5" over each column of a half hull. */
    const table_row *top = top_row(f);
    bool has_numbered_labels = r->loft.options.mirror && top != f->first && top->count == f->width &&
                               strpbrk(top->at[top->count - 1].text, "0123456789");
    if (has_numbered_labels)
        return false;

    bool has_corner = !f->first->at->number && f->first + 1 < f->end && f->first[1].at->number;
    return (has(f, X) && has(f, Y)) || (f->width <= 4 && !has_corner);
}

static bool is_hull_matrix(const reading *r, const sheet_file *f) {
    char corner[16];
    const table_row *top = top_row(f);
    plain_name(top->at->text, corner, sizeof corner);

    bool names_hull_lines = !strncmp(corner, "st", 2) || !strncmp(corner, "water", 5) || !strncmp(corner, "wl", 2);
    return r->loft.options.mirror || (names_hull_lines && top->count >= f->width);
}

batten_layout layout_of(const reading *r, const sheet_file *f) {
    if (r->table.layout)
        return r->table.layout;
    if (is_wing(f))
        return BATTEN_LAYOUT_STATIONS;
    if (is_airfoil(r, f))
        return BATTEN_LAYOUT_AIRFOIL;
    if (is_points(r, f))
        return BATTEN_LAYOUT_POINTS;
    return is_hull_matrix(r, f) ? BATTEN_LAYOUT_OFFSETS : BATTEN_LAYOUT_HEIGHTS;
}
