#include "formats/tables/quantity.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

enum { LONGEST_NUMBER = 80 };

/* The first spelling is the name. */
static const char *const spellings[] = {[UNIT_MM] = " mm millimetre millimeter millimetres millimeters ",
                                        [UNIT_UM] = " um \u00b5m \u03bcm micron microns ",
                                        [UNIT_CM] = " cm centimetre centimeter centimetres centimeters ",
                                        [UNIT_M] = " m metre meter metres meters ",
                                        [UNIT_KM] = " km ",
                                        [UNIT_IN] = " in in. inch inches \" '' \u2033 \u201d ",
                                        [UNIT_FT] = " ft ft. foot feet ' \u2032 \u2019 ",
                                        [UNIT_DEGREE] = " deg deg. degs degree degrees \u00b0 \u00ba \u02da ",
                                        [UNIT_RADIAN] = " rad rads radian radians ",
                                        [UNIT_PERCENT] = " % %c %chord pct percent "};

const char *unit_name(unit_id unit) {
    static const char *const names[] = {"", "mm", "um", "cm", "m", "km", "in", "ft", "degrees", "radians", "%"};
    return names[unit];
}

unit_id unit_named(const char *word, size_t length) {
    char spaced[24];
    if (!length || length + 3 > sizeof spaced || memchr(word, ' ', length))
        return NO_UNIT;

    snprintf(spaced, sizeof spaced, " %.*s ", (int)length, word);
    for (unit_id unit = UNIT_MM; unit <= UNIT_PERCENT; unit++)
        if (strcasestr(spellings[unit], spaced))
            return unit;
    return NO_UNIT;
}

unit_id unit_ending(const char *label, const char **start) {
    const char *end = label + strlen(label), *unused;
    start = start ? start : &unused;
    *start = end;
    if (strchr(label, '%')) { /* "pivot (% of chord)" */
        *start = strchr(label, '%');
        return UNIT_PERCENT;
    }

    while (end > label && strchr(" )]}>", end[-1]))
        end--;
    for (const char *word = label; word < end; word++) {
        bool is_within_word = word > label && isalpha((unsigned char)word[-1]) && isalpha((unsigned char)*word);
        unit_id unit = is_within_word ? NO_UNIT : unit_named(word, (size_t)(end - word));
        bool is_prime = *word == '\'' && word > label && isalpha((unsigned char)word[-1]); /* x' is a name */
        if (unit && !is_prime) {
            *start = word;
            return unit;
        }
    }
    return NO_UNIT;
}

bool groups_thousands(const char *text, char mark) {
    text += *text == '-' || *text == '+';
    size_t lead = strspn(text, DIGITS);
    if (!lead || lead > 3 || *text == '0' || text[lead] != mark)
        return false;

    for (text += lead; *text == mark; text += 4)
        if (strspn(text + 1, DIGITS) != 3)
            return false;
    return !*text || (strchr(".,", *text) && !strchr(text, mark));
}

static bool parse_decimal(const char *text, char decimal_mark, double *value) {
    char plain[LONGEST_NUMBER], group = 0;
    for (const char *mark = decimal_mark == ',' ? ". '" : ", '"; *mark; mark++)
        if (groups_thousands(text, *mark))
            group = *mark;

    size_t length = 0;
    for (; *text && length + 1 < sizeof plain; text++)
        if (*text != group)
            plain[length++] = (char)(*text == decimal_mark ? '.' : *text);
    plain[length] = 0;
    return !*text && parse_number(plain, value);
}

/* Moves *text past some digits, and returns their value, or -1 if there are none. */
static double take_whole(const char **text) {
    double value = isdigit((unsigned char)**text) ? 0 : -1;
    for (; isdigit((unsigned char)**text); ++*text)
        value = 10 * value + (**text - '0');
    return value;
}

/* 3/4, or one character for it. Returns -1 if the text is anything else. */
static double lone_fraction(const char *text) {
    static const char *const eighths[] = {"\u215b", "\u00bc", "\u215c", "\u00bd", "\u215d", "\u00be", "\u215e"};
    for (size_t i = 0; i < COUNT(eighths); i++)
        if (!strcmp(text, eighths[i]))
            return (double)(i + 1) / 8;

    double above = take_whole(&text);
    if (above < 0 || *text++ != '/')
        return -1;
    double below = take_whole(&text);
    return below > 0 && !*text ? above / below : -1;
}

/* A decimal, a fraction, or a whole number and a fraction, as in 1 1/2 and 1-1/2. */
static bool parse_amount(const char *text, char decimal_mark, double *value) {
    if (parse_decimal(text, decimal_mark, value))
        return true;
    double sign = *text == '-' ? -1 : 1;
    text += *text == '-' || *text == '+';

    double whole = 0, fraction = lone_fraction(text);
    if (fraction < 0) {
        whole = take_whole(&text);
        fraction = lone_fraction(text + strspn(text, " -"));
    }
    *value = sign * (whole + fraction);
    return whole >= 0 && fraction >= 0 && (whole == 0 || fraction < 1);
}

/* A loftsman's 1-4-6. A plus or a minus after it is a sixteenth more or less. */
static bool parse_eighths(const char *text, double *inches) {
    static const double limits[] = {1000, 12, 8}, sizes[] = {12, 1, 0.125};
    *inches = 0;
    for (int k = 0; k < 3; k++) {
        if (k && *text++ != '-')
            return false;
        double part = take_whole(&text);
        if (part < 0 || part >= limits[k])
            return false;
        *inches += part * sizes[k];
    }

    if (*text == '+' || *text == '-')
        *inches += *text++ == '+' ? 1.0 / 16 : -1.0 / 16;
    return !*text;
}

/* 2'-6 1/2 or 2 ft 6, with the mark of inches taken off. */
static bool parse_feet_and_inches(const char *text, char decimal_mark, double *inches) {
    double feet = take_whole(&text);
    text += strspn(text, " ");
    size_t length = strcspn(text, " -" DIGITS);
    if (feet < 0 || unit_named(text, length) != UNIT_FT)
        return false;

    text += length + strspn(text + length, " -");
    if (!parse_amount(text, decimal_mark, inches) || *inches >= 12)
        return false;
    *inches += 12 * feet;
    return true;
}

bool parse_quantity(const char *text, char decimal_mark, double *value, unit_id *unit) {
    *unit = NO_UNIT;
    if (decimal_mark == '.' && parse_number(text, value))
        return true;
    if (isalpha((unsigned char)*text) || strnlen(text, LONGEST_NUMBER) == LONGEST_NUMBER)
        return false;
    if (parse_amount(text, decimal_mark, value))
        return true;

    const char *suffix;
    unit_id stated = unit_ending(text, &suffix);
    size_t length = (size_t)(suffix - text);
    while (length && text[length - 1] == ' ')
        length--;
    char amount[LONGEST_NUMBER];
    snprintf(amount, sizeof amount, "%.*s", (int)length, text);
    if (stated && unit_named(suffix, strlen(suffix)) && parse_amount(amount, decimal_mark, value)) {
        *unit = stated;
        return true;
    }

    bool is_negative = *text == '-', may_be_inches = !stated || stated == UNIT_IN;
    if (!parse_eighths(text + is_negative, value) &&
        !(may_be_inches && parse_feet_and_inches(amount + is_negative, decimal_mark, value)))
        return false;
    *value *= is_negative ? -1 : 1;
    *unit = UNIT_IN;
    return true;
}
