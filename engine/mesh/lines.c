/* They are read off the finished triangles, so they follow whatever was repaired there. */
#include "engine/mesh/lines.h"
#include "base/hash.h"

typedef struct {
    uint32_t ends[2];
    uint32_t source;
    bool is_line; /* as it is until a second triangle shows it to lie within a face */
} mesh_edge;

typedef struct {
    const body_plan *body;
    hash_table numbers;
    LIST(mesh_edge) edges;
} gathering;

static void add_edge(task *t, gathering *g, uint32_t from, uint32_t to, uint32_t source) {
    const loose_vertex *loose = g->body->loose;
    if (loose[from].position > loose[to].position)
        SWAP(from, to);
    int *number = hash_entry(&g->numbers, (uint64_t)loose[from].position << 32 | loose[to].position);
    if (*number < 0) {
        *number = (int)g->edges.count;
        PUSH_TMP(t, g->edges, {{from, to}, source, true});
        return;
    }

    /* Along a crease, each side has vertices of its own. */
    mesh_edge *known = &g->edges.at[*number];
    known->is_line = known->source != source || (known->ends[0] != from && known->ends[1] != to);
}

line_list find_lines(task *t, const body_plan *b) {
    size_t listed = 0;
    for (size_t i = 0; i < b->face_count; i++)
        listed += b->faces[i].triangle_count;
    gathering g = {b, .numbers = hash_make(t, 3 * listed)};
    for (const mesh_face *f = b->faces; f < b->faces + b->face_count; f++)
        for (size_t k = 0; k < 3 * f->triangle_count; k++) {
            uint32_t from = f->triangles[k / 3][k % 3], to = f->triangles[k / 3][(k + 1) % 3];
            if (MAX(from, to) < b->loose_count)
                add_edge(t, &g, from, to, f->source);
        }

    line_list lines = {0};
    for (size_t i = 0; i < g.edges.count; i++)
        lines.count += g.edges.at[i].is_line;
    uint32_t *next = lines.ends = TMP_RAW(t, uint32_t, 2 * lines.count);
    for (size_t i = 0; i < g.edges.count; i++)
        if (g.edges.at[i].is_line)
            next = mempcpy(next, g.edges.at[i].ends, sizeof g.edges.at[i].ends);
    release(t, g.edges.at);
    release(t, g.numbers.slots);
    return lines;
}
