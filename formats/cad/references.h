/* Finding the other files of an assembly. They are beside the first or below it, and never elsewhere: a file from a
 * stranger must not be able to read the rest of the disk. From memory, only the caller supplies any. All is scratch. */
#ifndef FORMATS_CAD_REFERENCES_H
#define FORMATS_CAD_REFERENCES_H

#include "formats/cad/assembly.h"
#include "formats/io/input.h"

/* A reference as a path from the first file's folder, with slashes. If the reference leads elsewhere, it is the file of
 * that name beside the one that refers to it, since assemblies are copied from machine to machine. */
const char *path_of_reference(task *t, const cad_source *referrer, const char *stated, bool by_name_alone);

/* `first` is the first file's own path, or NULL if it came from memory. Returns false if there is no such file. Fails
 * if a link leads outside the folder. */
bool open_reference(task *t, const batten_model *model, const char *first, const char *path, input *opened);

#endif
