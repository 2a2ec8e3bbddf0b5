/* Finding a table's header and data, and the meaning and unit of each column. */
#include "formats/tables/tables.h"

#include <ctype.h>
#include <stdio.h>

enum { NAME_SIZE = 64, MOST_PREAMBLE = 200 };

static const char *const role_names[ROLES] = {
    [IGNORED] = " skip ignore ",
    [X] =
        " x xcoord xcoordinate coordx xpos posx px pointx xoffset offsetx dx xle lex sweep sweepoffset offset blswpac ",
    [Y] = " y ycoord ycoordinate coordy ypos posy py pointy halfbreadth halfbreadths halfbeam halfwidth breadth hb ",
    [Z] =
        " z zcoord zcoordinate coordz zpos posz pz zoffset offsetz dz zle lez height elevation depth prebend blcrvac ",
    [SECTION] = (" section sections sec sect sectionid sectionno sectionnumber slice layer ring rib frame curve "
                 "contour loop level "),
    [STATION] = " station stations stationid stationno stn sta st ",
    [WATERLINE] = " waterline waterlines waterlineid wl ",
    [CHORD] = " chord chordlength c blchord ",
    [TWIST] = " twist twistangle incidence pitch angle aoa bltwist ",
    [POSITION] = " position pos span spanwise spanposition r radius blspn ",
    [PIVOT] = " pivot pitchaxis twistaxis axis ",
    [FOIL] = " airfoil aerofoil foil airfoilfile airfoilname profile file blafid "};

void plain_name(const char *text, char *name, size_t size) {
    for (; *text && size > 1; text++)
        if (isalnum((unsigned char)*text)) {
            *name++ = (char)tolower((unsigned char)*text);
            size--;
        }
    *name = 0;
}

static role role_named(const char *text, size_t length) {
    char part[NAME_SIZE], name[NAME_SIZE], word[NAME_SIZE + 2];
    snprintf(part, sizeof part, "%.*s", (int)MIN(length, NAME_SIZE - 1), text);
    plain_name(part, name, sizeof name);
    snprintf(word, sizeof word, " %s ", name);
    for (role r = X; r < ROLES && *name; r++)
        if (strstr(role_names[r], word))
            return r;
    return IGNORED;
}

/* The whole name, or as many of its first words as make one: "Half-breadth (m)", "x_over_L". */
static role role_of(const char *text) {
    for (size_t length = strnlen(text, NAME_SIZE); length; length--) {
        role r = isalnum((unsigned char)text[length]) ? IGNORED : role_named(text, length);
        if (r)
            return r;
    }
    return IGNORED;
}

double unit_in(const char *text) {
    static const struct {
        const char *names;
        double size;
    } units[] = {{" mm millimetres millimeters ", 1e-3},
                 {" cm centimetres centimeters ", 1e-2},
                 {" m metres meters metre meter ", 1},
                 {" um ", 1e-6},
                 {" km ", 1e3},
                 {" in inch inches ", 0.0254},
                 {" ft feet foot ", 0.3048},
                 {" rad radians ", 180 / M_PI}};
    const char *end = text + strlen(text), *start;
    while (end > text && !isalpha((unsigned char)end[-1]))
        end--;
    for (start = end; start > text && isalpha((unsigned char)start[-1]);)
        start--;
    char word[NAME_SIZE];
    snprintf(word, sizeof word, " %.*s ", (int)MIN(end - start, 20), start);
    for (size_t i = 0; i < COUNT(units); i++)
        if (strcasestr(units[i].names, word))
            return start > text && (unsigned char)start[-1] > 0x7f && units[i].size == 1
                       ? 1e-6
                       : units[i].size; /* a micro sign */
    return 0;
}

static int known_names(const table_row *row) {
    unsigned seen = 0;
    for (int i = 0; i < row->count; i++)
        seen |= 1U << role_of(row->at[i].text);
    return __builtin_popcount(seen & ~1U);
}

static bool is_data(const table_row *row) {
    return !row->comment && row->numbers >= 2 && 2 * row->numbers >= row->filled;
}

static void take_header(task *t, sheet_file *f) {
    const table_row *h = f->header, *units = h + 1 < f->first && !h[1].numbers ? h + 1 : NULL;
    role last = IGNORED;
    for (int i = 0, column = 0; i < h->count; i++) {
        const char *text = h->at[i].text;
        if (i && h->count > f->width && (*text == '(' || *text == '[')) { /* spaces cut "x (mm)" in two */
            f->unit[last] = unit_in(text);
            continue;
        }
        last = role_of(text);
        if (last >= X && last <= Z && f->column[last] >= 0)
            reject_at(t, h->line, "columns %d and %d both seem to be %c; say which is which with --columns",
                      f->column[last] + 1, column + 1, "xyz"[last - X]);
        if (f->column[last] < 0) {
            f->column[last] = column;
            f->unit[last] = units && column < units->count ? unit_in(units->at[column].text) : unit_in(text);
        }
        f->aerodyn = f->aerodyn || !strcasecmp(text, "BlSpn");
        column++;
    }
}

static void take_columns(task *t, sheet_file *f, const char *list) {
    double units[ROLES];
    int columns[ROLES];
    memcpy(units, f->unit, sizeof units);
    memcpy(columns, f->column, sizeof columns);
    memset(f->column, -1, sizeof f->column);
    memset(f->unit, 0, sizeof f->unit);
    for (int column = 0; *list; column++) {
        size_t length = strcspn(list, ",");
        role r = role_named(list, length);
        if (!r && length > strspn(list, "-_ ") && strncmp(list, "skip", 4) != 0)
            reject(t,
                   "the column \"%.*s\" is unknown; use x, y, z, section, station, waterline, position, chord, twist, "
                   "pivot, airfoil or -",
                   (int)MIN(length, 40), list);
        if (r && f->column[r] >= 0)
            reject(t, "the column \"%.*s\" is named twice", (int)MIN(length, 40), list);
        f->column[r] = column;
        for (role old = X; old < ROLES; old++)
            f->unit[r] = columns[old] == column ? units[old] : f->unit[r];
        list += length + (list[length] != 0);
    }
}

/* AeroDyn's blade files state how many rows count. */
static void take_stated_count(sheet_file *f) {
    for (const table_row *row = f->table.rows; row < f->first; row++)
        if (row->count > 1 && row->at->number && !strncasecmp(row->at[1].text, "NumBlNds", 8) && row->at->value > 0 &&
            row->at->value < (double)(f->end - f->first))
            f->end = f->first + (size_t)row->at->value;
}

sheet_file sheet_parse(task *t, const reading *r, const char *path, char *text) {
    sheet_file f = {.path = path, .table = table_parse(t, text)};
    memset(f.column, -1, sizeof f.column);
    f.end = f.table.rows + f.table.count;
    int run = 0, best = 1;
    for (const table_row *row = f.table.rows; row < f.end && row < f.table.rows + MOST_PREAMBLE && run < 3; row++) {
        run = is_data(row) ? run + 1 : 0;
        int names = row->numbers ? 0 : known_names(row);
        if (names > best && 3 * names >= row->filled - (row->filled > 8 ? row->filled / 2 : 0) &&
            !(f.header && f.header + 1 < row && is_data(row - 1))) {
            f.header = row;
            best = names;
        }
    }
    for (f.first = f.header ? f.header + 1 : f.table.rows;
         f.first < f.end && !is_data(f.first) &&
         !(f.header && !f.first->comment && f.first->numbers && f.first->count >= f.header->count);)
        f.first++;
    if (f.first == f.end)
        reject_at(t, f.end[-1].line, "the file has no row of numbers");
    for (const table_row *row = f.first, *stop = f.first + MIN(f.end - f.first, MOST_PREAMBLE); row < stop; row++)
        if (is_data(row) || row == f.first) { /* a majority vote */
            f.width = run > 0 && row > f.first ? f.width : row->count;
            run = (row > f.first ? run : 0) + (row->count == f.width ? 1 : -1);
        }
    if (f.header)
        take_header(t, &f);
    if (r->table.columns)
        take_columns(t, &f, r->table.columns);
    take_stated_count(&f);
    return f;
}

double column_scale(const sheet_file *f, reading *r, role column, int axis) {
    double unit = f->unit[column], scale = r->table.scale[axis] != 0 ? r->table.scale[axis] : 1;
    for (role other = X; other < ROLES && !(unit > 0); other++)
        unit = other == TWIST ? 0 : f->unit[other];
    for (int k = 0; !r->units_fixed && unit > 0 && k < UNITS_OF_LENGTH; k++)
        r->units = units_of_length[k].metres == unit ? k : r->units;
    r->units_fixed = r->units_fixed || unit > 0;
    return unit > 0 && unit != units_of_length[r->units].metres ? scale * unit / units_of_length[r->units].metres
                                                                : scale;
}

bool is_label(const sheet_file *f, const table_row *row) {
    const field *first = filled_field(row, 0);
    if (row->comment || first->number || !isalpha((unsigned char)*first->text))
        return row->comment || (!row->numbers && !strpbrk(first->text, "0123456789") && row->filled < f->width);
    if (row->numbers == 1 && row->filled == f->width && f->width == 2) /* "Section 2", but not "NaN 2" */
        return role_of(first->text) != IGNORED;
    return !row->numbers || (row->numbers == 1 && (row->filled == 2 || row->filled > f->width));
}
