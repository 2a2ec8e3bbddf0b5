/* Public CAD files with Open CASCADE's measures of them, in a folder's reference.tsv. */
#ifndef TESTS_WILD_H
#define TESTS_WILD_H

#include "tests/checker.h"

typedef struct wild_file {
    char path[1024];
    double diagonal, area, volume; /* 0 if unknown */
    bool is_solid;
    bool is_one_solid;
    double angle; /* to mesh it at */
} wild_file;

typedef struct wild_list {
    wild_file *at; /* to be freed */
    size_t count;
} wild_list;

/* Empty if the folder is missing. */
wild_list read_wild_list(const char *folder);

enum { FAULT_LENGTH = 1200 };
/* Meshes a file within 1e-4 of its diagonal. Returns whether that is right, and else says why not. */
bool judge_wild_file(batten_engine *engine, const wild_file *file, char fault[FAULT_LENGTH]);
bool has_finding(const batten_mesh *mesh, const char *kind);

#endif
