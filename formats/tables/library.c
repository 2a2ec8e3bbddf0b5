#include "formats/tables/library.h"
#include "base/paths.h"

#include <stdio.h>

/* The length of the path of the table's folder. */
static int folder_of(const airfoil_library *l) {
    return (int)(name_in_path(l->table) - l->table);
}

typedef struct {
    const airfoil_library *library;
    char start[32], *path;
    int found;
} search;

static void consider_file(void *user, const char *name) {
    search *s = user;
    size_t length = strlen(s->start);
    if (!strncasecmp(name, s->start, length) && strchr("_-. ", name[length])) {
        snprintf(s->path, PATH_BYTES, "%.*s%s", folder_of(s->library), s->library->table, name);
        s->found++;
    }
}

/* Counts the files beside the table whose names start with af and a number. */
static int find_numbered(const airfoil_library *l, double number, char *path) {
    search s = {l, .path = path};
    snprintf(s.start, sizeof s.start, "af%.15g", number);
    snprintf(path, PATH_BYTES, "%.*s.", folder_of(l), l->table);
    folder_visit(path, consider_file, &s);
    return s.found;
}

static bool find_named(const airfoil_library *l, const char *name, char *path) {
    static const char *const extensions[] = {"", ".dat", ".txt", ".csv"};
    for (size_t i = 0; i < COUNT(extensions); i++) {
        snprintf(path, PATH_BYTES, "%.*s%.2000s%s", is_from_root(name) ? 0 : folder_of(l), l->table, name,
                 extensions[i]);
        for (char *c = path; (c = strchr(c, '\\'));)
            *c = '/';
        if (path_exists(path))
            return true;
    }
    return false;
}

static airfoil read_file(task *t, const char *path) {
    char place[sizeof t->place];
    snprintf(place, sizeof place, "%.*s", (int)t->place_length, t->place);
    place_leave(t, 0);
    place_enter(t, "%.400s", path);

    table points = table_parse(t, text_read(t, path));
    airfoil foil = read_airfoil(t, &points);
    place_leave(t, 0);
    place_enter(t, "%s", place);
    return foil;
}

static airfoil load_airfoil(task *t, const airfoil_library *l, const char *name) {
    char path[PATH_BYTES];
    airfoil foil;
    size_t digits = strspn(name, "0123456789");
    bool is_bare_naca = !name[digits] && (digits == 4 || digits == 5);
    double number;

    if (!is_bare_naca && parse_number(name, &number)) {
        if (number >= 1 && number <= (double)l->given_count) {
            const char *given = l->given[(size_t)number - 1];
            return !path_exists(given) && naca_airfoil(t, given, &foil) ? foil : read_file(t, given);
        }
        int found = l->may_open ? find_numbered(l, number, path) : 0;
        if (found != 1)
            reject(t,
                   "the airfoil is %s, and %d files beside the table are named af%.15g_...; list the airfoil files "
                   "after the table, in the "
                   "order of their numbers, or write a name such as NACA 0012",
                   number == 1 ? "number 1, or is left empty" : "a number", found, number);
        return read_file(t, path);
    }

    if (l->may_open && find_named(l, name, path))
        return read_file(t, path);
    snprintf(path, sizeof path, "%s%.200s", is_bare_naca ? "NACA " : "", name);
    if (!naca_airfoil(t, path, &foil))
        reject(t,
               "the airfoil \"%.100s\" is neither a file beside the table nor a name such as NACA 2412 or NACA 23012",
               name);
    return foil;
}

airfoil find_airfoil(task *t, airfoil_library *l, int line, const char *name) {
    for (size_t i = 0; i < l->known.count; i++)
        if (!strcmp(l->known.at[i].name, name))
            return l->known.at[i].foil;

    size_t place = place_enter(t, ":%d", line);
    airfoil foil = load_airfoil(t, l, name);
    place_leave(t, place);
    PUSH_TMP(t, l->known, {name, foil});
    return foil;
}
