/* Stands in for an NFS client that remembers a failed look-up: no unit's file is found until its folder is listed. */
#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <string.h>

static char listed[256];

DIR *opendir(const char *path) {
    const char *level = strstr(path, "/level-");
    if (level) listed[(unsigned char)level[7]] = 1;
    DIR *(*next)(const char *) = dlsym(RTLD_NEXT, "opendir");
    return next(path);
}

int open64(const char *path, int flags, unsigned mode) {
    const char *level = strstr(path, "/level-");
    if (level && strstr(level, "/unit-") && !listed[(unsigned char)level[7]]) {
        errno = ENOENT;
        return -1;
    }
    int (*next)(const char *, int, ...) = dlsym(RTLD_NEXT, "open64");
    return next(path, flags, mode);
}
