#include "apps/viewer/files.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_model_file(const char *path) {
    char start[4096] = "";
    struct stat about;
    FILE *file = !stat(path, &about) && S_ISREG(about.st_mode) ? fopen(path, "r") : NULL;
    bool found = file && fread(start, 1, sizeof start - 1, file) && strstr(start, "\"batten\"");
    if (file)
        fclose(file);
    return found;
}

static void unused_name(const char *input, const char *extension, char *path) {
    const char *dot = strrchr(input, '.');
    int stem = (int)(dot && !strchr(dot, '/') ? (size_t)(dot - input) : strlen(input));
    snprintf(path, PATH_SIZE, "%.*s.%s", stem, input, extension);
    for (int n = 2; !access(path, F_OK) && n < 10000; n++)
        snprintf(path, PATH_SIZE, "%.*s-%d.%s", stem, input, n, extension);
}

void name_document_outputs(document *d, const command *c) {
    unused_name(*c->inputs, "json", d->save_path);
    unused_name(*c->inputs, "stl", d->export_path);
    if (c->input_count == 1 && !c->tabular && is_model_file(*c->inputs))
        snprintf(d->save_path, PATH_SIZE, "%s", *c->inputs);
}

/* A pipe cannot be read again, so it never changes. */
static uint64_t stamp_of(int folder, const char *path) {
    struct stat about;
    if (fstatat(folder, path, &about, 0) || !S_ISREG(about.st_mode))
        return 1;
    uint64_t nanoseconds = (uint64_t)about.st_mtim.tv_sec * 1000000000 + (uint64_t)about.st_mtim.tv_nsec;
    return nanoseconds * 31 + (uint64_t)about.st_size * 7 + about.st_ino;
}

uint64_t inputs_stamp(const command *c) {
    uint64_t stamp = 0;
    for (size_t i = 0; i < c->input_count; i++)
        stamp += stamp_of(AT_FDCWD, c->inputs[i]);
    return stamp;
}

uint64_t folder_stamp(const char *path) {
    uint64_t stamp = 1;
    DIR *folder = opendir(path);
    for (const struct dirent *entry; folder && (entry = readdir(folder));)
        stamp += *entry->d_name == '.' ? 0 : stamp_of(dirfd(folder), entry->d_name);
    if (folder)
        closedir(folder);
    return stamp;
}

void find_examples(document *d) {
    static const char *const names[] = {"pulley.step",     "wing.csv",         "hull.csv",
                                        "onion-dome.json", "fluted-dome.json", "bowl.json"};
    static const char *const folders[] = {"../examples", "../../share/batten/examples"}; /* built, and installed */
    char own[PATH_MAX], path[2 * PATH_MAX];
    if (!realpath("/proc/self/exe", own))
        return;
    *strrchr(own, '/') = 0;

    for (size_t k = 0; k < COUNT(folders) && !d->example_count; k++)
        for (size_t i = 0; i < COUNT(names); i++) {
            snprintf(path, sizeof path, "%s/%s/%s", own, folders[k], names[i]);
            d->example_count += realpath(path, d->examples[d->example_count]) != NULL;
        }
}
