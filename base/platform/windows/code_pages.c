#include "base/platform/code_pages.h"

#include <limits.h>
#include <stdlib.h>
#include <windows.h>

size_t decode_code_page(code_page page, const char *bytes, size_t size, char *text) {
    static const UINT numbers[] = {1252, 1251, 936, 932};
    wchar_t *wide = size && size < INT_MAX / 3 ? malloc(size * sizeof *wide) : NULL;
    int count = wide ? MultiByteToWideChar(numbers[page], MB_ERR_INVALID_CHARS, bytes, (int)size, wide, (int)size) : 0;
    int length = count ? WideCharToMultiByte(CP_UTF8, 0, wide, count, text, 3 * (int)size, NULL, NULL) : 0;
    free(wide);
    return (size_t)length;
}
