#include "tests/cross/cmocka.h"

#include <setjmp.h>

typedef enum { PASSED, FAILED, SKIPPED } outcome;

static const char *filter;
static jmp_buf landing;
static outcome cut_short;

void cmocka_set_test_filter(const char *pattern) {
    filter = pattern;
}

void fail_test(const char *file, int line, const char *what) {
    printf("%s:%d: failed: %s\n", file, line, what);
    cut_short = FAILED;
    longjmp(landing, 1);
}

void skip(void) {
    cut_short = SKIPPED;
    longjmp(landing, 1);
}

static outcome run_one(const struct CMUnitTest *test) {
    if (setjmp(landing))
        return cut_short;
    test->run(NULL);
    return PASSED;
}

int run_tests(const struct CMUnitTest *tests, size_t count, int (*start)(void **), int (*end)(void **)) {
    static const char *const words[] = {"passed", "FAILED", "skipped"};
    if (start(NULL))
        return 1;

    int failures = 0;
    for (size_t i = 0; i < count; i++) {
        if (filter && strncmp(tests[i].name, filter, strcspn(filter, "*")) != 0)
            continue;
        outcome own = run_one(&tests[i]);
        printf("%s: %s\n", tests[i].name, words[own]);
        fflush(stdout);
        failures += own == FAILED;
    }
    return end(NULL) || failures;
}
