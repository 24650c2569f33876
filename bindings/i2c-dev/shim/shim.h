/* The library that `regtwin exec` preloads. It only carries calls to the server, which decides
 * what they do.
 *
 * An open bus is a write-only descriptor of the "node", an empty, sealed memory file that the
 * server holds. That has three consequences:
 *
 * - The shim keeps no table. A descriptor is the bus if it has the node's inode, which stays true
 *   through dup, fork and exec and ends with close.
 * - The descriptor's file offset stores what the kernel keeps for each open file, such as the slave
 *   address, so it is shared by exactly the descriptors that would share that.
 * - A read or write that gets past the shim fails. It never seems to work.
 *
 * Each call makes a connection of its own, so threads, forks and signal handlers need no lock.
 */
#ifndef REGTWIN_SHIM_H
#define REGTWIN_SHIM_H

/* Each function is defined under its own name, so the headers must not rename or inline any. */
#undef _FILE_OFFSET_BITS
#undef _TIME_BITS
#undef _FORTIFY_SOURCE
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/types.h>
#include <unistd.h>

#define EXPORT __attribute__((visibility("default")))

/* The function that the program would have called without the shim. */
#define NEXT(name)                                                \
    ({                                                            \
        static void *cached;                                      \
        void *found = __atomic_load_n(&cached, __ATOMIC_RELAXED); \
        if (!found) {                                             \
            found = dlsym(RTLD_NEXT, #name);                      \
            __atomic_store_n(&cached, found, __ATOMIC_RELAXED);   \
        }                                                         \
        (__typeof__(&name))found;                                 \
    })

/* The server writes these into its copy of the library; src/linux/site.rs has the same layout.
 * They are not in the environment so that several copies, one for each bus, can be loaded. */
struct settings {
    uint64_t node_device, node_inode, bus;
    char node[64];   /* a path that opens the node */
    char socket[108];
    char name[20];   /* i2c-N */
};
extern struct settings settings;

static inline int fail(int error)
{
    errno = error;
    return -1;
}

/* These leave errno alone. */
bool is_bus(int fd);
bool is_bus_path(int folder, const char *path);

/* These act like the calls that they are named after. */
int bus_open(int flags);
int bus_access_mode(int fd);
ssize_t bus_read(int fd, void *bytes, size_t count);
ssize_t bus_write(int fd, const void *bytes, size_t count);
int bus_ioctl(int fd, unsigned command, void *argument);

#endif
