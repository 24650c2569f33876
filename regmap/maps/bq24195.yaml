# The BQ24195. Bursts are defined from 0x00 to 0x08 only, so read REG09 alone.
#
# Sources: the crate bq24195-i2c 0.1.2; Linux 6.12 drivers/power/supply/bq24190_charger.c, for the same
#   family; for the bus and the watchdog, TI's datasheet of the BQ24196, SLUSB98A, page 25.
# Unconfirmed: expiry and REG_RESET restore every setting, WATCHDOG and BATFET_DISABLE too; REG_RESET
#   sets WATCHDOG_FAULT; the upper limit of VREG; DPDM_EN clears itself; reserved bits ignore writes;
#   what a burst gives from 0x09 on. One write of WD_RESET is enough here; the crate asks for two.
#   Bit 6 of REG09 may read as anything.
# Left out: charging; the USB detection that rewrites IINLIM.
format: 1

device:
  name: BQ24195
  description: Single-cell switching charger with power path and boost.
  address: 0x6B
  burst: increment
  undefined: nack
  bursts:
    - {addresses: 0x09..0x0A, burst: single}

resets:
  REG_RESET: {field: REG_RESET, stops_watchdog: true}
  WATCHDOG: {watchdog: true}

watchdog: {period: WATCHDOG, kick: WD_RESET, fault: WATCHDOG_FAULT, start: write, expired_at_power_on: true}

registers:
  REG00:
    address: 0x00
    description: Input source.
    reset: 0x30
    reset_by: [REG_RESET, WATCHDOG]
    fields:
      EN_HIZ: {bits: 7, access: rw, description: "Stops the converter, so that the battery feeds the system."}
      VINDPM: {bits: 6:3, access: rw, offset: 3.88V, step: 80mV, description: The input is not pulled below this.}
      IINLIM: {bits: 2:0, access: rw, values: {0: 100mA, 1: 150mA, 2: 500mA, 3: 900mA, 4: 1200mA, 5: 1500mA, 6: 2A, 7: 3A}, volatile: true, description: Limit of the input current.}

  REG01:
    address: 0x01
    description: Resets and mode.
    reset: 0x1B
    reset_by: [REG_RESET, WATCHDOG]
    fields:
      REG_RESET: {bits: 7, access: pulse, description: Restores the power-on settings.}
      WD_RESET: {bits: 6, access: pulse, description: Restarts the watchdog.}
      CHG_CONFIG: {bits: 5:4, access: rw, values: {0: Disabled, 1: Charge, 0b1x: Otg}, description: What the converter does.}
      SYS_MIN: {bits: 3:1, access: rw, offset: 3V, step: 100mV, description: Lowest system voltage.}
      RESERVED: {bits: 0, access: reserved, description: Write 1.}

  REG02:
    address: 0x02
    description: Charge current.
    reset: 0x60
    reset_by: [REG_RESET, WATCHDOG]
    fields:
      ICHG: {bits: 7:2, access: rw, offset: 512mA, step: 64mA, description: Current of fast charge.}
      FORCE_20PCT: {bits: 0, access: rw, description: Cuts fast charge to a fifth and precharge to half.}

  REG03:
    address: 0x03
    description: Small currents.
    reset: 0x11
    reset_by: [REG_RESET, WATCHDOG]
    fields:
      IPRECHG: {bits: 7:4, access: rw, offset: 128mA, step: 128mA, description: Current of precharge.}
      ITERM: {bits: 3:0, access: rw, offset: 128mA, step: 128mA, description: Charging ends below this.}

  REG04:
    address: 0x04
    description: Charge voltage.
    reset: 0xB2
    reset_by: [REG_RESET, WATCHDOG]
    fields:
      VREG: {bits: 7:2, access: rw, offset: 3.504V, step: 16mV, max: 4.4V, description: Voltage of a full battery.}
      BATLOWV: {bits: 1, access: rw, values: {0: 2.8V, 1: 3V}, description: Fast charge begins above this.}
      VRECHG: {bits: 0, access: rw, values: {0: 100mV, 1: 300mV}, description: Charging restarts this far below VREG.}

  REG05:
    address: 0x05
    description: Termination and timers.
    reset: 0x9A
    reset_by: [REG_RESET, WATCHDOG]
    fields:
      EN_TERM: {bits: 7, access: rw, description: Lets charging end at ITERM.}
      TERM_STAT: {bits: 6, access: rw, description: "The STAT pin shows the end early, below 800 mA."}
      WATCHDOG: {bits: 5:4, access: rw, values: {0: Off, 1: 40s, 2: 80s, 3: 160s}, description: Period of the watchdog.}
      EN_TIMER: {bits: 3, access: rw, description: Runs the safety timer.}
      CHG_TIMER: {bits: 2:1, access: rw, values: {0: 5h, 1: 8h, 2: 12h, 3: 20h}, description: Longest fast charge.}

  REG06:
    address: 0x06
    description: Heat.
    reset: 0x03
    reset_by: [REG_RESET, WATCHDOG]
    fields:
      TREG: {bits: 1:0, access: rw, values: {0: 60C, 1: 80C, 2: 100C, 3: 120C}, description: The current falls to keep the chip below this.}

  REG07:
    address: 0x07
    description: Other settings.
    reset: 0x4B
    reset_by: [REG_RESET, WATCHDOG]
    fields:
      DPDM_EN: {bits: 7, access: hw_clear, description: Starts USB detection.}
      TMR2X_EN: {bits: 6, access: rw, description: Halves the safety timer's speed while the current is held back.}
      BATFET_DISABLE: {bits: 5, access: rw, description: Disconnects the battery.}
      RESERVED: {bits: 4:2, access: reserved, description: Write 0b010.}
      INT_CHRG_FAULT: {bits: 1, access: rw, description: Lets CHRG_FAULT pulse INT.}
      INT_BAT_FAULT: {bits: 0, access: rw, description: Lets BAT_FAULT pulse INT.}

  REG08:
    address: 0x08
    description: Status.
    fields:
      VBUS_STAT: {bits: 7:6, access: ro, values: {0: Unknown, 1: UsbHost, 2: Adapter, 3: Otg}, description: What is on VBUS.}
      CHRG_STAT: {bits: 5:4, access: ro, values: {0: NotCharging, 1: Precharge, 2: FastCharge, 3: Done}, description: Phase of charging.}
      DPM_STAT: {bits: 3, access: ro, description: An input limit holds the current back.}
      PG_STAT: {bits: 2, access: ro, description: The input is good.}
      THERM_STAT: {bits: 1, access: ro, description: Heat holds the current back.}
      VSYS_STAT: {bits: 0, access: ro, description: The battery is below SYS_MIN.}

  REG09:
    address: 0x09
    description: "Faults. The first read gives the past, and the second the present."
    fields:
      WATCHDOG_FAULT: {bits: 7, access: latched, description: The chip has been in default mode.}
      UNDEFINED: {bits: 6, access: reserved, volatile: true, keep: true}
      CHRG_FAULT: {bits: 5:4, access: latched, values: {0: Normal, 1: Input, 2: ThermalShutdown, 3: SafetyTimer}, description: Why charging stopped.}
      BAT_FAULT: {bits: 3, access: latched, description: The battery's voltage was too high.}
      NTC_FAULT: {bits: 2:0, access: ro, values: {0: Normal, 5: Cold, 6: Hot}, description: The thermistor at present.}

  REG0A:
    address: 0x0A
    description: Identity.
    reset: 0x23
    fields:
      PN: {bits: 5:3, access: const, description: The part.}
      TS_PROFILE: {bits: 2, access: const, description: 0 for a plain cold and hot window.}
      DEV_REG: {bits: 1:0, access: const, description: The revision.}
