/* Each run of bytes beyond ASCII votes. Western words have one accent here and there, Russian ones are all such bytes
 * and mostly lower case, and Chinese and Japanese have pairs, each in ranges of their own. */
#include "formats/io/guess_page.h"
#include "formats/io/text.h"

#include <string.h>

enum { MAX_RUNS = 2000 };

static bool is_within(unsigned char c, unsigned low, unsigned high) {
    return c >= low && c <= high;
}

/* The bytes that are common characters of Shift-JIS: kana, and the first level of kanji. Moves past them. */
static size_t scan_japanese(const unsigned char **at) {
    const unsigned char *c = *at;
    while ((is_within(*c, 0x81, 0x83) || is_within(*c, 0x88, 0x98)) && is_within(c[1], 0x40, 0xfc))
        c += 2;
    size_t length = (size_t)(c - *at);
    *at = c;
    return length;
}

/* The commonest 3,755 Chinese characters start with 0xb0 to 0xd7, and their punctuation with 0xa1 to 0xa3. */
static bool is_chinese(const unsigned char *run, size_t length) {
    size_t common = 0;
    for (size_t i = 0; i + 1 < length; i += 2) {
        if (!is_within(run[i], 0xa1, 0xf7) || !is_within(run[i + 1], 0xa1, 0xfe))
            return false;
        common += run[i] <= 0xd7;
    }
    return length % 2 == 0 && 4 * common > length;
}

static bool is_russian(const unsigned char *run, size_t length) {
    for (size_t i = 0; i < length; i++) {
        bool is_letter = run[i] >= 0xc0 || run[i] == 0xa8 || run[i] == 0xb8;
        bool has_odd_capital = i && run[i] < 0xe0 && run[i] != 0xb8 && run[i - 1] >= 0xe0;
        if (!is_letter || has_odd_capital)
            return false;
    }
    return true;
}

static bool is_all_utf8(const unsigned char *run) {
    for (size_t length; *run >= 0x80; run += length)
        if (!(length = utf8_length((const char *)run)))
            return false;
    return true;
}

static bool is_latin_letter(unsigned char c) {
    return is_within(c | ' ', 'a', 'z');
}

/* Stops at least one ASCII byte short of the end, and of any other byte, unless it starts there. */
static const unsigned char *skip_ascii_blocks(const unsigned char *at, const unsigned char *end) {
    for (uint64_t words[4]; (size_t)(end - at) >= sizeof words; at += sizeof words - 1) {
        memcpy(words, at, sizeof words);
        if ((words[0] | words[1] | words[2] | words[3]) & 0x8080808080808080U)
            break;
    }
    return at;
}

code_page guess_code_page(const char *text, size_t size) {
    size_t votes[SHIFT_JIS + 1] = {0}, runs = 0;
    const unsigned char *at = (const unsigned char *)text, *end = at + size;
    bool is_utf8 = true;
    for (bool follows_letter = false; at < end && runs < MAX_RUNS;) {
        at = skip_ascii_blocks(at, end);
        if (*at < 0x80) {
            follows_letter = is_latin_letter(*at++);
            continue;
        }

        /* In the Western page, those bytes are quotes and dashes, which come singly. */
        runs++;
        is_utf8 = is_utf8 && is_all_utf8(at);
        size_t japanese = scan_japanese(&at), length = 0;
        votes[japanese > 2 ? SHIFT_JIS : WINDOWS_1252] += japanese;
        while (!japanese && at[length] >= 0x80)
            length++;

        bool is_accent = length == 1 || (length == 2 && follows_letter && is_latin_letter(at[2]));
        votes[WINDOWS_1252] += is_accent ? 2 : 0;
        votes[WINDOWS_1251] += !is_accent && is_russian(at, length) ? length + length / 4 : 0;
        votes[GBK] += !is_accent && is_chinese(at, length) ? length + (length == 2 || length == 4) * 2 : 0;
        at += length;
    }

    code_page best = WINDOWS_1252;
    for (code_page page = WINDOWS_1251; page <= SHIFT_JIS && !is_utf8; page++)
        best = votes[page] > votes[best] ? page : best;
    return best;
}

char *from_guessed_page(task *t, code_page page, char *bytes, size_t size) {
    char *western = from_code_page(t, bytes, size);
    bool is_plain = western == bytes;

    /* A short Chinese name may happen to be UTF-8 as well, but a file has one encoding. */
    for (size_t i = 0; is_plain && page == GBK && i < size; i++)
        is_plain = utf8_length(bytes + i) != 2;
    if (is_plain || page == WINDOWS_1252)
        return western;

    char *text = TMP(t, char, 3 * size + 1);
    return decode_code_page(page, bytes, size, text) ? text : western;
}
