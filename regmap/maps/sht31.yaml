# The SHT31-DIS, with ADDR low; with ADDR high it is at 0x45. Its 16-bit commands serve as the pointer.
#
# Sources: Sensirion's datasheet, version 5, sections 4.3 to 4.13, and its package sensirion-i2c-sht3x
#   1.0.0; Linux 6.12 drivers/hwmon/sht3x.c; the crate pamoja-sensors 0.2.0; a capture of silicon from
#   sigrok-dumps. The package has 0x273A for PERIODIC_10HZ_LOW, and the others have 0x272A. It takes
#   bits 9:6 of STATUS, which the datasheet leaves open, as the sign of a waiting result.
# Unconfirmed: the alert limits at power-on; an unknown command and a wrong CRC are NACKed; writes are
#   NACKed during a measurement, as reads are; 0xFF follows the last CRC of a read.
# Left out: measuring, so the result and STATUS are hardware inputs that no command changes; the NACK
#   when no result is waiting; clock stretching; the reset by a general call.
format: 1

device:
  name: SHT31
  description: Humidity and temperature sensor.
  address: 0x44
  pointer: 16
  burst: single
  undefined: nack
  check: {polynomial: 0x31, initial: 0xFF, every: 2}

resets:
  SOFT: {field: SOFT_RESET}

registers:
  MEASURE_HIGH:   {address: 0x2400, command: true, busy: 15ms, description: Measures once at high repeatability.}
  MEASURE_MEDIUM: {address: 0x240B, command: true, busy: 6ms, description: Measures once at medium repeatability.}
  MEASURE_LOW:    {address: 0x2416, command: true, busy: 4ms, description: Measures once at low repeatability.}

  MEASURE_HIGH_STRETCH:   {address: 0x2C06, command: true, description: "Measures once at high repeatability, holding SCL low until it is done."}
  MEASURE_MEDIUM_STRETCH: {address: 0x2C0D, command: true, description: "Measures once at medium repeatability, holding SCL low until it is done."}
  MEASURE_LOW_STRETCH:    {address: 0x2C10, command: true, description: "Measures once at low repeatability, holding SCL low until it is done."}

  PERIODIC_0_5HZ_HIGH:    {address: 0x2032, command: true, description: Measures every 2 s at high repeatability.}
  PERIODIC_0_5HZ_MEDIUM:  {address: 0x2024, command: true, description: Measures every 2 s at medium repeatability.}
  PERIODIC_0_5HZ_LOW:     {address: 0x202F, command: true, description: Measures every 2 s at low repeatability.}
  PERIODIC_1HZ_HIGH:      {address: 0x2130, command: true, description: Measures every second at high repeatability.}
  PERIODIC_1HZ_MEDIUM:    {address: 0x2126, command: true, description: Measures every second at medium repeatability.}
  PERIODIC_1HZ_LOW:       {address: 0x212D, command: true, description: Measures every second at low repeatability.}
  PERIODIC_2HZ_HIGH:      {address: 0x2236, command: true, description: Measures every 500 ms at high repeatability.}
  PERIODIC_2HZ_MEDIUM:    {address: 0x2220, command: true, description: Measures every 500 ms at medium repeatability.}
  PERIODIC_2HZ_LOW:       {address: 0x222B, command: true, description: Measures every 500 ms at low repeatability.}
  PERIODIC_4HZ_HIGH:      {address: 0x2334, command: true, description: Measures every 250 ms at high repeatability.}
  PERIODIC_4HZ_MEDIUM:    {address: 0x2322, command: true, description: Measures every 250 ms at medium repeatability.}
  PERIODIC_4HZ_LOW:       {address: 0x2329, command: true, description: Measures every 250 ms at low repeatability.}
  PERIODIC_10HZ_HIGH:     {address: 0x2737, command: true, description: Measures every 100 ms at high repeatability.}
  PERIODIC_10HZ_MEDIUM:   {address: 0x2721, command: true, description: Measures every 100 ms at medium repeatability.}
  PERIODIC_10HZ_LOW:      {address: 0x272A, command: true, description: Measures every 100 ms at low repeatability.}

  ART:            {address: 0x2B32, command: true, description: "Measures every 250 ms, with a quicker response."}
  BREAK:          {address: 0x3093, command: true, description: Ends periodic measurement.}
  SOFT_RESET:     {address: 0x30A2, command: true, description: Restarts the chip.}
  HEATER_ENABLE:  {address: 0x306D, command: true, description: Sets HEATER.}
  HEATER_DISABLE: {address: 0x3066, command: true, description: Clears HEATER.}
  CLEAR_STATUS:   {address: 0x3041, command: true, description: Clears the three alert flags and RESET_DETECTED.}

  FETCH_DATA:
    address: 0xE000
    only: read
    aliases:
      - {address: 0x2400, only: read}
      - {address: 0x240B, only: read}
      - {address: 0x2416, only: read}
      - {address: 0x2C06, only: read}
      - {address: 0x2C0D, only: read}
      - {address: 0x2C10, only: read}
    description: The latest measurement. A read that follows a MEASURE command gives it too.
    width: 32
    byte_order: big
    fields:
      TEMPERATURE: {bits: 31:16, access: ro, offset: -45°C, step: 175/65535 °C, description: Temperature of the air.}
      HUMIDITY: {bits: 15:0, access: ro, step: 100/65535 %RH, description: Its relative humidity.}

  STATUS:
    address: 0xF32D
    description: State of the chip.
    width: 16
    byte_order: big
    reset: 0x8010
    fields:
      ALERT_PENDING: {bits: 15, access: ro, description: At least one alert is waiting.}
      HEATER: {bits: 13, access: ro, description: The heater is on.}
      HUMIDITY_ALERT: {bits: 11, access: ro, description: The humidity has passed a limit.}
      TEMPERATURE_ALERT: {bits: 10, access: ro, description: The temperature has passed a limit.}
      UNDEFINED: {bits: 9:5, access: reserved, volatile: true}
      RESET_DETECTED: {bits: 4, access: ro, description: The chip has restarted.}
      COMMAND_FAILED: {bits: 1, access: ro, description: The last command was not carried out.}
      CHECKSUM_FAILED: {bits: 0, access: ro, description: The last write had a wrong CRC.}

  SERIAL_NUMBER:
    address: 0x3780
    width: 32
    byte_order: big
    fields:
      SERIAL: {bits: 31:0, access: ro, description: Differs on each part.}

  ALERT_HIGH_SET:
    address: 0xE11F
    only: read
    aliases: [{address: 0x611D, only: write}]
    reset_by: SOFT
    description: Above this an alert begins.
    width: 16
    byte_order: big
    reset: 0xCD33
    fields:
      HIGH_SET_HUMIDITY: {bits: 15:9, access: rw, description: The upper 7 bits of a humidity.}
      HIGH_SET_TEMPERATURE: {bits: 8:0, access: rw, description: The upper 9 bits of a temperature.}

  ALERT_HIGH_CLEAR:
    address: 0xE114
    only: read
    aliases: [{address: 0x6116, only: write}]
    reset_by: SOFT
    description: Below this the high alert ends.
    width: 16
    byte_order: big
    reset: 0xC92D
    fields:
      HIGH_CLEAR_HUMIDITY: {bits: 15:9, access: rw, description: The upper 7 bits of a humidity.}
      HIGH_CLEAR_TEMPERATURE: {bits: 8:0, access: rw, description: The upper 9 bits of a temperature.}

  ALERT_LOW_CLEAR:
    address: 0xE109
    only: read
    aliases: [{address: 0x610B, only: write}]
    reset_by: SOFT
    description: Above this the low alert ends.
    width: 16
    byte_order: big
    reset: 0x3869
    fields:
      LOW_CLEAR_HUMIDITY: {bits: 15:9, access: rw, description: The upper 7 bits of a humidity.}
      LOW_CLEAR_TEMPERATURE: {bits: 8:0, access: rw, description: The upper 9 bits of a temperature.}

  ALERT_LOW_SET:
    address: 0xE102
    only: read
    aliases: [{address: 0x6100, only: write}]
    reset_by: SOFT
    description: Below this an alert begins.
    width: 16
    byte_order: big
    reset: 0x3466
    fields:
      LOW_SET_HUMIDITY: {bits: 15:9, access: rw, description: The upper 7 bits of a humidity.}
      LOW_SET_TEMPERATURE: {bits: 8:0, access: rw, description: The upper 9 bits of a temperature.}
