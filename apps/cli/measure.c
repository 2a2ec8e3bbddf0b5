/* Printing bodies, and areas, volumes, centres of mass and inertia, for batten info. */
#include "apps/cli/command.h"

#include <math.h>

static void print_moments(const char *center_key, const double center[3], const char *inertia_key,
                          const double inertia[3][3]) {
    printf(", \"%s\": [%.12g, %.12g, %.12g], \"%s\": [", center_key, center[0], center[1], center[2], inertia_key);
    for (int k = 0; k < 3; k++)
        printf("[%.12g, %.12g, %.12g]%s", inertia[k][0], inertia[k][1], inertia[k][2], k < 2 ? ", " : "]");
}

static void print_measures_as_json(const batten_measures *m) {
    printf(", \"area\": %.12g", m->area);
    printf(m->is_closed ? ", \"volume\": %.12g" : ", \"volume\": null", m->volume);
    print_moments("center_of_mass", m->center, "inertia", m->inertia);
    printf(m->mass > 0 ? ", \"mass\": %.12g" : ", \"mass\": null", m->mass);
    if (m->mass > 0)
        print_moments("mass_center", m->mass_center, "mass_inertia", m->mass_inertia);
}

/* What is left of a zero after rounding would only be noise to read. */
static double tidy(double x, double scale) {
    return x * x < 1e-20 * scale * scale ? 0 : x;
}

void print_measures(const command *c, const batten_measures *m) {
    if (!(m->area > 0))
        return;
    if (c->json) {
        print_measures_as_json(m);
        return;
    }

    const double *at = m->mass > 0 ? m->mass_center : m->center, (*inertia)[3] = m->inertia;
    double size = sqrt(m->area), trace = inertia[0][0] + inertia[1][1] + inertia[2][2];
    printf(m->is_closed ? "     area %.7g, volume %.7g" : "     area %.7g, open", m->area, m->volume);
    if (m->mass > 0)
        printf(", mass %.7g kg", m->mass);
    printf(", centre of mass (%.5g, %.5g, %.5g)\n", tidy(at[0], size), tidy(at[1], size), tidy(at[2], size));
    printf("     inertia xx %.4g, yy %.4g, zz %.4g, xy %.4g, xz %.4g, yz %.4g\n", inertia[0][0], inertia[1][1],
           inertia[2][2], tidy(inertia[0][1], trace), tidy(inertia[0][2], trace), tidy(inertia[1][2], trace));
}

static const char *const body_types[] = {"sheet", "solid", "wire"};

static void print_body_as_json(const batten_body_info *body) {
    printf("{\"type\": \"%s\", \"name\": ", body_types[body->type]);
    print_string(body->name);
    printf(body->part ? ", \"part\": %zu" : ", \"part\": null", body->part - 1);
    printf(", \"shells\": %zu, \"voids\": %zu, \"faces\": %zu, \"edges\": %zu, \"material\": ", body->shells,
           body->voids, body->face_count, body->edge_count);
    print_string(body->material);
    printf(body->density > 0 ? ", \"density\": %.12g" : ", \"density\": null", body->density);
}

static void print_body(size_t index, const batten_body_info *body) {
    printf("  %zu: %s, %zu faces, %zu edges", index, body_types[body->type], body->face_count, body->edge_count);
    if (body->voids)
        printf(", %zu void%s", body->voids, body->voids > 1 ? "s" : "");
    if (body->part)
        printf(", in part %zu", body->part - 1);
    if (body->name) {
        printf(", ");
        print_name(body->name);
    }
    if (body->material) {
        printf(", of ");
        print_name(body->material);
    }
    printf("\n");
}

void print_bodies(const command *c, const batten_brep *brep, const batten_measures *measures) {
    size_t count = 0;
    while (batten_brep_body(brep, count))
        count++;
    if (c->json || count)
        printf(c->json ? ", \"bodies\": [" : "bodies: %zu\n", count);

    for (size_t i = 0; i < count; i++) {
        printf("%s", c->json && i ? ", " : "");
        if (c->json)
            print_body_as_json(batten_brep_body(brep, i));
        else
            print_body(i, batten_brep_body(brep, i));
        print_measures(c, &measures[i]);
        printf("%s", c->json ? "}" : "");
    }
    printf("%s", c->json ? "]" : "");
}
