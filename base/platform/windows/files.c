/* Windows names files in UTF-16. */
#include "base/platform/files.h"
#include "base/platform/windows/search.h"

#include <direct.h>
#include <errno.h>
#include <fcntl.h>
#include <io.h>
#include <stdio.h>
#include <sys/stat.h>
#include <windows.h>

enum { MOST_AT_ONCE = 1 << 30 };

typedef struct {
    wchar_t text[PATH_BYTES];
} wide_path;

/* A path that is too long, or is not UTF-8, becomes one that no file has. */
static wide_path widened(const char *path) {
    wide_path wide;
    if (!MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, wide.text, PATH_BYTES))
        *wide.text = 0;
    return wide;
}

static bool narrow_into(const wchar_t *wide, char path[PATH_BYTES]) {
    return WideCharToMultiByte(CP_UTF8, 0, wide, -1, path, PATH_BYTES, NULL, NULL);
}

static HANDLE handle_of(int file) {
    return (HANDLE)_get_osfhandle(file); /* NOLINT(performance-no-int-to-ptr) */
}

static file_facts facts_of_handle(HANDLE handle) {
    BY_HANDLE_FILE_INFORMATION about;
    if (handle == INVALID_HANDLE_VALUE) {
        errno = ENOENT;
        return (file_facts){.kind = NO_FILE};
    }
    if (GetFileType(handle) != FILE_TYPE_DISK || !GetFileInformationByHandle(handle, &about))
        return (file_facts){.kind = SPECIAL_FILE};
    return (file_facts){about.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY ? FOLDER : REGULAR_FILE,
                        .size = (uint64_t)about.nFileSizeHigh << 32 | about.nFileSizeLow,
                        .stamp =
                            (uint64_t)about.ftLastWriteTime.dwHighDateTime << 32 | about.ftLastWriteTime.dwLowDateTime};
}

file_facts facts_of_path(const char *path) {
    HANDLE handle = CreateFileW(widened(path).text, 0, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, NULL,
                                OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS, NULL);
    file_facts facts = facts_of_handle(handle);
    if (facts.kind != NO_FILE)
        CloseHandle(handle);
    return facts;
}

file_facts facts_of_file(int file) {
    return facts_of_handle(handle_of(file));
}

bool name_is_taken(const char *path) {
    return GetFileAttributesW(widened(path).text) != INVALID_FILE_ATTRIBUTES;
}

bool may_write(const char *path) {
    return !_waccess(widened(path).text, W_OK);
}

int file_open(const char *path, opening how) {
    static const int flags[] = {
        [TO_READ] = O_RDONLY, [TO_WRITE_INTO] = O_WRONLY, [TO_CREATE] = O_WRONLY | O_CREAT | O_EXCL};
    int file = _wopen(widened(path).text, flags[how] | O_BINARY | O_NOINHERIT, S_IREAD | S_IWRITE), cause = errno;
    errno = file < 0 && facts_of_path(path).kind == FOLDER ? EISDIR : cause;
    return file;
}

int file_standard(int which) {
    _setmode(which, O_BINARY);
    return which;
}

ptrdiff_t file_read(int file, void *bytes, size_t size) {
    return _read(file, bytes, (unsigned)min(size, MOST_AT_ONCE));
}

ptrdiff_t file_write(int file, const void *bytes, size_t size) {
    return _write(file, bytes, (unsigned)min(size, MOST_AT_ONCE));
}

/* A file takes its folder's rights. */
void file_permit(int file, unsigned permissions) {
    (void)file, (void)permissions;
}

bool file_close(int file) {
    return !_close(file);
}

/* A console understands the codes of a progress bar only if it can be told to. */
bool file_is_terminal(int file) {
    HANDLE handle = handle_of(file);
    DWORD mode;
    return GetConsoleMode(handle, &mode) && SetConsoleMode(handle, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
}

/* It fails, and leaves both, while another program has the old file open. */
bool file_replace(const char *path, const char *with) {
    bool is_moved = MoveFileExW(widened(with).text, widened(path).text, MOVEFILE_REPLACE_EXISTING);
    if (!is_moved)
        errno = GetLastError() == ERROR_INVALID_NAME ? EINVAL : EACCES;
    return is_moved;
}

void file_remove(const char *path) {
    _wunlink(widened(path).text);
}

void folder_create(const char *path) {
    _wmkdir(widened(path).text);
}

void visit_matches(const char *pattern, void (*visit)(void *user, const char *name), void *user) {
    char text[PATH_BYTES];
    WIN32_FIND_DATAW entry;
    HANDLE search = FindFirstFileW(widened(pattern).text, &entry);
    if (search == INVALID_HANDLE_VALUE)
        return;

    do
        if (narrow_into(entry.cFileName, text))
            visit(user, text);
    while (FindNextFileW(search, &entry));
    FindClose(search);
}

void folder_visit(const char *path, void (*visit)(void *user, const char *name), void *user) {
    char pattern[PATH_BYTES];
    snprintf(pattern, sizeof pattern, "%s/*", path);
    visit_matches(pattern, visit, user);
}

bool real_path(const char *path, char real[PATH_BYTES]) {
    wide_path full;
    DWORD length = GetFullPathNameW(widened(path).text, PATH_BYTES, full.text, NULL);
    return length && length < PATH_BYTES && narrow_into(full.text, real);
}

unsigned process_number(void) {
    return GetCurrentProcessId();
}
