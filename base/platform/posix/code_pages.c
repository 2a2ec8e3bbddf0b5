#include "base/platform/code_pages.h"

#ifdef __EMSCRIPTEN__
#include <emscripten.h>

/* The browser has the tables, which would make the module a quarter larger. */
/* clang-format off */
EM_JS(size_t, decode_in_browser, (int page, const char *bytes, size_t size, char *text), {
    try {
        const decoder = new TextDecoder(["windows-1252", "windows-1251", "gbk", "shift_jis"][page], {fatal: true});
        const made = new TextEncoder().encode(decoder.decode(HEAPU8.slice(bytes, bytes + size)));
        HEAPU8.set(made, text);
        return made.length;
    } catch (error) {
        return 0;
    }
})
/* clang-format on */

size_t decode_code_page(code_page page, const char *bytes, size_t size, char *text) {
    return decode_in_browser((int)page, bytes, size, text);
}

#else
#include <dlfcn.h>
#include <stdint.h>

typedef struct {
    void *(*open)(const char *to, const char *from);
    size_t (*convert)(void *converter, char **from, size_t *left, char **to, size_t *room);
    int (*close)(void *converter);
} converters;

#ifdef __APPLE__
/* There it is a library of its own, which need not be linked for so rare a use. */
static converters find_converters(void) {
    void *library = dlopen("libiconv.2.dylib", RTLD_LAZY);
    if (!library)
        return (converters){0};
    return (converters){dlsym(library, "iconv_open"), dlsym(library, "iconv"), dlsym(library, "iconv_close")};
}
#else
#include <iconv.h>

static converters find_converters(void) {
    return (converters){iconv_open, iconv, iconv_close};
}
#endif

size_t decode_code_page(code_page page, const char *bytes, size_t size, char *text) {
    static const char *const names[] = {"CP1252", "CP1251", "GBK", "CP932"};
    const converters system = find_converters();
    void *converter = system.open ? system.open("UTF-8", names[page]) : NULL;
    if (!converter || (intptr_t)converter == -1)
        return 0;

    char *from = (char *)bytes, *to = text;
    size_t room = 3 * size, result = system.convert(converter, &from, &size, &to, &room);
    system.close(converter);
    return result == (size_t)-1 ? 0 : (size_t)(to - text);
}
#endif
