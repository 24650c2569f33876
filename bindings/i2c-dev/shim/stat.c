/* The calls that ask about a file. They show the node as a character device. */
#include "shim.h"

#include <sys/sysmacros.h>
#include <sys/xattr.h>

#define I2C_MAJOR 89
#define MODE (S_IFCHR | S_IRUSR | S_IWUSR)

static bool is_node(uint64_t device, uint64_t inode)
{
    return device == settings.node_device && inode == settings.node_inode;
}

#define DISGUISED(call)                                                   \
    ({                                                                    \
        int result = (call);                                              \
        if (result == 0 && is_node(status->st_dev, status->st_ino)) {     \
            status->st_mode = MODE;                                       \
            status->st_nlink = 1;                                         \
            status->st_rdev = makedev(I2C_MAJOR, (unsigned)settings.bus); \
        }                                                                 \
        result;                                                           \
    })

static const char *redirected(const char *path)
{
    return is_bus_path(AT_FDCWD, path) ? settings.node : path;
}

/* The node's path is a link, which must be followed. */
#define REDIRECT_AT()                  \
    if (is_bus_path(folder, path)) {   \
        path = settings.node;          \
        flags &= ~AT_SYMLINK_NOFOLLOW; \
    }

/* Programs built before glibc 2.33 call the __x functions, which dlsym may no longer find. */
#define EITHER(old, old_arguments, otherwise) \
    (NEXT(old) ? DISGUISED(NEXT(old) old_arguments) : (otherwise))

#define WRAP_STAT(n)                                                                           \
    EXPORT int stat##n(const char *path, struct stat##n *status)                               \
    {                                                                                          \
        return DISGUISED(NEXT(stat##n)(redirected(path), status));                             \
    }                                                                                          \
    EXPORT int lstat##n(const char *path, struct stat##n *status)                              \
    {                                                                                          \
        if (is_bus_path(AT_FDCWD, path)) return stat##n(path, status);                         \
        return NEXT(lstat##n)(path, status);                                                   \
    }                                                                                          \
    EXPORT int fstat##n(int fd, struct stat##n *status)                                        \
    {                                                                                          \
        return DISGUISED(NEXT(fstat##n)(fd, status));                                          \
    }                                                                                          \
    EXPORT int fstatat##n(int folder, const char *path, struct stat##n *status, int flags)     \
    {                                                                                          \
        REDIRECT_AT()                                                                          \
        return DISGUISED(NEXT(fstatat##n)(folder, path, status, flags));                       \
    }                                                                                          \
    EXPORT int __xstat##n(int version, const char *path, struct stat##n *status)               \
    {                                                                                          \
        return EITHER(__xstat##n, (version, redirected(path), status), stat##n(path, status)); \
    }                                                                                          \
    EXPORT int __lxstat##n(int version, const char *path, struct stat##n *status)              \
    {                                                                                          \
        if (is_bus_path(AT_FDCWD, path)) return __xstat##n(version, path, status);             \
        return EITHER(__lxstat##n, (version, path, status), lstat##n(path, status));           \
    }                                                                                          \
    EXPORT int __fxstat##n(int version, int fd, struct stat##n *status)                        \
    {                                                                                          \
        return EITHER(__fxstat##n, (version, fd, status), fstat##n(fd, status));               \
    }                                                                                          \
    EXPORT int __fxstatat##n(int version, int folder, const char *path,                        \
                             struct stat##n *status, int flags)                                \
    {                                                                                          \
        REDIRECT_AT()                                                                          \
        return EITHER(__fxstatat##n, (version, folder, path, status, flags),                   \
                      fstatat##n(folder, path, status, flags));                                \
    }

WRAP_STAT()
WRAP_STAT(64)

EXPORT int statx(int folder, const char *path, int flags, unsigned mask, struct statx *status)
{
    REDIRECT_AT()
    int result = NEXT(statx)(folder, path, flags, mask, status);
    if (result != 0) return result;
    if (is_node(makedev(status->stx_dev_major, status->stx_dev_minor), status->stx_ino)) {
        status->stx_mode = MODE;
        status->stx_nlink = 1;
        status->stx_rdev_major = I2C_MAJOR;
        status->stx_rdev_minor = (uint32_t)settings.bus;
    }
    return 0;
}

#define WRAP_ACCESS(name)                          \
    EXPORT int name(const char *path, int mode)    \
    {                                              \
        return NEXT(name)(redirected(path), mode); \
    }

WRAP_ACCESS(access)
WRAP_ACCESS(eaccess)
WRAP_ACCESS(euidaccess)

EXPORT int faccessat(int folder, const char *path, int mode, int flags)
{
    REDIRECT_AT()
    return NEXT(faccessat)(folder, path, mode, flags);
}

/* `ls -l` asks for attributes, and complains if the path is missing. */
#define WRAP_XATTR(name, answer, arguments, ...)                              \
    EXPORT ssize_t name(const char *path, __VA_ARGS__, size_t size)           \
    {                                                                         \
        return is_bus_path(AT_FDCWD, path) ? (answer) : NEXT(name) arguments; \
    }

WRAP_XATTR(getxattr, fail(ENODATA), (path, key, value, size), const char *key, void *value)
WRAP_XATTR(lgetxattr, fail(ENODATA), (path, key, value, size), const char *key, void *value)
WRAP_XATTR(listxattr, 0, (path, list, size), char *list)
WRAP_XATTR(llistxattr, 0, (path, list, size), char *list)
