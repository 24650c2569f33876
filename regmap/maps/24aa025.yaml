# The 24AA025UID, with A2, A1 and A0 low. Those pins give 0x50 to 0x57.
#
# Sources: Microchip's datasheet DS20005202A, pages 1, 9 and 13, whose example gave the serial number;
#   for the write time, DS21210N of the plain 24AA025; libsigrokdecode decoders/eeprom24xx/lists.py;
#   captures of silicon from sigrok-dumps, in which a write took between 3.08 and 4.11 ms.
# Unconfirmed: a write to the upper half is ACKed and takes no time; 0x80 to 0xF9 read 0xFF; a read
#   wraps from 0xFF to 0.
# Left out: the memory outlasts a power cycle; the chip stores a write at its STOP, not byte by byte.
format: 1

device:
  name: 24AA025
  description: 2 Kbit EEPROM whose upper half is write-protected and ends in a serial number.
  address: 0x50
  addressing: byte
  burst: increment
  write_page: 16
  undefined: 0xFF

registers:
  MEMORY:
    address: 0x00
    description: The half that can be written.
    count: 128
    busy: 5ms
    fields:
      DATA: {bits: 7:0, access: rw, reset: 0xFF, description: One byte.}

  PROTECTED:
    address: 0x80
    description: The unused part of the protected half.
    count: 122
    fields:
      PADDING: {bits: 7:0, access: reserved, reset: 0xFF, volatile: true}

  MANUFACTURER_CODE:
    address: 0xFA
    reset: 0x29
    fields:
      MANUFACTURER: {bits: 7:0, access: const, description: Microchip.}

  DEVICE_CODE:
    address: 0xFB
    reset: 0x41
    fields:
      DEVICE: {bits: 7:0, access: const, description: An I2C memory of 2 Kbit.}

  SERIAL_NUMBER:
    address: 0xFC
    width: 32
    byte_order: big
    reset: 0x12345678
    fields:
      SERIAL: {bits: 31:0, access: ro, description: Differs on each part.}
