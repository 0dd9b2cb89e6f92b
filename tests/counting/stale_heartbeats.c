/* Stands in for an NFS client on which every heartbeat is stale, and their folder too if STALE_FOLDER is set. */
#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

DIR *opendir(const char *path) {
    if (getenv("STALE_FOLDER") && strstr(path, "/workers")) {
        errno = ESTALE;
        return NULL;
    }
    DIR *(*next)(const char *) = dlsym(RTLD_NEXT, "opendir");
    return next(path);
}

int open64(const char *path, int flags, unsigned mode) {
    if (strstr(path, "/workers/") && !strstr(path, "-draft")) {
        errno = ESTALE;
        return -1;
    }
    int (*next)(const char *, int, ...) = dlsym(RTLD_NEXT, "open64");
    return next(path, flags, mode);
}
