/* Reading the list, and judging a file by it. */
#include "tests/wild.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Where Open CASCADE misreads a file, the measures that the file itself gives. */
static void correct_reference(wild_file *file) {
    /* A string in its header is miscounted, and the unit after it, millimetres, is missed. */
    if (strstr(file->path, "rhino_testfile")) {
        file->diagonal /= 25.4;
        file->area /= 25.4 * 25.4;
    }

    /* It is a thin hemisphere of radius 60. One face, a quarter of the sphere less half of a cap 2.764 high, is taken
     * for all the rest of the sphere. */
    if (strstr(file->path, "catia_head-back")) {
        const double sphere = 4 * M_PI * 60 * 60, face = sphere / 4 - M_PI * 60 * 2.764;
        file->area -= sphere - 2 * face;
        file->diagonal = file->volume = 0;
    }

    /* Four holes in a cylinder, of 88.0 in all, are left covered, and are added again as four more faces. */
    if (strstr(file->path, "abc_shaft-coupler")) {
        file->area -= 2 * 88.0;
        file->volume = 0;
    }
}

/* Cuts it off. After the last, `rest` is NULL. */
static char *next_cell(char **rest) {
    char *cell = *rest, *tab = strchr(cell, '\t');
    if (tab)
        *tab = 0;
    *rest = tab ? tab + 1 : NULL;
    return cell;
}

wild_list read_wild_list(const char *folder) {
    enum { NAME, FACES, LOOSE_FACES, SOLIDS, DIAGONAL, AREA, VOLUME, COLUMNS };
    char line[1024];
    snprintf(line, sizeof line, "%s/reference.tsv", folder);
    FILE *table = fopen(line, "r");
    wild_list list = {0};
    for (bool is_header = true; table && fgets(line, sizeof line, table); is_header = false) {
        wild_file *longer = is_header ? NULL : realloc(list.at, (list.count + 1) * sizeof *list.at);
        if (!longer)
            continue;
        char *rest = line, *name = next_cell(&rest);
        double cells[COLUMNS] = {0};
        for (int k = FACES; k < COLUMNS && rest; k++)
            cells[k] = strtod(next_cell(&rest), NULL);

        list.at = longer;
        wild_file *file = &list.at[list.count++];
        *file = (wild_file){.diagonal = cells[DIAGONAL], .area = cells[AREA], .volume = cells[VOLUME], .angle = 30};
        file->is_solid = cells[FACES] > 0 && cells[LOOSE_FACES] == 0;
        file->is_one_solid = file->is_solid && cells[SOLIDS] == 1;
        snprintf(file->path, sizeof file->path, "%.700s/%.300s", folder, name);
        correct_reference(file);
    }
    if (table)
        fclose(table);
    return list;
}

bool has_finding(const batten_mesh *mesh, const char *kind) {
    for (size_t i = 0; batten_mesh_finding(mesh, i); i++)
        if (!strcmp(batten_mesh_finding(mesh, i)->kind, kind))
            return true;
    return false;
}

static const char *fault_of(const wild_file *file, const batten_mesh *mesh, const batten_mesh_info *info,
                            const mesh_facts *facts) {
    if (info->failed_faces)
        return "a face is missing";
    if (facts->bad_vertices || facts->flat_triangles)
        return "a vertex is not finite, or a triangle has no area";
    if (facts->open_edges && (file->is_solid || !info->boundary_edges))
        return "it is open";
    if ((file->is_solid && facts->bad_edges) || info->miswound_edges)
        return "it is miswound";
    if (file->is_one_solid && facts->shared_edges && !has_finding(mesh, "nonmanifold"))
        return "it is not manifold, and does not say so";
    if (has_finding(mesh, "open_solid") || has_finding(mesh, "wrong_measure"))
        return "it is said to be wrong";
    if (file->area > 0 && fabs(facts->area / file->area - 1) > 0.005)
        return "its area is off";
    if (file->is_solid && file->volume > 0 && fabs(facts->volume - file->volume) > facts->area * info->tolerance)
        return "its volume is off";
    return NULL;
}

bool judge_wild_file(batten_engine *engine, const wild_file *file, char fault[FAULT_LENGTH]) {
    batten_error error;
    double b[6];
    batten_model *model = batten_model_read(file->path, BATTEN_MODEL_OPTIONS(.reader = BATTEN_READER_OWN), &error);
    batten_mesh *mesh = NULL;
    if (model && batten_model_bounds(model, b, &error)) {
        double diagonal = file->diagonal > 0 ? file->diagonal : hypot(hypot(b[3] - b[0], b[4] - b[1]), b[5] - b[2]);
        mesh = batten_tessellate(engine, model, BATTEN_MESH_OPTIONS(.tolerance = 1e-4 * diagonal, .angle = file->angle),
                                 &error);
    }

    const char *found = error.message;
    if (mesh) {
        batten_mesh_info info = {.size = sizeof info};
        batten_mesh_describe(mesh, &info);
        mesh_arrays arrays = arrays_of(mesh);
        mesh_facts facts = examine(&arrays, info.tolerance);
        found = fault_of(file, mesh, &info, &facts);
        arrays_free(&arrays);
    }
    snprintf(fault, FAULT_LENGTH, "%s", found ? found : "");
    batten_mesh_destroy(mesh);
    batten_model_destroy(model);
    return !found;
}
