/* Reading and decoding text. */
#include "formats/io/text.h"
#include "base/limits.h"
#include "base/vec.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

size_t utf8_length(const char *text) {
    const unsigned char *c = (const unsigned char *)text;
    if (*c < 0x80)
        return 1;
    if (*c < 0xc2 || *c > 0xf4)
        return 0;

    size_t length = 2 + (*c >= 0xe0) + (*c >= 0xf0);
    for (size_t k = 1; k < length; k++)
        if ((c[k] & 0xc0) != 0x80)
            return 0;

    /* Longer forms than are needed, surrogates, and what lies past Unicode. */
    bool forbidden = (*c == 0xe0 && c[1] < 0xa0) || (*c == 0xed && c[1] >= 0xa0) || (*c == 0xf0 && c[1] < 0x90) ||
                     (*c == 0xf4 && c[1] >= 0x90);
    return forbidden ? 0 : length;
}

char *put_character(char *at, uint32_t c) {
    int more = (c >= 0x80) + (c >= 0x800) + (c >= 0x10000);
    *at++ = (char)(more ? (0xff80U >> more) | c >> 6 * more : c);
    while (more--)
        *at++ = (char)(0x80 | (c >> 6 * more & 0x3f));
    return at;
}

static char *from_utf16(task *t, const unsigned char *b, size_t *size, bool big) {
    char *text = TMP_RAW(t, char, *size / 2 * 3 + 1), *at = text;
    for (size_t i = 0; i + 1 < *size; i += 2) {
        uint32_t c = (uint32_t)b[i + !big] << 8 | b[i + big],
                 low = i + 3 < *size ? (uint32_t)b[i + 2 + !big] << 8 | b[i + 2 + big] : 0;
        if (c >> 10 == 0x36 && low >> 10 == 0x37) {
            c = 0x10000 + ((c & 0x3ff) << 10 | (low & 0x3ff));
            i += 2;
        }
        at = put_character(at, c >> 11 == 0x1b ? 0xfffd : c);
    }

    *at = 0;
    *size = (size_t)(at - text);
    return text;
}

/* Numbers read the same in every code page. */
char *from_code_page(task *t, char *bytes, size_t size) {
    static const uint16_t high[32] = {0x20ac, 0xfffd, 0x201a, 0x192,  0x201e, 0x2026, 0x2020, 0x2021,
                                      0x2c6,  0x2030, 0x160,  0x2039, 0x152,  0xfffd, 0x17d,  0xfffd,
                                      0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014,
                                      0x2dc,  0x2122, 0x161,  0x203a, 0x153,  0xfffd, 0x17e,  0x178};

    size_t strays = 0;
    for (size_t i = 0, length; i < size; i += length ? length : 1)
        strays += !(length = utf8_length(bytes + i));
    if (!strays)
        return bytes;

    char *text = TMP_RAW(t, char, size + 2 * strays + 1), *at = text;
    for (size_t i = 0, length; i < size; i += length ? length : 1) {
        unsigned char c = (unsigned char)bytes[i];
        length = utf8_length(bytes + i);
        at = length ? mempcpy(at, bytes + i, length) : put_character(at, c < 0xa0 ? high[c - 0x80] : c);
    }
    *at = 0;
    return text;
}

/* CR, CR LF, and the CR CR LF of a file that was converted twice. */
static void unify_line_ends(char *text) {
    char *to = strchr(text, '\r');
    if (!to)
        return;

    for (const char *from = to; *from; from++)
        if (*from != '\r')
            *to++ = *from;
        else if (from[1] != '\n' && !(from[1] == '\r' && from[2] == '\n'))
            *to++ = '\n';
    *to = 0;
}

/* By its mark, or by the zeros beside two plain characters. `high` is 0 if each pair starts with its high byte. */
static bool is_utf16(const unsigned char *b, size_t size, int high) {
    int low = !high;
    if (size < 4)
        return false;
    return (b[high] == 0xfe && b[low] == 0xff) || (!b[high] && b[low] && !b[2 + high] && b[2 + low]);
}

/* Takes `size` bytes with room for one more, and may change them. */
static char *decode(task *t, char *text, size_t size) {
    enum { DOS_END_OF_FILE = 0x1a };
    const unsigned char *b = (unsigned char *)text;
    text[size] = 0;
    bool big = is_utf16(b, size, 0);
    if (big || is_utf16(b, size, 1))
        text = from_utf16(t, b, &size, big);

    while (size && (text[size - 1] == DOS_END_OF_FILE || !text[size - 1]))
        text[--size] = 0;
    if (memchr(text, 0, size))
        reject(t, !strncmp(text, "PK", 2) ? "this is a zip file or a workbook; save the sheet as CSV"
                                          : "this is a binary file, not text in UTF-8, UTF-16 or a code page");

    for (; !strncmp(text, "\ufeff", 3); size -= 3)
        text += 3;
    text = from_code_page(t, text, size);
    unify_line_ends(text);
    if (!text[strspn(text, " \t\n")])
        reject(t, "the file is empty");
    return text;
}

typedef struct {
    size_t values;
    bool within_word;
} tally;

/* A parsed value takes far more memory than its text, so they are counted as the bytes arrive. */
static void count_values(task *t, tally *so_far, const char *bytes, size_t size) {
    enum { WORD, BREAK, BRACKET, PADDING };
    static const uint8_t kinds[256] = {
        [' '] = BREAK, ['\t'] = BREAK, ['\n'] = BREAK, ['\r'] = BREAK,  [','] = BREAK,   [';'] = BREAK,
        ['|'] = BREAK, [']'] = BREAK,  ['}'] = BREAK,  ['['] = BRACKET, ['{'] = BRACKET, [0] = PADDING};

    tally own = *so_far;
    for (size_t i = 0; i < size && own.values <= MAX_FILE_VALUES; i++) {
        int kind = kinds[(unsigned char)bytes[i]];
        own.values += (kind == BRACKET) + (kind == WORD && !own.within_word);
        own.within_word = kind == PADDING ? own.within_word : kind == WORD;
    }

    if (own.values > MAX_FILE_VALUES)
        fail(t, BATTEN_ERROR_LIMIT, "the file has more than the limit of %d values", MAX_FILE_VALUES);
    *so_far = own;
}

char *text_of_input(task *t, input *in) {
    tally so_far = {0};
    size_t counted = 0;
    do {
        count_values(t, &so_far, in->bytes + counted, in->size - counted);
        counted = in->size;
    } while (input_more(t, in, MAX_FILE_BYTES));
    return decode(t, in->bytes, in->size);
}

char *text_read(task *t, const char *path) {
    input in = input_open(t, path);
    return text_of_input(t, &in);
}

char *text_decode(task *t, const void *bytes, size_t size) {
    input in = input_of_memory(t, bytes, size);
    return text_of_input(t, &in);
}

char *next_line(char **rest) {
    char *line = *rest, *end = strchrnul(line, '\n');
    *rest = end + (*end != 0);
    if (!*line)
        return NULL;
    *end = 0;
    return line;
}

bool parse_number(const char *word, double *value) {
    char plain[80], *end;
    size_t length = 0;
    if (!strncmp(word, "\u2212", 3) || !strncmp(word, "\u2013", 3)) { /* a typeset minus */
        plain[length++] = '-';
        word += 3;
    }

    for (; *word; word++) {
        if (length + 1 == sizeof plain || !((*word >= '0' && *word <= '9') || strchr("+-.eEdD", *word)))
            return false;
        plain[length++] = (char)((*word | 0x20) == 'd' ? 'e' : *word); /* Fortran's exponent */
    }

    plain[length] = 0;
    *value = strtod(plain, &end);
    return length && !*end && isfinite(*value);
}
