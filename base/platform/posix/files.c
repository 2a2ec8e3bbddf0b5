#include "base/platform/files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef __APPLE__
#define st_mtim st_mtimespec
#endif

_Static_assert(PATH_MAX <= PATH_BYTES, "realpath() counts on it");

static file_facts facts_in(const struct stat *about) {
    uint64_t nanoseconds = (uint64_t)about->st_mtim.tv_sec * 1000000000 + (uint64_t)about->st_mtim.tv_nsec;
    file_facts facts = {SPECIAL_FILE, (uint64_t)about->st_size, about->st_mode & 0777, nanoseconds + about->st_ino};
    if (S_ISREG(about->st_mode) || S_ISDIR(about->st_mode))
        facts.kind = S_ISREG(about->st_mode) ? REGULAR_FILE : FOLDER;
    return facts;
}

file_facts facts_of_path(const char *path) {
    struct stat about;
    return stat(path, &about) ? (file_facts){.kind = NO_FILE} : facts_in(&about);
}

file_facts facts_of_file(int file) {
    struct stat about;
    return fstat(file, &about) ? (file_facts){.kind = NO_FILE} : facts_in(&about);
}

bool name_is_taken(const char *path) {
    struct stat about;
    return !lstat(path, &about);
}

bool may_write(const char *path) {
    return !access(path, W_OK);
}

int file_open(const char *path, opening how) {
    static const int flags[] = {
        [TO_READ] = O_RDONLY, [TO_WRITE_INTO] = O_WRONLY, [TO_CREATE] = O_WRONLY | O_CREAT | O_EXCL};
    return open(path, flags[how] | O_CLOEXEC, 0666);
}

int file_standard(int which) {
    return which;
}

ptrdiff_t file_read(int file, void *bytes, size_t size) {
    ptrdiff_t done;
    while ((done = read(file, bytes, size)) < 0 && errno == EINTR)
        continue;
    return done;
}

ptrdiff_t file_write(int file, const void *bytes, size_t size) {
    ptrdiff_t done;
    while ((done = write(file, bytes, size)) < 0 && errno == EINTR)
        continue;
    return done;
}

void file_permit(int file, unsigned permissions) {
    fchmod(file, (mode_t)permissions);
}

bool file_close(int file) {
    return !close(file);
}

bool file_is_terminal(int file) {
    return isatty(file);
}

bool file_replace(const char *path, const char *with) {
    return !rename(with, path);
}

void file_remove(const char *path) {
    unlink(path);
}

void folder_create(const char *path) {
    mkdir(path, 0777);
}

void folder_visit(const char *path, void (*visit)(void *user, const char *name), void *user) {
    DIR *folder = opendir(path);
    for (const struct dirent *entry; folder && (entry = readdir(folder));)
        visit(user, entry->d_name);
    if (folder)
        closedir(folder);
}

bool real_path(const char *path, char real[PATH_BYTES]) {
    return realpath(path, real);
}

unsigned process_number(void) {
    return (unsigned)getpid();
}
