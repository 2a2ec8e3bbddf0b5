/* The part of cmocka's interface that the tests use, for the platforms that it is not installed for. */
#ifndef TESTS_CROSS_CMOCKA_H
#define TESTS_CROSS_CMOCKA_H

#include <stdio.h>
#include <string.h>

struct CMUnitTest {
    const char *name;
    void (*run)(void **state);
};

#define cmocka_unit_test(name)                                                                                         \
    { #name, name }
#define cmocka_run_group_tests(tests, start, end) run_tests(tests, sizeof(tests) / sizeof *(tests), start, end)

/* Here it is a whole name, or the start of one with a star after it. */
void cmocka_set_test_filter(const char *pattern);
int run_tests(const struct CMUnitTest *tests, size_t count, int (*start)(void **), int (*end)(void **));
__attribute__((noreturn)) void fail_test(const char *file, int line, const char *what);
__attribute__((noreturn)) void skip(void);

#define _fail(file, line) fail_test(file, line, "") /* NOLINT(bugprone-reserved-identifier) */
#define print_error printf
#define vprint_error vprintf

#define assert_true(x) ((x) ? (void)0 : fail_test(__FILE__, __LINE__, #x))
#define assert_false(x) assert_true(!(x))
#define assert_null(x) assert_true(!(x))
#define assert_non_null(x) assert_true((x) != NULL)
#define assert_int_equal(a, b) assert_true((unsigned long long)(a) == (unsigned long long)(b))
#define assert_int_not_equal(a, b) assert_true((unsigned long long)(a) != (unsigned long long)(b))
#define assert_in_range(x, low, high) assert_true((double)(x) >= (double)(low) && (double)(x) <= (double)(high))
#define assert_string_equal(a, b) assert_true(!strcmp(a, b))
#define assert_memory_equal(a, b, size) assert_true(!memcmp(a, b, size))
#define assert_memory_not_equal(a, b, size) assert_true(memcmp(a, b, size) != 0)

#endif
