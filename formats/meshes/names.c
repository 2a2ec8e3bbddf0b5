/* Each run of other characters becomes one underscore, and a name that is taken gets a number. */
#include "formats/meshes/names.h"
#include "formats/io/text.h"

#include <ctype.h>
#include <stdio.h>
#include <strings.h>

enum { LONGEST_NAME = 120, ROOM = LONGEST_NAME + 48 }; /* bytes */

name_maker name_maker_for(task *t, name_use use, size_t most_names) {
    return (name_maker){use, hash_make(t, most_names + 1)};
}

/* The bytes of a character that may stay, or 0. */
static size_t safe_length(name_use use, const char *at) {
    const unsigned char *c = (const unsigned char *)at;
    if (*c < 0x80)
        return isalnum(*c) || (use == AS_FILE && *c == '-');

    /* These two blocks have the controls, the spaces and the marks that turn text round. */
    bool may_deceive = c[0] == 0xc2 || (c[0] == 0xe2 && c[1] <= 0x81);
    return use == AS_FILE && !may_deceive ? utf8_length(at) : 0;
}

static size_t copy_safely(name_use use, const char *name, char *to) {
    size_t used = 0;
    for (size_t length; name && *name && used < LONGEST_NAME; name += MAX(length, 1)) {
        length = used || *name != '-' ? safe_length(use, name) : 0;
        memcpy(to + used, name, length);
        used += length;
        if (!length && used && to[used - 1] != '_')
            to[used++] = '_';
    }
    used -= used && to[used - 1] == '_';
    to[used] = 0;
    return used;
}

/* Windows takes these for devices, whatever their extension. */
static bool is_device(const char *name) {
    static const char *const devices[] = {"con", "prn", "aux", "nul", "com", "lpt"};
    for (size_t i = 0; i < COUNT(devices); i++)
        if (!strncasecmp(name, devices[i], 3))
            return i < 4 ? !name[3] : isdigit((unsigned char)name[3]) && !name[4];
    return false;
}

static uint64_t key_of(const char *name) {
    uint64_t key = 0xcbf29ce484222325U;
    for (; *name; name++)
        key = (key ^ (uint64_t)tolower((unsigned char)*name)) * 0x100000001b3U;
    return key;
}

const char *make_name(task *t, name_maker *maker, const char *name, const char *otherwise) {
    char safe[ROOM], made[2 * ROOM];
    bool is_empty = !copy_safely(maker->use, name, safe);
    bool needs_lead = !is_empty && (maker->use == AS_WORD ? !isalpha((unsigned char)*safe) : is_device(safe));
    int length =
        snprintf(made, ROOM, "%s%s%.130s", is_empty || needs_lead ? otherwise : "", needs_lead ? "_" : "", safe);

    int *number = hash_entry(&maker->taken, key_of(made));
    for (int *own = number; *own >= 0 || (*own = 1, false); own = hash_entry(&maker->taken, key_of(made)))
        snprintf(made + length, ROOM, "_%d", ++*number);
    return memcpy(TMP_RAW(t, char, strlen(made) + 1), made, strlen(made) + 1);
}
