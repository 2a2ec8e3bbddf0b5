/* Plot3D surface grids, in text: the number of blocks, their sizes, and for each all x, all y and all z. */
#include "formats/io/output.h"
#include "formats/tables/blocks.h"
#include "formats/tables/scanner.h"
#include "formats/tables/tables.h"

#include <stdlib.h>

enum { MOST_BLOCKS = 100000 };

/* Fortran may write "3*0.5" for three equal values. */
typedef struct {
    scanner words;
    long repeats;
    double value;
} numbers;

static bool next_number(numbers *n) {
    if (n->repeats-- > 1)
        return true;
    if (!scan_word(&n->words))
        return false;

    const char *star = strchr(n->words.word, '*');
    n->repeats = star ? strtol(n->words.word, NULL, 10) : 1;
    if (n->repeats < 1 || n->repeats > MAX_POINTS || !parse_number(star ? star + 1 : n->words.word, &n->value))
        n->value = NAN;
    return true;
}

/* Returns 0 unless the next word is a whole number from 1 up, with no point in it. */
static size_t next_size(numbers *n) {
    bool is_size = next_number(n) && !strpbrk(n->words.word, ".eE") && n->value >= 1 && n->value <= MAX_POINTS;
    return is_size ? (size_t)n->value : 0;
}

typedef struct {
    size_t count;
    size_t (*sizes)[3];
    double points, values; /* that the sizes call for, and that follow them */
    bool are_surfaces, states_count;
} header;

static double count_rest(numbers n) {
    double count = 0;
    for (; next_number(&n); n.repeats = 0)
        count += (double)MAX(n.repeats, 1);
    return count;
}

/* A file of one block may leave out their number. */
static bool read_header(task *t, numbers *n, header *h) {
    numbers first = *n, second;
    size_t count = next_size(&first);
    second = first;
    h->states_count = next_number(&second) && second.words.line > first.words.line;
    h->count = h->states_count ? count : 1;
    if (!count || h->count > MOST_BLOCKS)
        return false;

    *n = h->states_count ? first : *n;
    h->sizes = allocate(t, &t->scratch, h->count, sizeof *h->sizes, false);
    h->are_surfaces = true;
    for (size_t k = 0; k < h->count; k++) {
        size_t *size = h->sizes[k];
        for (int d = 0; d < 3; d++)
            if (!(size[d] = next_size(n)))
                return false;
        h->points += (double)size[0] * (double)size[1] * (double)size[2];
        h->are_surfaces = h->are_surfaces && (size[0] == 1) + (size[1] == 1) + (size[2] == 1) == 1;
    }
    h->values = count_rest(*n);
    return true;
}

/* Three numbers could start a table of points too, so the rest must fit them, or the name must say Plot3D. */
static bool is_plot3d(const header *h, const char *extension) {
    bool fits = h->values == 3 * h->points || h->values == 4 * h->points;
    if (h->states_count)
        return fits || (h->are_surfaces && h->values > 0);
    return fits && h->points >= 16 && !is_listed(extension, " csv tsv ");
}

static grid_block read_block(task *t, const reading *r, numbers *n, const size_t size[3], bool has_blanking) {
    grid_block b = {.count = {size[size[0] == 1], size[size[2] == 1 ? 1 : 2]}};
    size_t count = b.count[0] * b.count[1];
    b.points = TMP(t, vec, count);
    vec scale = user_scale(r);
    for (int k = 0; k < 3 + has_blanking; k++)
        for (size_t i = 0; i < count; i++) {
            if (!next_number(n) || isnan(n->value))
                reject_at(t, n->words.line, "\"%.40s\" is not a finite number", n->words.word);
            if (k == 3 && n->value == 0)
                reject_at(t, n->words.line, "a point is blanked out, and batten reads only whole blocks");
            b.points[i][k] = n->value * scale[k];
        }
    return b;
}

bool read_plot3d(task *t, reading *r, const char *path, const char *text) {
    char extension[16];
    plain_name(extension_of(path), extension, sizeof extension);
    bool is_named_so = is_listed(extension, " p3d plot3d fmt ");
    numbers n = {.words = {text, " \t\n,", 1, ""}};
    header h = {0};
    if (!read_header(t, &n, &h) || !(is_named_so || is_plot3d(&h, extension)))
        return false;

    bool has_blanking = h.values == 4 * h.points;
    if (!h.are_surfaces)
        reject_at(
            t, n.words.line,
            "this Plot3D grid has blocks that are volumes or lines; export its surfaces, each with one size of 1");
    if (h.points > MAX_POINTS)
        fail(t, BATTEN_ERROR_LIMIT, "the grid has more than %d points", MAX_POINTS);
    if (h.values != 3 * h.points && !has_blanking)
        reject_at(t, n.words.line, "the sizes of this Plot3D grid call for %.0f numbers, and %.0f follow", 3 * h.points,
                  h.values);

    grid_block *blocks = TMP_RAW(t, grid_block, h.count);
    for (size_t k = 0; k < h.count; k++)
        blocks[k] = read_block(t, r, &n, h.sizes[k], has_blanking);
    size_t surfaces = add_blocks(t, r, blocks, h.count);
    say_understood(r, "a Plot3D grid of %zu block%s and %.0f points", h.count, h.count > 1 ? "s" : "", h.points);
    if (surfaces > h.count)
        say_understood(r, "cut into %zu surfaces at creases and at the blocks' corners", surfaces);
    return true;
}
