/* The calls that open a path. */
#include "shim.h"

#define HAS_MODE(flags) (((flags) & O_CREAT) || ((flags) & O_TMPFILE) == O_TMPFILE)

#define WRAP_OPEN(name, folder, arguments, ...)                   \
    EXPORT int name(__VA_ARGS__, int flags, ...)                  \
    {                                                             \
        if (is_bus_path(folder, path)) return bus_open(flags);    \
        va_list rest;                                             \
        va_start(rest, flags);                                    \
        mode_t mode = HAS_MODE(flags) ? va_arg(rest, mode_t) : 0; \
        va_end(rest);                                             \
        return NEXT(name) arguments;                              \
    }

WRAP_OPEN(open, AT_FDCWD, (path, flags, mode), const char *path)
WRAP_OPEN(open64, AT_FDCWD, (path, flags, mode), const char *path)
WRAP_OPEN(openat, folder, (folder, path, flags, mode), int folder, const char *path)
WRAP_OPEN(openat64, folder, (folder, path, flags, mode), int folder, const char *path)

#define WRAP(name, folder, flags, arguments, ...)                                  \
    EXPORT int name(__VA_ARGS__)                                                   \
    {                                                                              \
        return is_bus_path(folder, path) ? bus_open(flags) : NEXT(name) arguments; \
    }

WRAP(creat, AT_FDCWD, O_WRONLY, (path, mode), const char *path, mode_t mode)
WRAP(creat64, AT_FDCWD, O_WRONLY, (path, mode), const char *path, mode_t mode)

/* What _FORTIFY_SOURCE turns the calls into. */
WRAP(__open_2, AT_FDCWD, flags, (path, flags), const char *path, int flags)
WRAP(__open64_2, AT_FDCWD, flags, (path, flags), const char *path, int flags)
WRAP(__openat_2, folder, flags, (folder, path, flags), int folder, const char *path, int flags)
WRAP(__openat64_2, folder, flags, (folder, path, flags), int folder, const char *path, int flags)
