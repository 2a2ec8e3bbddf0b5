/* The model's file: loading, watching, saving and exporting. */
#ifndef APPS_VIEWER_DOCUMENT_H
#define APPS_VIEWER_DOCUMENT_H

#include "apps/viewer/state.h"

/* Starts a job that reads the command's inputs. */
void read_inputs(viewer *v, bool is_reload);
void open_file(viewer *v, const char *path);
/* Gives the viewer a renderer with the latest shaders. A failure keeps the one that it has. */
void renew_renderer(viewer *v);
/* Returns whether anything has changed. */
bool watch_files(viewer *v);
void save_model(viewer *v);
void export_mesh(viewer *v);

/* What follows when the job has ended. */
void take_reading(viewer *v);
void take_prepared(viewer *v);
void take_export(viewer *v);

#endif
