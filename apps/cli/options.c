/* Parsing the command line. Options are never abbreviated, so that a new one cannot change what an old line means. */
#include "apps/cli/usage.h"
#include "apps/cli/values.h"

#include <ctype.h>
#include <stdlib.h>

const double named_directions[NAMED_DIRECTIONS][2] = {{-55, 25}, {-90, 0},  {90, 0},   {180, 0},
                                                      {0, 0},    {-90, 90}, {-90, -90}};

static void take_device(parser *p, batten_engine_options *engine) {
    const char *word = p->value = take_value(p);
    if (*word >= '0' && *word <= '9') {
        engine->device = (int)take_whole(p, "auto, cpu, vulkan, or a number from `batten devices`", 0, 1e6) + 1;
        engine->backend = BATTEN_VULKAN;
    } else {
        engine->backend = take_choice(p, "auto cpu vulkan ");
    }
}

static void take_grid(parser *p, size_t grid[2]) {
    double pair[2];
    take_numbers(p, pair, 2, 2, "xX", (number_range){"two whole numbers from 2 up, as in 64x32", 2, 1e18, true});
    grid[0] = (size_t)pair[0];
    grid[1] = (size_t)pair[1];
}

/* The list lasts as long as the process. */
static void take_pattern(parser *p, const char *const **list, size_t *count) {
    const char *pattern = take_value(p);
    const char **longer = (const char **)realloc((void *)*list, (*count + 1) * sizeof *longer);
    if (!longer)
        wrong_usage(p->command, "there are too many patterns");
    longer[(*count)++] = pattern;
    *list = longer;
}

static void take_split_by(parser *p, command *c) {
    static const char level[] = "level=";
    const char *word = p->value = take_value(p);
    c->has_split_by = true;
    if (strncasecmp(word, level, strlen(level)) != 0) {
        c->write.split_by = take_choice(p, "part body level=N ");
        return;
    }
    p->value += strlen(level);
    c->write.split_by = BATTEN_SPLIT_LEVEL;
    c->write.split_level = (int)take_whole(p, "a level from 0 up, as in level=1", 0, 1e6);
}

static void take_origin(parser *p, command *c) {
    const char *word = p->value = take_value(p);
    c->origin_choice = !strcasecmp(word, "center") || !strcasecmp(word, "centre") ? ORIGIN_AT_CENTER : ORIGIN_GIVEN;
    if (c->origin_choice == ORIGIN_GIVEN)
        take_numbers(p, c->origin, 3, 3, ",", (number_range){"center, or a point as in 500,0,20", -1e15, 1e15, false});
    p->value = NULL;
}

static bool take_mesh_option(parser *p, command *c) {
    if (is_option(p, "--tolerance", MESHING | SHOWING))
        c->mesh.tolerance = take_positive(p);
    else if (is_option(p, "--angle", MESHING | 1 << VIEW))
        c->mesh.angle = take_number(p, "from 0.01 to 180 degrees", 0.01, 180);
    else if (is_option(p, "--max-edge", MESHING | 1 << VIEW))
        c->mesh.max_edge = take_positive(p);
    else if (is_option(p, "--grid", MESHING))
        take_grid(p, c->mesh.grid);
    else if (is_option(p, "--ascii", MESHING))
        c->write.ascii = true;
    else if (is_option(p, "--regions", MESHING))
        c->write.regions = 1 + take_choice(p, "face part color body ");
    else if (is_option(p, "--edges", MESHING))
        c->write.edges = true;
    else if (is_option(p, "--up", MESHING))
        c->write.up = take_choice(p, "z y ");
    else if (is_option(p, "--split", 1 << MESH))
        c->write.split = true;
    else if (is_option(p, "--by", 1 << MESH))
        take_split_by(p, c);
    else if (is_option(p, "--only", 1 << MESH | SHOWING))
        take_pattern(p, &c->mesh.include, &c->mesh.include_count);
    else if (is_option(p, "--exclude", 1 << MESH | SHOWING))
        take_pattern(p, &c->mesh.exclude, &c->mesh.exclude_count);
    else if (is_option(p, "--origin", MESHING))
        take_origin(p, c);
    else if (is_option(p, "--device", ANY))
        take_device(p, &c->engine);
    else if (is_option(p, "--threads", ANY))
        c->model.threads = c->engine.threads = (int)take_whole(p, "a whole number from 1 to 1024", 1, 1024);
    else if (is_option(p, "--join", SHAPING))
        c->model.join = take_positive(p);
    else
        return false;
    return true;
}

static void take_method(parser *p, command *c) {
    c->method.method =
        take_choice(p, c->verb == FIT ? "fit linear bezier overhauser cubic bspline hermite lagrange monotone "
                                      : "default linear bezier overhauser cubic bspline hermite lagrange monotone ");
    if (c->method.method == BATTEN_HERMITE && c->verb != FIT)
        wrong_usage(c, "the method hermite needs a tangent at each point, which only a model file can give");
}

static void take_scale(parser *p, command *c) {
    double *scale = c->table.scale;
    int count =
        take_numbers(p, scale, 1, 3, ",x", (number_range){"one number, or three as in 10,10,1", -1e15, 1e15, false});
    if (count == 1)
        scale[1] = scale[2] = scale[0];
    else if (count == 2)
        scale[2] = 1;

    if (scale[0] * scale[1] * scale[2] == 0)
        wrong_usage(c, "--scale cannot be 0");
}

static bool take_table_option(parser *p, command *c) {
    if (is_option(p, "--method", READING))
        take_method(p, c);
    else if (is_option(p, "--spacing", READING))
        c->method.spacing = take_choice(p, "default uniform chord centripetal projected ");
    else if (is_option(p, "--degree", READING))
        c->method.degree = (int)take_whole(p, "a whole number from 1 to 32", 1, 32);
    else if (is_option(p, "--closed", READING))
        c->method.closed = true;
    else if (is_option(p, "--columns", READING))
        c->table.columns = take_value(p);
    else if (is_option(p, "--scale", READING))
        take_scale(p, c);
    else if (is_option(p, "--layout", SHAPING))
        c->table.layout = take_choice(p, "auto points airfoil stations offsets heights ");
    else if (is_option(p, "--chord", SHAPING))
        c->table.chord = take_positive(p);
    else if (is_option(p, "--span", LOFTING))
        c->table.span = take_positive(p);
    else if (is_option(p, "--sections", SHAPING))
        c->loft.sections = take_choice(p, "auto open closed ");
    else if (is_option(p, "--corner", SHAPING))
        c->loft.corner = take_number(p, "above 0, and up to 180 degrees", 1e-6, 180);
    else if (is_option(p, "--no-align", LOFTING))
        c->loft.no_align = true;
    else if (is_option(p, "--no-caps", SHAPING))
        c->loft.no_caps = true;
    else if (is_option(p, "--mirror", LOFTING))
        c->loft.mirror = true;
    else if (is_option(p, "--cant", LOFTING))
        c->table.cant = true;
    else if (is_option(p, "--true-twist", LOFTING))
        c->table.true_twist = true;
    else if (is_option(p, "--trailing-edge", SHAPING))
        c->table.trailing_edge = take_positive(p);
    else if (is_option(p, "--blades", LOFTING))
        c->table.blades = (int)take_whole(p, "a whole number from 1 to 10000", 1, 10000);
    else
        return false;
    return c->tabular = true;
}

static void take_tangent(parser *p, command *c, int end) {
    double *vector = c->tangents[end];
    p->value = take_value(p);
    c->has_tangent[end] = strcasecmp(p->value, "normal") != 0;
    c->loft.square &= end ? BATTEN_FIRST_END : BATTEN_LAST_END;
    if (c->has_tangent[end]) {
        take_numbers(p, vector, 3, 3, ",",
                     (number_range){"normal, or three numbers as in 0,0,100", -1e15, 1e15, false});
    } else {
        c->loft.square |= end ? BATTEN_LAST_END : BATTEN_FIRST_END;
        p->value = NULL;
    }
}

static bool take_part_option(parser *p, command *c) {
    if (is_option(p, "--wall", SHAPING))
        c->loft.wall = take_positive(p);
    else if (is_option(p, "--open", SHAPING))
        c->loft.open = 1 + take_choice(p, "first last both ");
    else if (is_option(p, "--rails", LOFTING))
        c->table.rails = take_value(p);
    else if (is_option(p, "--base", LOFTING))
        c->table.base = take_positive(p);
    else if (is_option(p, "--start-tangent", LOFTING))
        take_tangent(p, c, 0);
    else if (is_option(p, "--end-tangent", LOFTING))
        take_tangent(p, c, 1);
    else if (is_option(p, "--twist", 1 << SWEEP))
        c->sweep.twist = take_number(p, "an angle in degrees, of up to 10000 turns", -36e5, 36e5);
    else if (is_option(p, "--end-scale", 1 << SWEEP))
        c->sweep.end_scale = take_number(p, "from 1e-6 to 1e6", 1e-6, 1e6);
    else
        return false;
    return c->tabular = true;
}

static void take_direction(parser *p, command *c) {
    const char *word = p->value = take_value(p);
    if (strchr(word, ','))
        take_numbers(p, c->angles, 2, 2, ",",
                     (number_range){"a view's name, or two angles as in -55,25", -360, 360, false});
    else
        memcpy(c->angles, named_directions[take_choice(p, "iso front back left right top bottom ")], sizeof c->angles);
}

static void take_overlays(parser *p, command *c) {
    enum { NONE = 9 };
    c->has_overlays = true;
    for (const char *at = take_value(p); *at; at += strcspn(at, ","), at += *at != 0) {
        int word = word_in(p, at, strcspn(at, ","), "triangles iso net combs open check edges axes unproven none ");
        c->view.overlays = word == NONE ? 0 : c->view.overlays | 1U << word;
    }
}

/* As in y, -y, y=20, or four numbers. */
static void take_section(parser *p, command *c) {
    static const char what[] = "an axis as in y or -y, one with a place as in y=20, or four numbers as in 1,1,0,20";
    double *plane = memset(c->view.section, 0, sizeof c->view.section);
    const char *word = p->value = take_value(p), *axis = word + (*word == '-' || *word == '+');
    int letter = tolower((unsigned char)*axis);
    bool names_axis = letter >= 'x' && letter <= 'z' && (!axis[1] || axis[1] == '=');
    c->is_cut_in_middle = names_axis && !axis[1];
    c->is_cut_open = names_axis && axis == word;
    if (!names_axis) {
        take_numbers(p, plane, 4, 4, ",", (number_range){what, -1e15, 1e15, false});
        if (plane[0] == 0 && plane[1] == 0 && plane[2] == 0)
            wrong_usage(c, "--section needs a normal that is not zero");
        return;
    }

    double sign = plane[letter - 'x'] = *word == '-' ? -1 : 1;
    p->value = axis[1] ? axis + 2 : NULL;
    if (p->value)
        plane[3] = sign * take_number(p, what, -1e15, 1e15);
}

static void take_background(parser *p, command *c) {
    static const char *const named[][2] = {{"white", "ffffff"}, {"black", "000000"},  {"grey", "808080"},
                                           {"gray", "808080"},  {"none", "ffffff00"}, {"transparent", "ffffff00"}};
    const char *word = take_value(p), *digits = word + (*word == '#');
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

static void take_size(parser *p, int size[2]) {
    double pair[2];
    take_numbers(p, pair, 2, 2, "xX", (number_range){"two whole numbers from 1 to 8192, as in 800x600", 1, 8192, true});
    size[0] = (int)pair[0];
    size[1] = (int)pair[1];
}

static bool take_view_option(parser *p, command *c) {
    if (is_option(p, "--size", SHOWING))
        take_size(p, c->size);
    else if (is_option(p, "--shading", SHOWING))
        c->view.shading = take_choice(p, "lit zebra gaussian mean normals ");
    else if (is_option(p, "--show", SHOWING))
        take_overlays(p, c);
    else if (is_option(p, "--section", SHOWING))
        take_section(p, c);
    else if (is_option(p, "--explode", SHOWING))
        c->view.explode = take_number(p, "from 0 to 1000", 0, 1000);
    else if (is_option(p, "--background", SHOWING))
        take_background(p, c);
    else if (is_option(p, "--from", SHOWING))
        take_direction(p, c);
    else if (is_option(p, "--zoom", SHOWING))
        c->zoom = take_number(p, "from 0.01 to 100000", 0.01, 1e5);
    else if (is_option(p, "--parallel", SHOWING))
        c->view.parallel = true;
    else if (is_option(p, "--pixels", SHOWING))
        c->view.pixel_error = take_number(p, "from 0.01 to 100", 0.01, 100);
    else if (is_option(p, "--shaders", 1 << VIEW))
        c->shaders = take_value(p);
    else
        return false;
    return true;
}

static void take_index(parser *p, batten_kind kind) {
    if (p->command->kind >= 0)
        wrong_usage(p->command, "give only one of --surface, --curve and --solid");
    p->command->kind = kind;
    p->command->index = (size_t)take_whole(p, "a whole number from 0 up", 0, 1e15);
}

static void take_option(parser *p, command *c) {
    if (is_option(p, "-o", WRITING) || is_option(p, "--output", WRITING))
        c->output = take_value(p);
    else if (is_option(p, "--format", WRITING))
        c->write.format = take_value(p);
    else if (is_option(p, "--json", ANY))
        c->json = true;
    else if (is_option(p, "--quiet", ANY) || is_option(p, "-q", ANY))
        c->quiet = true;
    else if (is_option(p, "--strict", READING & ~(1 << VIEW)))
        c->strict = true;
    else if (is_option(p, "--units", READING))
        c->model.units =
            (const char *[]){"um", "mm", "cm", "m", "km", "in", "ft"}[take_choice(p, "um mm cm m km in ft ")];
    else if (is_option(p, "--reader", LOFTING))
        c->model.reader = take_choice(p, "auto own occt ");
    else if (is_option(p, "--fix", 1 << CHECK))
        c->fix = true;
    else if (is_option(p, "--interpolate", 1 << FIT))
        c->interpolate = true;
    else if (is_option(p, "--curve", 1 << EVAL))
        take_index(p, BATTEN_CURVES);
    else if (is_option(p, "--surface", 1 << EVAL))
        take_index(p, BATTEN_SURFACES);
    else if (is_option(p, "--solid", 1 << EVAL))
        take_index(p, BATTEN_SOLIDS);
    else if (!take_mesh_option(p, c) && !take_table_option(p, c) && !take_part_option(p, c) && !take_view_option(p, c))
        wrong_usage(c, "the option %.*s is unknown", (int)p->length, p->name);

    if (p->value)
        wrong_usage(c, "%.*s takes no value", (int)p->length, p->name);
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

static command default_command(void) {
    return (command){.kind = -1,
                     .size = {1200, 900},
                     .angles = {named_directions[0][0], named_directions[0][1]},
                     .zoom = 1,
                     .engine.size = sizeof(batten_engine_options),
                     .model.size = sizeof(batten_model_options),
                     .mesh.size = sizeof(batten_mesh_options),
                     .write.size = sizeof(batten_write_options),
                     .table.size = sizeof(batten_table_options),
                     .loft.size = sizeof(batten_loft_options),
                     .sweep.size = sizeof(batten_sweep_options),
                     .method.size = sizeof(batten_interpolation),
                     .view.size = sizeof(batten_view)};
}

/* The inputs are gathered at the start of the arguments, over those that have been read. */
static void take_arguments(command *c, char **arguments) {
    parser p = {.command = c, .rest = arguments};
    c->inputs = (const char **)arguments;
    for (bool takes_options = true; *p.rest;) {
        p.name = *p.rest++;
        p.length = strcspn(p.name, "=");
        p.value = p.name[p.length] ? p.name + p.length + 1 : NULL;

        if (takes_options && !strcmp(p.name, "--"))
            takes_options = false;
        else if (takes_options && *p.name == '-' && p.name[1])
            take_option(&p, c);
        else
            c->inputs[c->input_count++] = p.name;
    }
    c->inputs = expand_patterns(c->inputs, &c->input_count);
}

command parse_command(int argc, char **argv) {
    if (argc < 2) {
        print_help(stderr, VERBS);
        exit(WRONG_USAGE);
    }

    command c = default_command();
    const char *word = argv[argc > 2 && !strcmp(argv[1], "help") ? 2 : 1];
    while (c.verb < VERBS && strcmp(word, verb_names[c.verb]) != 0)
        c.verb++;
    answer_at_once(argc, argv, c.verb);
    if (c.verb == VERBS)
        wrong_usage(&c, "the command \"%s\" is unknown", argv[1]);

    take_arguments(&c, argv + 2);
    check_usage(&c);
    return c;
}
