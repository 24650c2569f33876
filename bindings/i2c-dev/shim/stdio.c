/* Streams on the bus. The C library's own would read and write past the shim. */
#include "shim.h"

#include <stdio.h>
#include <stdio_ext.h>
#include <stdlib.h>

struct stream {
    int fd;
    /* As large as for a real device, since that sets the length of a buffered read. */
    char buffer[4096];
};

static ssize_t stream_read(void *stream, char *bytes, size_t count)
{
    return bus_read(((struct stream *)stream)->fd, bytes, count);
}

static ssize_t stream_write(void *stream, const char *bytes, size_t count)
{
    size_t total = 0;
    while (total < count) {
        ssize_t done = bus_write(((struct stream *)stream)->fd, bytes + total, count - total);
        if (done < 0) break;
        total += (size_t)done;
    }
    return (ssize_t)total;
}

static int stream_seek(void *stream, off64_t *offset, int whence)
{
    (void)stream, (void)offset, (void)whence;
    return fail(ESPIPE);
}

static int stream_close(void *stream)
{
    int fd = ((struct stream *)stream)->fd;
    free(stream);
    return close(fd);
}

static FILE *stream_on(int fd, const char *mode)
{
    cookie_io_functions_t calls = {stream_read, stream_write, stream_seek, stream_close};
    char plain_mode[] = {mode[0], strchr(mode, '+') ? '+' : '\0', '\0'};
    struct stream *stream = malloc(sizeof *stream);
    FILE *file = stream ? fopencookie(stream, plain_mode, calls) : NULL;
    if (!file) {
        free(stream);
        return NULL;
    }
    stream->fd = fd;
    setvbuf(file, stream->buffer, _IOFBF, sizeof stream->buffer);
    /* So that fileno gives a descriptor for ioctl. */
    file->_fileno = fd;
    return file;
}

static FILE *stream_open(const char *mode)
{
    int flags = strchr(mode, '+') ? O_RDWR : mode[0] == 'r' ? O_RDONLY : O_WRONLY;
    int fd = bus_open(flags | (strchr(mode, 'e') ? O_CLOEXEC : 0));
    FILE *file = fd < 0 ? NULL : stream_on(fd, mode);
    if (fd >= 0 && !file) close(fd);
    return file;
}

/* An existing stream cannot be turned into one of these, and must not reach a real bus. */
#define WRAP_FOPEN(n)                                                                        \
    EXPORT FILE *fopen##n(const char *path, const char *mode)                                \
    {                                                                                        \
        return is_bus_path(AT_FDCWD, path) ? stream_open(mode) : NEXT(fopen##n)(path, mode); \
    }                                                                                        \
    EXPORT FILE *freopen##n(const char *path, const char *mode, FILE *file)                  \
    {                                                                                        \
        if (!is_bus_path(AT_FDCWD, path)) return NEXT(freopen##n)(path, mode, file);         \
        errno = EOPNOTSUPP;                                                                  \
        return NULL;                                                                         \
    }

WRAP_FOPEN()
WRAP_FOPEN(64)

EXPORT FILE *fdopen(int fd, const char *mode)
{
    return is_bus(fd) ? stream_on(fd, mode) : NEXT(fdopen)(fd, mode);
}

/* Without a buffer, a real stream reads all that was asked for in one transfer. One made by
 * fopencookie would read each byte in a transfer of its own, and so get other bytes. */
static bool reads_directly(FILE *file, size_t size, size_t count, size_t room)
{
    return size > 0 && count <= room / size && __fbufsize(file) == 1 &&
           file->_IO_read_ptr == file->_IO_read_end && is_bus(file->_fileno);
}

static size_t read_directly(FILE *file, char *bytes, size_t size, size_t count)
{
    size_t total = 0;
    while (total < size * count) {
        ssize_t done = bus_read(file->_fileno, bytes + total, size * count - total);
        if (done < 0) {
            file->_flags |= _IO_ERR_SEEN;
            break;
        }
        total += (size_t)done;
    }
    return total / size;
}

#define WRAP_FREAD(name, room, arguments, ...)                                     \
    EXPORT size_t(name)(__VA_ARGS__, size_t size, size_t count, FILE *file)        \
    {                                                                              \
        if (!reads_directly(file, size, count, room)) return NEXT(name) arguments; \
        return read_directly(file, bytes, size, count);                            \
    }

WRAP_FREAD(fread, SIZE_MAX, (bytes, size, count, file), void *bytes)
WRAP_FREAD(fread_unlocked, SIZE_MAX, (bytes, size, count, file), void *bytes)
WRAP_FREAD(__fread_chk, room, (bytes, room, size, count, file), void *bytes, size_t room)
WRAP_FREAD(__fread_unlocked_chk, room, (bytes, room, size, count, file), void *bytes, size_t room)
