/* Findings: records of what is wrong with a model or its mesh, or is worth knowing. docs/findings.md lists the kinds.
 */
#ifndef ENGINE_MODEL_FINDINGS_H
#define ENGINE_MODEL_FINDINGS_H

#include "base/task.h"

#include <batten/model.h>

typedef enum finding_kind {
    /* Of reading. */
    FOUND_UNREADABLE,
    FOUND_DAMAGE,
    FOUND_MISSING_FILE,
    FOUND_WRONG_MEASURE,
    FOUND_ODD_MEASURE,
    FOUND_UNPLACED,
    FOUND_SYNTAX,
    FOUND_NO_UNITS,
    FOUND_LOST_DETAIL,
    /* Of a body. */
    FOUND_OPEN_SOLID,
    FOUND_GAP,
    FOUND_FACE_IN_PIECES,
    FOUND_DOUBTFUL_SENSE,
    FOUND_MISWOUND,
    FOUND_NONMANIFOLD,
    FOUND_UNPROVEN,
    FINDING_KINDS
} finding_kind;

extern const char *const finding_names[FINDING_KINDS];

/* Whether something of the file was left out, or may have been. */
static inline bool is_loss(finding_kind kind) {
    return kind <= FOUND_MISSING_FILE;
}

typedef LIST(batten_diagnostic) finding_list;

/* Adds a finding at the place that `where` gives. Its texts are copied into the pool. */
const batten_diagnostic *add_finding(task *t, pool *in, finding_list *list, finding_kind kind, batten_diagnostic where,
                                     const char *format, ...) PRINTF(6);
/* Logs those from `first` on, as warnings. */
void log_findings(task *t, const finding_list *list, size_t first);

/* Rounds up to two digits, so that a figure in a message is itself good enough. */
double rounded_up(double x);

#endif
