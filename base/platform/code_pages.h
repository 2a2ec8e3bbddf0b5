/* The system's tables for the code pages that have too many characters to carry. */
#ifndef BASE_PLATFORM_CODE_PAGES_H
#define BASE_PLATFORM_CODE_PAGES_H

#include <stddef.h>

typedef enum code_page { WINDOWS_1252, WINDOWS_1251, GBK, SHIFT_JIS } code_page;

/* Writes UTF-8, of up to three times the size. Returns its length, or 0 if the bytes are not of that code page, or the
 * system lacks it. */
size_t decode_code_page(code_page page, const char *bytes, size_t size, char *text);

#endif
