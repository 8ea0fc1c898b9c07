// An ALSA sequencer with no devices, to be preloaded: Qtractor starts no audio without one, and a container has none.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <stdarg.h>
#include <stdbool.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <sys/time.h>
#include <unistd.h>

#include <sound/asound.h>

#include <sound/asequencer.h>

#define REAL(name) ((long (*)())dlsym(RTLD_NEXT, name))

enum { MAX_FILES = 1024 };
static bool sequencers[MAX_FILES];

static bool is_sequencer(int file) {
    return file >= 0 && file < MAX_FILES && sequencers[file];
}

// What `open` becomes in Debian's hardened build of ALSA's library.
int __open_2(const char *path, int flags) {
    if (strcmp(path, "/dev/snd/seq") != 0) return REAL("__open_2")(path, flags);
    int file = eventfd(0, 0);
    if (file >= 0 && file < MAX_FILES) sequencers[file] = true;
    return file;
}

int close(int file) {
    if (is_sequencer(file)) sequencers[file] = false;
    return REAL("close")(file);
}

ssize_t write(int file, const void *bytes, size_t count) {
    return is_sequencer(file) ? (ssize_t)count : REAL("write")(file, bytes, count);
}

int ioctl(int file, unsigned long request, ...) {
    va_list rest;
    va_start(rest, request);
    void *argument = va_arg(rest, void *);
    va_end(rest);
    if (!is_sequencer(file)) return REAL("ioctl")(file, request, argument);
    switch (request) {
    case SNDRV_SEQ_IOCTL_PVERSION: *(int *)argument = SNDRV_SEQ_VERSION; return 0;
    case SNDRV_SEQ_IOCTL_CLIENT_ID: *(int *)argument = 128; return 0;
    case SNDRV_SEQ_IOCTL_QUERY_NEXT_CLIENT:
    case SNDRV_SEQ_IOCTL_QUERY_NEXT_PORT:
    case SNDRV_SEQ_IOCTL_QUERY_SUBS: errno = ENOENT; return -1;
    default: return 0;
    }
}
