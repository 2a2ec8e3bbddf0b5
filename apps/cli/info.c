/* batten info. */
#include "apps/cli/command.h"

#include <math.h>
#include <stdlib.h>

/* All is worked out before anything is printed, so that a failure leaves no half of a result. */
typedef struct {
    batten_model *model;
    batten_brep *brep; /* NULL if the model's faces cannot be joined */
    double bounds[6];
    batten_measures whole;
    batten_measures *parts; /* after that of the surfaces that are in none */
    batten_measures *bodies;
    finding_copies findings;
} survey;

typedef struct {
    const char *name, *type;
    char details[160];
} description;

static description describe_surface(const batten_surface *s) {
    if (!s)
        return (description){NULL, "unknown", "out of memory"};
    description d = {s->name, (const char *[]){"nurbs", "grid", "loft", "revolution", "mesh"}[s->type], ""};
    char copies[40] = "", *at = d.details;
    if (s->copies.count > 1)
        snprintf(copies, sizeof copies, ", %zu copies", s->copies.count);
    if (s->type == BATTEN_SURFACE_NURBS)
        at += snprintf(at, 40, "degree %d x %d, ", s->degree[0], s->degree[1]);
    if (s->type < BATTEN_SURFACE_LOFT)
        at += snprintf(at, 40, "%zu x %zu points", s->count[0], s->count[1]);
    else if (s->type == BATTEN_SURFACE_MESH)
        at += snprintf(at, 40, "%zu triangles", s->triangle_count);
    else
        at += snprintf(at, 40, s->type == BATTEN_SURFACE_LOFT ? "%zu guides" : "%zu profile", s->guide_count);
    snprintf(at, 80, "%s%s%s%s", s->weights ? ", rational" : "", s->trim_count ? ", trimmed" : "",
             s->caps ? ", capped" : "", copies);
    return d;
}

static description describe(const batten_model *model, batten_kind kind, size_t i) {
    const batten_curve *c = kind == BATTEN_CURVES ? batten_model_curve(model, i) : NULL;
    if (kind == BATTEN_SURFACES)
        return describe_surface(batten_model_surface(model, i));
    description d;
    if (c) {
        d = (description){c->name, (const char *[]){"nurbs", "through", "fit", "ellipse", "wave"}[c->type], ""};
        snprintf(d.details, sizeof d.details, "%zu points", c->count);
    } else if (kind == BATTEN_SOLIDS) {
        d = (description){batten_model_solid(model, i)->name, "solid", ""};
        snprintf(d.details, sizeof d.details, "%zu guides", batten_model_solid(model, i)->guide_count);
    } else {
        d = (description){batten_model_part(model, i)->name, "part", ""};
        snprintf(d.details, sizeof d.details, "placed %zu times", batten_model_part(model, i)->placement_count);
    }
    return d;
}

static void print_list(const command *c, const survey *s, batten_kind kind) {
    size_t count = batten_model_count(s->model, kind);
    if (c->json || count)
        printf(c->json ? ", \"%s\": [" : "%s: %zu\n", list_names[kind], count);
    for (size_t i = 0; i < count; i++) {
        description d = describe(s->model, kind, i);
        if (c->json)
            printf("%s{\"type\": \"%s\", \"details\": \"%s\", \"name\": ", i ? ", " : "", d.type, d.details);
        else
            printf("  %zu: %s, %s%s", i, d.type, d.details, d.name ? ", " : "");
        if (c->json || d.name)
            (c->json ? print_string : print_name)(d.name);
        printf("%s", c->json ? "" : "\n");
        if (kind == BATTEN_PARTS)
            print_measures(c, &s->parts[i + 1]);
        printf("%s", c->json ? "}" : "");
    }
    printf("%s", c->json ? "]" : "");
}

/* Fails only for lack of memory. */
static bool print_info(const command *c, const survey *s) {
    const double *b = s->bounds;
    if (c->json) {
        printf("{");
        print_nodes(s->model);
    } else if (batten_model_count(s->model, BATTEN_NODES) > 1 && !print_tree(s->model)) {
        return false;
    }

    printf(c->json ? ", \"units\": \"%s\", \"bounds\": [[%.9g, %.9g, %.9g], [%.9g, %.9g, %.9g]], \"diagonal\": %.9g"
                   : "units: %s\nbounds: (%.6g, %.6g, %.6g) to (%.6g, %.6g, %.6g)\ndiagonal: %.6g\n",
           batten_model_units(s->model), b[0], b[1], b[2], b[3], b[4], b[5],
           hypot(hypot(b[3] - b[0], b[4] - b[1]), b[5] - b[2]));
    for (batten_kind kind = BATTEN_CURVES; kind <= BATTEN_PARTS; kind++)
        print_list(c, s, kind);

    if (s->parts->area > 0) {
        printf(c->json ? ", \"in_no_part\": {\"type\": \"rest\"" : "in no part:\n");
        print_measures(c, s->parts);
        printf("%s", c->json ? "}" : "");
    }
    if (s->brep)
        print_bodies(c, s->brep, s->bodies);

    printf("%s", !c->json && s->whole.area > 0 ? "in all:\n" : "");
    print_measures(c, &s->whole);
    if (c->json) {
        print_findings(&s->findings);
        print_messages();
        printf("}\n");
    }
    return true;
}

static const batten_diagnostic *finding_of(const void *owner, size_t index) {
    const survey *s = owner;
    return s->brep ? batten_brep_finding(s->brep, index) : batten_model_finding(s->model, index);
}

static bool measure(const survey *s, batten_scope scope, size_t count, batten_measures *each, batten_error *error) {
    for (size_t i = 0; s->brep && i < count; i++) {
        each[i].size = sizeof *each;
        if (!batten_brep_measure(s->brep, scope, i, &each[i], error))
            return false;
    }
    return true;
}

static bool take_survey(const command *c, survey *s, batten_error *error) {
    s->model = load_model(c, c->inputs, 1, error);
    if (!s->model || !batten_model_bounds(s->model, s->bounds, error))
        return false;

    /* What a model lists is still worth knowing if it has no measures. */
    s->brep = batten_brep_create(s->model, error);
    if (!s->brep)
        c->model.hooks->log(NULL, BATTEN_WARNING, error->message);

    size_t parts = batten_model_count(s->model, BATTEN_PARTS) + 1, bodies = 0;
    while (s->brep && batten_brep_body(s->brep, bodies))
        bodies++;
    s->parts = calloc(parts + bodies, sizeof *s->parts);
    *error = no_memory;
    if (!s->parts || !copy_findings(finding_of, s, &s->findings))
        return false;

    s->bodies = s->parts + parts;
    return measure(s, BATTEN_OF_MODEL, 1, &s->whole, error) && measure(s, BATTEN_OF_PART, parts, s->parts, error) &&
           measure(s, BATTEN_OF_BODY, bodies, s->bodies, error);
}

int run_info(const command *c) {
    batten_error error;
    survey s = {0};
    bool good = take_survey(c, &s, &error);
    if (good && !print_info(c, &s)) {
        good = false;
        error = no_memory;
    }

    free_findings(&s.findings);
    free(s.parts);
    batten_brep_destroy(s.brep);
    batten_model_destroy(s.model);
    return good ? DONE : failed(c, &error);
}
