/* Functions of <string.h> that GNU's C library has, and those of Windows and macOS lack. */
#ifndef BASE_PLATFORM_STRINGS_H
#define BASE_PLATFORM_STRINGS_H

#include <string.h>
#include <strings.h>

#if defined(_WIN32) || defined(__APPLE__)

static inline void *own_mempcpy(void *to, const void *from, size_t size) {
    return (char *)memcpy(to, from, size) + size;
}

static inline char *own_stpcpy(char *to, const char *from) {
    return (char *)own_mempcpy(to, from, strlen(from) + 1) - 1;
}

static inline char *own_strchrnul(const char *text, char wanted) {
    const char *found = strchr(text, wanted);
    return (char *)(found ? found : text + strlen(text));
}

static inline void *own_memrchr(const void *bytes, char wanted, size_t size) {
    while (size--)
        if (((const char *)bytes)[size] == wanted)
            return (char *)bytes + size;
    return NULL;
}

static inline void *own_memmem(const void *bytes, size_t size, const void *wanted, size_t length) {
    for (const char *at = bytes; size >= length; at++, size--)
        if (!memcmp(at, wanted, length))
            return (char *)at;
    return NULL;
}

static inline char *own_strcasestr(const char *text, const char *wanted) {
    for (size_t length = strlen(wanted); strncasecmp(text, wanted, length) != 0; text++)
        if (!*text)
            return NULL;
    return (char *)text;
}

/* MinGW has one, which crashes if it is called again at the end. */
static inline char *own_strtok_r(char *text, const char *marks, char **rest) {
    char *word = text ? text : *rest;
    word += strspn(word, marks);

    char *end = word + strcspn(word, marks);
    *rest = end + (*end != 0);
    *end = 0;
    return *word ? word : NULL;
}

#undef stpcpy
#undef strtok_r
#define strtok_r own_strtok_r
#define mempcpy own_mempcpy
#define stpcpy own_stpcpy
#define strchrnul own_strchrnul
#define memrchr own_memrchr
#define memmem own_memmem
#define strcasestr own_strcasestr

#endif

#endif
