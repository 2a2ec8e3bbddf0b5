#include "apps/viewer/tree.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    tree *tree;
    const batten_model *model;
    size_t *next_instance, *end_instance; /* of each part, that no row has yet */
} growing;

static size_t add_row(tree *t, const char *name, size_t parent, size_t instance) {
    size_t depth = parent == NO_ROW ? 0 : t->rows.at[parent].depth + 1;
    APPEND(t->rows, (tree_row){name && *name ? name : "unnamed", parent, .depth = depth, instance, .is_open = !depth});
    return t->rows.count - 1;
}

/* A part's nodes come in the order of its placements. */
static size_t *take_instances(const growing *g, size_t count) {
    size_t *instances = new_array(count + 1, sizeof(size_t));
    for (size_t node = 1; node <= count; node++) {
        size_t part = batten_model_node(g->model, node - 1)->part;
        instances[node] =
            part && g->next_instance[part] < g->end_instance[part] ? g->next_instance[part]++ : NO_INSTANCE;
    }
    return instances;
}

/* Nodes are numbered from 1, and node 0 is above the roots. */
static void add_nodes(const growing *g) {
    size_t count = batten_model_count(g->model, BATTEN_NODES), *instances = take_instances(g, count);
    size_t *first_child = new_array(count + 1, sizeof(size_t)), *next_sibling = new_array(count + 1, sizeof(size_t));
    for (size_t node = count; node; node--) {
        size_t parent = batten_model_node(g->model, node - 1)->parent;
        next_sibling[node] = first_child[parent];
        first_child[parent] = node;
    }

    for (size_t node = first_child[0], above = NO_ROW; node;) {
        const batten_node *own = batten_model_node(g->model, node - 1);
        const char *name = own->name || !own->part ? own->name : batten_model_part(g->model, own->part - 1)->name;
        size_t row = add_row(g->tree, name, above, instances[node]);
        if (first_child[node]) {
            above = row;
            node = first_child[node];
            continue;
        }

        while (!next_sibling[node] && above != NO_ROW) {
            node = batten_model_node(g->model, node - 1)->parent;
            above = g->tree->rows.at[above].parent;
        }
        node = next_sibling[node];
    }

    free(instances);
    free(first_child);
    free(next_sibling);
}

static bool has_loose_items(const batten_model *model) {
    bool has_any = batten_model_count(model, BATTEN_CURVES) || batten_model_count(model, BATTEN_SOLIDS);
    for (size_t i = 0; !has_any && i < batten_model_count(model, BATTEN_SURFACES); i++) {
        const batten_surface *s = batten_model_surface(model, i);
        has_any = s && !s->part;
    }
    return has_any;
}

/* The placements that no node describes. */
static void add_rest(const growing *g) {
    for (size_t part = 1; part <= batten_model_count(g->model, BATTEN_PARTS); part++) {
        const char *name = batten_model_part(g->model, part - 1)->name;
        size_t group = NO_ROW;
        if (g->end_instance[part] - g->next_instance[part] > 1) {
            group = add_row(g->tree, name, NO_ROW, NO_INSTANCE);
            g->tree->rows.at[group].is_open = false;
        }
        for (size_t instance = g->next_instance[part]; instance < g->end_instance[part]; instance++)
            add_row(g->tree, name, group, instance);
    }

    /* A tree of nodes is a CAD file's, whose surfaces are all in parts, and slow to ask for. */
    if (!batten_model_count(g->model, BATTEN_NODES) && has_loose_items(g->model))
        add_row(g->tree, "surfaces", NO_ROW, 0);
}

static void count_shown(tree *t) {
    for (size_t i = 0; i < t->rows.count; i++) {
        tree_row *row = &t->rows.at[i];
        row->end = i + 1;
        row->instances = row->instance != NO_INSTANCE;
        row->shown = row->instances && !t->hidden[row->instance];
    }

    for (size_t i = t->rows.count; i--;) {
        const tree_row *row = &t->rows.at[i];
        if (row->parent == NO_ROW)
            continue;
        tree_row *parent = &t->rows.at[row->parent];
        parent->end = row->end > parent->end ? row->end : parent->end;
        parent->instances += row->instances;
        parent->shown += row->shown;
    }
}

static void list_rows(tree *t) {
    t->listed_count = 0;
    for (size_t i = 0, next_found = 0; i < t->rows.count;) {
        const tree_row *row = &t->rows.at[i];
        while (*t->search && next_found < t->rows.count && (next_found < i || !t->rows.at[next_found].is_found))
            next_found++;

        bool is_listed = !*t->search || next_found < row->end;
        if (is_listed)
            t->listed[t->listed_count++] = i;
        i = is_listed && (row->is_open || *t->search) ? i + 1 : row->end;
    }
}

tree tree_make(const batten_model *model) {
    size_t parts = batten_model_count(model, BATTEN_PARTS);
    tree t = {.instance_count = 1};
    growing g = {&t, model, new_array(parts + 1, sizeof(size_t)), .end_instance = new_array(parts + 1, sizeof(size_t))};
    for (size_t part = 1; part <= parts; part++) {
        g.next_instance[part] = t.instance_count;
        g.end_instance[part] = t.instance_count += batten_model_part(model, part - 1)->placement_count;
    }

    add_nodes(&g);
    add_rest(&g);
    free(g.next_instance);
    free(g.end_instance);

    t.hidden = new_array(t.instance_count, sizeof(bool));
    t.listed = new_array(t.rows.count, sizeof(size_t));
    count_shown(&t);
    list_rows(&t);
    return t;
}

void tree_free(tree *t) {
    free(t->rows.at);
    free(t->listed);
    free(t->hidden);
}

size_t tree_row_of(const tree *t, size_t instance) {
    for (size_t i = 0; i < t->rows.count; i++)
        if (t->rows.at[i].instance == instance)
            return i;
    return NO_ROW;
}

void tree_search(tree *t, const char *words) {
    snprintf(t->search, sizeof t->search, "%s", words);
    t->found = 0;
    for (size_t i = 0; i < t->rows.count; i++)
        t->found += t->rows.at[i].is_found = *t->search && strcasestr(t->rows.at[i].name, t->search);
    list_rows(t);
}

void tree_fold(tree *t, size_t row, bool is_open) {
    t->rows.at[row].is_open = is_open;
    list_rows(t);
}

void tree_reveal(tree *t, size_t row) {
    while (row != NO_ROW && (row = t->rows.at[row].parent) != NO_ROW)
        t->rows.at[row].is_open = true;
    list_rows(t);
}

static void hide_below(tree *t, size_t row, bool is_hidden) {
    for (size_t i = row; i < t->rows.at[row].end; i++)
        if (t->rows.at[i].instance != NO_INSTANCE)
            t->hidden[t->rows.at[i].instance] = is_hidden;
}

void tree_hide(tree *t, size_t row, bool is_hidden) {
    if (row == NO_ROW)
        memset(t->hidden, is_hidden, t->instance_count);
    else
        hide_below(t, row, is_hidden);
    count_shown(t);
}

void tree_isolate_found(tree *t) {
    memset(t->hidden, true, t->instance_count);
    for (size_t i = 0; i < t->rows.count; i = t->rows.at[i].is_found ? t->rows.at[i].end : i + 1)
        if (t->rows.at[i].is_found)
            hide_below(t, i, false);
    count_shown(t);
}

void tree_take_hidden(tree *t, const bool *hidden) {
    memcpy(t->hidden, hidden, t->instance_count);
    count_shown(t);
}
