"""Calls every method of an SMBus, well and badly. As a program it uses smbus2's own."""

import sys

from smbus2 import SMBus, i2c_msg

MEMORY, WITH_PEC, ABSENT = 0x68, 0x5A, 0x50


def calls(bus):
    def exchange(address, length, flags=0):
        reply = i2c_msg.read(address, length)
        reply.flags |= flags
        bus.i2c_rdwr(i2c_msg.write(address, [0x10]), reply)
        return bytes(reply)

    def counted(pointer, length, besides):
        reply = i2c_msg.write(MEMORY, [besides] + [0xEE] * (length - 1))
        reply.flags = 0x0401  # I2C_M_RECV_LEN | I2C_M_RD
        bus.i2c_rdwr(i2c_msg.write(MEMORY, [pointer]), reply)
        return list(reply)[:6]

    for address in (MEMORY, ABSENT, 0x80, -1):
        yield bus.write_quick, address
        yield bus.write_byte_data, address, 0x10, 0x1FE
        yield bus.write_byte, address, 0x10
        yield bus.read_byte, address, True
        yield bus.write_word_data, address, 0x11, -2
        yield bus.read_word_data, address, 0x10
        yield bus.read_byte_data, address, 0x111
        yield bus.write_i2c_block_data, address, 0x12, [2, 7, 300, 1, 9]
        yield bus.process_call, address, 0x10, 0x1234
        yield bus.block_process_call, address, 0x10, b"\x05"
        yield bus.write_block_data, address, 0x18, [4, 5, 6]
        yield bus.read_block_data, address, 0x18
        yield bus.read_i2c_block_data, address, 0x10, 32
    yield bus.write_byte_data, MEMORY, 0x10, 40
    yield bus.read_block_data, MEMORY, 0x10
    yield bus.write_byte_data, MEMORY, 0x10, 1.5
    yield bus.read_i2c_block_data, MEMORY, 0x10, 33
    yield bus.read_i2c_block_data, MEMORY, 0x10, -1
    yield bus.write_i2c_block_data, MEMORY, 0x10, [0] * 33
    yield bus.write_block_data, MEMORY, 0x10, [0] * 33
    yield exchange, MEMORY, 40
    yield exchange, ABSENT, 1
    yield exchange, MEMORY, 9000
    yield exchange, MEMORY, 1, 0x4000
    yield exchange, MEMORY, 1, 0x0010
    yield counted, 0x18, 33, 1
    yield counted, 0x18, 34, 2
    yield counted, 0x18, 32, 1
    yield counted, 0x18, 33, 0
    yield counted, 0x10, 33, 1
    yield (bus.i2c_rdwr,)
    yield bus.i2c_rdwr, *[i2c_msg.read(MEMORY, 1)] * 43
    yield setattr, bus, "pec", 1
    yield bus.write_word_data, WITH_PEC, 0x22, 0xC807
    yield bus.read_word_data, WITH_PEC, 0x22
    yield bus.read_byte_data, MEMORY, 0x10
    yield getattr, bus, "funcs"
    yield (bus.close,)
    yield bus.read_byte, MEMORY
    yield bus.open, 700
    yield bus.read_byte, MEMORY


def outcomes(bus):
    for function, *arguments in calls(bus):
        try:
            outcome = function(*arguments)
        except (OSError, TypeError, ValueError) as error:
            outcome = type(error).__name__, getattr(error, "errno", None)
        yield f"{function.__name__} {outcome!r}"


if __name__ == "__main__":
    print(*outcomes(SMBus(int(sys.argv[1]))), sep="\n")
