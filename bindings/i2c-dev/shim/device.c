/* Recognises the bus, and carries calls on it to the server. src/linux/wire.rs has the format. */
#include "shim.h"

#include <limits.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <pthread.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <sys/uio.h>
#include <sys/un.h>

struct settings settings = {.node = "regtwin: the settings go here"};

enum call { OPEN, ACCESS_MODE, READ, WRITE, IOCTL };

/* The kernel reads no more than this of one message, so the caller's buffer may end there. */
#define MAX_BYTES 8192

/* Straight to the kernel, past this and any other preloaded library. */
static bool identify(int folder, const char *path, struct statx *file)
{
    int saved = errno;
    int flags = AT_EMPTY_PATH | AT_STATX_DONT_SYNC;
    long result = syscall(SYS_statx, folder, path, flags, STATX_INO, file);
    errno = saved;
    return result == 0;
}

static uint64_t device_of(const struct statx *file)
{
    return makedev(file->stx_dev_major, file->stx_dev_minor);
}

bool is_bus(int fd)
{
    struct statx file;
    return fd >= 0 && identify(fd, "", &file) && file.stx_ino == settings.node_inode &&
           device_of(&file) == settings.node_device;
}

/* Whether the first `length` characters of `path` lead to /dev. */
static __attribute__((noinline)) bool is_dev(int folder, const char *path, size_t length)
{
    char parent[PATH_MAX];
    struct statx found, dev;
    /* The usual spelling must not reach a real bus, even where statx is forbidden. */
    if (length == 5 && !memcmp(path, "/dev/", 5)) return true;
    if (length >= sizeof parent) return false;
    memcpy(parent, path, length);
    parent[length] = '\0';
    return identify(folder, parent, &found) && identify(AT_FDCWD, "/dev", &dev) &&
           found.stx_ino == dev.stx_ino && device_of(&found) == device_of(&dev);
}

bool is_bus_path(int folder, const char *path)
{
    size_t length = strlen(settings.name);
    if (!path || strlen(path) < length) return false;
    const char *end = path + strlen(path) - length;
    /* i2c-N or i2c/N */
    bool named = !memcmp(end, "i2c", 3) && (end[3] == '-' || end[3] == '/') &&
                 !strcmp(end + 4, settings.name + 4);
    return named && (end == path || end[-1] == '/') && is_dev(folder, path, (size_t)(end - path));
}

/* Sends all of `pieces`, which it uses up. Gives 0 or an errno value. */
static int send_all(int server, struct iovec *pieces, size_t count)
{
    while (count > 0) {
        struct msghdr message = {.msg_iov = pieces, .msg_iovlen = count};
        ssize_t sent = sendmsg(server, &message, MSG_NOSIGNAL);
        if (sent < 0 && errno == EINTR) continue;
        if (sent < 0) return errno == EFAULT ? EFAULT : ENODEV;
        for (; count > 0 && (size_t)sent >= pieces->iov_len; pieces++, count--) {
            sent -= (ssize_t)pieces->iov_len;
        }
        if (count > 0) {
            pieces->iov_base = (char *)pieces->iov_base + sent;
            pieces->iov_len -= (size_t)sent;
        }
    }
    return 0;
}

static int receive(int server, void *bytes, size_t count)
{
    while (count > 0) {
        ssize_t got = recv(server, bytes, count, 0);
        if (got < 0 && errno == EINTR) continue;
        if (got <= 0) return got < 0 && errno == EFAULT ? EFAULT : ENODEV;
        bytes = (char *)bytes + got;
        count -= (size_t)got;
    }
    return 0;
}

struct exchange {
    struct {
        uint32_t size, call, state, command;
        uint64_t argument;
    } header;
    /* The first is for the header. */
    struct iovec inputs[1 + 2 * I2C_RDWR_IOCTL_MAX_MSGS];
    struct iovec outputs[I2C_RDWR_IOCTL_MAX_MSGS];
    size_t input_count, output_count;
    struct {
        int32_t result;
        uint32_t state;
    } reply;
};

static void add_input(struct exchange *x, const void *bytes, size_t count)
{
    x->inputs[++x->input_count] = (struct iovec){(void *)bytes, count};
    x->header.size += (uint32_t)count;
}

static void add_output(struct exchange *x, void *bytes, size_t room)
{
    x->outputs[x->output_count++] = (struct iovec){bytes, room};
}

/* Gives 0 or an errno value. A server that has gone is a device that has been removed. */
static int converse(int server, struct exchange *x)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    memcpy(address.sun_path, settings.socket, sizeof settings.socket);
    while (connect(server, (struct sockaddr *)&address, sizeof address) < 0) {
        if (errno != EINTR) return ENODEV;
    }
    x->inputs[0] = (struct iovec){&x->header, sizeof x->header};
    int error = send_all(server, x->inputs, 1 + x->input_count);
    if (!error) error = receive(server, &x->reply, sizeof x->reply);
    if (!error && x->reply.result < 0) error = -x->reply.result;
    for (size_t i = 0; !error && i < x->output_count; i++) {
        uint32_t size;
        error = receive(server, &size, sizeof size);
        if (!error && size > x->outputs[i].iov_len) error = EPROTO;
        if (!error) error = receive(server, x->outputs[i].iov_base, size);
    }
    return error;
}

static int ask(int fd, struct exchange *x)
{
    int saved = errno, cancelling;
    long state = syscall(SYS_lseek, fd, 0L, SEEK_CUR);
    if (state < 0) return -1;
    x->header.state = (uint32_t)state;

    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancelling);
    int server = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    int error = server < 0 ? errno : converse(server, x);
    if (server >= 0) close(server);
    pthread_setcancelstate(cancelling, NULL);
    if (error) return fail(error);

    if (x->reply.state != x->header.state) syscall(SYS_lseek, fd, (long)x->reply.state, SEEK_SET);
    errno = saved;
    return x->reply.result;
}

int bus_open(int flags)
{
    if (flags & O_DIRECTORY) return fail(ENOTDIR);
    if ((flags & O_CREAT) && (flags & O_EXCL)) return fail(EEXIST);
    int kept = flags & (O_CLOEXEC | O_NONBLOCK | O_PATH);
    int fd = (int)syscall(SYS_openat, AT_FDCWD, settings.node, O_WRONLY | O_NOCTTY | kept, 0);
    if (fd < 0) return fail(errno == ENOENT ? ENODEV : errno);

    struct exchange x = {.header = {.call = OPEN, .argument = (unsigned)flags & O_ACCMODE}};
    int error = !is_bus(fd) ? ENODEV : (flags & O_PATH) || ask(fd, &x) >= 0 ? 0 : errno;
    if (!error) return fd;
    close(fd);
    return fail(error);
}

int bus_access_mode(int fd)
{
    struct exchange x = {.header = {.call = ACCESS_MODE}};
    return ask(fd, &x);
}

ssize_t bus_read(int fd, void *bytes, size_t count)
{
    struct exchange x = {.header = {.call = READ, .argument = count}};
    add_output(&x, bytes, count);
    return ask(fd, &x);
}

ssize_t bus_write(int fd, const void *bytes, size_t count)
{
    struct exchange x = {.header = {.call = WRITE}};
    add_input(&x, bytes, count < MAX_BYTES ? count : MAX_BYTES);
    return ask(fd, &x);
}

static int transfer(int fd, struct exchange *x, const struct i2c_rdwr_ioctl_data *request)
{
    uint16_t heads[I2C_RDWR_IOCTL_MAX_MSGS][4];
    /* The server refuses a list that is empty. */
    size_t count = request->msgs && request->nmsgs <= I2C_RDWR_IOCTL_MAX_MSGS ? request->nmsgs : 0;
    for (size_t i = 0; i < count; i++) {
        const struct i2c_msg *message = &request->msgs[i];
        uint16_t sent = message->len <= MAX_BYTES ? message->len : 0;
        if (sent && !message->buf) return fail(EFAULT);
        if (message->flags & I2C_M_RD) {
            /* Only a message that learns its length from the slave has input: one byte. */
            sent = sent && (message->flags & I2C_M_RECV_LEN);
            add_output(x, message->buf, message->len);
        }
        uint16_t head[4] = {message->addr, message->flags, message->len, sent};
        add_input(x, memcpy(heads[i], head, sizeof head), sizeof head);
        add_input(x, message->buf, sent);
    }
    return ask(fd, x);
}

/* How much of the data is input. The rest need not be initialised, or even exist. */
static size_t smbus_input(const struct i2c_smbus_ioctl_data *request)
{
    bool writing = request->read_write == I2C_SMBUS_WRITE;
    switch (request->size) {
    case I2C_SMBUS_BYTE_DATA: return writing;
    case I2C_SMBUS_WORD_DATA: return writing ? 2 : 0;
    case I2C_SMBUS_PROC_CALL: return 2;
    case I2C_SMBUS_BLOCK_DATA:
    case I2C_SMBUS_I2C_BLOCK_BROKEN:
    case I2C_SMBUS_I2C_BLOCK_DATA:
        if (!writing) return request->size == I2C_SMBUS_I2C_BLOCK_DATA;
        /* fall through */
    case I2C_SMBUS_BLOCK_PROC_CALL:
        return 1u + (request->data->block[0] <= I2C_SMBUS_BLOCK_MAX ? request->data->block[0] : 0);
    default: return 0;
    }
}

static int smbus(int fd, struct exchange *x, const struct i2c_smbus_ioctl_data *request)
{
    uint8_t head[3] = {request->read_write, request->command, request->data != NULL};
    x->header.argument = request->size;
    add_input(x, head, sizeof head);
    if (request->data) add_input(x, request->data, smbus_input(request));
    add_output(x, request->data, sizeof *request->data);
    return ask(fd, x);
}

int bus_ioctl(int fd, unsigned command, void *argument)
{
    struct exchange x = {
        .header = {.call = IOCTL, .command = command, .argument = (uintptr_t)argument}};
    switch (command) {
    case I2C_RDWR: return argument ? transfer(fd, &x, argument) : fail(EFAULT);
    case I2C_SMBUS: return argument ? smbus(fd, &x, argument) : fail(EFAULT);
    case I2C_FUNCS: add_output(&x, argument, sizeof(unsigned long)); break;
    }
    return ask(fd, &x);
}
