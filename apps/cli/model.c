/* batten convert, fit and devices. */
#include "apps/cli/command.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

const char *const list_names[] = {"curves", "surfaces", "solids", "parts"};

static const batten_diagnostic *finding_of_model(const void *model, size_t index) {
    return batten_model_finding(model, index);
}

static int report_saved(const command *c, batten_model *model, bool saved, const batten_error *error) {
    finding_copies findings = {0};
    if (saved && c->json && !copy_findings(finding_of_model, model, &findings)) {
        saved = false;
        error = &no_memory;
    }

    if (saved && c->json) {
        printf("{\"output\": ");
        print_string(c->output);
        for (batten_kind kind = BATTEN_CURVES; kind <= BATTEN_PARTS; kind++)
            printf(", \"%s\": %zu", list_names[kind], batten_model_count(model, kind));
        print_findings(&findings);
        print_messages();
        printf("}\n");
    }
    if (saved && c->verb == FIT)
        say(c, "%s: a curve of %zu points", c->output, batten_model_curve(model, 0)->count);
    else if (saved)
        say(c, "%s: surfaces %zu, curves %zu, solids %zu", c->output, batten_model_count(model, BATTEN_SURFACES),
            batten_model_count(model, BATTEN_CURVES), batten_model_count(model, BATTEN_SOLIDS));
    free_findings(&findings);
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
