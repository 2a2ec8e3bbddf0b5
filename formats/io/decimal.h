/* Reading decimal numbers in bulk. */
#ifndef FORMATS_IO_DECIMAL_H
#define FORMATS_IO_DECIMAL_H

#include "base/vec.h"

#include <stdint.h>
#include <string.h>

INLINE bool is_digit(char c) {
    return (unsigned)(c - '0') < 10;
}

/* Appends the next eight characters to `digits` if they are all digits. They are joined in pairs, three times over. */
INLINE bool take_eight_digits(const char *at, int64_t *digits) {
    const uint64_t each = 0x0101010101010101U;
    uint64_t word;
    memcpy(&word, at, sizeof word);
    word ^= '0' * each;
    if ((word | (word + 6 * each)) & 0xf0 * each || __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__)
        return false;

    word = (word * 10 + (word >> 8)) & 0x00ff00ff00ff00ffU;
    word = (word * 100 + (word >> 16)) & 0x0000ffff0000ffffU;
    *digits = *digits * 100000000 + (int64_t)((word * 10000 + (word >> 32)) & 0xffffffffU);
    return true;
}

/* Reads a number such as -1.5E3, 2. or 1D-3 to within two units in the last place, and moves past it. Returns false,
 * without moving, if there is none. Eight bytes past the end of the text must be there to be read. */
INLINE bool scan_decimal(const char **text, double *value) {
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                    1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    const int64_t full = 100000000000000000; /* another digit might not fit */
    const char *at = *text + (**text == '-' || **text == '+');
    if (!is_digit(at[*at == '.']))
        return false;

    int64_t digits = 0, exponent = 0;
    for (; is_digit(*at); at++)
        if (digits < full)
            digits = 10 * digits + (*at - '0');
        else
            exponent++;
    if (*at == '.') {
        for (at++; digits < full / 10000000 && take_eight_digits(at, &digits); at += 8)
            exponent -= 8;
        for (; is_digit(*at); at++)
            if (digits < full) {
                digits = 10 * digits + (*at - '0');
                exponent--;
            }
    }

    if ((*at | ' ') == 'e' || (*at | ' ') == 'd') {
        int64_t stated = 0, sign = at[1] == '-' ? -1 : 1;
        for (at += 1 + (at[1] == '-' || at[1] == '+'); is_digit(*at); at++)
            stated = MIN(10 * stated + (*at - '0'), 9999);
        exponent += sign * stated;
    }

    double size = (double)digits;
    if (exponent <= 0 && exponent >= -22)
        size /= powers[-exponent];
    else if (digits)
        size *= exponent > 0 && exponent <= 22 ? powers[exponent] : pow(10, (double)exponent);
    *value = **text == '-' ? -size : size;
    *text = at;
    return true;
}

#endif
