/* Interrupts a worker at an exact point, however fast the machine is. INTERRUPTION is "SIGNAL UNITS TORN": once the
 * worker has stored UNITS units, it gets SIGNAL with the draft of the next one half written if TORN is 1, or else whole
 * but not yet in place. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int signal_number, units, torn;
static atomic_int stored, interrupted;

__attribute__((constructor)) static void read_settings(void) {
    sscanf(getenv("INTERRUPTION"), "%d %d %d", &signal_number, &units, &torn);
}

static int is_draft_of_a_unit(int file) {
    char link[64], path[4096] = {0};
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    return readlink(link, path, sizeof path - 1) > 0 && strstr(path, "/level-") && strstr(path, "-draft");
}

/* True only once, since a second signal would end the worker in another way. */
static int is_due(void) {
    return stored >= units && !atomic_exchange(&interrupted, 1);
}

ssize_t write(int file, const void *bytes, size_t length) {
    ssize_t (*next)(int, const void *, size_t) = dlsym(RTLD_NEXT, "write");
    if (!(torn && length > 1 && is_draft_of_a_unit(file) && is_due())) return next(file, bytes, length);
    ssize_t written = next(file, bytes, length / 2);
    raise(signal_number);
    return written;
}

int fsync(int file) {
    int (*next)(int) = dlsym(RTLD_NEXT, "fsync");
    if (is_draft_of_a_unit(file)) {
        if (!torn && is_due()) raise(signal_number);
        stored++;
    }
    return next(file);
}
