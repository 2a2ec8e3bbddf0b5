/* A wing or a blade from a table of stations. */
#include "formats/tables/tables.h"

#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

typedef struct {
    const sheet_file *file;
    const char *const *given; /* the airfoil files that came with the table */
    size_t given_count;
    int folder; /* the length of the table's own */
    LIST(struct {
        char *name;
        airfoil foil;
    })
    known;
} library;

/* Airfoil n is the n-th that was given, or the file beside the table whose name starts with af and that number. */
static void find_numbered(task *t, const library *l, int line, double number, char *path) {
    char start[32];
    int length = snprintf(start, sizeof start, "af%.15g", number), found = 0;
    if (number >= 1 && number <= (double)l->given_count) {
        snprintf(path, PATH_MAX, "%s", l->given[(size_t)number - 1]);
        return;
    }
    snprintf(path, PATH_MAX, "%.*s.", l->folder, l->file->path);
    DIR *folder = opendir(path);
    for (const struct dirent *entry; folder && (entry = readdir(folder));)
        if (!strncasecmp(entry->d_name, start, (size_t)length) && strchr("_-. ", entry->d_name[length])) {
            snprintf(path, PATH_MAX, "%.*s%s", l->folder, l->file->path, entry->d_name);
            found++;
        }
    if (folder)
        closedir(folder);
    if (found != 1)
        reject_at(t, line,
                  "%d files beside the table are named %s_...; list the airfoil files after the table, in the order of "
                  "their numbers",
                  found, start);
}

static bool find_named(const library *l, const char *name, char *path) {
    static const char *const extensions[] = {"", ".dat", ".txt", ".csv"};
    for (size_t i = 0; i < COUNT(extensions); i++) {
        snprintf(path, PATH_MAX, "%.*s%.2000s%s", *name == '/' ? 0 : l->folder, l->file->path, name, extensions[i]);
        for (char *c = path; (c = strchr(c, '\\'));)
            *c = '/';
        if (!access(path, F_OK))
            return true;
    }
    return false;
}

static airfoil load_airfoil(task *t, const reading *r, const library *l, int line, const char *name) {
    char path[PATH_MAX], place[sizeof t->place];
    double number;
    airfoil foil;
    if (r->may_open && parse_number(name, &number)) {
        find_numbered(t, l, line, number, path);
    } else if (!r->may_open || !find_named(l, name, path)) {
        if (!naca_airfoil(t, name, &foil))
            reject_at(
                t, line,
                "the airfoil \"%.100s\" is neither a file beside the table nor a name such as NACA 2412 or NACA 23012",
                name);
        return foil;
    }
    memcpy(place, t->place, sizeof place);
    place_leave(t, 0);
    place_enter(t, "%.400s", path);
    table points = table_parse(t, text_read(t, path));
    foil = read_airfoil(t, &points);
    place_leave(t, 0);
    place_enter(t, "%s", place);
    return foil;
}

static const airfoil *find_airfoil(task *t, const reading *r, library *l, int line, const char *name) {
    for (size_t i = 0; i < l->known.count; i++)
        if (!strcmp(l->known.at[i].name, name))
            return &l->known.at[i].foil;
    char *kept = TMP_RAW(t, char, strlen(name) + 1);
    PUSH_TMP(t, l->known, {memcpy(kept, name, strlen(name) + 1), load_airfoil(t, r, l, line, name)});
    return &l->known.at[l->known.count - 1].foil;
}

/* Takes the row's airfoil into `name`, unless it is empty. Spaces may have cut "NACA 2412" in two. */
static table_row take_name(task *t, const sheet_file *f, const table_row *from, char name[256]) {
    table_row row = *from;
    int at = f->column[FOIL];
    if (at < 0 || at >= row.count || !*row.at[at].text)
        return row;
    bool cut = at + 1 < row.count && !strcasecmp(row.at[at].text, "NACA");
    snprintf(name, 256, "%.200s%.50s", row.at[at].text, cut ? row.at[at + 1].text : "");
    if (cut) {
        row.at = memcpy(TMP_RAW(t, field, row.count), row.at, (size_t)row.count * sizeof(field));
        memmove(row.at + at, row.at + at + 1, (size_t)(--row.count - at) * sizeof(field));
    }
    return row;
}

static double optional(task *t, const table_row *row, int column, double otherwise) {
    if (column >= 0 && column < row->count && *row->at[column].text)
        return number_at(t, row, column);
    if (column >= 0)
        report_at(t, row->line, BATTEN_WARNING, "column %d is empty, and is taken as %g", column + 1, otherwise);
    return otherwise;
}

void read_stations(task *t, reading *r, const sheet_file *file, const char *const *foils, size_t foil_count) {
    sheet_file f = *file;
    const int *c = f.column;
    role span = c[POSITION] >= 0 ? POSITION : c[Y] >= 0 ? Y : c[STATION] >= 0 ? STATION : Z;
    f.column[FOIL] = c[FOIL] < 0 && c[SECTION] >= 0 && c[SECTION] < f.first->count && !f.first->at[c[SECTION]].number
                         ? c[SECTION]
                         : c[FOIL];
    if (c[span] < 0 || c[CHORD] < 0 || (c[FOIL] < 0 && foil_count != 1))
        reject_at(t, f.header ? f.header->line : f.first->line,
                  "a table of stations needs columns for position, chord and airfoil; name them in a header, or with "
                  "--columns");
    if (f.header && strcasestr(f.header->at[MIN(MAX(c[X], 0), f.header->count - 1)].text, "deg") && c[X] >= 0)
        reject_at(t, f.header->line, "column %d is an angle; give the sweep as each station's offset along x",
                  c[X] + 1);
    role up = span == Z || (span != Y && c[Z] < 0) ? Y : Z;
    const char *slash = strrchr(f.path, '/');
    library l = {&f, foils, foil_count, slash ? (int)(slash + 1 - f.path) : 0, {0}};
    LIST(double) positions = {0};
    char name[256] = "1";
    double way = 0, last = 0;
    for (const table_row *given = f.first; given < f.end; given++) {
        if (is_label(&f, given))
            continue;
        table_row row = take_name(t, &f, given, name);
        double chord = number_at(t, &row, c[CHORD]) * fabs(column_scale(&f, r, CHORD, 0));
        vec at = {optional(t, &row, c[X], 0) * column_scale(&f, r, X, 0),
                  number_at(t, &row, c[span]) * column_scale(&f, r, span, 1),
                  optional(t, &row, c[up], 0) * column_scale(&f, r, up, 2), 0};
        way = positions.count == 1 ? copysign(1, at[1] - last) : way;
        if (chord < 0 || (positions.count && !((at[1] - last) * way > 0)))
            reject_at(t, row.line,
                      chord < 0 ? "the chord is negative"
                                : "the position must keep rising, or keep falling, from station to station");
        PUSH_TMP(t, positions, positions.count ? positions.at[positions.count - 1] + fabs(at[1] - last) : 0);
        last = at[1];
        const airfoil *foil = find_airfoil(t, r, &l, row.line, name);
        /* AeroDyn's offsets place a reference point, and its twist turns the nose down. Others place the nose. */
        vec pivot = f.aerodyn && foil->reference[3] != 0 ? foil->reference * (vec){1, 1, 1, 0}
                                                         : (vec){optional(t, &row, c[PIVOT], 0.25), 0, 0, 0};
        double twist = optional(t, &row, c[TWIST], 0) * (f.unit[TWIST] > 1 ? f.unit[TWIST] : 1);
        add_wing_section(t, r, foil, chord, f.aerodyn ? -twist : twist, pivot, f.aerodyn ? at : at + pivot * chord);
    }
    r->generatrix.method = r->generatrix.method ? r->generatrix.method : BATTEN_MONOTONE;
    if (!r->generatrix.spacing && !r->generatrix.parameters && !r->generatrix.closed) {
        r->generatrix.parameters = positions.at;
        r->generatrix.parameter_count = positions.count;
    }
}
