/* batten eval. */
#include "apps/cli/command.h"

#include <stdlib.h>
#include <string.h>

/* Returns how many numbers the line has, or -1 if it has anything else. */
static int read_parameters(char *line, double at[3]) {
    line += strncmp(line, "\xef\xbb\xbf", 3) != 0 ? 0 : 3;
    line[strcspn(line, "#")] = 0;
    int count = 0;
    for (char *rest, *end, *word = strtok_r(line, " \t\r\n,;", &rest); word;
         word = strtok_r(NULL, " \t\r\n,;", &rest)) {
        double x = strtod(word, &end);
        if (*end || count == 3)
            return -1;
        at[count++] = x;
    }
    return count;
}

static bool answer_lines(const command *c, const batten_model *model, batten_error *error) {
    char line[1024];
    for (size_t number = 1, answered = 0; fgets(line, sizeof line, stdin); number++) {
        double at[3], result[12];
        bool whole = strchr(line, '\n') || feof(stdin);
        int count = whole ? read_parameters(line, at) : -1;
        batten_error own = {BATTEN_ERROR_INPUT, ""};
        snprintf(own.message, sizeof own.message, "a line must have just %s",
                 (const char *[]){"t", "u and v", "u, v and w"}[c->kind]);
        if (count && (count != c->kind + 1 || !batten_model_evaluate(model, c->kind, c->index, at, 1, result, &own))) {
            error->status = BATTEN_ERROR_FILE;
            snprintf(error->message, sizeof error->message, "standard input:%zu: %.900s", number, own.message);
            return false;
        }
        for (int k = 0; count && k < (c->kind == BATTEN_SOLIDS ? 3 : 6); k++)
            printf("%s%.17g", k ? c->json ? ", " : " " : !c->json ? "" : answered ? ", [" : "[", result[k] + 0.0);
        printf("%s", !count ? "" : c->json ? "]" : "\n");
        answered += count > 0;
    }
    return true;
}

int run_eval(const command *c) {
    batten_error error;
    batten_model *model = load_model(c, c->inputs, 1, &error);
    if (!model || !batten_model_evaluate(model, c->kind, c->index, NULL, 0, NULL, &error)) {
        batten_model_destroy(model);
        return failed(c, &error);
    }
    if (facts_of_file(STANDARD_INPUT).kind != REGULAR_FILE) /* another program may wait for each answer */
        setvbuf(stdout, NULL, _IONBF, 0);
    printf("%s", c->json ? "{\"results\": [" : "");
    bool good = answer_lines(c, model, &error);
    if (c->json) {
        printf("], \"error\": ");
        print_string(good ? NULL : error.message);
        printf("}\n");
    }
    if (!good)
        complain(NULL, &error);
    batten_model_destroy(model);
    return good ? DONE : FAILED;
}
