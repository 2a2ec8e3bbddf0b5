/* The parts of a file's path. */
#ifndef BASE_PATHS_H
#define BASE_PATHS_H

#include "base/platform/files.h"
#include <string.h>

static inline bool is_separator(char c) {
    return c && strchr(PATH_SEPARATORS, c);
}

/* What follows its folder. */
static inline const char *name_in_path(const char *path) {
    const char *name = path + strlen(path);
    while (name > path && !is_separator(name[-1]))
        name--;
    return name;
}

/* After the last dot of the file's name, or "". */
static inline const char *extension_of(const char *path) {
    const char *dot = strrchr(name_in_path(path), '.');
    return dot ? dot + 1 : "";
}

static inline bool is_from_root(const char *path) {
    return is_separator(*path) || (HAS_DRIVE_LETTERS && *path && path[1] == ':');
}

static inline bool ends_in_separator(const char *path) {
    return *path && !*name_in_path(path);
}

static inline bool path_exists(const char *path) {
    return facts_of_path(path).kind != NO_FILE;
}

/* Makes those that lead to a path, which is cut short meanwhile. If that fails, writing into them says why. */
static inline void make_folders_to(char *path) {
    for (char *end = path; *end && (end = strpbrk(end + 1, PATH_SEPARATORS));) {
        char separator = *end;
        *end = 0;
        folder_create(path);
        *end = separator;
    }
}

#endif
