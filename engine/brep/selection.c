#include "engine/brep/selection.h"
#include "engine/brep/topology.h"

#include <ctype.h>
#include <string.h>

/* A star takes as little as it can, and more whenever the rest does not fit. Case does not matter in ASCII. */
static bool fits_pattern(const char *name, const char *pattern) {
    const char *after_star = NULL, *resumed = NULL;
    while (*name) {
        if (*pattern == '*') {
            after_star = ++pattern;
            resumed = name;
        } else if (*pattern == '?') {
            for (pattern++, name++; (*name & 0xc0) == 0x80;)
                name++;
        } else if (tolower((unsigned char)*pattern) == tolower((unsigned char)*name)) {
            pattern++, name++;
        } else if (after_star) {
            pattern = after_star;
            name = ++resumed;
        } else {
            return false;
        }
    }
    while (*pattern == '*')
        pattern++;
    return !*pattern;
}

enum { INCLUDED = 1, EXCLUDED = 2 };

typedef struct {
    const batten_model *model;
    LIST(const char *) patterns; /* those to include come first */
    size_t include_count;
    bool *has_fitted;  /* for each */
    uint8_t **of_part; /* the marks of each placement, from its node; NULL if there are none */
    uint8_t *of_source;
} selecting;

static uint8_t marks_of(const selecting *s, const char *name) {
    uint8_t marks = 0;
    for (size_t i = 0; i < s->patterns.count; i++)
        if (fits_pattern(name ? name : "", s->patterns.at[i])) {
            s->has_fitted[i] = true;
            marks |= i < s->include_count ? INCLUDED : EXCLUDED;
        }
    return marks;
}

static uint8_t marks_if_named(const selecting *s, const char *name) {
    return name ? marks_of(s, name) : 0;
}

static void mark_placements(task *t, selecting *s) {
    const batten_model *model = s->model;
    const uint32_t *placements = placements_of_nodes(t, model);
    uint8_t *of_node = TMP(t, uint8_t, model->nodes.count + 1);
    s->of_part = TMP(t, uint8_t *, model->items[BATTEN_PARTS].count + 1);
    for (size_t i = 0; placements && i < model->nodes.count; i++) {
        const batten_node *node = &model->nodes.at[i];
        of_node[i + 1] = of_node[node->parent] | marks_if_named(s, node->name) | marks_if_named(s, node->product);
        if (!node->part || !of_node[i + 1])
            continue;
        if (!s->of_part[node->part])
            s->of_part[node->part] = TMP(t, uint8_t, part_placements(model, node->part));
        s->of_part[node->part][placements[i]] = of_node[i + 1];
    }
}

static void mark_sources(task *t, selecting *s, part_list parts) {
    const batten_model *model = s->model;
    pool *holder = pool_child(t, &t->scratch);
    const part_bodies *bodies = bodies_of_parts(t, holder, parts, 0);
    s->of_source = TMP(t, uint8_t, model_face_count(model));
    for (const part *p = parts.at; p < parts.at + parts.count; p++, bodies++) {
        uint8_t of_part = p->number ? marks_of(s, part_name(model, p->number)) : 0;
        for (size_t i = 0; i < p->source_count; i++) {
            const item *it = model_face(model, p->sources[i]);
            const batten_body *declared = declared_as(model, face_body(it));
            s->of_source[p->sources[i]] = (p->number ? of_part : marks_of(s, face_name(it))) |
                                          marks_if_named(s, declared ? declared->name : NULL);
        }

        for (size_t i = 0; i < bodies->count; i++) {
            const body *bd = bodies->at[i];
            uint8_t of_body = marks_if_named(s, bd->name);
            for (size_t k = 0; of_body && k < bd->faces.count; k++)
                s->of_source[bd->faces.at[k].source] |= of_body;
        }
    }
    release(t, holder);
}

static bool is_shown(const selecting *s, uint8_t marks) {
    return !(marks & EXCLUDED) && (marks & INCLUDED || !s->include_count);
}

/* What is shown of a part at placements that have these marks. */
static part narrowed(task *t, const selecting *s, const part *whole, uint8_t marks) {
    part own = *whole;
    uint32_t *sources = TMP_RAW(t, uint32_t, whole->source_count), *wires = TMP_RAW(t, uint32_t, whole->wire_count);
    own.sources = sources, own.source_count = 0;
    for (size_t i = 0; i < whole->source_count; i++)
        if (is_shown(s, marks | s->of_source[whole->sources[i]]))
            sources[own.source_count++] = whole->sources[i];
    own.is_whole = own.source_count == whole->source_count;

    marks |= marks_if_named(s, part_name(s->model, whole->number));
    own.wires = wires, own.wire_count = 0;
    for (size_t i = 0; i < whole->wire_count; i++)
        if (is_shown(s, marks | marks_if_named(s, s->model->bodies.at[whole->wires[i]].as.name)))
            wires[own.wire_count++] = whole->wires[i];
    return own;
}

/* Adds it at those of its placements that have one of two sets of marks. */
static void add_at(task *t, const selecting *s, part own, uint8_t marks, uint8_t other_marks, part_list *to) {
    const uint8_t *of_placement = s->of_part[own.number];
    const motion *all = own.placements;
    size_t count = own.placement_count;
    uint32_t *chosen = TMP_RAW(t, uint32_t, count);
    motion *placements = TMP_RAW(t, motion, count);
    own.placement_count = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint8_t stated = of_placement ? of_placement[i] : 0;
        if (stated != marks && stated != other_marks)
            continue;
        chosen[own.placement_count] = i;
        placements[own.placement_count++] = all[i];
    }

    own.chosen = own.placement_count < count ? chosen : NULL;
    own.placements = own.chosen ? placements : all;
    if (own.placement_count && (own.source_count || own.wire_count))
        PUSH_TMP(t, *to, own);
}

static void add_patterns(task *t, selecting *s, patterns more) {
    for (size_t i = 0; i < more.count; i++) {
        if (!more.at || !more.at[i])
            reject(t, "a pattern is missing");
        PUSH_TMP(t, s->patterns, more.at[i]);
    }
}

part_list select_parts(task *t, const batten_model *model, const selection *wanted, bool with_wires) {
    part_list all = sort_into_parts(t, model, with_wires), chosen = {0};
    selecting s = {.model = model};
    add_patterns(t, &s, (patterns){&wanted->only, wanted->only != NULL});
    add_patterns(t, &s, wanted->include);
    s.include_count = s.patterns.count;
    add_patterns(t, &s, wanted->exclude);
    if (!s.patterns.count)
        return all;

    s.has_fitted = TMP(t, bool, s.patterns.count);
    mark_placements(t, &s);
    mark_sources(t, &s, all);
    for (const part *whole = all.at; whole < all.at + all.count; whole++) {
        part under_node = narrowed(t, &s, whole, INCLUDED), elsewhere = narrowed(t, &s, whole, 0);
        bool are_alike =
            under_node.source_count == elsewhere.source_count && under_node.wire_count == elsewhere.wire_count;
        add_at(t, &s, under_node, INCLUDED, are_alike ? 0 : INCLUDED, &chosen);
        if (!are_alike)
            add_at(t, &s, elsewhere, 0, 0, &chosen);
    }

    for (size_t i = 0; i < s.patterns.count; i++)
        if (!s.has_fitted[i] && i < s.include_count)
            reject(t, "no part's name fits \"%.200s\", nor any body's or node's", s.patterns.at[i]);
        else if (!s.has_fitted[i])
            report(t, BATTEN_WARNING, "no name fits \"%.200s\", so it excludes nothing", s.patterns.at[i]);
    if (!chosen.count)
        reject(t, "the patterns leave nothing of the model");
    return chosen;
}

static patterns keep_patterns(task *t, patterns given) {
    const char **copies = given.at ? NEW(t, const char *, given.count) : NULL;
    for (size_t i = 0; copies && i < given.count; i++)
        copies[i] = duplicate_text(t, given.at[i]);
    return (patterns){copies, given.count};
}

selection keep_selection(task *t, const selection *wanted) {
    return (selection){duplicate_text(t, wanted->only), keep_patterns(t, wanted->include),
                       keep_patterns(t, wanted->exclude)};
}

static bool are_same_patterns(patterns a, patterns b) {
    bool are_same = a.count == b.count;
    for (size_t i = 0; are_same && i < a.count; i++)
        are_same = a.at && b.at && a.at[i] && b.at[i] && !strcmp(a.at[i], b.at[i]);
    return are_same;
}

bool is_same_selection(const selection *a, const selection *b) {
    return are_same_patterns((patterns){&a->only, a->only != NULL}, (patterns){&b->only, b->only != NULL}) &&
           are_same_patterns(a->include, b->include) && are_same_patterns(a->exclude, b->exclude);
}
