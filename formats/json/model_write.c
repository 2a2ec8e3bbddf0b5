/* Writing the model file, with a row of points to a line. */
#include "engine/model/trims.h"
#include "formats/io/output.h"
#include "formats/readers.h"

typedef struct {
    task *task;
    output *output;
    int depth;
    bool first; /* nothing has been written in the object or list that is open */
} printer;

static void print(printer *p, const char *text) {
    put_bytes(p->task, p->output, text, strlen(text));
}

/* Starts a member, or with no key an entry of a list. */
static void start(printer *p, const char *key) {
    put_text(p->task, p->output, "%s\n%*s%s%s%s", p->first ? "" : ",", 2 * p->depth, "", key ? "\"" : "",
             key ? key : "", key ? "\": " : "");
    p->first = false;
}

static void open_with(printer *p, const char *key, const char *bracket) {
    start(p, key);
    print(p, bracket);
    p->depth++;
    p->first = true;
}

static void close_with(printer *p, const char *bracket) {
    put_text(p->task, p->output, "\n%*s%s", 2 * --p->depth, "", bracket);
    p->first = false;
}

/* `count` numbers, or with a `width`, `count` lists of so many. NaN is null. */
static void print_list(printer *p, const double *x, size_t count, size_t width) {
    print(p, "[");
    for (size_t i = 0; i < count; i++) {
        print(p, i ? ", " : "");
        if (width && isnan(x[i * width]))
            print(p, "null");
        else if (width)
            print_list(p, x + i * width, width, 0);
        else
            put_number(p->task, p->output, x[i]);
    }
    print(p, "]");
}

static void list_member(printer *p, const char *key, const double *x, size_t count, size_t width) {
    if (x) {
        start(p, key);
        print_list(p, x, count, width);
    }
}

static void rows_member(printer *p, const char *key, const double *x, size_t rows, size_t count, size_t width) {
    if (!x)
        return;

    open_with(p, key, "[");
    for (size_t i = 0; i < rows; i++)
        list_member(p, NULL, x + i * count * MAX(width, 1), count, width);
    close_with(p, "]");
}

/* These four write nothing for a default. */
static void text_member(printer *p, const char *key, const char *text) {
    if (text) {
        start(p, key);
        put_json_string(p->task, p->output, text);
    }
}

static void flag_member(printer *p, const char *key, bool flag) {
    if (flag) {
        start(p, key);
        print(p, "true");
    }
}

static void number_member(printer *p, const char *key, double x) {
    if (x != 0) {
        start(p, key);
        put_number(p->task, p->output, x);
    }
}

/* A struct counts from 1, and a file from 0. */
static void reference_member(printer *p, const char *key, size_t number) {
    if (number) {
        start(p, key);
        put_number(p->task, p->output, (double)number - 1);
    }
}

static void print_interpolation(printer *p, const batten_interpolation *how) {
    text_member(p, "method", how->method ? method_names[how->method] : NULL);
    text_member(p, "spacing", how->spacing && !how->parameters ? spacing_names[how->spacing] : NULL);
    list_member(p, "spacing", how->parameters, how->parameter_count, 0);
    number_member(p, "degree", how->degree);
    flag_member(p, "closed", how->closed);
    flag_member(p, "whole", how->whole);
    list_member(p, "start_tangent", how->start_tangent, 3, 0);
    list_member(p, "end_tangent", how->end_tangent, 3, 0);
    rows_member(p, "tangents", how->tangent_count ? how->tangents : NULL, how->tangent_count, 3, 0);

    size_t each = (size_t)MAX(how->degree, 3) - 1;
    rows_member(p, "inner", how->inner_count ? how->inner : NULL, how->inner_count / each, each, 3);
}

static void interpolation_member(printer *p, const char *key, const batten_interpolation *how) {
    open_with(p, key, "{");
    print_interpolation(p, how);
    close_with(p, "}");
}

static void angles_member(printer *p, const double angles[2]) {
    list_member(p, "angles", angles[0] != 0 || angles[1] != 0 ? angles : NULL, 2, 0);
}

static void print_curve(printer *p, const char *key, const batten_curve *c) {
    open_with(p, key, "{");
    text_member(p, "name", c->name);
    text_member(p, "type", curve_type_names[c->type]);

    if (c->type == BATTEN_CURVE_NURBS || c->type == BATTEN_CURVE_FIT)
        number_member(p, "degree", c->degree);
    if (c->type == BATTEN_CURVE_NURBS) {
        flag_member(p, "closed", c->closed);
        text_member(p, "knots", c->uniform && !c->knots ? "uniform" : NULL);
        list_member(p, "knots", c->knots, c->knot_count, 0);
        list_member(p, "weights", c->weights, c->count, 0);
    }
    flag_member(p, "interpolate", c->type == BATTEN_CURVE_FIT && c->interpolate);
    if (c->type == BATTEN_CURVE_THROUGH)
        print_interpolation(p, c->interpolation);

    if (c->type < BATTEN_CURVE_ELLIPSE) {
        rows_member(p, "points", c->points, c->count, 3, 0);
    } else if (c->type == BATTEN_CURVE_POINT) {
        list_member(p, "at", c->points, 3, 0);
    } else {
        for (size_t k = 0; k < 3; k++)
            list_member(p, (const char *[]){"center", "a", "b"}[k], c->points + 3 * k, 3, 0);
        angles_member(p, c->angles);
        number_member(p, "waves", c->type == BATTEN_CURVE_WAVE ? c->waves : 0);
        number_member(p, "amplitude", c->type == BATTEN_CURVE_WAVE ? c->amplitude : 0);
    }
    close_with(p, "}");
}

static void print_loops(printer *p, const batten_surface *s) {
    open_with(p, "loops", "[");
    for (size_t i = 0; i < s->trim_count; i++) {
        const batten_trim *own = s->trims[i];
        if (!i || own->loop != s->trims[i - 1]->loop)
            open_with(p, NULL, "[");

        open_with(p, NULL, "{");
        number_member(p, "edge", (double)own->edge);
        flag_member(p, "reversed", own->reversed);
        flag_member(p, "pole", own->pole);
        print_curve(p, "curve", own->curve);
        close_with(p, "}");

        if (i + 1 == s->trim_count || own->loop != s->trims[i + 1]->loop)
            close_with(p, "]");
    }
    close_with(p, "]");
}

static void print_nurbs(printer *p, const batten_surface *s) {
    list_member(p, "degree", (double[]){s->degree[U], s->degree[V]}, 2, 0);
    if (s->closed[U] || s->closed[V]) {
        start(p, "closed");
        put_text(p->task, p->output, "[%s, %s]", s->closed[U] ? "true" : "false", s->closed[V] ? "true" : "false");
    }

    if (s->knots[U] || s->knots[V] || s->uniform[U] || s->uniform[V]) {
        open_with(p, "knots", "[");
        for (int d = 0; d < 2; d++) {
            list_member(p, NULL, s->knots[d], s->knot_count[d], 0);
            if (!s->knots[d])
                text_member(p, NULL, s->uniform[d] || s->closed[d] ? "uniform" : "clamped");
        }
        close_with(p, "]");
    }
    rows_member(p, "weights", s->weights, s->count[U], s->count[V], 0);
}

static void axis_members(printer *p, const double center[3], const double axis[3]) {
    list_member(p, "center", center, 3, 0);
    list_member(p, "axis", norm(load3(axis)) > 0 ? axis : NULL, 3, 0);
}

static void print_triangles(printer *p, const batten_surface *s) {
    list_member(p, "points", s->points, s->count[U], 3);
    list_member(p, "normals", s->normals, s->count[U], 3);
    start(p, "triangles");
    for (const uint32_t *own = s->triangles; own < s->triangles + 3 * s->triangle_count; own += 3)
        put_text(p->task, p->output, "%s[%u, %u, %u]", own == s->triangles ? "[" : ", ", own[0], own[1], own[2]);
    print(p, "]");
}

static void print_surface(printer *p, const batten_surface *s) {
    open_with(p, NULL, "{");
    text_member(p, "name", s->name);
    text_member(p, "type", surface_type_names[s->type]);
    flag_member(p, "flip", s->flip);
    flag_member(p, "caps", s->caps);
    flag_member(p, "inside", s->inside);
    list_member(p, "color", s->color, 3, 0);
    number_member(p, "transparency", s->transparency);
    reference_member(p, "part", s->part);
    reference_member(p, "body", s->body);
    number_member(p, "line", (double)s->line);
    number_member(p, "entity", (double)s->entity);
    number_member(p, "error", s->error);

    if (s->copies.count > 1) {
        open_with(p, "copies", "{");
        number_member(p, "count", (double)s->copies.count);
        axis_members(p, s->copies.center, s->copies.axis);
        close_with(p, "}");
    }

    if (s->type == BATTEN_SURFACE_NURBS) {
        print_nurbs(p, s);
    } else if (s->type == BATTEN_SURFACE_GRID) {
        interpolation_member(p, "u", s->u);
        interpolation_member(p, "v", s->v);
    } else if (s->type == BATTEN_SURFACE_LOFT) {
        interpolation_member(p, "generatrix", s->u);
        open_with(p, "guides", "[");
        for (size_t i = 0; i < s->guide_count; i++)
            print_curve(p, NULL, s->guides[i]);
        close_with(p, "]");
    } else if (s->type == BATTEN_SURFACE_MESH) {
        print_triangles(p, s);
    } else {
        axis_members(p, s->center, s->axis);
        angles_member(p, s->angles);
        print_curve(p, "profile", s->guides[0]);
    }

    rows_member(p, "points", s->type < BATTEN_SURFACE_LOFT ? s->points : NULL, s->count[U], s->count[V], 3);
    if (s->trim_count)
        print_loops(p, s);
    close_with(p, "}");
}

static void print_item(printer *p, batten_kind kind, const item *it) {
    if (kind == BATTEN_CURVES) {
        print_curve(p, NULL, &it->as.curve);
    } else if (kind == BATTEN_SURFACES) {
        print_surface(p, &it->as.surface);
    } else if (kind == BATTEN_SOLIDS) {
        open_with(p, NULL, "{");
        text_member(p, "name", it->as.solid.name);
        interpolation_member(p, "generatrix", it->as.solid.generatrix);
        open_with(p, "guides", "[");
        for (size_t i = 0; i < it->as.solid.guide_count; i++)
            print_surface(p, it->as.solid.guides[i]);
        close_with(p, "]");
        close_with(p, "}");
    } else {
        open_with(p, NULL, "{");
        text_member(p, "name", it->as.part.name);
        rows_member(p, "placements", it->as.part.placements, it->as.part.placement_count, 12, 0);
        close_with(p, "}");
    }
}

static void print_nodes(printer *p, const batten_model *model) {
    open_with(p, "nodes", "[");
    for (const batten_node *node = model->nodes.at; node < model->nodes.at + model->nodes.count; node++) {
        open_with(p, NULL, "{");
        text_member(p, "name", node->name);
        text_member(p, "product", node->product);
        reference_member(p, "parent", node->parent);
        reference_member(p, "part", node->part);
        list_member(p, "transform", node->transform, 12, 0);
        close_with(p, "}");
    }
    close_with(p, "]");
}

static void print_bodies(printer *p, const batten_model *model) {
    open_with(p, "bodies", "[");
    for (size_t i = 0; i < model->bodies.count; i++) {
        const batten_body *own = &model->bodies.at[i].as;
        open_with(p, NULL, "{");
        text_member(p, "name", own->name);
        text_member(p, "type", body_type_names[own->type]);
        reference_member(p, "part", own->part);
        flag_member(p, "closed", own->is_said_closed);
        text_member(p, "material", own->material);
        number_member(p, "density", own->density);
        list_member(p, "color", own->color, 3, 0);
        text_member(p, "file", own->file);
        number_member(p, "line", (double)own->line);
        number_member(p, "entity", (double)own->entity);

        if (own->curve_count) {
            open_with(p, "curves", "[");
            for (size_t k = 0; k < own->curve_count; k++)
                print_curve(p, NULL, own->curves[k]);
            close_with(p, "]");
        }
        close_with(p, "}");
    }
    close_with(p, "]");
}

static void print_findings(printer *p, const finding_list *list) {
    open_with(p, "findings", "[");
    for (const batten_diagnostic *own = list->at; own < list->at + list->count; own++) {
        open_with(p, NULL, "{");
        text_member(p, "kind", own->kind);
        text_member(p, "part", own->part);
        text_member(p, "body", own->body);
        text_member(p, "file", own->file);
        number_member(p, "line", (double)own->line);
        number_member(p, "entity", (double)own->entity);
        number_member(p, "distance", own->distance);
        text_member(p, "cause", own->cause);
        close_with(p, "}");
    }
    close_with(p, "]");
}

/* The earliest that holds the model, so that earlier releases open whatever they can. */
static int version_for(const batten_model *model) {
    bool is_plain = !model->bodies.count && !model->findings.count;
    for (size_t i = 0; is_plain && i < model->nodes.count; i++)
        is_plain = !model->nodes.at[i].product;
    for (size_t i = 0; is_plain && i < model->items[BATTEN_SURFACES].count; i++) {
        const batten_surface *s = &model->items[BATTEN_SURFACES].at[i].as.surface;
        is_plain = s->type != BATTEN_SURFACE_MESH && !s->line && !s->entity && s->error == 0;
    }
    return is_plain ? 1 : MODEL_FILE_VERSION;
}

typedef struct {
    const batten_model *model;
    const char *path; /* or NULL, to hand the text over */
    void (*receive)(void *user, const char *text, size_t size);
    void *user;
} saving;

static void save(task *t, void *argument) {
    const saving *s = argument;
    printer p = {t, s->path ? output_open(t, s->path) : output_in_memory(t), 1, true};
    print(&p, "{");
    number_member(&p, "batten", version_for(s->model));
    text_member(&p, "units", batten_model_units(s->model));
    number_member(&p, "join", s->model->join);
    number_member(&p, "wall", s->model->wall);

    for (batten_kind kind = BATTEN_CURVES; kind <= BATTEN_PARTS; kind++) {
        if (!s->model->items[kind].count)
            continue;
        open_with(&p, kind_names[kind], "[");
        for (size_t i = 0; i < s->model->items[kind].count; i++) {
            if (kind == BATTEN_SURFACES)
                whole_definition(t, s->model, i);
            print_item(&p, kind, &s->model->items[kind].at[i]);
        }
        close_with(&p, "]");
    }

    if (s->model->nodes.count)
        print_nodes(&p, s->model);
    if (s->model->bodies.count)
        print_bodies(&p, s->model);
    if (s->model->findings.count)
        print_findings(&p, &s->model->findings);
    close_with(&p, "}\n");

    if (s->path) {
        output_commit(t, p.output);
    } else {
        size_t size;
        const char *text = output_gathered(p.output, &size);
        s->receive(s->user, text, size);
    }
}

bool batten_model_write(const batten_model *model, const char *path, batten_error *error) {
    return model_run(model, save, &(saving){.model = model, .path = path}, error);
}

bool batten_model_print(const batten_model *model, void (*receive)(void *, const char *, size_t), void *user,
                        batten_error *error) {
    return model_run(model, save, &(saving){.model = model, .receive = receive, .user = user}, error);
}
