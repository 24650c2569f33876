# The INA219, with A1 and A0 at GND. Its address is 0x40 + 4 x A1 + A0, where GND is 0, VS 1, SDA 2
# and SCL 3.
#
# Sources: Linux 6.12 drivers/hwmon/ina2xx.c and drivers/iio/adc/ina2xx-adc.c; the crates ina219 0.2.1
#   and pamoja-sensors 0.2.0.
# Unconfirmed: bytes after the second reach the same register again; a pointer above 0x05 is ACKed
#   and reads 0; the UNDEFINED bits may read as anything; bit 0 of CALIBRATION reads 0.
# Left out: conversions and arithmetic, so CNVR and every measurement are hardware inputs that no read
#   or write changes; high-speed mode; the general call; the SMBus timeout.
format: 1

device:
  name: INA219
  description: Monitor of shunt voltage, bus voltage, current and power.
  address: 0x40
  pointer: 8
  burst: hold
  undefined: 0x00

resets:
  RST: {field: RST}

x-adc: &adc
  0b0000: Bits9
  0b0001: Bits10
  0b0010: Bits11
  0b0011: Bits12
  0b0100: Bits9Alias
  0b0101: Bits10Alias
  0b0110: Bits11Alias
  0b0111: Bits12Alias
  0b1000: Samples1
  0b1001: Samples2
  0b1010: Samples4
  0b1011: Samples8
  0b1100: Samples16
  0b1101: Samples32
  0b1110: Samples64
  0b1111: Samples128

registers:
  CONFIGURATION:
    address: 0x00
    description: Ranges, resolution and mode.
    width: 16
    byte_order: big
    reset: 0x399F
    fields:
      RST:  {bits: 15, access: pulse, description: Restores the power-on settings.}
      UNDEFINED: {bits: 14, access: reserved, volatile: true, keep: true}
      BRNG: {bits: 13, access: rw, values: {0: 16V, 1: 32V}, reset: 32V, reset_by: [RST], description: Range of the bus voltage.}
      PG:   {bits: 12:11, access: rw, values: {0b00: 40mV, 0b01: 80mV, 0b10: 160mV, 0b11: 320mV}, reset: 320mV, reset_by: [RST], description: "Range of the shunt voltage, either side of zero."}
      BADC: {bits: 10:7, access: rw, values: *adc, reset: Bits12, reset_by: [RST], description: "Resolution of the bus voltage, or how many 12-bit samples are averaged."}
      SADC: {bits: 6:3, access: rw, values: *adc, reset: Bits12, reset_by: [RST], description: "Resolution of the shunt voltage, or how many 12-bit samples are averaged."}
      MODE:
        bits: 2:0
        access: rw
        reset: ShuntAndBusContinuous
        reset_by: [RST]
        description: "What is converted, and when."
        values:
          0b000: PowerDown
          0b001: ShuntTriggered
          0b010: BusTriggered
          0b011: ShuntAndBusTriggered
          0b100: AdcOff
          0b101: ShuntContinuous
          0b110: BusContinuous
          0b111: ShuntAndBusContinuous

  SHUNT_VOLTAGE:
    address: 0x01
    description: Voltage across the shunt.
    width: 16
    byte_order: big
    fields:
      SD: {bits: 15:0, access: ro, signed: true, step: 10uV, min: -320mV, max: 320mV, description: IN+ less IN-.}

  BUS_VOLTAGE:
    address: 0x02
    description: Voltage of the bus, and the state of the conversion.
    width: 16
    byte_order: big
    fields:
      BD:   {bits: 15:3, access: ro, step: 4mV, description: IN- above ground.}
      UNDEFINED: {bits: 2, access: reserved, volatile: true, keep: true}
      CNVR: {bits: 1, access: ro, description: A conversion is ready.}
      OVF:  {bits: 0, access: ro, description: Current or power is out of range.}

  POWER:
    address: 0x03
    description: Power.
    width: 16
    byte_order: big
    fields:
      PD: {bits: 15:0, access: ro, description: In steps of 20 V times the step of CD.}

  CURRENT:
    address: 0x04
    description: Current through the shunt.
    width: 16
    byte_order: big
    fields:
      CD: {bits: 15:0, access: ro, signed: true, description: In steps of 0.04096 V / (CALIBRATION x shunt resistance).}

  CALIBRATION:
    address: 0x05
    description: Scale of current and power.
    width: 16
    byte_order: big
    fields:
      FS: {bits: 15:1, access: rw, reset: 0, reset_by: [RST], description: Half the calibration value; its lowest bit is always 0.}
