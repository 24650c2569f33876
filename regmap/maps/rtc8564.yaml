# The RTC-8564.
#
# Sources: Linux 6.12 drivers/rtc/rtc-pcf8563.c, which drives this chip too; a capture of silicon from
#   sigrok-dumps; for compatible chips, the BM8563's datasheet, sections 6.5 to 6.11, and the manifest
#   of okhsunrog/pcf8563-dd; NXP's PCF8563 datasheet Rev. 05, table 3, by which the unused bits of
#   CONTROL1 and CONTROL2 may read as 1. Epson's own manual was not among them.
# On silicon the time, alarm, count and UNDEFINED bits power on as anything. They have values here so
#   that each register of the drivers has a default.
# Unconfirmed: writing 1 leaves VL as it is; a pointer above 0x0F is ACKed and reads 0; TD powers on
#   as 0b11 on Epson's part.
# Left out: the running clock, alarm and timer, so AF, TF and VL are hardware inputs; the pins; the
#   test modes; the limit of one second on an access.
format: 1

device:
  name: RTC8564
  description: Real-time clock module with alarm and timer. Times and dates are in BCD, one field a digit.
  address: 0x51
  pointer: 8
  burst: increment
  wrap_after: 0x0F
  undefined: 0x00

registers:
  CONTROL1:
    address: 0x00
    description: Test modes and stop.
    reset: 0x08
    fields:
      TEST1: {bits: 7, access: rw, description: For the factory. Write 0.}
      UNDEFINED_6: {bits: 6, access: reserved, volatile: true, keep: true}
      STOP:  {bits: 5, access: rw, description: Stops the clock.}
      UNDEFINED_4: {bits: 4, access: reserved, volatile: true, keep: true}
      TEST2: {bits: 3, access: rw, description: For the factory. Write 0.}
      UNDEFINED_0: {bits: 2:0, access: reserved, volatile: true, keep: true}

  CONTROL2:
    address: 0x01
    description: Interrupts.
    reset: 0x00
    fields:
      UNDEFINED_7: {bits: 7, access: reserved, volatile: true, keep: true}
      UNDEFINED: {bits: 6, access: reserved, volatile: true}
      UNDEFINED_5: {bits: 5, access: reserved, volatile: true, keep: true}
      TI_TP:     {bits: 4, access: rw, values: {0: Level, 1: Pulse}, description: How the timer drives INT.}
      AF:        {bits: 3, access: w0c, description: The alarm has gone off.}
      TF:        {bits: 2, access: w0c, description: The timer has run out.}
      AIE:       {bits: 1, access: rw, description: Lets the alarm drive INT.}
      TIE:       {bits: 0, access: rw, description: Lets the timer drive INT.}

  SECONDS:
    address: 0x02
    description: Seconds, and whether the time can be trusted.
    snapshot: transfer
    reset: 0x80
    fields:
      VL:            {bits: 7, access: w0c, description: The supply has been too low to keep time.}
      SECONDS_TENS:  {bits: 6:4, access: rw, max: 5, volatile: true, description: Tens of seconds.}
      SECONDS_UNITS: {bits: 3:0, access: rw, max: 9, volatile: true, description: Units of seconds.}

  MINUTES:
    address: 0x03
    description: Minutes.
    snapshot: transfer
    reset: 0x00
    fields:
      UNDEFINED:     {bits: 7, access: reserved, volatile: true}
      MINUTES_TENS:  {bits: 6:4, access: rw, max: 5, volatile: true, description: Tens of minutes.}
      MINUTES_UNITS: {bits: 3:0, access: rw, max: 9, volatile: true, description: Units of minutes.}

  HOURS:
    address: 0x04
    description: Hours, from 0 to 23.
    snapshot: transfer
    reset: 0x00
    fields:
      UNDEFINED:   {bits: 7:6, access: reserved, volatile: true}
      HOURS_TENS:  {bits: 5:4, access: rw, max: 2, volatile: true, description: Tens of hours.}
      HOURS_UNITS: {bits: 3:0, access: rw, max: 9, volatile: true, description: Units of hours.}

  DAYS:
    address: 0x05
    description: Day of the month.
    snapshot: transfer
    reset: 0x01
    fields:
      UNDEFINED:  {bits: 7:6, access: reserved, volatile: true}
      DAYS_TENS:  {bits: 5:4, access: rw, volatile: true, description: Tens of the date.}
      DAYS_UNITS: {bits: 3:0, access: rw, max: 9, volatile: true, description: Units of the date.}

  WEEKDAYS:
    address: 0x06
    description: Day of the week.
    snapshot: transfer
    reset: 0x00
    fields:
      UNDEFINED: {bits: 7:3, access: reserved, volatile: true}
      WEEKDAY:   {bits: 2:0, access: rw, max: 6, volatile: true, description: Counts from 0 to 6.}

  MONTHS:
    address: 0x07
    description: Month and century.
    snapshot: transfer
    reset: 0x01
    fields:
      C:            {bits: 7, access: rw, volatile: true, description: Changes when the year passes 99.}
      UNDEFINED:    {bits: 6:5, access: reserved, volatile: true}
      MONTHS_TENS:  {bits: 4, access: rw, max: 1, volatile: true, description: Tens of the month.}
      MONTHS_UNITS: {bits: 3:0, access: rw, max: 9, volatile: true, description: Units of the month.}

  YEARS:
    address: 0x08
    description: Year of the century.
    snapshot: transfer
    reset: 0x00
    fields:
      YEARS_TENS:  {bits: 7:4, access: rw, max: 9, volatile: true, description: Tens of the year.}
      YEARS_UNITS: {bits: 3:0, access: rw, max: 9, volatile: true, description: Units of the year.}

  MINUTE_ALARM:
    address: 0x09
    description: Minute of the alarm.
    reset: 0x80
    fields:
      MINUTE_AE:          {bits: 7, access: rw, masks: true, values: {0: Compared, 1: Ignored}, description: Whether the minute must match for an alarm.}
      MINUTE_ALARM_TENS:  {bits: 6:4, access: rw, max: 5, description: Tens of minutes.}
      MINUTE_ALARM_UNITS: {bits: 3:0, access: rw, max: 9, description: Units of minutes.}

  HOUR_ALARM:
    address: 0x0A
    description: Hour of the alarm.
    reset: 0x80
    fields:
      HOUR_AE:          {bits: 7, access: rw, masks: true, values: {0: Compared, 1: Ignored}, description: Whether the hour must match for an alarm.}
      UNDEFINED:        {bits: 6, access: reserved, volatile: true}
      HOUR_ALARM_TENS:  {bits: 5:4, access: rw, max: 2, description: Tens of hours.}
      HOUR_ALARM_UNITS: {bits: 3:0, access: rw, max: 9, description: Units of hours.}

  DAY_ALARM:
    address: 0x0B
    description: Date of the alarm.
    reset: 0x80
    fields:
      DAY_AE:          {bits: 7, access: rw, masks: true, values: {0: Compared, 1: Ignored}, description: Whether the date must match for an alarm.}
      UNDEFINED:       {bits: 6, access: reserved, volatile: true}
      DAY_ALARM_TENS:  {bits: 5:4, access: rw, description: Tens of the date.}
      DAY_ALARM_UNITS: {bits: 3:0, access: rw, max: 9, description: Units of the date.}

  WEEKDAY_ALARM:
    address: 0x0C
    description: Weekday of the alarm.
    reset: 0x80
    fields:
      WEEKDAY_AE:    {bits: 7, access: rw, masks: true, values: {0: Compared, 1: Ignored}, description: Whether the weekday must match for an alarm.}
      UNDEFINED:     {bits: 6:3, access: reserved, volatile: true}
      ALARM_WEEKDAY: {bits: 2:0, access: rw, max: 6, description: From 0 to 6.}

  CLKOUT_FREQUENCY:
    address: 0x0D
    description: The CLKOUT pin.
    reset: 0x80
    fields:
      FE:        {bits: 7, access: rw, description: Enables the output while CLKOE is high.}
      UNDEFINED: {bits: 6:2, access: reserved, volatile: true}
      FD:        {bits: 1:0, access: rw, values: {0b00: 32768Hz, 0b01: 1024Hz, 0b10: 32Hz, 0b11: 1Hz}, description: Its frequency.}

  TIMER_CONTROL:
    address: 0x0E
    description: The countdown timer.
    reset: 0x03
    fields:
      TE:        {bits: 7, access: rw, description: Runs the timer.}
      UNDEFINED: {bits: 6:2, access: reserved, volatile: true}
      TD:        {bits: 1:0, access: rw, values: {0b00: Clock4096Hz, 0b01: Clock64Hz, 0b10: EverySecond, 0b11: EveryMinute}, description: How often it counts.}

  TIMER:
    address: 0x0F
    description: Count of the timer.
    reset: 0x00
    fields:
      COUNT: {bits: 7:0, access: rw, volatile: true, description: A write sets where the countdown starts; a read gives where it stands.}

derived:
  SECOND: {fields: [SECONDS_TENS, SECONDS_UNITS], encoding: bcd, max: 59, description: The second.}
  MINUTE: {fields: [MINUTES_TENS, MINUTES_UNITS], encoding: bcd, max: 59, description: The minute.}
  HOUR: {fields: [HOURS_TENS, HOURS_UNITS], encoding: bcd, max: 23, description: The hour.}
  DAY: {fields: [DAYS_TENS, DAYS_UNITS], encoding: bcd, min: 1, max: 31, description: The date.}
  MONTH: {fields: [MONTHS_TENS, MONTHS_UNITS], encoding: bcd, min: 1, max: 12, description: The month.}
  YEAR: {fields: [YEARS_TENS, YEARS_UNITS], encoding: bcd, max: 99, description: The year of the century.}
  ALARM_MINUTE: {fields: [MINUTE_ALARM_TENS, MINUTE_ALARM_UNITS], encoding: bcd, max: 59, description: The minute of the alarm.}
  ALARM_HOUR: {fields: [HOUR_ALARM_TENS, HOUR_ALARM_UNITS], encoding: bcd, max: 23, description: Its hour.}
  ALARM_DAY: {fields: [DAY_ALARM_TENS, DAY_ALARM_UNITS], encoding: bcd, min: 1, max: 31, description: Its date.}
