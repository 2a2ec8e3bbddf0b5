#include "formats/tables/library.h"

#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <strings.h>
#include <unistd.h>

/* The length of the path of the table's folder. */
static int folder_of(const airfoil_library *l) {
    const char *slash = strrchr(l->table, '/');
    return slash ? (int)(slash + 1 - l->table) : 0;
}

/* Counts the files beside the table whose names start with af and a number. */
static int find_numbered(const airfoil_library *l, double number, char *path) {
    char start[32];
    int length = snprintf(start, sizeof start, "af%.15g", number), found = 0;
    snprintf(path, PATH_MAX, "%.*s.", folder_of(l), l->table);
    DIR *folder = opendir(path);
    if (!folder)
        return 0;

    for (const struct dirent *entry; (entry = readdir(folder));)
        if (!strncasecmp(entry->d_name, start, (size_t)length) && strchr("_-. ", entry->d_name[length])) {
            snprintf(path, PATH_MAX, "%.*s%s", folder_of(l), l->table, entry->d_name);
            found++;
        }
    closedir(folder);
    return found;
}

static bool find_named(const airfoil_library *l, const char *name, char *path) {
    static const char *const extensions[] = {"", ".dat", ".txt", ".csv"};
    for (size_t i = 0; i < COUNT(extensions); i++) {
        snprintf(path, PATH_MAX, "%.*s%.2000s%s", *name == '/' ? 0 : folder_of(l), l->table, name, extensions[i]);
        for (char *c = path; (c = strchr(c, '\\'));)
            *c = '/';
        if (!access(path, F_OK))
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
    char path[PATH_MAX];
    airfoil foil;
    size_t digits = strspn(name, "0123456789");
    bool is_bare_naca = !name[digits] && (digits == 4 || digits == 5);
    double number;

    if (!is_bare_naca && parse_number(name, &number)) {
        if (number >= 1 && number <= (double)l->given_count) {
            const char *given = l->given[(size_t)number - 1];
            return access(given, F_OK) && naca_airfoil(t, given, &foil) ? foil : read_file(t, given);
        }
        int found = l->may_open ? find_numbered(l, number, path) : 0;
        if (found != 1)
            reject(t,
                   "%d files beside the table are named af%.15g_...; list the airfoil files after the table, in the "
                   "order of their numbers, or write a name such as NACA 0012",
                   found, number);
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
