#include "apps/cli/usage.h"

#include <stdarg.h>
#include <stdlib.h>

const char *const verb_names[] = {"mesh", "loft",   "sweep",   "fit",  "check",  "eval",
                                  "view", "render", "convert", "info", "devices"};

void wrong_usage(const command *c, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("batten: ", stderr);
    vfprintf(stderr, format, arguments);
    va_end(arguments);

    fprintf(stderr, "\nTry `batten %s%s--help`.\n", c->verb < VERBS ? verb_names[c->verb] : "",
            c->verb < VERBS ? " " : "");
    exit(WRONG_USAGE);
}

const char *output_format(const command *c) {
    if (c->write.format)
        return c->write.format;
    return c->output ? extension_of(c->output) : "";
}

bool names_folder(const command *c) {
    return c->output && ends_in_separator(c->output);
}

bool writes_step(const command *c) {
    return !strcasecmp(output_format(c), "step") || !strcasecmp(output_format(c), "stp");
}

/* Each has a space on either side. */
static const char *const output_formats[VERBS] = {[MESH] = " stl obj ply glb 3mf ",
                                                  [LOFT] = " stl obj ply glb 3mf json step stp ",
                                                  [SWEEP] = " stl obj ply glb 3mf json step stp ",
                                                  [FIT] = " json svg ",
                                                  [CHECK] = " json ",
                                                  [RENDER] = " png ",
                                                  [CONVERT] = " json step stp "};

static void check_inputs(const command *c) {
    const char *name = verb_names[c->verb];
    bool takes_several = (MESHING | SHOWING) >> c->verb & 1;
    if (c->verb == SWEEP && c->input_count != 2)
        wrong_usage(c, "sweep takes two files: a profile and a path");
    if (c->verb == DEVICES && c->input_count)
        wrong_usage(c, "%s takes no file", name);
    if (c->verb == DEVICES || c->verb == VIEW)
        return;

    if (!c->input_count || (c->input_count > 1 && !takes_several))
        wrong_usage(c, "%s takes %s", name, takes_several ? "at least one input file" : "one input file");
}

static void check_combinations(const command *c) {
    if (c->loft.open && c->loft.wall == 0)
        wrong_usage(c, "--open needs --wall");
    if (c->has_split_by && !c->write.split)
        wrong_usage(c, "--by needs --split");
    if (c->verb == EVAL && c->kind < 0)
        wrong_usage(c, "say what to evaluate, with --surface I, --curve I or --solid I");
    if (c->mesh.grid[0] && (c->mesh.tolerance > 0 || c->mesh.angle > 0 || c->mesh.max_edge > 0))
        wrong_usage(c, "--grid cannot go with --tolerance or --angle, or with --max-edge");
    if (c->verb == FIT && (c->method.method ? c->interpolate : c->method.closed || c->method.spacing))
        wrong_usage(c, c->interpolate ? "--interpolate is for the method fit"
                                      : "--closed and --spacing need a --method other than fit");
}

static void check_output(const command *c) {
    bool is_named_after_input = c->verb == MESH && c->input_count == 1 && strcmp(*c->inputs, "-") != 0;
    if (c->verb == CHECK && c->fix != (c->output != NULL))
        wrong_usage(c, "--fix and -o go together");
    if (c->verb != CHECK && output_formats[c->verb] && !c->output && !is_named_after_input)
        wrong_usage(c, "name the output with -o");
    if (c->json && c->output && !strcmp(c->output, "-"))
        wrong_usage(c, "--json and -o - cannot both have standard output");
}

static bool is_format_implied(const command *c) {
    bool is_folder = (c->verb == MESH || c->verb == RENDER) && (c->write.split || names_folder(c));
    if (is_folder)
        return !c->write.format;

    bool has_usual_format = c->verb == CONVERT || c->verb == CHECK || c->verb == RENDER;
    return has_usual_format && !*output_format(c);
}

static void check_format(const command *c) {
    if ((!c->output && !c->write.format) || is_format_implied(c))
        return;

    char word[32];
    snprintf(word, sizeof word, " %s ", output_format(c));
    if (strchr(output_format(c), ' ') || !strcasestr(output_formats[c->verb], word))
        wrong_usage(c, "the output's extension, or --format, must be one of:%s", output_formats[c->verb]);
}

static void check_extras(const command *c) {
    const char *format = *output_format(c) && (c->write.format || !c->write.split) ? output_format(c) : "stl";
    bool is_stl_or_ply = !strcasecmp(format, "stl") || !strcasecmp(format, "ply"), is_obj = !strcasecmp(format, "obj");
    if (c->write.regions && !is_stl_or_ply && !is_obj)
        wrong_usage(c, "--regions is for stl, obj and ply");
    if (c->write.edges && !is_obj && strcasecmp(format, "glb") != 0)
        wrong_usage(c, "--edges is for glb and obj");
    if (c->origin_choice && (writes_step(c) || !strcasecmp(format, "json")))
        wrong_usage(c, "--origin is for meshes");
}

void check_usage(const command *c) {
    check_inputs(c);
    check_combinations(c);
    check_output(c);
    check_format(c);
    check_extras(c);
}
