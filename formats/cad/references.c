#include "formats/cad/references.h"
#include "base/paths.h"

#include <stdio.h>
#include <strings.h>

static bool is_absolute(const char *path) {
    return *path == '/' || strchr(path, ':');
}

/* Resolves each "." and "..". Returns false if that leads above the start. */
static bool tidy_path(char *path) {
    char *to = path;
    for (const char *from = path; *from;) {
        size_t length = strcspn(from, "/");
        if (length == 2 && !strncmp(from, "..", 2)) {
            if (to == path)
                return false;
            for (to--; to > path && to[-1] != '/';)
                to--;
        } else if (length > 1 || (length == 1 && *from != '.')) {
            to = (char *)memmove(to, from, length + (from[length] != 0)) + length + (from[length] != 0);
        }
        from += length + (from[length] != 0);
    }
    *to = 0;
    return true;
}

static const char *last_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_of_reference(task *t, const cad_source *referrer, const char *stated, bool by_name_alone) {
    size_t folder = (size_t)(last_name(referrer->path) - referrer->path);
    char *path = TMP(t, char, folder + strlen(stated) + 1), *own = mempcpy(path, referrer->path, folder);
    for (size_t i = 0; stated[i]; i++)
        own[i] = (char)(stated[i] == '\\' ? '/' : stated[i]);
    if (by_name_alone)
        memmove(own, last_name(own), strlen(last_name(own)) + 1);

    if (!is_absolute(own) && tidy_path(path))
        return path;
    return by_name_alone ? "" : path_of_reference(t, referrer, stated, true);
}

typedef struct {
    char *name; /* within a path */
    bool is_found;
} name_search;

static void try_name(void *user, const char *name) {
    name_search *s = user;
    if (!s->is_found && !strcasecmp(name, s->name)) {
        memcpy(s->name, name, strlen(name));
        s->is_found = true;
    }
}

/* Assemblies from Windows need not have their files' names in the right case. */
static bool mend_case(char *path) {
    char folder[PATH_BYTES];
    name_search s = {path + (name_in_path(path) - path), false};
    snprintf(folder, sizeof folder, "%.*s.", (int)(s.name - path), path);
    folder_visit(folder, try_name, &s);
    return s.is_found;
}

bool open_reference(task *t, const batten_model *model, const char *first, const char *path, input *opened) {
    if (!*path)
        return false;
    if (model->supply) {
        const void *bytes = NULL;
        size_t size = 0;
        if (!model->supply(model->supply_user, path, &bytes, &size))
            return false;
        *opened = input_of_memory(t, bytes ? bytes : "", bytes ? size : 0);
        return true;
    }
    if (!first)
        return false;

    char folder[PATH_BYTES], whole[PATH_BYTES], real_folder[PATH_BYTES], real[PATH_BYTES];
    snprintf(folder, sizeof folder, "%.*s.", (int)(name_in_path(first) - first), first);
    if (snprintf(whole, sizeof whole, "%s/%s", folder, path) >= (int)sizeof whole)
        return false;
    if ((!path_exists(whole) && !mend_case(whole)) || !real_path(folder, real_folder) || !real_path(whole, real))
        return false;

    size_t length = strlen(real_folder);
    bool is_below =
        !strncmp(real, real_folder, length) && (is_separator(real[length]) || ends_in_separator(real_folder));
    if (!is_below)
        reject(t, "it is a link that leads out of the assembly's folder");
    if (facts_of_path(real).kind != REGULAR_FILE)
        reject(t, "it is no ordinary file");
    *opened = input_open(t, real);
    return true;
}
