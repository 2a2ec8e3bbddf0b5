/* An assembly as rows, and which of its instances are hidden. Instances are numbered as batten_view has them. */
#ifndef APPS_VIEWER_TREE_H
#define APPS_VIEWER_TREE_H

#include "apps/viewer/base.h"

#ifdef __cplusplus
extern "C" {
#endif

#define NO_ROW SIZE_MAX
#define NO_INSTANCE SIZE_MAX

/* Its children follow it, up to `end`. */
typedef struct tree_row {
    const char *name;
    size_t parent, end, depth;
    size_t instance;
    size_t shown, instances; /* at and below it */
    bool is_open;
    bool is_found; /* its own name has what is searched for */
} tree_row;

typedef struct tree {
    struct {
        tree_row *at;
        size_t count;
    } rows;
    size_t *listed, listed_count; /* the rows that are unfolded, or that lead to one that is found */
    bool *hidden;
    size_t instance_count;
    char search[128];
    size_t found;
} tree;

/* It refers to the model's names. */
tree tree_make(const batten_model *model);
void tree_free(tree *t);

size_t tree_row_of(const tree *t, size_t instance);
void tree_search(tree *t, const char *words);
void tree_fold(tree *t, size_t row, bool is_open);
/* Unfolds the rows above one. */
void tree_reveal(tree *t, size_t row);
/* With all that is below the row; NO_ROW stands for the whole tree. */
void tree_hide(tree *t, size_t row, bool is_hidden);
void tree_isolate_found(tree *t);
void tree_take_hidden(tree *t, const bool *hidden);

#ifdef __cplusplus
}
#endif

#endif
