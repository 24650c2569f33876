# The DS1307.
#
# Sources: Maxim's datasheet, page 8, and passages of it that public drivers quote; a capture of silicon
#   from sigrok-dumps. The time's power-on value is typical; older revisions leave it undefined.
#   RAM powers on as anything; it is 0 here so that the drivers' register has a default.
# Unconfirmed: CONTROL powers on as 0x03; a pointer above 0x3F is ACKed and reads 0.
# Left out: the running clock; the backup supply, so a power cycle loses time and RAM; the SQW/OUT pin.
format: 1

device:
  name: DS1307
  description: Real-time clock with 56 bytes of RAM. Times and dates are in BCD, one field a digit.
  address: 0x68
  pointer: 8
  burst: increment
  wrap_after: 0x3F
  undefined: 0x00

registers:
  SECONDS:
    address: 0x00
    description: Seconds, and the oscillator's switch.
    snapshot: transfer
    reset: 0x80
    fields:
      CH:            {bits: 7, access: rw, description: Halts the clock.}
      SECONDS_TENS:  {bits: 6:4, access: rw, max: 5, volatile: true, description: Tens of seconds.}
      SECONDS_UNITS: {bits: 3:0, access: rw, max: 9, volatile: true, description: Units of seconds.}

  MINUTES:
    address: 0x01
    description: Minutes.
    snapshot: transfer
    reset: 0x00
    fields:
      MINUTES_TENS:  {bits: 6:4, access: rw, max: 5, volatile: true, description: Tens of minutes.}
      MINUTES_UNITS: {bits: 3:0, access: rw, max: 9, volatile: true, description: Units of minutes.}

  HOURS:
    address: 0x02
    description: Hours, and how they are counted.
    snapshot: transfer
    reset: 0x00
    fields:
      HOUR_MODE:   {bits: 6, access: rw, values: {0: TwentyFour, 1: Twelve}, description: The hours must be written again when this changes.}
      HOURS_TENS:  {bits: 5:4, access: rw, volatile: true, description: "Tens of hours. In 12-hour mode, the upper bit means PM."}
      HOURS_UNITS: {bits: 3:0, access: rw, max: 9, volatile: true, description: Units of hours.}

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
      DATE_TENS:  {bits: 5:4, access: rw, volatile: true, description: Tens of the date.}
      DATE_UNITS: {bits: 3:0, access: rw, max: 9, volatile: true, description: Units of the date.}

  MONTH:
    address: 0x05
    description: Month.
    snapshot: transfer
    reset: 0x01
    fields:
      MONTH_TENS:  {bits: 4, access: rw, max: 1, volatile: true, description: Tens of the month.}
      MONTH_UNITS: {bits: 3:0, access: rw, max: 9, volatile: true, description: Units of the month.}

  YEAR:
    address: 0x06
    description: Year of the century.
    snapshot: transfer
    reset: 0x00
    fields:
      YEAR_TENS:  {bits: 7:4, access: rw, max: 9, volatile: true, description: Tens of the year.}
      YEAR_UNITS: {bits: 3:0, access: rw, max: 9, volatile: true, description: Units of the year.}

  CONTROL:
    address: 0x07
    description: The SQW/OUT pin.
    reset: 0x03
    fields:
      OUT:  {bits: 7, access: rw, description: The pin's level while the square wave is off.}
      SQWE: {bits: 4, access: rw, description: Enables the square wave.}
      RS:   {bits: 1:0, access: rw, values: {0b00: 1Hz, 0b01: 4096Hz, 0b10: 8192Hz, 0b11: 32768Hz}, description: Frequency of the square wave.}

  RAM:
    address: 0x08
    count: 56
    description: Memory for the host's own use.
    fields:
      DATA: {bits: 7:0, access: rw, reset: 0, description: One byte.}

derived:
  SECOND: {fields: [SECONDS_TENS, SECONDS_UNITS], encoding: bcd, max: 59, description: The second.}
  MINUTE: {fields: [MINUTES_TENS, MINUTES_UNITS], encoding: bcd, max: 59, description: The minute.}
  HOUR: {fields: [HOURS_TENS, HOURS_UNITS], encoding: bcd, max: 23, description: The hour in 24-hour mode.}
  HOUR_OF_12: {fields: [HOURS_TENS 0, HOURS_UNITS], encoding: bcd, min: 1, max: 12, description: The hour in 12-hour mode.}
  PM: {fields: HOURS_TENS 1, description: 1 after noon in 12-hour mode.}
  DAY_OF_MONTH: {fields: [DATE_TENS, DATE_UNITS], encoding: bcd, min: 1, max: 31, description: The date.}
  MONTH_OF_YEAR: {fields: [MONTH_TENS, MONTH_UNITS], encoding: bcd, min: 1, max: 12, description: The month.}
  YEAR_OF_CENTURY: {fields: [YEAR_TENS, YEAR_UNITS], encoding: bcd, max: 99, description: The year.}
