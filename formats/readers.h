/* The model formats. Each reader adds to a model, and is called with the file's name as the task's place. */
#ifndef FORMATS_READERS_H
#define FORMATS_READERS_H

#include "engine/model/model.h"
#include "formats/json/json.h"
#include "formats/tables/table.h"

#include <string.h>

enum { MODEL_FILE_VERSION = 2 };
extern const char *const curve_type_names[BATTEN_CURVE_POINT + 1], *const surface_type_names[BATTEN_SURFACE_MESH + 1],
                                                                       *const body_type_names[BATTEN_BODY_WIRE + 1];

void read_model_file(task *t, batten_model *model, const json *root);
void read_geomdl(task *t, batten_model *model, const json *root);
void read_bpt(task *t, batten_model *model, char *text);
void read_free_form(task *t, batten_model *model, char *text);
/* A table of any kind that can be lofted, with the default options. */
void read_lofted(task *t, batten_model *model, const char *name, char *text, bool may_open);

/* A scratch copy, for a definition that points to it. */
#define STASH(t, value)                                                                                                \
    ((__typeof__(value) *)memcpy(allocate(t, &(t)->scratch, 1, sizeof(value), false), &(value), sizeof(value)))

#endif
