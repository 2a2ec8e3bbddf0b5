/* Messages, progress, interruption, and the pieces of JSON results. */
#include "apps/cli/command.h"

#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_KEPT = 200, BAR = 30 };

const batten_error no_memory = {BATTEN_ERROR_MEMORY, "out of memory"};

/* One process runs one command, and a signal handler has nowhere else to look. */
static volatile sig_atomic_t writing, interruption;
static struct {
    pthread_mutex_t lock;
    bool terminal, bar_shown, quiet;
    double next_bar;
    char *kept[2][MOST_KEPT];
    size_t count[2];
} reporter = {.lock = PTHREAD_MUTEX_INITIALIZER};

static void print_line(const char *start, const char *text) {
    pthread_mutex_lock(&reporter.lock);
    fprintf(stderr, "%s%s%s\n", reporter.bar_shown ? "\r\033[K" : "", start, text);
    reporter.bar_shown = false;
    pthread_mutex_unlock(&reporter.lock);
}

const char *with_flags(const char *message, char *to, size_t size) {
    static const char *const spellings[][2] = {
        {"; join=", "; --join "}, {"; origin=", "; --origin "}, {"; edges=true", "; --edges"}};
    snprintf(to, size, "%s", message);

    /* Names come first, in quotes, and stay as they are. */
    const char *after_names = strrchr(message, '"') ? strrchr(message, '"') : message, *advice;
    for (size_t i = 0; i < COUNT(spellings); i++)
        if ((advice = strstr(after_names, spellings[i][0])))
            snprintf(to, size, "%.*s%s%s", (int)(advice - message), message, spellings[i][1],
                     advice + strlen(spellings[i][0]));
    return to;
}

static void on_log(void *user, batten_level level, const char *message) {
    char flagged[2048];
    message = with_flags(message, flagged, sizeof flagged);
    if (user && level == BATTEN_WARNING)
        atomic_fetch_add((atomic_size_t *)user, 1);
    if (level == BATTEN_WARNING || !reporter.quiet)
        print_line(level == BATTEN_WARNING ? "batten: warning: " : "", message);

    pthread_mutex_lock(&reporter.lock);
    if (reporter.count[level] < MOST_KEPT && (reporter.kept[level][reporter.count[level]] = strdup(message)))
        reporter.count[level]++;
    pthread_mutex_unlock(&reporter.lock);
}

static bool on_progress(void *user, const char *stage, double fraction) {
    (void)user;
    if (!strcmp(stage, "writing"))
        writing = true;

    pthread_mutex_lock(&reporter.lock);
    if (reporter.terminal && seconds_now() > reporter.next_bar) {
        fprintf(stderr, "\r%-10s [%-*.*s] %3.0f%%", stage, BAR, (int)(fraction * BAR), "##############################",
                100 * fraction);
        reporter.bar_shown = true;
        reporter.next_bar = seconds_now() + 0.1;
    }
    pthread_mutex_unlock(&reporter.lock);
    return !interruption;
}

/* Once there may be a temporary file, the library is asked to stop, so that it removes the file. */
static void on_signal(int number) {
    if (writing && !interruption) {
        interruption = number;
        end_within(5); /* in case a pipe that nobody reads holds the write up */
        return;
    }

    number = interruption ? interruption : number;
    signal(number, SIG_DFL);
    raise(number);
}

const batten_hooks *start_reporting(const command *c) {
    static const batten_hooks hooks = {
        .size = sizeof hooks, .log = on_log, .progress = on_progress, .reallocate = heap_reallocate};
    reporter.quiet = c->quiet;
    reporter.terminal = !c->quiet && c->verb != VIEW && file_is_terminal(STANDARD_ERROR);
    reporter.next_bar = seconds_now() + 0.2;
    catch_endings(c->verb == VIEW ? NULL : on_signal);
    return &hooks;
}

bool has_warned(void) {
    return reporter.count[BATTEN_WARNING];
}

bool was_interrupted(void) {
    return interruption;
}

int finish_reporting(int status) {
    if (reporter.bar_shown)
        fputs("\r\033[K", stderr);

    if (fflush(stdout) || ferror(stdout)) {
        print_line("batten: ", "standard output: cannot write");
        status = FAILED;
    }
    if (interruption)
        on_signal(interruption);
    return status;
}

void say(const command *c, const char *format, ...) {
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    if (!c->quiet)
        print_line("", text);
}

void complain(const char *input, const batten_error *error) {
    char start[512], flagged[2048];
    bool named =
        !input || strstr(error->message, ": cannot write") || !strncmp(error->message, input, strnlen(input, 400));
    snprintf(start, sizeof start, "batten: %.400s%s", named ? "" : input, named ? "" : ": ");
    print_line(start, with_flags(error->message, flagged, sizeof flagged));
}

int failed(const command *c, const batten_error *error) {
    complain(c->input_count == 1 && error->status != BATTEN_ERROR_DEVICE && error->status != BATTEN_ERROR_FILE
                 ? c->inputs[0]
                 : NULL,
             error);
    if (c->json) {
        printf("{\"error\": ");
        print_string(error->message);
        printf("}\n");
    }
    return FAILED;
}

/* Takes a character of UTF-8. A stray byte, as a file's name may have, stands for itself. */
static unsigned take_character(const unsigned char **text) {
    const unsigned char *c = (*text)++;
    if (*c < 0xc2 || *c > 0xf4)
        return *c;

    int length = 2 + (*c >= 0xe0) + (*c >= 0xf0);
    unsigned code = *c & (0xffU >> (length + 1));
    for (int k = 1; k < length; k++) {
        if ((c[k] & 0xc0) != 0x80)
            return *c;
        code = code << 6 | (c[k] & 0x3f);
    }
    *text = c + length;
    return code;
}

void print_string(const char *text) {
    if (!text) {
        printf("null");
        return;
    }

    putchar('"');
    for (const unsigned char *c = (const unsigned char *)text; *c;) {
        unsigned code = take_character(&c);
        bool is_surrogate = code >> 11 == 0x1b;
        if (code > 0xffff)
            printf("\\u%04x\\u%04x", 0xd800 + ((code - 0x10000) >> 10 & 0x3ff), 0xdc00 + (code & 0x3ff));
        else if (code < ' ' || code > '~')
            printf("\\u%04x", is_surrogate ? 0xfffd : code);
        else
            printf(code == '"' || code == '\\' ? "\\%c" : "%c", (char)code);
    }
    putchar('"');
}

void print_name(const char *name) {
    putchar('"');
    for (const unsigned char *c = (const unsigned char *)(name ? name : ""); *c; c++) {
        bool is_upper_control = c[0] == 0xc2 && c[1] >= 0x80 && c[1] < 0xa0;
        c += is_upper_control;
        if (is_upper_control || *c < ' ' || *c == 0x7f)
            printf("\\u%04x", *c);
        else
            printf(*c == '"' || *c == '\\' ? "\\%c" : "%c", *c);
    }
    putchar('"');
}

void print_messages(void) {
    for (int level = 0; level < 2; level++) {
        printf(", \"%s\": [", level == BATTEN_NOTE ? "notes" : "warnings");
        for (size_t i = 0; i < reporter.count[level]; i++) {
            printf("%s", i ? ", " : "");
            print_string(reporter.kept[level][i]);
        }
        printf("]");
    }
}
