/* Numbers as text, many times as fast as printf, and in no locale. */
#include "formats/io/output.h"

#include <math.h>
#include <string.h>

static const char pairs[] =
    "000102030405060708091011121314151617181920212223242526272829303132333435363738394041424344454647484950515253545556"
    "57585960616263646566676869707172737475767778798081828384858687888990919293949596979899";

static void write_digits(char *at, uint32_t n, int count) {
    for (; count > 1; n /= 100)
        memcpy(at + (count -= 2), pairs + 2 * (size_t)(n % 100), 2);
    if (count)
        *at = (char)('0' + n);
}

char *print_integer(char *at, uint32_t n, char after) {
    int count = 1;
    for (uint64_t limit = 10; n >= limit; limit *= 10)
        count++;
    write_digits(at, n, count);
    at[count] = after;
    return at + count + 1;
}

static double power_of_ten(int n) {
    static const double exact[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    return n >= 0 && n < 16 ? exact[n] : pow(10, n);
}

char *print_float(char *at, float x, int digits, char after) {
    if (x == 0 || !isfinite(x))
        return print_integer(at, 0, after);
    *at = '-';
    at += x < 0;
    double size = fabsf(x), limit = power_of_ten(digits);
    uint64_t bits;
    memcpy(&bits, &size, sizeof bits);
    int exponent = (((int)(bits >> 52) - 1023) * 1233 + (1 << 20)) / 4096 - 256; /* too low by at most 1 */
    double scaled = size * power_of_ten(digits - 1 - exponent) + 0.5;
    while (scaled >= limit)
        scaled = size * power_of_ten(digits - 1 - ++exponent) + 0.5;
    bool plain = exponent >= -4 && exponent < digits;
    if (plain && exponent < 0) {
        memset(at, '0', 5);
        at[1] = '.';
        at += 1 - exponent;
        write_digits(at, (uint32_t)scaled, digits);
        at += digits;
    } else {
        int whole = plain ? exponent + 1 : 1;
        write_digits(at + 1, (uint32_t)scaled, digits);
        for (int k = 0; k < whole; k++)
            at[k] = at[k + 1];
        at[whole] = '.';
        at += digits + 1;
    }
    while (at[-1] == '0')
        at--;
    at -= at[-1] == '.';
    if (!plain) {
        *at++ = 'e';
        *at++ = exponent < 0 ? '-' : '+';
        return print_integer(at, (uint32_t)(exponent < 0 ? -exponent : exponent), after);
    }
    *at = after;
    return at + 1;
}
