# The DS3231.
#
# Sources: the crate ds323x 0.7.0; Linux 6.12 drivers/rtc/rtc-ds1307.c; passages of Maxim's datasheet
#   that public drivers quote; a capture of silicon from sigrok-dumps.
# Unconfirmed: AGING powers on as 0; writing 0 leaves CONV set.
# Left out: the running clock, alarms and conversions; the pins; the backup supply; the fresh copy of
#   the time that the chip takes when the pointer wraps to 0.
format: 1

device:
  name: DS3231
  description: Temperature-compensated real-time clock with two alarms. Times and dates are in BCD.
  address: 0x68
  addressing: byte
  burst: increment
  wrap_after: 0x12
  undefined: any

registers:
  SECONDS:
    address: 0x00
    description: Seconds. A write starts a new second.
    snapshot: transfer
    reset: 0x00
    fields:
      SECONDS: {bits: 6:0, access: rw, encoding: bcd, max: 59, volatile: true, description: From 0 to 59.}

  MINUTES:
    address: 0x01
    description: Minutes.
    snapshot: transfer
    reset: 0x00
    fields:
      MINUTES: {bits: 6:0, access: rw, encoding: bcd, max: 59, volatile: true, description: From 0 to 59.}

  HOURS:
    address: 0x02
    description: "Hours, and how they are counted."
    snapshot: transfer
    reset: 0x00
    fields:
      HOUR_MODE: {bits: 6, access: rw, values: {0: TwentyFour, 1: Twelve}, description: The hours must be written again when this changes.}
      HOURS: {bits: 5:0, access: rw, encoding: bcd, max: 32, volatile: true, description: "From 0 to 23. In 12-hour mode from 1 to 12, and 20 more after noon."}

  DAY:
    address: 0x03
    description: Day of the week.
    snapshot: transfer
    reset: 0x01
    fields:
      WEEKDAY: {bits: 2:0, access: rw, min: 1, max: 7, volatile: true, description: The host chooses which day is 1.}

  DATE:
    address: 0x04
    description: Day of the month.
    snapshot: transfer
    reset: 0x01
    fields:
      DATE: {bits: 5:0, access: rw, encoding: bcd, min: 1, max: 31, volatile: true, description: From 1 to 31.}

  MONTH:
    address: 0x05
    description: Month and century.
    snapshot: transfer
    reset: 0x01
    fields:
      CENTURY: {bits: 7, access: rw, volatile: true, description: Changes when the year passes 99.}
      MONTH: {bits: 4:0, access: rw, encoding: bcd, min: 1, max: 12, volatile: true, description: From 1 to 12.}

  YEAR:
    address: 0x06
    description: Year of the century.
    snapshot: transfer
    reset: 0x00
    fields:
      YEAR: {bits: 7:0, access: rw, encoding: bcd, max: 99, volatile: true, description: From 0 to 99.}

  ALARM1_SECONDS:
    address: 0x07
    description: The seconds of alarm 1.
    reset: unknown
    fields:
      A1M1: {bits: 7, access: rw, masks: true, values: {0: Compared, 1: Ignored}, description: Whether this register must match.}
      A1_SECONDS: {bits: 6:0, access: rw, encoding: bcd, max: 59, description: From 0 to 59.}

  ALARM1_MINUTES:
    address: 0x08
    description: The minutes of alarm 1.
    reset: unknown
    fields:
      A1M2: {bits: 7, access: rw, masks: true, values: {0: Compared, 1: Ignored}, description: Whether this register must match.}
      A1_MINUTES: {bits: 6:0, access: rw, encoding: bcd, max: 59, description: From 0 to 59.}

  ALARM1_HOURS:
    address: 0x09
    description: The hours of alarm 1.
    reset: unknown
    fields:
      A1M3: {bits: 7, access: rw, masks: true, values: {0: Compared, 1: Ignored}, description: Whether this register must match.}
      A1_HOUR_MODE: {bits: 6, access: rw, values: {0: TwentyFour, 1: Twelve}, description: How the hours are counted.}
      A1_HOURS: {bits: 5:0, access: rw, encoding: bcd, max: 32, description: "From 0 to 23. In 12-hour mode from 1 to 12, and 20 more after noon."}

  ALARM1_DAY:
    address: 0x0A
    description: The day of alarm 1.
    reset: unknown
    fields:
      A1M4: {bits: 7, access: rw, masks: true, values: {0: Compared, 1: Ignored}, description: Whether this register must match.}
      A1_DY_DT: {bits: 6, access: rw, values: {0: Date, 1: Weekday}, description: What the day is compared with.}
      A1_DAY: {bits: 5:0, access: rw, encoding: bcd, min: 1, max: 31, description: "A date, or a weekday from 1 to 7."}

  ALARM2_MINUTES:
    address: 0x0B
    description: The minutes of alarm 2.
    reset: unknown
    fields:
      A2M2: {bits: 7, access: rw, masks: true, values: {0: Compared, 1: Ignored}, description: Whether this register must match.}
      A2_MINUTES: {bits: 6:0, access: rw, encoding: bcd, max: 59, description: From 0 to 59.}

  ALARM2_HOURS:
    address: 0x0C
    description: The hours of alarm 2.
    reset: unknown
    fields:
      A2M3: {bits: 7, access: rw, masks: true, values: {0: Compared, 1: Ignored}, description: Whether this register must match.}
      A2_HOUR_MODE: {bits: 6, access: rw, values: {0: TwentyFour, 1: Twelve}, description: How the hours are counted.}
      A2_HOURS: {bits: 5:0, access: rw, encoding: bcd, max: 32, description: "From 0 to 23. In 12-hour mode from 1 to 12, and 20 more after noon."}

  ALARM2_DAY:
    address: 0x0D
    description: The day of alarm 2.
    reset: unknown
    fields:
      A2M4: {bits: 7, access: rw, masks: true, values: {0: Compared, 1: Ignored}, description: Whether this register must match.}
      A2_DY_DT: {bits: 6, access: rw, values: {0: Date, 1: Weekday}, description: What the day is compared with.}
      A2_DAY: {bits: 5:0, access: rw, encoding: bcd, min: 1, max: 31, description: "A date, or a weekday from 1 to 7."}

  CONTROL:
    address: 0x0E
    description: "Oscillator, square wave and interrupts."
    reset: 0x1C
    fields:
      EOSC: {bits: 7, access: rw, values: {0: Runs, 1: Stops}, description: What the oscillator does on battery power.}
      BBSQW: {bits: 6, access: rw, description: Keeps the square wave going on battery power.}
      CONV: {bits: 5, access: hw_clear, description: "Starts a temperature conversion, and reads 1 until it ends."}
      RS: {bits: 4:3, access: rw, values: {0: 1Hz, 1: 1024Hz, 2: 4096Hz, 3: 8192Hz}, description: Frequency of the square wave.}
      INTCN: {bits: 2, access: rw, values: {0: SquareWave, 1: Interrupt}, description: What the INT/SQW pin carries.}
      A2IE: {bits: 1, access: rw, description: Lets alarm 2 drive the pin.}
      A1IE: {bits: 0, access: rw, description: Lets alarm 1 drive the pin.}

  STATUS:
    address: 0x0F
    description: "Flags, and the 32 kHz pin."
    reset: 0b1000_1xxx
    fields:
      OSF: {bits: 7, access: w0c, description: "The oscillator has stood still, so the time may be wrong."}
      EN32KHZ: {bits: 3, access: rw, description: Turns on the 32 kHz pin.}
      BSY: {bits: 2, access: ro, description: A temperature conversion is under way.}
      A2F: {bits: 1, access: w0c, description: Alarm 2 has gone off.}
      A1F: {bits: 0, access: w0c, description: Alarm 1 has gone off.}

  AGING_OFFSET:
    address: 0x10
    description: Trim of the oscillator.
    reset: 0x00
    fields:
      AGING: {bits: 7:0, access: rw, signed: true, description: A higher value slows the clock.}

  TEMPERATURE:
    address: 0x11
    description: Temperature of the chip.
    width: 16
    byte_order: big
    fields:
      TEMP: {bits: 15:6, access: ro, signed: true, step: 0.25°C, description: The latest conversion.}

derived:
  HOUR_OF_12: {fields: HOURS 4:0, encoding: bcd, min: 1, max: 12, description: The hour in 12-hour mode.}
  PM: {fields: HOURS 5, description: 1 after noon in 12-hour mode.}
