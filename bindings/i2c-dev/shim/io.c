/* The calls on an open descriptor. */
#include "shim.h"

#include <sys/ioctl.h>
#include <sys/uio.h>

/* The node refuses any real transfer, so the real call goes first, and one that works on another
 * file costs no system call more. */
#define WRAP_TRANSFER(name, on_bus, arguments, ...)                 \
    EXPORT ssize_t name(int fd, __VA_ARGS__)                        \
    {                                                               \
        int saved = errno;                                          \
        ssize_t result = NEXT(name) arguments;                      \
        bool refused = result < 0 && errno != EAGAIN;               \
        if (!(refused || count == 0) || !is_bus(fd)) return result; \
        errno = saved;                                              \
        return on_bus(fd, bytes, count);                            \
    }

/* A device without vectored operations gets one transfer for each piece. */
static ssize_t each_piece(int fd, const struct iovec *pieces, int count, bool reading)
{
    ssize_t total = 0;
    if (count < 0 || count > UIO_MAXIOV) return fail(EINVAL);
    if (count > 0 && !pieces) return fail(EFAULT);
    for (int i = 0; i < count; i++) {
        void *bytes = pieces[i].iov_base;
        size_t size = pieces[i].iov_len;
        if (size == 0) continue;
        ssize_t done = reading ? bus_read(fd, bytes, size) : bus_write(fd, bytes, size);
        if (done < 0) return total ? total : -1;
        total += done;
        if ((size_t)done < size) break;
    }
    return total;
}

#define bus_readv(...) each_piece(__VA_ARGS__, true)
#define bus_writev(...) each_piece(__VA_ARGS__, false)

WRAP_TRANSFER(read, bus_read, (fd, bytes, count), void *bytes, size_t count)
WRAP_TRANSFER(write, bus_write, (fd, bytes, count), const void *bytes, size_t count)
WRAP_TRANSFER(readv, bus_readv, (fd, bytes, count), const struct iovec *bytes, int count)
WRAP_TRANSFER(writev, bus_writev, (fd, bytes, count), const struct iovec *bytes, int count)
WRAP_TRANSFER(__read_chk, bus_read, (fd, bytes, count, room), void *bytes, size_t count, size_t room)

/* The device ignores the position. */
#define WRAP_POSITIONED(suffix, offset)                                                       \
    WRAP_TRANSFER(pread##suffix, bus_read, (fd, bytes, count, at), void *bytes, size_t count, \
                  offset at)                                                                  \
    WRAP_TRANSFER(pwrite##suffix, bus_write, (fd, bytes, count, at), const void *bytes,       \
                  size_t count, offset at)                                                    \
    WRAP_TRANSFER(__pread##suffix##_chk, bus_read, (fd, bytes, count, at, room), void *bytes, \
                  size_t count, offset at, size_t room)                                       \
    EXPORT offset lseek##suffix(int fd, offset at, int whence)                                \
    {                                                                                         \
        return is_bus(fd) ? fail(ESPIPE) : NEXT(lseek##suffix)(fd, at, whence);               \
    }

WRAP_POSITIONED(, off_t)
WRAP_POSITIONED(64, off64_t)

#define ARGUMENT_AFTER(last)                \
    ({                                      \
        va_list rest;                       \
        va_start(rest, last);               \
        void *taken = va_arg(rest, void *); \
        va_end(rest);                       \
        taken;                              \
    })

/* The kernel answers these for any file, before it asks a driver. */
static bool is_generic(unsigned command)
{
    return command == FIOCLEX || command == FIONCLEX || command == FIONBIO || command == FIOASYNC;
}

#define WRAP_IOCTL(name)                                    \
    EXPORT int name(int fd, unsigned long command, ...)     \
    {                                                       \
        void *argument = ARGUMENT_AFTER(command);           \
        if (is_generic((unsigned)command) || !is_bus(fd)) { \
            return NEXT(name)(fd, command, argument);       \
        }                                                   \
        return bus_ioctl(fd, (unsigned)command, argument);  \
    }

WRAP_IOCTL(ioctl)
#if __WORDSIZE == 32
WRAP_IOCTL(__ioctl_time64)
#endif

#define WRAP_FCNTL(name)                                                    \
    EXPORT int name(int fd, int command, ...)                               \
    {                                                                       \
        int result = NEXT(name)(fd, command, ARGUMENT_AFTER(command));      \
        if (command != F_GETFL || result < 0 || !is_bus(fd)) return result; \
        int mode = bus_access_mode(fd);                                     \
        return mode < 0 ? result : (result & ~O_ACCMODE) | mode;            \
    }

WRAP_FCNTL(fcntl)
WRAP_FCNTL(fcntl64)
