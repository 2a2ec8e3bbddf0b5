/* Asking the file system. */
#ifndef APPS_VIEWER_FILES_H
#define APPS_VIEWER_FILES_H

#include "apps/viewer/state.h"

/* It changes when any of the command's inputs does, or any file in the folder. */
uint64_t inputs_stamp(const command *c);
uint64_t folder_stamp(const char *path);
/* Chooses where to save and to export. Only a model file is saved over itself. */
void name_document_outputs(document *d, const command *c);
void find_examples(document *d);

#endif
