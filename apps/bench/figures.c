/* Printing the cases' results, as lines or as JSON. */
#include "apps/bench/bench.h"

#include <math.h>
#include <stdio.h>

static size_t cases_begun, entries;
static double first_seconds;
static char case_name[64];

/* Beside a table, the figures only show how far it has come. */
static FILE *figures(void) {
    return bench.gpu ? stderr : stdout;
}

void begin_case(const char *name, const char *about) {
    if (bench.json)
        printf("%s\"%s\": {", cases_begun ? "}, " : "", name);
    else
        fprintf(figures(), "\n%s: %s\n", name, about);
    snprintf(case_name, sizeof case_name, "%s", name);
    cases_begun++;
    entries = 0;
    first_seconds = 0;
}

void put_figure(const char *name, double value) {
    if (bench.json)
        printf("%s\"%s\": %.9g", entries++ ? ", " : "", name, isfinite(value) ? value : -1);
    else
        fprintf(figures(), "  %-36s %12.*f\n", name, value == floor(value) ? 0 : 2, value);
    fflush(stdout);
}

void put_seconds(const char *contender, double seconds) {
    first_seconds = first_seconds > 0 ? first_seconds : seconds;
    note_for_table(case_name, contender, seconds);
    if (bench.json)
        put_figure(contender, seconds);
    else
        fprintf(figures(), "  %-36s %12.3f ms %10.2f x\n", contender, 1e3 * seconds, seconds / first_seconds);
    fflush(stdout);
}

void begin_figures(void) {
    fprintf(bench.json ? stdout : figures(), bench.json ? "{" : "batten %s on %d threads\n", batten_version(),
            bench.threads);
    if (occt_mesh_file && !bench.gpu)
        fprintf(bench.json ? stderr : stdout, "occt is Open CASCADE %d.%d.%d\n", occt_version[0], occt_version[1],
                occt_version[2]);
}

void end_figures(void) {
    if (bench.json)
        puts(cases_begun ? "}}" : "}");
    else
        print_table();
}
