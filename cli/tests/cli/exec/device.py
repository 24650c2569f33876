"""Runs under `regtwin exec --map ds1307`, whose RAM shows the bytes that went over the bus.

Limits and errno values are those of the kernel's i2c-dev.c, i2c-core-smbus.c and fault-codes.rst.
"""

import contextlib
import ctypes
import errno
import fcntl
import os
import signal
import stat
import subprocess
import sys
import termios
import unittest
from concurrent.futures import ThreadPoolExecutor

from smbus2 import SMBus, i2c_msg
from smbus2.smbus2 import i2c_rdwr_ioctl_data, i2c_smbus_ioctl_data

BUS = int(os.environ["REGTWIN_BUS"])
PATH = f"/dev/i2c-{BUS}"
RTC, RAM = 0x68, 0x08
RETRIES, TIMEOUT, SLAVE, TENBIT, FUNCS, SLAVE_FORCE, RDWR, PEC = range(0x701, 0x709)
SMBUS = 0x720
libc = ctypes.CDLL(None, use_errno=True)


def crc8(data):
    """The remainder of dividing by x^8 + x^2 + x + 1."""
    rest = int.from_bytes(bytes(data), "big") << 8
    while rest > 0xFF:
        rest ^= 0x107 << (rest.bit_length() - 9)
    return rest


class Case(unittest.TestCase):
    def setUp(self):
        self.bus = SMBus(BUS)
        self.addCleanup(self.bus.close)
        self.fd = self.bus.fd
        # All of RAM, and after the wrap the clock's power-on values.
        self.store([0] * 56 + [0x80, 0, 0, 1, 1, 1, 0, 3])

    def store(self, data):
        self.bus.i2c_rdwr(i2c_msg.write(RTC, [RAM, *data]))

    def stored(self, count):
        reply = i2c_msg.read(RTC, count)
        self.bus.i2c_rdwr(i2c_msg.write(RTC, [RAM]), reply)
        return list(reply)

    @contextlib.contextmanager
    def fails(self, number):
        with self.assertRaises(OSError) as caught:
            yield
        self.assertEqual(caught.exception.errno, number, caught.exception)

    def ioctl(self, command, argument):
        result = libc.ioctl(self.fd, ctypes.c_ulong(command), ctypes.c_ulong(argument))
        return result if result >= 0 else -ctypes.get_errno()


class Smbus(Case):
    def request(self, read_write, size, block=(), data=True):
        request = i2c_smbus_ioctl_data.create(read_write, RAM, size)
        request.data.contents.block[: len(block)] = block
        if not data:
            request.data = None
        fcntl.ioctl(self.fd, SLAVE, RTC)
        fcntl.ioctl(self.fd, SMBUS, request)
        return list(request.data.contents.block) if data else None

    def test_quick_and_bytes(self):
        self.bus.write_quick(RTC)
        self.request(1, 0, data=False)
        with self.fails(errno.ENXIO):
            self.bus.write_quick(0x69)
        self.assertEqual(self.bus.read_byte_data(RTC, 0x07), 0x03)
        self.bus.write_byte_data(RTC, RAM, 0x5A)
        self.request(0, 1, data=False)
        self.assertEqual(self.bus.read_byte(RTC), 0x5A)

    def test_words_go_low_byte_first(self):
        self.bus.write_word_data(RTC, RAM + 2, 0x1234)
        self.assertEqual(self.bus.read_word_data(RTC, RAM + 2), 0x1234)
        self.assertEqual(self.bus.process_call(RTC, RAM, 0xBEEF), 0x1234)
        self.assertEqual(self.stored(5), [0xEF, 0xBE, 0x34, 0x12, 0])

    def test_blocks_carry_their_count(self):
        block = list(range(100, 132))
        self.bus.write_block_data(RTC, RAM, block)
        self.assertEqual(self.stored(34), [32, *block, 0])
        self.assertEqual(self.bus.read_block_data(RTC, RAM), block)
        self.store([0, 0, 0, 2, 8, 9])
        self.assertEqual(self.bus.block_process_call(RTC, RAM, [5, 6]), [8, 9])
        self.assertEqual(self.stored(3), [2, 5, 6])
        for count in 0, 33:
            self.store([count])
            with self.fails(errno.EPROTO):
                self.bus.read_block_data(RTC, RAM)

    def test_i2c_blocks_do_not(self):
        block = list(range(100, 132))
        self.bus.write_i2c_block_data(RTC, RAM, block)
        self.assertEqual(self.stored(33), [*block, 0])
        self.assertEqual(self.bus.read_i2c_block_data(RTC, RAM, 3), block[:3])
        self.assertEqual(self.request(1, 6, [1])[:33], [32, *block])
        self.request(0, 6, [2, 7, 8, 9])
        self.assertEqual(self.stored(3), [7, 8, 102])

    def test_bad_requests(self):
        too_long = [(0, 5), (0, 6), (0, 7), (1, 7), (0, 8), (1, 8)]
        for read_write, size in [*too_long, (2, 0), (0, 9)]:
            with self.fails(errno.EINVAL):
                self.request(read_write, size, [33])
        for size in range(1, 9):
            with self.fails(errno.EINVAL):
                self.request(1, size, data=False)
        self.assertEqual(self.stored(1), [0])

    def test_packet_error_codes(self):
        self.assertEqual(crc8(b"123456789"), 0xF4)
        self.bus.enable_pec()
        self.bus.write_byte_data(RTC, RAM, 0x5A)
        self.assertEqual(self.stored(3), [0x5A, crc8([0xD0, RAM, 0x5A]), 0])
        with self.fails(errno.EBADMSG):
            self.bus.read_byte_data(RTC, RAM)
        self.store([0x5A, crc8([0xD0, RAM, 0xD1, 0x5A])])
        self.assertEqual(self.bus.read_byte_data(RTC, RAM), 0x5A)
        self.store([2, 8, 9, crc8([0xD0, RAM, 0xD1, 2, 8, 9])])
        self.assertEqual(self.bus.read_block_data(RTC, RAM), [8, 9])
        self.bus.write_i2c_block_data(RTC, RAM, [1])
        self.assertEqual(self.stored(2), [1, 8])


class Messages(Case):
    def send(self, *messages):
        return fcntl.ioctl(self.fd, RDWR, i2c_rdwr_ioctl_data.create(*messages))

    def test_limits(self):
        self.store([1, 2])
        reads = [i2c_msg.read(RTC, 8192) for _ in range(41)]
        request = i2c_rdwr_ioctl_data.create(i2c_msg.write(RTC, [RAM]), *reads)
        self.assertEqual(self.ioctl(RDWR, ctypes.addressof(request)), 42)
        self.assertEqual(bytes(reads[40])[-64:][:3], b"\1\2\0")
        self.send(*[i2c_msg.write(RTC, [RAM] + [n] * 8191) for n in range(42)])
        self.assertEqual(self.stored(1), [41])
        write = i2c_msg.write(RTC, [RAM, 9])
        for messages in [], [write] * 43, [write, i2c_msg.read(RTC, 8193)]:
            with self.fails(errno.EINVAL):
                self.send(*messages)
        self.assertEqual(self.stored(1), [41])

    def test_a_nack_ends_the_transaction_and_copies_nothing_out(self):
        self.store([1])
        reply = i2c_msg.read(RTC, 1)
        lost = i2c_msg.write(RTC, [RAM, 2])
        with self.fails(errno.ENXIO):
            self.send(i2c_msg.write(RTC, [RAM]), reply, i2c_msg.read(0x69, 1), lost)
        self.assertEqual((list(reply), self.stored(1)), ([0], [1]))

    def test_flags(self):
        self.store([2, 8, 9, 10, 11])

        def read(flags, length=34, first=2):
            message = i2c_msg.write(RTC, [first] + [0] * (length - 1))
            message.flags = flags
            self.send(i2c_msg.write(RTC, [RAM]), message)
            return list(message)[:5]

        self.assertEqual(read(0x0401), [2, 8, 9, 10, 0])
        for arguments in (0x0400,), (0x0401, 33), (0x0401, 34, 0):
            with self.fails(errno.EINVAL):
                read(*arguments)
        with self.fails(errno.EAFNOSUPPORT):
            read(0x0011)
        with self.fails(errno.EOPNOTSUPP):
            read(0x4001)


class Files(Case):
    def test_ioctls(self):
        self.assertEqual(self.bus.funcs, 0x0FFF8009)
        for command in SLAVE, SLAVE_FORCE:
            results = [self.ioctl(command, address) for address in (0x7F, 0x80)]
            self.assertEqual(results, [0, -errno.EINVAL])
        self.assertEqual(self.ioctl(TENBIT, 1), 0)
        results = [self.ioctl(SLAVE, address) for address in (0x3FF, 0x400)]
        self.assertEqual(results, [0, -errno.EINVAL])
        with self.fails(errno.EAFNOSUPPORT):
            os.read(self.fd, 1)
        for command in RETRIES, TIMEOUT:
            results = [self.ioctl(command, count) for count in (2**31 - 1, 2**31)]
            self.assertEqual(results, [0, -errno.EINVAL])
        for command in FUNCS, RDWR, SMBUS:
            self.assertEqual(self.ioctl(command, 0), -errno.EFAULT)
        for command in 0x709, termios.TCGETS, termios.FIONREAD:
            self.assertEqual(self.ioctl(command, 0), -errno.ENOTTY)
        self.assertEqual(self.ioctl(termios.FIONCLEX, 0), 0)

    def test_read_and_write(self):
        with self.fails(errno.ENXIO):
            os.write(self.fd, b"")
        fcntl.ioctl(self.fd, SLAVE, RTC)
        self.assertEqual(os.writev(self.fd, [b"\x08\1", b"\x09\2", b"\x08"]), 5)
        self.assertEqual(os.read(self.fd, 2), b"\1\2")
        self.assertEqual(len(os.read(self.fd, 10000)), 8192)
        self.assertEqual(os.write(self.fd, bytes(10000)), 8192)
        with self.fails(errno.ESPIPE):
            os.lseek(self.fd, 0, os.SEEK_SET)

    def test_access_modes(self):
        for path in PATH, f"/dev/i2c/{BUS}", f"/dev/../dev//i2c-{BUS}":
            with open(path, "rb", 0) as reader, open(path, "wb", 0) as writer:
                for file in reader, writer:
                    fcntl.ioctl(file, SLAVE, RTC)
                self.assertEqual((writer.write(b"\7"), reader.read(1)), (1, b"\3"))
                self.assertTrue(stat.S_ISCHR(os.fstat(reader.fileno()).st_mode))
                self.assertEqual(fcntl.fcntl(reader, fcntl.F_GETFL) & 3, os.O_RDONLY)
                with self.fails(errno.EBADF):
                    os.write(reader.fileno(), b"\0")
                with self.fails(errno.EBADF):
                    os.read(writer.fileno(), 1)
                fcntl.flock(reader, fcntl.LOCK_EX)
                with self.fails(errno.EAGAIN):
                    fcntl.flock(writer, fcntl.LOCK_EX | fcntl.LOCK_NB)

    def test_the_address_belongs_to_the_open_file(self):
        copy, other = os.dup(self.fd), os.open(PATH, os.O_RDWR)
        script = f"import fcntl; fcntl.ioctl({copy}, {SLAVE}, {RTC})"
        subprocess.run([sys.executable, "-Sc", script], pass_fds=[copy], check=True)
        os.close(copy)
        self.assertEqual(os.write(self.fd, b"\7"), 1)
        dd = ["dd", "bs=1", "count=1", "status=none"]
        self.assertEqual(subprocess.check_output(dd, stdin=self.fd), b"\3")
        with self.fails(errno.ENXIO):
            os.write(other, b"\7")
        os.close(other)

    def test_a_number_that_is_used_again_is_no_bus(self):
        fd = os.open(PATH, os.O_RDWR)
        os.close(fd)
        with self.fails(errno.EBADF):
            os.read(fd, 1)
        with open("/dev/zero", "rb", 0) as zero:
            self.assertEqual((zero.fileno(), zero.read(1)), (fd, b"\0"))
            with self.fails(errno.ENOTTY):
                fcntl.ioctl(zero, SLAVE, RTC)

    def test_threads_and_forks_share_a_descriptor_under_signals(self):
        self.store(range(56))
        self.bus.write_quick(RTC)

        def reads_its_own(index):
            replies = {self.bus.read_byte_data(RTC, RAM + index) for _ in range(100)}
            return replies == {index}

        child = os.fork()
        if child == 0:
            os._exit(0 if reads_its_own(50) else 1)
        signal.signal(signal.SIGALRM, lambda *_: None)
        signal.setitimer(signal.ITIMER_REAL, 0.0005, 0.0005)
        self.addCleanup(signal.setitimer, signal.ITIMER_REAL, 0)
        with ThreadPoolExecutor(4) as pool:
            others = pool.map(reads_its_own, range(4))
            self.assertTrue(reads_its_own(40) and all(others))
        self.assertEqual(os.waitpid(child, 0)[1], 0)


unittest.main()
