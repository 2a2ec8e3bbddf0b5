/* batten check. */
#include "apps/cli/command.h"

#include <string.h>

typedef struct {
    const command *command;
    batten_kind kind;
    size_t findings;
    FILE *to;
} telling;

static void tell_in_json(const telling *t, const batten_finding *f) {
    char along = (t->kind == BATTEN_CURVES ? "t" : "uv")[f->along];
    printf("%s{\"along\": \"%c\", \"band\": [%.6g, %.6g], \"rows\": [%zu, %zu], \"allowed\": %zu, \"inflections\": [",
           t->findings ? ", " : "", along, f->from, f->to, f->first_row, f->last_row, f->allowed);
    for (const double *p = f->inflections; p < f->inflections + 5 * f->count; p += 5)
        printf("%s{\"at\": [%.6g, %.6g], \"point\": [%.9g, %.9g, %.9g]}", p > f->inflections ? ", " : "", p[0], p[1],
               p[2], p[3], p[4]);
    printf("]}");
}

static void tell_in_words(const telling *t, const batten_finding *f) {
    enum { MOST_PLACES = 8 };
    char along = (t->kind == BATTEN_CURVES ? "t" : "uv")[f->along], across = f->along ? 'u' : 'v';
    if (t->kind == BATTEN_CURVES)
        fprintf(t->to, "  it changes its way of bending %zu times, and its control polygon only %zu\n", f->count,
                f->allowed);
    else
        fprintf(t->to,
                "  %s %zu to %zu of the net differ in shape: where %c is %.3g to %.3g, the lines along %c change "
                "their way of bending %zu time%s, and none of those more than %zu\n",
                f->along ? "rows" : "columns", f->first_row, f->last_row, across, f->from, f->to, along, f->count,
                f->count > 1 ? "s" : "", f->allowed);

    for (size_t k = 0; k < f->count && k < MOST_PLACES; k++) {
        const double *p = f->inflections + 5 * k;
        fprintf(t->to, "    an inflection at %c = %.3g, near (%.4g, %.4g, %.4g)\n", along, p[f->along], p[2], p[3],
                p[4]);
    }
}

static void tell(void *user, const batten_finding *f) {
    enum { MOST_BANDS = 12 };
    telling *t = user;
    if (t->command->json)
        tell_in_json(t, f);
    else if (t->findings < MOST_BANDS)
        tell_in_words(t, f);
    else if (t->findings == MOST_BANDS)
        fprintf(t->to, "  and more; --json lists all\n");
    t->findings++;
}

static bool repair(const telling *t, batten_model *model, size_t index, size_t *left, batten_error *error) {
    batten_repair done = {.size = sizeof done};
    if (!batten_model_fix(model, t->kind, index, &done, error))
        return false;

    *left -= done.fixed;
    if (t->command->json)
        printf(", \"fixed\": %s, \"inserted\": [%zu, %zu], \"moved\": %.6g", done.fixed ? "true" : "false",
               done.rows[0], done.rows[1], done.distance);
    else if (!done.fixed)
        fprintf(t->to, "  not fixed: inserting rows does not repair it, or it has trims, arcs or waves\n");
    else if (t->kind == BATTEN_CURVES)
        fprintf(t->to, "  fixed: points inserted %zu; it moved by up to %.3g %s\n", done.rows[0], done.distance,
                batten_model_units(model));
    else
        fprintf(t->to, "  fixed: rows inserted %zu, columns %zu; it moved by up to %.3g %s\n", done.rows[0],
                done.rows[1], done.distance, batten_model_units(model));
    return true;
}

static bool check_one(telling *t, batten_model *model, size_t index, size_t *left, batten_error *error) {
    const char *kind = t->kind == BATTEN_CURVES ? "curve" : "surface";
    const char *name =
        t->kind == BATTEN_CURVES ? batten_model_curve(model, index)->name : batten_model_surface(model, index)->name;
    batten_verdict verdict;
    if (!batten_model_check(model, t->kind, index, &verdict, NULL, NULL, error))
        return false;

    const char *word = (const char *[]){"proven", "clean", "oscillates"}[verdict];
    if (t->command->json) {
        printf("%s{\"index\": %zu, \"verdict\": \"%s\", \"name\": ", index ? ", " : "", index, word);
        print_string(name);
        printf(", \"findings\": [");
    } else {
        fprintf(t->to, "%s %zu%s", kind, index, name ? " (" : "");
        for (; name && *name; name++)
            fprintf(t->to, "%c%s", (unsigned char)*name < ' ' ? '?' : *name, name[1] ? "" : ")");
        fprintf(t->to, ": %s\n", word);
    }

    t->findings = 0;
    *left += verdict == BATTEN_OSCILLATES;
    bool good = verdict != BATTEN_OSCILLATES || batten_model_check(model, t->kind, index, NULL, tell, t, error);
    printf("%s", t->command->json ? "]" : "");
    good = good && (verdict != BATTEN_OSCILLATES || !t->command->fix || repair(t, model, index, left, error));
    printf("%s", t->command->json ? "}" : "");
    return good;
}

int run_check(const command *c) {
    batten_error error;
    batten_model *model = load_model(c, c->inputs, 1, &error);
    if (!model)
        return failed(c, &error);

    telling t = {c, .to = c->output && !strcmp(c->output, "-") ? stderr : stdout};
    size_t left = 0;
    bool good = true;
    for (t.kind = BATTEN_CURVES; t.kind <= BATTEN_SURFACES; t.kind++) {
        if (c->json)
            fputs(t.kind == BATTEN_CURVES ? "{\"curves\": [" : "], \"surfaces\": [", stdout);
        for (size_t i = 0; good && i < batten_model_count(model, t.kind); i++)
            good = check_one(&t, model, i, &left, &error);
    }

    good = good && (!c->fix || batten_model_write(model, c->output, &error));
    if (c->json) {
        printf("], \"findings\": %zu, \"error\": ", left);
        print_string(good ? NULL : error.message);
        printf("}\n");
    }

    if (!good)
        complain(NULL, &error);
    batten_model_destroy(model);
    if (!good)
        return FAILED;
    return left ? FINDINGS : DONE;
}
