/* ESRI's ASCII grids of heights. */
#include "formats/tables/scanner.h"
#include "formats/tables/tables.h"
#include "formats/tables/terrain.h"

#include <ctype.h>
#include <strings.h>

#define METRES_IN_DEGREE 111195 /* on a sphere of the Earth's mean radius */

/* A mesh has floats. This many cells from the origin, they keep a ten-thousandth of a cell. */
#define FARTHEST_CELL 1500

enum { COLUMNS, ROWS, X_CORNER, Y_CORNER, X_CENTER, Y_CENTER, CELL, CELL_X, CELL_Y, NO_DATA, KEYS };

static const char *const keys[KEYS] = {"ncols",     "nrows",    "xllcorner", "yllcorner", "xllcenter",
                                       "yllcenter", "cellsize", "dx",        "dy",        "nodata_value"};

static int key_of(const char *word) {
    for (int k = 0; k < KEYS; k++)
        if (!strcasecmp(word, keys[k]))
            return k;
    return !strcasecmp(word, "nodata") ? NO_DATA : -1;
}

/* NaN for a word that means no value. */
static double value_of(task *t, scanner *s) {
    if (strchr(s->word, ','))
        *strchr(s->word, ',') = '.';
    double value;
    if (parse_number(s->word, &value))
        return value;

    if (strcasecmp(s->word + (*s->word == '-'), "nan") != 0 && strcmp(s->word, "*") != 0)
        reject_at(t, s->line, "\"%.40s\" is not a finite number", s->word);
    return NAN;
}

static void read_header(task *t, scanner *s, double values[KEYS]) {
    for (int k = 0; k < KEYS; k++)
        values[k] = k == NO_DATA ? -9999 : NAN;
    for (scanner ahead = *s; scan_word(&ahead) && key_of(ahead.word) >= 0; *s = ahead) {
        int key = key_of(ahead.word);
        scan_word(&ahead);
        values[key] = value_of(t, &ahead);
    }

    for (int d = 0; d < 2; d++) {
        double count = values[COLUMNS + d], *cell = &values[CELL_X + d];
        *cell = isnan(*cell) ? values[CELL] : *cell;
        if (!(count >= 2 && count == floor(count)))
            reject_at(t, s->line, "an ESRI grid needs %s in its header, a whole number from 2 up", keys[COLUMNS + d]);
        if (!(*cell > 0))
            reject_at(t, s->line, "an ESRI grid needs a cellsize above 0 in its header");
    }
    if (values[COLUMNS] * values[ROWS] > MAX_POINTS)
        fail(t, BATTEN_ERROR_LIMIT, "the grid has more than %d values", MAX_POINTS);
}

/* The file's first row is the north, and the terrain's is the south. Returns the number of gaps. */
static size_t read_rows(task *t, scanner *s, double no_data, const terrain *g) {
    size_t count = g->count[0] * g->count[1], gaps = 0;
    for (size_t i = 0; i < count; i++) {
        if (!scan_word(s))
            reject_at(t, s->line, "the grid ends after %zu of its %zu heights; is the file cut short?", i, count);
        double height = value_of(t, s);

        /* The header may have a float's largest value with other digits than the rows have. */
        bool is_gap = isnan(height) || fabs(height - no_data) <= 1e-6 * fabs(no_data);
        g->heights[(g->count[1] - 1 - i / g->count[0]) * g->count[0] + i % g->count[0]] = is_gap ? NAN : height;
        gaps += is_gap;
    }
    if (scan_word(s))
        reject_at(t, s->line, "the grid has more than the %zu by %zu heights that its header states", g->count[0],
                  g->count[1]);
    return gaps;
}

/* The lower left corner of the first cell, and the cells' size. */
static void place_grid(task *t, const double values[KEYS], double corner[2], double cell[2]) {
    bool is_far = false;
    for (int d = 0; d < 2; d++) {
        cell[d] = values[CELL_X + d];
        corner[d] = isnan(values[X_CORNER + d]) ? values[X_CENTER + d] - cell[d] / 2 : values[X_CORNER + d];
        corner[d] = isnan(corner[d]) ? 0 : corner[d];
        is_far = is_far || fabs(corner[d]) > cell[d] * most(FARTHEST_CELL, values[COLUMNS + d]);
    }

    bool is_in_degrees = cell[0] < 0.02 && fabs(corner[0]) <= 360 && fabs(corner[1]) <= 90 &&
                         least(fabs(corner[0]), fabs(corner[1])) > 10 * cell[0];
    if (is_in_degrees) {
        cell[0] *= METRES_IN_DEGREE * cos((corner[1] + cell[1] * values[ROWS] / 2) * RADIANS);
        cell[1] *= METRES_IN_DEGREE;
        report(t, BATTEN_WARNING,
               "the grid seems to be in degrees of longitude and latitude, and is laid out in metres");
    }
    if (is_far || is_in_degrees) {
        report(t, BATTEN_NOTE,
               "the grid's corner at (%.12g, %.12g) is moved to (0, 0), so that the mesh keeps its precision",
               corner[0], corner[1]);
        corner[0] = corner[1] = 0;
    }
}

bool read_esri_grid(task *t, reading *r, const char *text) {
    scanner s = {text, " \t\n", 1, ""}, ahead = s;
    int first_key = scan_word(&ahead) ? key_of(ahead.word) : -1;
    if (first_key < 0 || first_key > CELL)
        return false;

    double values[KEYS], corner[2], cell[2];
    read_header(t, &s, values);
    terrain g = {.count = {(size_t)values[COLUMNS], (size_t)values[ROWS]}, .usual_method = BATTEN_MONOTONE};
    if (g.count[0] * g.count[1] > strlen(s.rest))
        reject_at(t, s.line, "the grid is too short for its %zu by %zu heights; is the file cut short?", g.count[0],
                  g.count[1]);
    g.heights = TMP_RAW(t, double, g.count[0] * g.count[1]);
    size_t gaps = read_rows(t, &s, values[NO_DATA], &g);

    /* The file states no unit. In a model that has others, the numbers stay as they are. */
    if (!r->model->units_chosen)
        offer_unit(r, UNIT_M);
    place_grid(t, values, corner, cell);
    for (int d = 0; d < 2; d++) {
        g.axes[d] = TMP_RAW(t, double, g.count[d]);
        for (size_t i = 0; i < g.count[d]; i++)
            g.axes[d][i] = corner[d] + ((double)i + 0.5) * cell[d];
    }

    say_understood(r, "an ESRI grid of %zu by %zu heights, %.6g %s apart, with north along y", g.count[0], g.count[1],
                   cell[1], units_of_length[r->units].name);
    if (gaps)
        say_understood(r, "%zu %s", gaps, gaps > 1 ? "are gaps" : "is a gap");
    add_terrain(t, r, &g);
    return true;
}
