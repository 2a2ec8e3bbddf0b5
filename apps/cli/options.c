/* Parsing the command line. Options are never abbreviated, so that a new one cannot change what an old line means. */
#include "apps/cli/command.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

const char *const verb_names[] = {"mesh", "loft",   "sweep",   "fit",  "check",  "eval",
                                  "view", "render", "convert", "info", "devices"};
const double named_directions[NAMED_DIRECTIONS][2] = {{-55, 25}, {-90, 0},  {90, 0},   {180, 0},
                                                      {0, 0},    {-90, 90}, {-90, -90}};

enum {
    MESHING = 1 << MESH | 1 << LOFT | 1 << SWEEP,
    SHOWING = 1 << VIEW | 1 << RENDER,
    ANY = (1 << VERBS) - 1,
    READING = ANY & ~(1 << DEVICES),
    SHAPING = READING & ~(1 << FIT),
    LOFTING = SHAPING & ~(1 << SWEEP),
    WRITING = MESHING | 1 << FIT | 1 << CHECK | 1 << RENDER | 1 << CONVERT
};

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

typedef struct {
    command *command;
    char **rest;      /* of the arguments */
    const char *name; /* of the option */
    size_t length;
    const char *value; /* after = */
} parser;

static bool is(const parser *p, const char *name, int verbs) {
    if (strlen(name) != p->length || strncmp(p->name, name, p->length) != 0)
        return false;
    if (!(verbs >> p->command->verb & 1))
        wrong_usage(p->command, "%s is not an option of %s", name, verb_names[p->command->verb]);
    return true;
}

static const char *text(parser *p) {
    const char *value = p->value ? p->value : *p->rest ? *p->rest++ : "";
    p->value = NULL;
    if (!*value)
        wrong_usage(p->command, "%.*s needs a value", (int)p->length, p->name);
    return value;
}

/* From `fewest` to `most` numbers with one of `marks` between them. Returns how many there were. */
static int numbers(parser *p, double *out, int fewest, int most, const char *marks, const char *what, double low,
                   double high, bool whole) {
    const char *value = text(p), *at = value;
    int count = 0;
    for (bool good = true; good && count < most; at++) {
        char word[64], *end;
        size_t length = strcspn(at, marks);
        snprintf(word, sizeof word, "%.*s", (int)length, at);
        double x = out[count++] = strtod(word, &end);
        good = end > word && !*end && length < sizeof word && x >= low && x <= high && (!whole || x == floor(x));
        at += length;
        if (good && !*at && count >= fewest)
            return count;
        good = good && *at;
    }
    wrong_usage(p->command, "%.*s is \"%s\"; it must be %s", (int)p->length, p->name, value, what);
}

static double number(parser *p, const char *what, double low, double high, bool whole) {
    double x;
    numbers(p, &x, 1, 1, "", what, low, high, whole);
    return x;
}

static double positive(parser *p) {
    return number(p, "a positive number", 1e-300, 1e15, false);
}

/* The number of a word in a list, in which a space follows each. */
static int word_in(const parser *p, const char *word, size_t length, const char *list) {
    int index = 0;
    for (const char *at = list; *at; at = strchr(at, ' ') + 1, index++)
        if (strcspn(at, " ") == length && !strncasecmp(at, word, length))
            return index;
    wrong_usage(p->command, "%.*s is \"%.*s\"; it must be one of: %s", (int)p->length, p->name, (int)length, word,
                list);
}

static int choice(parser *p, const char *list) {
    const char *word = text(p);
    return word_in(p, word, strlen(word), list);
}

static void take_device(parser *p, batten_engine_options *engine) {
    const char *word = p->value = text(p);
    if (*word >= '0' && *word <= '9') {
        engine->device = (int)number(p, "auto, cpu, vulkan, or a number from `batten devices`", 0, 1e6, true) + 1;
        engine->backend = BATTEN_VULKAN;
    } else {
        engine->backend = choice(p, "auto cpu vulkan ");
    }
}

static bool take_mesh_option(parser *p, command *c) {
    double pair[2];
    if (is(p, "--tolerance", MESHING | SHOWING))
        c->mesh.tolerance = positive(p);
    else if (is(p, "--angle", MESHING | 1 << VIEW))
        c->mesh.angle = number(p, "from 0.01 to 180 degrees", 0.01, 180, false);
    else if (is(p, "--max-edge", MESHING | 1 << VIEW))
        c->mesh.max_edge = positive(p);
    else if (is(p, "--grid", MESHING) &&
             numbers(p, pair, 2, 2, "xX", "two whole numbers from 2 up, as in 64x32", 2, 1e18, true))
        c->mesh.grid[0] = (size_t)pair[0], c->mesh.grid[1] = (size_t)pair[1];
    else if (is(p, "--ascii", MESHING))
        c->write.ascii = true;
    else if (is(p, "--regions", MESHING))
        c->write.regions = 1 + choice(p, "face part color ");
    else if (is(p, "--edges", MESHING))
        c->write.edges = true;
    else if (is(p, "--up", MESHING))
        c->write.up = choice(p, "z y ");
    else if (is(p, "--split", 1 << MESH))
        c->write.split = true;
    else if (is(p, "--only", 1 << MESH | SHOWING))
        c->mesh.only = text(p);
    else if (is(p, "--device", ANY))
        take_device(p, &c->engine);
    else if (is(p, "--threads", ANY))
        c->model.threads = c->engine.threads = (int)number(p, "a whole number from 1 to 1024", 1, 1024, true);
    else if (is(p, "--join", SHAPING))
        c->model.join = positive(p);
    else
        return false;
    return true;
}

static bool take_table_option(parser *p, command *c) {
    double *scale = c->table.scale;
    if (is(p, "--method", READING)) {
        c->method.method =
            choice(p, c->verb == FIT ? "fit linear bezier overhauser cubic bspline hermite lagrange monotone "
                                     : "default linear bezier overhauser cubic bspline hermite lagrange monotone ");
        if (c->method.method == BATTEN_HERMITE && c->verb != FIT)
            wrong_usage(c, "the method hermite needs a tangent at each point, which only a model file can give");
    } else if (is(p, "--spacing", READING))
        c->method.spacing = choice(p, "default uniform chord centripetal projected ");
    else if (is(p, "--degree", READING))
        c->method.degree = (int)number(p, "a whole number from 1 to 32", 1, 32, true);
    else if (is(p, "--closed", READING))
        c->method.closed = true;
    else if (is(p, "--columns", READING))
        c->table.columns = text(p);
    else if (is(p, "--scale", READING)) {
        int count = numbers(p, scale, 1, 3, ",x", "one number, or three as in 10,10,1", -1e15, 1e15, false);
        scale[1] = count > 1 ? scale[1] : scale[0];
        scale[2] = count > 2 ? scale[2] : count > 1 ? 1 : scale[0];
        if (scale[0] * scale[1] * scale[2] == 0)
            wrong_usage(c, "--scale cannot be 0");
    } else if (is(p, "--layout", SHAPING))
        c->table.layout = choice(p, "auto points airfoil stations offsets heights ");
    else if (is(p, "--chord", SHAPING))
        c->table.chord = positive(p);
    else if (is(p, "--span", LOFTING))
        c->table.span = positive(p);
    else if (is(p, "--sections", SHAPING))
        c->loft.sections = choice(p, "auto open closed ");
    else if (is(p, "--corner", SHAPING))
        c->loft.corner = number(p, "above 0, and up to 180 degrees", 1e-6, 180, false);
    else if (is(p, "--no-align", LOFTING))
        c->loft.no_align = true;
    else if (is(p, "--no-caps", SHAPING))
        c->loft.no_caps = true;
    else if (is(p, "--mirror", LOFTING))
        c->loft.mirror = true;
    else if (is(p, "--cant", LOFTING))
        c->table.cant = true;
    else if (is(p, "--true-twist", LOFTING))
        c->table.true_twist = true;
    else if (is(p, "--trailing-edge", SHAPING))
        c->table.trailing_edge = positive(p);
    else if (is(p, "--blades", LOFTING))
        c->table.blades = (int)number(p, "a whole number from 1 to 10000", 1, 10000, true);
    else
        return false;
    return c->tabular = true;
}

static void take_tangent(parser *p, command *c, int end) {
    double *vector = c->tangents[end];
    p->value = text(p);
    c->has_tangent[end] = strcasecmp(p->value, "normal") != 0;
    c->loft.square &= end ? BATTEN_FIRST_END : BATTEN_LAST_END;
    if (c->has_tangent[end]) {
        numbers(p, vector, 3, 3, ",", "normal, or three numbers as in 0,0,100", -1e15, 1e15, false);
    } else {
        c->loft.square |= end ? BATTEN_LAST_END : BATTEN_FIRST_END;
        p->value = NULL;
    }
}

static bool take_part_option(parser *p, command *c) {
    if (is(p, "--wall", SHAPING))
        c->loft.wall = positive(p);
    else if (is(p, "--open", SHAPING))
        c->loft.open = 1 + choice(p, "first last both ");
    else if (is(p, "--rails", LOFTING))
        c->table.rails = text(p);
    else if (is(p, "--base", LOFTING))
        c->table.base = positive(p);
    else if (is(p, "--start-tangent", LOFTING))
        take_tangent(p, c, 0);
    else if (is(p, "--end-tangent", LOFTING))
        take_tangent(p, c, 1);
    else if (is(p, "--twist", 1 << SWEEP))
        c->sweep.twist = number(p, "an angle in degrees, of up to 10000 turns", -36e5, 36e5, false);
    else if (is(p, "--end-scale", 1 << SWEEP))
        c->sweep.end_scale = number(p, "from 1e-6 to 1e6", 1e-6, 1e6, false);
    else
        return false;
    return c->tabular = true;
}

static void take_direction(parser *p, command *c) {
    const char *word = p->value = text(p);
    if (strchr(word, ','))
        numbers(p, c->angles, 2, 2, ",", "a view's name, or two angles as in -55,25", -360, 360, false);
    else
        memcpy(c->angles, named_directions[choice(p, "iso front back left right top bottom ")], sizeof c->angles);
}

static void take_overlays(parser *p, command *c) {
    enum { NONE = 9 };
    c->has_overlays = true;
    for (const char *at = text(p); *at; at += strcspn(at, ","), at += *at != 0) {
        int word = word_in(p, at, strcspn(at, ","), "triangles iso net combs open check edges axes unproven none ");
        c->view.overlays = word == NONE ? 0 : c->view.overlays | 1U << word;
    }
}

/* As in y, -y, y=20, or four numbers. */
static void take_section(parser *p, command *c) {
    static const char what[] = "an axis as in y or -y, one with a place as in y=20, or four numbers as in 1,1,0,20";
    double *plane = memset(c->view.section, 0, sizeof c->view.section);
    const char *word = p->value = text(p), *axis = word + (*word == '-' || *word == '+');
    int letter = tolower((unsigned char)*axis);
    bool names_axis = letter >= 'x' && letter <= 'z' && (!axis[1] || axis[1] == '=');
    c->is_cut_in_middle = names_axis && !axis[1];
    c->is_cut_open = names_axis && axis == word;
    if (!names_axis) {
        numbers(p, plane, 4, 4, ",", what, -1e15, 1e15, false);
        if (plane[0] == 0 && plane[1] == 0 && plane[2] == 0)
            wrong_usage(c, "--section needs a normal that is not zero");
        return;
    }

    double sign = plane[letter - 'x'] = *word == '-' ? -1 : 1;
    p->value = axis[1] ? axis + 2 : NULL;
    if (p->value)
        plane[3] = sign * number(p, what, -1e15, 1e15, false);
}

static void take_background(parser *p, command *c) {
    static const char *const named[][2] = {{"white", "ffffff"}, {"black", "000000"},  {"grey", "808080"},
                                           {"gray", "808080"},  {"none", "ffffff00"}, {"transparent", "ffffff00"}};
    const char *word = text(p), *digits = word + (*word == '#');
    for (size_t i = 0; i < COUNT(named); i++)
        digits = strcasecmp(word, named[i][0]) ? digits : named[i][1];

    size_t length = strlen(digits);
    if ((length != 6 && length != 8) || strspn(digits, "0123456789abcdefABCDEF") != length)
        wrong_usage(c, "--background is \"%s\"; it must be white, black, grey, transparent, RRGGBB or RRGGBBAA", word);
    unsigned long color = strtoul(digits, NULL, 16);
    color = length == 6 ? color << 8 | 0xff : color;
    for (int k = 0; k < 4; k++)
        c->background[k] = (double)(color >> (24 - 8 * k) & 0xff) / 255;
    c->has_background = true;
}

static bool take_view_option(parser *p, command *c) {
    double pair[2];
    if (is(p, "--size", SHOWING) &&
        numbers(p, pair, 2, 2, "xX", "two whole numbers from 1 to 8192, as in 800x600", 1, 8192, true))
        c->size[0] = (int)pair[0], c->size[1] = (int)pair[1];
    else if (is(p, "--shading", SHOWING))
        c->view.shading = choice(p, "lit zebra gaussian mean normals ");
    else if (is(p, "--show", SHOWING))
        take_overlays(p, c);
    else if (is(p, "--section", SHOWING))
        take_section(p, c);
    else if (is(p, "--explode", SHOWING))
        c->view.explode = number(p, "from 0 to 1000", 0, 1000, false);
    else if (is(p, "--background", SHOWING))
        take_background(p, c);
    else if (is(p, "--from", SHOWING))
        take_direction(p, c);
    else if (is(p, "--zoom", SHOWING))
        c->zoom = number(p, "from 0.01 to 100000", 0.01, 1e5, false);
    else if (is(p, "--parallel", SHOWING))
        c->view.parallel = true;
    else if (is(p, "--pixels", SHOWING))
        c->view.pixel_error = number(p, "from 0.01 to 100", 0.01, 100, false);
    else if (is(p, "--shaders", 1 << VIEW))
        c->shaders = text(p);
    else
        return false;
    return true;
}

static void take_index(parser *p, batten_kind kind) {
    if (p->command->kind >= 0)
        wrong_usage(p->command, "give only one of --surface, --curve and --solid");
    p->command->kind = kind;
    p->command->index = (size_t)number(p, "a whole number from 0 up", 0, 1e15, true);
}

static void take_option(parser *p, command *c) {
    if (is(p, "-o", WRITING) || is(p, "--output", WRITING))
        c->output = text(p);
    else if (is(p, "--format", WRITING))
        c->write.format = text(p);
    else if (is(p, "--json", ANY))
        c->json = true;
    else if (is(p, "--quiet", ANY) || is(p, "-q", ANY))
        c->quiet = true;
    else if (is(p, "--units", READING))
        c->model.units = (const char *[]){"um", "mm", "cm", "m", "km", "in", "ft"}[choice(p, "um mm cm m km in ft ")];
    else if (is(p, "--reader", LOFTING))
        c->model.reader = choice(p, "auto own occt ");
    else if (is(p, "--fix", 1 << CHECK))
        c->fix = true;
    else if (is(p, "--interpolate", 1 << FIT))
        c->interpolate = true;
    else if (is(p, "--curve", 1 << EVAL))
        take_index(p, BATTEN_CURVES);
    else if (is(p, "--surface", 1 << EVAL))
        take_index(p, BATTEN_SURFACES);
    else if (is(p, "--solid", 1 << EVAL))
        take_index(p, BATTEN_SOLIDS);
    else if (!take_mesh_option(p, c) && !take_table_option(p, c) && !take_part_option(p, c) && !take_view_option(p, c))
        wrong_usage(c, "the option %.*s is unknown", (int)p->length, p->name);
    if (p->value)
        wrong_usage(c, "%.*s takes no value", (int)p->length, p->name);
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

static void check_output(const command *c) {
    static const char *const formats[VERBS] = {[MESH] = " stl obj ply glb 3mf ",
                                               [LOFT] = " stl obj ply glb 3mf json step stp ",
                                               [SWEEP] = " stl obj ply glb 3mf json step stp ",
                                               [FIT] = " json svg ",
                                               [CHECK] = " json ",
                                               [RENDER] = " png ",
                                               [CONVERT] = " json step stp "};
    bool names_own_output = c->verb == MESH && c->input_count == 1 && strcmp(*c->inputs, "-") != 0;
    if (c->verb == CHECK ? c->fix != (c->output != NULL) : formats[c->verb] && !c->output && !names_own_output)
        wrong_usage(c, c->verb == CHECK ? "--fix and -o go together" : "name the output with -o");
    if (!c->output && !c->write.format)
        return;

    char word[32];
    snprintf(word, sizeof word, " %s ", output_format(c));
    bool is_folder = (c->verb == MESH || c->verb == RENDER) && (c->write.split || names_folder(c));
    bool has_usual_format = c->verb == CONVERT || !strchr(formats[c->verb] + 1, ' ')[1];
    bool implied = is_folder ? !c->write.format : !word[2] && has_usual_format;
    if (!implied && (strlen(word) > 6 || !word[2] || !strcasestr(formats[c->verb], word)))
        wrong_usage(c, "the output's extension, or --format, must be one of:%s", formats[c->verb]);
    if (c->json && c->output && !strcmp(c->output, "-"))
        wrong_usage(c, "--json and -o - cannot both have standard output");
}

static void check_extras(const command *c) {
    const char *format = *output_format(c) && (c->write.format || !c->write.split) ? output_format(c) : "stl";
    bool is_stl_or_ply = !strcasecmp(format, "stl") || !strcasecmp(format, "ply"), is_obj = !strcasecmp(format, "obj");
    if (c->write.regions && !is_stl_or_ply && !is_obj)
        wrong_usage(c, "--regions is for stl, obj and ply");
    if (c->write.edges && !is_obj && strcasecmp(format, "glb") != 0)
        wrong_usage(c, "--edges is for glb and obj");
}

static void check_command(const command *c) {
    bool several = (MESHING | SHOWING) >> c->verb & 1;
    if (c->verb == SWEEP && c->input_count != 2)
        wrong_usage(c, "sweep takes two files: a profile and a path");
    if (c->loft.open && c->loft.wall == 0)
        wrong_usage(c, "--open needs --wall");
    bool lacks_input = !c->input_count && c->verb != VIEW;
    if (c->verb == DEVICES ? c->input_count > 0 : lacks_input || (c->input_count > 1 && !several))
        wrong_usage(c, "%s takes %s", verb_names[c->verb],
                    c->verb == DEVICES ? "no file"
                    : several          ? "at least one input file"
                                       : "one input file");
    if (c->verb == EVAL && c->kind < 0)
        wrong_usage(c, "say what to evaluate, with --surface I, --curve I or --solid I");
    if (c->mesh.grid[0] && (c->mesh.tolerance > 0 || c->mesh.angle > 0 || c->mesh.max_edge > 0))
        wrong_usage(c, "--grid cannot go with --tolerance or --angle, or with --max-edge");
    if (c->verb == FIT && (c->method.method ? c->interpolate : c->method.closed || c->method.spacing))
        wrong_usage(c, c->interpolate ? "--interpolate is for the method fit"
                                      : "--closed and --spacing need a --method other than fit");
    check_output(c);
    check_extras(c);
}

static void answer_at_once(int argc, char **argv, verb which) {
    for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++) {
        bool help = !strcmp(argv[i], "--help") || !strcmp(argv[i], "-h") || (i == 1 && !strcmp(argv[i], "help"));
        if (help)
            print_help(stdout, (int)which);
        else if (!strcmp(argv[i], "--version"))
            printf("batten %s\n", batten_version());
        else
            continue;
        exit(DONE);
    }
}

command parse_command(int argc, char **argv) {
    command c = {.kind = -1, .size = {1200, 900}, .angles = {-55, 25}, .zoom = 1, .inputs = (const char **)argv + 2};
    c.engine.size = sizeof c.engine, c.model.size = sizeof c.model, c.mesh.size = sizeof c.mesh,
    c.write.size = sizeof c.write;
    c.table.size = sizeof c.table, c.loft.size = sizeof c.loft, c.method.size = sizeof c.method,
    c.view.size = sizeof c.view;
    c.sweep.size = sizeof c.sweep;
    if (argc < 2) {
        print_help(stderr, VERBS);
        exit(WRONG_USAGE);
    }
    while (c.verb < VERBS && strcmp(argv[1 + (argc > 2 && !strcmp(argv[1], "help"))], verb_names[c.verb]) != 0)
        c.verb++;
    answer_at_once(argc, argv, c.verb);
    if (c.verb == VERBS)
        wrong_usage(&c, "the command \"%s\" is unknown", argv[1]);
    parser p = {.command = &c, .rest = argv + 2};
    for (bool options = true; *p.rest;) {
        p.name = *p.rest++;
        p.length = strcspn(p.name, "=");
        p.value = p.name[p.length] ? p.name + p.length + 1 : NULL;
        if (options && !strcmp(p.name, "--"))
            options = false;
        else if (options && *p.name == '-' && p.name[1])
            take_option(&p, &c);
        else
            c.inputs[c.input_count++] = p.name;
    }
    check_command(&c);
    return c;
}
