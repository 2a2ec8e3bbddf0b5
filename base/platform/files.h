/* Files, by paths in UTF-8. A call that fails returns -1 or false, and sets errno. */
#ifndef BASE_PLATFORM_FILES_H
#define BASE_PLATFORM_FILES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { PATH_BYTES = 4096 };
enum { STANDARD_INPUT, STANDARD_OUTPUT, STANDARD_ERROR };

typedef enum file_kind { NO_FILE, REGULAR_FILE, FOLDER, SPECIAL_FILE } file_kind;

typedef struct file_facts {
    file_kind kind;
    uint64_t size;
    unsigned permissions;
    uint64_t stamp; /* changes when it is written or replaced */
} file_facts;

file_facts facts_of_path(const char *path);
file_facts facts_of_file(int file);
/* Even as a link that leads nowhere. */
bool name_is_taken(const char *path);
bool may_write(const char *path);

typedef enum opening { TO_READ, TO_WRITE_INTO, TO_CREATE } opening; /* the last fails if the file is there */

/* Bytes go in and out as they are, and no other program inherits the file. */
int file_open(const char *path, opening how);
/* The same for standard input or output. */
int file_standard(int which);
ptrdiff_t file_read(int file, void *bytes, size_t size);
ptrdiff_t file_write(int file, const void *bytes, size_t size);
void file_permit(int file, unsigned permissions);
bool file_close(int file);
bool file_is_terminal(int file);

/* In one step, so that `path` is always the old file or the new. */
bool file_replace(const char *path, const char *with);
void file_remove(const char *path);
void folder_create(const char *path);
void folder_visit(const char *path, void (*visit)(void *user, const char *name), void *user);
/* From the root, through any links. */
bool real_path(const char *path, char real[PATH_BYTES]);
unsigned process_number(void);

#ifdef _WIN32
#define PATH_SEPARATORS "/\\"
#define HAS_DRIVE_LETTERS true
#else
#define PATH_SEPARATORS "/"
#define HAS_DRIVE_LETTERS false
#endif

#endif
