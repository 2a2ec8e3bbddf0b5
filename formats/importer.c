/* The importer is a program of its own, so that nothing that happens in Open CASCADE can harm the
 * caller. It prints lines that start with ! (an error), ? (a warning) or - (a face it lost), then a model file. */
#include "formats/importer.h"
#include "base/platform/programs.h"
#include "formats/readers.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#define IMPORTER "batten-import"

enum { LACKS_LIBRARIES = 127 }; /* the status of a program that could not be loaded */

static bool find_importer(char path[PATH_BYTES]) {
    const char *named = getenv("BATTEN_IMPORTER");
    if (!named)
        return find_companion(IMPORTER, path);
    snprintf(path, PATH_BYTES, "%s", named);
    return facts_of_path(path).kind == REGULAR_FILE;
}

bool has_importer(void) {
    char path[PATH_BYTES];
    return find_importer(path);
}

static void clean_up(void *c) {
    child_finish(c, true);
}

static child *start_importer(task *t, const char *file) {
    char program[PATH_BYTES];
    if (!find_importer(program))
        fail(t, BATTEN_ERROR_FILE,
             "that reader needs the program " IMPORTER ", which was not found. Install Open CASCADE "
             "(libocct-data-exchange-dev and libocct-ocaf-dev) and build batten again, or name the program in "
             "BATTEN_IMPORTER");

    child *c = defer(t, &t->scratch, sizeof *c, clean_up);
    int cause = child_start(c, program, file);
    if (cause)
        fail(t, BATTEN_ERROR_FILE, "cannot start %s: %s", program, strerror(cause));
    return c;
}

static char *gather(task *t, const child *c) {
    enum { AT_ONCE = 1 << 16 };
    LIST(char) text = {0};
    for (ptrdiff_t got = 1; got; text.count += got < 0 ? 0 : (size_t)got) {
        progress(t, "reading", 0);
        if (text.count > 4 * (size_t)MAX_FILE_BYTES)
            fail(t, BATTEN_ERROR_LIMIT, "its geometry takes more than %d MiB", MAX_FILE_BYTES >> 18);
        RESERVE_IN(t, &t->scratch, text, text.count + AT_ONCE + 1);
        got = child_read(c, text.at + text.count, AT_ONCE);
    }
    text.at[text.count] = 0;
    return text.at;
}

static void check_file(task *t, const char *path) {
    file_facts facts = facts_of_path(path);
    if (facts.kind == NO_FILE || facts.kind == FOLDER)
        fail(t, BATTEN_ERROR_FILE, "cannot read: %s", strerror(facts.kind == FOLDER ? EISDIR : errno));
    if (facts.size > MAX_FILE_BYTES)
        fail(t, BATTEN_ERROR_LIMIT, "the file is larger than the limit of %d MiB", MAX_FILE_BYTES >> 20);
    if (facts.kind == REGULAR_FILE && !facts.size)
        reject(t, "the file is empty");
}

void read_with_importer(task *t, batten_model *model, const char *path) {
    check_file(t, path);
    child *c = start_importer(t, path);
    char *text = gather(t, c);
    child_end end = child_finish(c, false);

    while (*text && strchr("!?-", *text)) {
        const char *line = next_line(&text);
        if (*line == '!')
            reject(t, "%.800s", line + 1);
        finding_kind kind = *line == '-' ? FOUND_UNREADABLE : FOUND_LOST_DETAIL;
        add_finding(t, model->memory, &model->findings, kind, (batten_diagnostic){.file = path}, "%.700s", line + 1);
        log_findings(t, &model->findings, model->findings.count - 1);
        model->lost_faces += is_loss(kind);
    }

    if (end.is_out_of_time)
        fail(t, BATTEN_ERROR_LIMIT, "the importer did not finish in the time that a file of this size is given");
    if (end.signal)
        reject(t, "the importer crashed on this file (%s), which is likely to be damaged", end.signal);
    if (end.status || !*text)
        reject(t, "the importer ended with status %d%s", end.status,
               end.status == LACKS_LIBRARIES ? "; install Open CASCADE's libraries" : "");

    const json *root = parse_json(t, text);
    place_enter(t, ": ");
    read_model_file(t, model, root);
}
