/* Reads the INA219's configuration, 0x399F, through each way that libc has of reaching a file. */
#define _GNU_SOURCE
#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <sys/uio.h>
#include <unistd.h>

/* The compiler cannot see these, so _FORTIFY_SOURCE picks the checking variants. */
static volatile int read_write = O_RDWR;
static volatile size_t two = 2;

static char reply[2];

static int is_configuration(void)
{
    int same = memcmp(reply, "\x39\x9F", 2) == 0;
    memset(reply, 0, 2);
    return same;
}

static void use_descriptor(int fd)
{
    struct iovec piece = {reply, 2};
    struct stat status;
    assert(fstat(fd, &status) == 0 && S_ISCHR(status.st_mode));
    assert(ioctl(fd, I2C_SLAVE, 0x40) == 0);
    errno = 0;
    assert(write(fd, "", 1) == 1 && pwrite(fd, "", 1, 9) == 1 && errno == 0);
    assert(read(fd, reply, 2) == 2 && is_configuration());
    assert(read(fd, reply, two) == 2 && is_configuration());
    assert(pread(fd, reply, two, 9) == 2 && is_configuration());
    assert(readv(fd, &piece, 1) == 2 && is_configuration());
    assert(close(fd) == 0);
}

static void use_stream(FILE *file, int buffered)
{
    assert(file);
    int fd = fileno(file);
    if (!buffered) setvbuf(file, NULL, _IONBF, 0);
    assert(ioctl(fd, I2C_SLAVE, 0x41) == 0);
    assert(fread(reply, 1, 2, file) == 0 && ferror(file) && errno == ENXIO);
    clearerr(file);
    assert(ioctl(fd, I2C_SLAVE, 0x40) == 0);
    assert(fwrite("\5\x12\x34", 3, 1, file) == 1 && fflush(file) == 0);
    assert(read(fd, reply, 2) == 2 && memcmp(reply, "\x12\x34", 2) == 0);
    assert(fwrite("\5\0\0", 1, 3, file) == 3 && fflush(file) == 0);
    assert(fputc(0, file) == 0 && fflush(file) == 0);
    assert(fread(reply, 1, 2, file) == 2 && is_configuration());
    assert(fread(reply, 1, two, file) == 2 && is_configuration());
    assert(fclose(file) == 0 && fcntl(fd, F_GETFD) == -1);
}

int main(int count, char **arguments)
{
    assert(count == 2);
    const char *path = arguments[1], *name = strrchr(path, '/') + 1;
    int dev = open("/dev", O_RDONLY | O_DIRECTORY);
    struct stat status;

    use_descriptor(open(path, O_RDWR));
    use_descriptor(open(path, read_write));
    use_descriptor(openat(dev, name, O_RDWR));
    use_descriptor(openat(AT_FDCWD, path, read_write));
    use_descriptor(dup2(open(path, O_RDWR | O_APPEND | O_NOFOLLOW), 500));
    assert(fcntl(open(path, O_RDWR), F_GETFD) == 0);
    assert(fcntl(open(path, O_RDWR | O_CLOEXEC), F_GETFD) == FD_CLOEXEC);
    assert(open(path, O_RDONLY | O_DIRECTORY) == -1 && errno == ENOTDIR);

    use_stream(fopen(path, "r+b"), 0);
    use_stream(fopen(path, "rb+"), 1);
    use_stream(fdopen(open(path, O_RDWR), "r+"), 0);

    assert(stat(path, &status) == 0 && major(status.st_rdev) == 89);
    assert(lstat(path, &status) == 0 && S_ISCHR(status.st_mode));
    assert(fstatat(dev, name, &status, AT_SYMLINK_NOFOLLOW) == 0 && S_ISCHR(status.st_mode));
    assert(access(path, R_OK | W_OK) == 0 && faccessat(dev, name, W_OK, AT_EACCESS) == 0);
    puts("done");
    return 0;
}
