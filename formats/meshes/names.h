/* Making a file's own names safe, and unique, for use as words and as the names of files. All is scratch. */
#ifndef FORMATS_MESHES_NAMES_H
#define FORMATS_MESHES_NAMES_H

#include "base/hash.h"

typedef enum name_use {
    AS_WORD, /* ASCII letters, digits and underscores, from a letter on, as OpenFOAM wants a patch's name */
    AS_FILE  /* also hyphens and other scripts, and from any of those on */
} name_use;

typedef struct name_maker {
    name_use use;
    hash_table taken; /* with the last number that was put after each */
} name_maker;

name_maker name_maker_for(task *t, name_use use, size_t most_names);
/* `otherwise` stands in for a name that is NULL or has nothing safe. Names that differ only by case are not unique. */
const char *make_name(task *t, name_maker *maker, const char *name, const char *otherwise);

#endif
