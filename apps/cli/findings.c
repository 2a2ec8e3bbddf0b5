/* Findings as JSON records. */
#include "apps/cli/command.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* One block holds the record and its texts. */
static batten_diagnostic *copy_finding(const batten_diagnostic *from) {
    batten_diagnostic own = *from;
    const char **texts[] = {&own.kind, &own.part, &own.body, &own.file, &own.cause, &own.message};
    size_t bytes = sizeof own;
    for (size_t i = 0; i < COUNT(texts); i++)
        bytes += *texts[i] ? strlen(*texts[i]) + 1 : 0;
    batten_diagnostic *copy = malloc(bytes);
    if (!copy)
        return NULL;

    char *next = (char *)(copy + 1);
    for (size_t i = 0; i < COUNT(texts); i++) {
        if (!*texts[i])
            continue;
        size_t length = strlen(*texts[i]) + 1;
        *texts[i] = memcpy(next, *texts[i], length);
        next += length;
    }
    *copy = own;
    return copy;
}

bool copy_findings(finding_source *source, const void *owner, finding_copies *copies) {
    size_t count = 0;
    while (source(owner, count))
        count++;

    *copies = (finding_copies){(batten_diagnostic **)calloc(count + 1, sizeof(batten_diagnostic *)), 0};
    while (copies->at && copies->count < count &&
           (copies->at[copies->count] = copy_finding(source(owner, copies->count))))
        copies->count++;
    return copies->at && copies->count == count;
}

void free_findings(finding_copies *copies) {
    while (copies->count)
        free(copies->at[--copies->count]);
    free((void *)copies->at);
    copies->at = NULL;
}

static void print_text(const char *key, const char *text) {
    printf(", \"%s\": ", key);
    print_string(text);
}

static void print_finding(const batten_diagnostic *f) {
    char flagged[2048];
    printf("{\"kind\": \"%s\", \"fault\": %s", f->kind, f->is_fault ? "true" : "false");
    print_text("part", f->part);
    print_text("body", f->body);
    print_text("file", f->file);
    printf(f->line ? ", \"line\": %zu" : ", \"line\": null", f->line);
    printf(f->entity ? ", \"entity\": %" PRIu64 : ", \"entity\": null", f->entity);
    printf(f->surface ? ", \"surface\": %zu" : ", \"surface\": null", f->surface - 1);
    printf(f->distance > 0 ? ", \"distance\": %.6g" : ", \"distance\": null", f->distance);
    print_text("cause", with_flags(f->cause, flagged, sizeof flagged));
    print_text("message", with_flags(f->message, flagged, sizeof flagged));
    printf("}");
}

void print_findings(const finding_copies *findings) {
    printf(", \"findings\": [");
    for (size_t i = 0; i < findings->count; i++) {
        printf("%s", i ? ", " : "");
        print_finding(findings->at[i]);
    }
    printf("]");
}
