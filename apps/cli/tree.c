/* Printing an assembly's tree. */
#include "apps/cli/command.h"

#include <stdlib.h>
#include <string.h>

/* Nodes are counted from 1 here, and 0 stands for the model, whose children are the roots. */
typedef struct {
    size_t first_child, next_sibling;
} kin;

static void print_line_of(const batten_model *model, const batten_node *node, size_t depth) {
    const char *part_name = node->part ? batten_model_part(model, node->part - 1)->name : NULL;
    printf("%*s", 2 * (int)(depth < 200 ? depth : 200), "");
    print_name(node->name);
    if (node->part)
        printf(": part %zu", node->part - 1);
    if (part_name && (!node->name || strcmp(part_name, node->name) != 0)) {
        printf(", ");
        print_name(part_name);
    }
    printf("\n");
}

bool print_tree(const batten_model *model) {
    size_t count = batten_model_count(model, BATTEN_NODES);
    kin *all = calloc(count + 1, sizeof *all);
    if (!all)
        return false;
    for (size_t number = count; number; number--) {
        kin *parent = &all[batten_model_node(model, number - 1)->parent];
        all[number].next_sibling = parent->first_child;
        parent->first_child = number;
    }

    printf("assembly: %zu nodes\n", count);
    for (size_t number = all->first_child, depth = 1; number;) {
        print_line_of(model, batten_model_node(model, number - 1), depth);
        if (all[number].first_child) {
            number = all[number].first_child;
            depth++;
            continue;
        }
        for (; number && !all[number].next_sibling; depth--)
            number = batten_model_node(model, number - 1)->parent;
        number = all[number].next_sibling;
    }
    free(all);
    return true;
}

static void print_reference(const char *key, size_t number) {
    printf(number ? ", \"%s\": %zu" : ", \"%s\": null", key, number - 1);
}

void print_nodes(const batten_model *model) {
    printf("\"nodes\": [");
    for (size_t i = 0; i < batten_model_count(model, BATTEN_NODES); i++) {
        const batten_node *node = batten_model_node(model, i);
        printf("%s{\"name\": ", i ? ", " : "");
        print_string(node->name);
        print_reference("parent", node->parent);
        print_reference("part", node->part);
        for (int k = 0; k < 12; k++)
            printf("%s%.15g", k ? ", " : ", \"transform\": [", node->transform[k] + 0.0);
        printf("]}");
    }
    printf("]");
}
