/* Naming the files that many inputs get in one folder. */
#include "apps/cli/command.h"
#include "base/platform/sort.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { SPARE_BYTES = 64 }; /* in a path, for a number and an extension */

size_t stem_length(const char *name) {
    size_t length = strlen(name);
    length -= length > 3 && !strcasecmp(name + length - 3, ".gz") ? 3 : 0;
    const char *dot = memrchr(name, '.', length);
    return dot ? (size_t)(dot - name) : length;
}

static size_t path_bytes(const command *c, size_t input) {
    return strlen(c->output) + strlen(c->inputs[input]) + SPARE_BYTES;
}

/* part.step becomes part.stl; if part.igs came too, they become part.step.stl and part.igs.stl, or else are numbered.
 */
typedef enum { BY_STEM, BY_WHOLE_NAME, BY_NUMBER, NAMINGS } naming;

static void name_output(const command *c, size_t input, naming how, const char *extension, char *path) {
    const char *name = name_in_path(c->inputs[input]);
    char number[24] = "";
    if (how == BY_NUMBER)
        snprintf(number, sizeof number, ".%zu", input + 1);
    snprintf(path, path_bytes(c, input), "%s%s%.*s%s%s%s", c->output, names_folder(c) ? "" : "/",
             (int)(how == BY_STEM ? stem_length(name) : strlen(name)), name, number, extension ? "." : "",
             extension ? extension : "");
}

typedef struct {
    char *path;
    size_t input;
    bool clashes;
} output;

static int by_path(const void *a, const void *b) {
    return strcmp(((const output *)a)->path, ((const output *)b)->path);
}

char **name_outputs(const command *c, const char *extension) {
    size_t count = c->input_count, bytes = count * sizeof(char *);
    for (size_t i = 0; i < count; i++)
        bytes += path_bytes(c, i);
    char **paths = count ? calloc(bytes, 1) : NULL;
    output *sorted = paths ? calloc(count, sizeof(output)) : NULL;
    if (!sorted) {
        free(paths);
        return NULL;
    }

    char *next = (char *)(paths + count);
    for (size_t i = 0; i < count; next += path_bytes(c, i++))
        sorted[i] = (output){paths[i] = next, i, true};

    for (naming how = BY_STEM; how < NAMINGS; how++) {
        for (size_t i = 0; i < count; i++)
            if (sorted[i].clashes)
                name_output(c, sorted[i].input, how, extension, sorted[i].path);
        merge_sort(sorted, count, sizeof(output), by_path);
        for (size_t i = 0; i < count; i++)
            sorted[i].clashes =
                (i && !by_path(&sorted[i], &sorted[i - 1])) || (i + 1 < count && !by_path(&sorted[i], &sorted[i + 1]));
    }

    free(sorted);
    make_folders_to(paths[0]);
    return paths;
}
