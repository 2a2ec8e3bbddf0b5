/* The tree is cut at some of its nodes. What lies under each cut is a mesh of its own, in that node's frame, and cuts
 * that hold the same share a file. */
#include "formats/meshes/split.h"
#include "base/hash.h"
#include "base/platform/sort.h"
#include "formats/meshes/names.h"

#include <stdio.h>

/* A file: a node's own part or body, and perhaps all that is under it. */
typedef struct {
    uint64_t order; /* which also tells it from the others */
    size_t node;
    bool has_subtree;
    size_t uses;
    const char *name, *file_name;
    mesh_file file;
} piece;

typedef struct {
    batten_mesh *mesh;
    const batten_write_options *options;
    scene tree;
    size_t *piece_at;  /* for each node: its number from 1, or 0 */
    size_t *listed_as; /* the same in tree.json, which leaves out what lies under a cut */
    LIST(piece) pieces;
    size_t *part_in_piece; /* for each of the mesh's parts, while a piece is gathered */
} splitting;

/* A part's only body goes by the part's name, since CAD programs give bodies names like "Body1". */
static const char *name_of_piece(const splitting *s, const scene_node *node, bool has_subtree) {
    if (has_subtree)
        return node->product;
    const part_plan *own = s->mesh->plan.parts.at[node->part - 1];
    bool is_one_of_several = node->body && (own->body_count > 1 || node->body > own->body_count);
    return is_one_of_several && node->name ? node->name : name_of_part(&own->part);
}

static int by_part(const void *first, const void *second) {
    const piece *a = first, *b = second;
    return (a->order > b->order) - (a->order < b->order);
}

static void find_pieces(task *t, splitting *s) {
    const scene *tree = &s->tree;
    const size_t *repeats = find_repeats(t, tree);
    size_t *depths = TMP(t, size_t, tree->count), listed = 0;
    size_t level = s->options->split_by == BATTEN_SPLIT_LEVEL ? (size_t)s->options->split_level : SIZE_MAX;
    uint64_t *keys = TMP(t, uint64_t, tree->count);
    hash_table numbers = hash_make(t, tree->count);
    for (size_t i = 1; i < tree->count; i++) {
        const scene_node *node = &tree->at[i];
        depths[i] = node->parent ? depths[node->parent] + 1 : 0;
        bool has_subtree = depths[i] == level && node->first_child;
        s->listed_as[i] = depths[i] <= level ? ++listed : 0;
        if (!s->listed_as[i] || !(has_subtree || node->part))
            continue;

        keys[i] = has_subtree ? 1ULL << 63 | repeats[i] : (uint64_t)node->part << 32 | node->body;
        int *number = hash_entry(&numbers, keys[i]);
        if (*number < 0) {
            *number = (int)s->pieces.count;
            PUSH_TMP(t, s->pieces, {keys[i], i, has_subtree, .name = name_of_piece(s, node, has_subtree)});
        }
        s->pieces.at[*number].uses++;
    }

    /* The files are in the order of the model's parts. */
    merge_sort(s->pieces.at, s->pieces.count, sizeof *s->pieces.at, by_part);
    for (size_t i = 0; i < s->pieces.count; i++)
        *hash_entry(&numbers, s->pieces.at[i].order) = (int)i;
    for (size_t i = 1; i < tree->count; i++)
        s->piece_at[i] = keys[i] ? (size_t)hash_find(&numbers, keys[i]) + 1 : 0;
}

typedef LIST(schedule) schedule_list;

typedef struct {
    size_t part, body;
    LIST(motion) placements;
} gathered_part;

/* A piece on its way to being a mesh. */
typedef struct {
    scene scene;
    LIST(gathered_part) parts;
} gathering;

static void gather_node(task *t, const splitting *s, gathering *g, scene_node node, const motion *outer,
                        bool goes_down) {
    const motion placement = motion_after(outer, &node.transform);
    if (node.part) {
        size_t *number = &s->part_in_piece[node.part - 1];
        if (!*number) {
            PUSH_TMP(t, g->parts, {node.part, .body = node.body});
            *number = g->parts.count;
        }
        PUSH_TMP(t, g->parts.at[*number - 1].placements, placement);
        node.part = *number;
        node.body = 0;
    }

    size_t own = g->scene.count, first_child = goes_down ? node.first_child : 0;
    PUSH_TMP(t, g->scene, node);
    for (size_t k = first_child; k; k = s->tree.at[k].next_sibling) {
        scene_node child = s->tree.at[k];
        child.parent = own;
        gather_node(t, s, g, child, &placement, true);
    }
}

static void add_gathered_part(task *t, const splitting *s, const gathered_part *own, bool is_placed, batten_mesh *to,
                              schedule_list *schedules) {
    const part_plan *whole = s->mesh->plan.parts.at[own->part - 1];
    part shown = whole->part;
    size_t first = whole->first_body, count = whole->body_count;
    if (own->body > count) {
        shown.wires += own->body - count - 1;
        shown.wire_count = 1;
        count = 0;
    } else if (own->body) {
        shown.wire_count = 0;
        first += own->body - 1;
        count = 1;
    }
    shown.placements = is_placed ? own->placements.at : part_motions(shown.model, 0);
    shown.placement_count = own->placements.count;

    part_plan *added = TMP_RAW(t, part_plan, 1);
    *added = (part_plan){.part = shown, .first_body = to->plan.bodies.count};
    PUSH(t, to->plan.parts, added);
    for (size_t i = first; i < first + count; i++) {
        add_body_plan(t, &to->plan, s->mesh->plan.bodies.at[i]);
        PUSH(t, *schedules, s->mesh->schedules[i]);
    }
}

/* Sets the piece's mesh, scene and wires. */
static void gather_piece(task *t, const splitting *s, piece *p) {
    gathering g = {0};
    scene_node root = s->tree.at[p->node];
    root.name = p->name;
    root.parent = 0;
    root.transform = NO_MOTION;
    PUSH_TMP(t, g.scene, {.transform = NO_MOTION});
    gather_node(t, s, &g, root, &NO_MOTION, p->has_subtree);
    link_children(&g.scene);

    batten_mesh *mesh = duplicate(t, s->mesh, 1, sizeof *mesh);
    schedule_list schedules = {0};
    mesh->plan = (plan){.tolerance = s->mesh->plan.tolerance};
    for (size_t i = 0; i < g.parts.count; i++) {
        add_gathered_part(t, s, &g.parts.at[i], p->has_subtree, mesh, &schedules);
        s->part_in_piece[g.parts.at[i].part - 1] = 0;
    }
    mesh->schedules = schedules.at;
    mesh->measured = false;
    count_bodies(mesh, &mesh->info);

    p->file = (mesh_file){mesh, .options = *s->options, .scene = g.scene};
    if (s->options->edges)
        p->file.wires = sample_wires(t, mesh, false);
}

static void put_reference(task *t, output *o, const char *key, size_t number) {
    put_text(t, o, number ? ", \"%s\": %zu" : ", \"%s\": null", key, number - 1);
}

static void put_tree(task *t, output *o, const splitting *s) {
    put_text(t, o, "{\"units\": \"%s\",\n \"parts\": [", batten_model_units(s->mesh->model));
    for (const piece *p = s->pieces.at; p < s->pieces.at + s->pieces.count; p++) {
        put_text(t, o, "%s\n  {\"name\": ", p > s->pieces.at ? "," : "");
        put_json_string(t, o, p->name ? p->name : "");
        put_text(t, o, ", \"file\": ");
        put_json_string(t, o, p->file_name);
        put_text(t, o, "}");
    }

    put_text(t, o, "],\n \"nodes\": [");
    for (size_t i = 1; i < s->tree.count; i++) {
        const scene_node *node = &s->tree.at[i];
        if (!s->listed_as[i])
            continue;
        put_text(t, o, "%s\n  {\"name\": ", i > 1 ? "," : "");
        put_json_string(t, o, node->name ? node->name : "");
        put_reference(t, o, "parent", s->listed_as[node->parent]);
        put_reference(t, o, "part", s->piece_at[i]);
        for (int k = 0; k < 12; k++) {
            put_text(t, o, k ? ", " : ", \"transform\": [");
            put_number(t, o, node->transform.row[k / 4][k % 4]);
        }
        put_text(t, o, "]}");
    }
    put_text(t, o, "]}\n");
}

static char *joined(task *t, const char *first, const char *between, const char *second) {
    size_t size = strlen(first) + strlen(between) + strlen(second) + 1;
    char *text = TMP_RAW(t, char, size);
    snprintf(text, size, "%s%s%s", first, between, second);
    return text;
}

void write_split(task *t, batten_mesh *mesh, const char *folder, const mesh_format *format,
                 const batten_write_options *o) {
    if (!*folder || !strcmp(folder, "-"))
        reject(t, "a file for each part needs a folder");
    make_folder(folder);
    const char *slash = ends_in_separator(folder) ? "" : "/";

    splitting s = {mesh, o, scene_of(t, mesh, o->edges), .part_in_piece = TMP(t, size_t, mesh->plan.parts.count)};
    if (o->split_by == BATTEN_SPLIT_BODY)
        add_body_nodes(t, mesh, o->edges, &s.tree);
    s.piece_at = TMP(t, size_t, s.tree.count);
    s.listed_as = TMP(t, size_t, s.tree.count);
    find_pieces(t, &s);

    name_maker maker = name_maker_for(t, AS_FILE, s.pieces.count);
    measures sum = {0};
    for (piece *p = s.pieces.at; p < s.pieces.at + s.pieces.count; p++) {
        gather_piece(t, &s, p);
        p->file_name = joined(t, make_name(t, &maker, p->name, "part"), ".", format->name);
        p->file.path = joined(t, folder, slash, p->file_name);
        write_file(t, format, &p->file);
        add_measures(&sum, p->file.mesh, p->uses);
    }
    keep_measures(mesh, &sum);

    output *tree = output_open(t, joined(t, folder, slash, "tree.json"));
    put_tree(t, tree, &s);
    output_finish(t, tree);
    for (size_t i = 0; i < s.pieces.count; i++)
        rename_outputs(t, &s.pieces.at[i].file);
    output_rename(t, tree);
}
