/* batten convert, fit, info and devices. */
#include "apps/cli/command.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char *const kinds[] = {"curves", "surfaces", "solids", "parts"};

static int report_saved(const command *c, batten_model *model, bool saved, const batten_error *error) {
    if (saved && c->json) {
        printf("{\"output\": ");
        print_string(c->output);
        for (batten_kind kind = BATTEN_CURVES; kind <= BATTEN_PARTS; kind++)
            printf(", \"%s\": %zu", kinds[kind], batten_model_count(model, kind));
        print_messages();
        printf("}\n");
    }
    if (saved && c->verb == FIT)
        say(c, "%s: a curve of %zu points", c->output, batten_model_curve(model, 0)->count);
    else if (saved)
        say(c, "%s: surfaces %zu, curves %zu, solids %zu", c->output, batten_model_count(model, BATTEN_SURFACES),
            batten_model_count(model, BATTEN_CURVES), batten_model_count(model, BATTEN_SOLIDS));
    batten_model_destroy(model);
    return saved ? DONE : failed(c, error);
}

int run_convert(const command *c) {
    batten_error error;
    batten_model *model = load_model(c, c->inputs, c->input_count, &error);
    bool saved = model && (writes_step(c) ? batten_model_write_step : batten_model_write)(model, c->output, &error);
    return report_saved(c, model, saved, &error);
}

int run_fit(const command *c) {
    batten_error error;
    batten_model *model = batten_model_create(&c->model, &error);
    const batten_curve *pattern =
        BATTEN_CURVE(.type = c->method.method ? BATTEN_CURVE_THROUGH : BATTEN_CURVE_FIT, .degree = c->method.degree,
                     .interpolate = c->interpolate, .interpolation = &c->method);
    bool saved =
        model && batten_model_fit_file(model, *c->inputs, &c->table, pattern, &error) &&
        (strcasecmp(output_format(c), "svg") != 0 ? batten_model_write : batten_model_draw)(model, c->output, &error);
    return report_saved(c, model, saved, &error);
}

typedef struct {
    const char *name, *type;
    char details[160];
} description;

static description describe_surface(const batten_surface *s) {
    if (!s)
        return (description){NULL, "unknown", "out of memory"};
    description d = {s->name, (const char *[]){"nurbs", "grid", "loft", "revolution"}[s->type], ""};
    char copies[40] = "", *at = d.details;
    if (s->copies.count > 1)
        snprintf(copies, sizeof copies, ", %zu copies", s->copies.count);
    if (s->type == BATTEN_SURFACE_NURBS)
        at += snprintf(at, 40, "degree %d x %d, ", s->degree[0], s->degree[1]);
    if (s->type < BATTEN_SURFACE_LOFT)
        at += snprintf(at, 40, "%zu x %zu points", s->count[0], s->count[1]);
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

static void print_list(const command *c, const batten_model *model, batten_kind kind,
                       const batten_part_info *measures) {
    size_t count = batten_model_count(model, kind);
    if (c->json || count)
        printf(c->json ? ", \"%s\": [" : "%s: %zu\n", kinds[kind], count);
    for (size_t i = 0; i < count; i++) {
        description d = describe(model, kind, i);
        if (c->json)
            printf("%s{\"type\": \"%s\", \"details\": \"%s\", \"name\": ", i ? ", " : "", d.type, d.details);
        else
            printf("  %zu: %s, %s%s", i, d.type, d.details, d.name ? ", " : "");
        if (c->json || d.name)
            (c->json ? print_string : print_name)(d.name);
        printf("%s", c->json ? "" : "\n");
        if (kind == BATTEN_PARTS)
            print_measures(c, &measures[i + 1]);
        printf("%s", c->json ? "}" : "");
    }
    printf("%s", c->json ? "]" : "");
}

/* Fails only for lack of memory. */
static bool print_info(const command *c, const batten_model *model, const double b[6],
                       const batten_part_info *measures) {
    if (c->json) {
        printf("{");
        print_nodes(model);
    } else if (batten_model_count(model, BATTEN_NODES) > 1 && !print_tree(model)) {
        return false;
    }

    printf(c->json ? ", \"units\": \"%s\", \"bounds\": [[%.9g, %.9g, %.9g], [%.9g, %.9g, %.9g]], \"diagonal\": %.9g"
                   : "units: %s\nbounds: (%.6g, %.6g, %.6g) to (%.6g, %.6g, %.6g)\ndiagonal: %.6g\n",
           batten_model_units(model), b[0], b[1], b[2], b[3], b[4], b[5],
           hypot(hypot(b[3] - b[0], b[4] - b[1]), b[5] - b[2]));
    for (batten_kind kind = BATTEN_CURVES; kind <= BATTEN_PARTS; kind++)
        print_list(c, model, kind, measures);

    if (measures->triangles) {
        printf(c->json ? ", \"in_no_part\": {\"type\": \"rest\"" : "in no part:\n");
        print_measures(c, measures);
        printf("%s", c->json ? "}" : "");
    }
    printf("%s", c->json ? "}\n" : "");
    return true;
}

int run_info(const command *c) {
    batten_error error;
    double b[6];
    batten_model *model = load_model(c, c->inputs, 1, &error);
    bool good = model && batten_model_bounds(model, b, &error);
    if (good) {
        batten_part_info *measures = measure_parts(c, model);
        good = measures && print_info(c, model, b, measures);
        error = (batten_error){BATTEN_ERROR_MEMORY, "out of memory"};
        free(measures);
    }
    batten_model_destroy(model);
    return good ? DONE : failed(c, &error);
}

int run_devices(const command *c) {
    batten_device devices[32];
    size_t count = batten_device_list(devices, COUNT(devices));
    printf(c->json ? "{\"cpu\": true, \"devices\": [" : "cpu  the processor's own vector instructions\n");
    for (size_t i = 0; i < count && i < COUNT(devices); i++) {
        if (c->json) {
            printf("%s{\"number\": %d, \"gpu\": %s, \"name\": ", i ? ", " : "", devices[i].number - 1,
                   devices[i].gpu ? "true" : "false");
            print_string(devices[i].name);
            printf("}");
        } else {
            printf("%-4d %s (%s)\n", devices[i].number - 1, devices[i].name,
                   devices[i].gpu ? "Vulkan, on a GPU" : "Vulkan, on the CPU");
        }
    }
    printf("%s", c->json ? "]}\n" : "");
    if (!count)
        say(c, "There is no Vulkan device. Only `view` and `render` need one: install your GPU's driver, or "
               "mesa-vulkan-drivers.");
    return DONE;
}
