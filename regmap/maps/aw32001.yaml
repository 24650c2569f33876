# The AW32001E.
#
# Sources: Awinic's datasheet V1.4, pages 29 to 40, and its driver aw320xx V0.5.0. The driver also names
#   0x0D, 0x10 and bit 1 of 0x0C for the wider family; the datasheet does not, so they are undefined.
# Where the datasheet says two things, the first is used here: REG08 powers on as 0x40, or as if the
#   watchdog had expired; expiry leaves CEB at 1, or at 0.
# Unconfirmed: REG_RST and WD_TMR_RST read 0; WATCHDOG_FAULT is latched as the faults of REG09 are.
# Left out: charging; shipping mode; the cut of the system's power when the watchdog expires.
format: 1

device:
  name: AW32001
  description: Single-cell linear charger with power path.
  address: 0x49
  burst: increment
  undefined: any

resets:
  REG_RST: {field: REG_RST, stops_watchdog: true}
  WATCHDOG: {watchdog: true}

watchdog: {period: WATCHDOG, kick: WD_TMR_RST, fault: WATCHDOG_FAULT, start: write, counts_while: [PG_STAT, EN_WD_DISCHG]}

registers:
  REG00:
    address: 0x00
    description: Input source.
    reset: 0x8F
    reset_by: REG_RST
    fields:
      VIN_DPM: {bits: 7:4, access: rw, offset: 3.88V, step: 80mV, description: The input is not pulled below this.}
      IIN_LIM: {bits: 3:0, access: rw, offset: 50mA, step: 30mA, description: Limit of the input current.}

  REG01:
    address: 0x01
    description: Power paths.
    reset: 0xAC
    reset_by: [REG_RST, WATCHDOG]
    fields:
      TRST_DGL: {bits: 7:6, access: rw, values: {0: 8s, 1: 12s, 2: 16s, 3: 20s}, description: How long INT must be low to cut the system's power.}
      TRST_DUR: {bits: 5, access: rw, values: {0: 2s, 1: 4s}, description: How long the power stays off.}
      EN_HIZ: {bits: 4, access: rw, description: Disconnects the input.}
      CEB: {bits: 3, access: rw, description: Stops charging.}
      VBAT_UVLO: {bits: 2:0, access: rw, values: {0: 2.43V, 1: 2.49V, 2: 2.58V, 3: 2.67V, 4: 2.76V, 5: 2.85V, 6: 2.94V, 7: 3.03V}, description: The battery is cut off below this.}

  REG02:
    address: 0x02
    description: Resets and charge current.
    reset: 0x0F
    reset_by: [REG_RST, WATCHDOG]
    fields:
      REG_RST: {bits: 7, access: pulse, description: Restores the power-on settings.}
      WD_TMR_RST: {bits: 6, access: pulse, description: Restarts the watchdog.}
      ICHG: {bits: 5:0, access: rw, offset: 8mA, step: 8mA, description: "Current of fast charge, or four times it with EN_ICHG_DIVD. Above 456 mA it needs EN0P55."}

  REG03:
    address: 0x03
    description: Discharge and termination.
    reset: 0x91
    reset_by: [REG_RST, WATCHDOG]
    fields:
      IDSCHG: {bits: 7:4, access: rw, offset: 200mA, step: 200mA, description: Limit of the current out of the battery.}
      ITERM: {bits: 3:0, access: rw, offset: 1mA, step: 2mA, description: Charging ends below this.}

  REG04:
    address: 0x04
    description: Charge voltage.
    reset: 0xA3
    reset_by: [REG_RST, WATCHDOG]
    fields:
      VBAT_REG: {bits: 7:2, access: rw, offset: 3.6V, step: 15mV, description: Voltage of a full battery.}
      VBAT_PRE: {bits: 1, access: rw, values: {0: 2.8V, 1: 3V}, description: Fast charge begins above this.}
      VRECH: {bits: 0, access: rw, values: {0: 100mV, 1: 200mV}, description: Charging restarts this far below VBAT_REG.}

  REG05:
    address: 0x05
    description: Termination and timers.
    reset: 0x7A
    fields:
      EN_WD_DISCHG: {bits: 7, access: rw, reset_by: [REG_RST], description: Runs the watchdog on battery too.}
      WATCHDOG: {bits: 6:5, access: rw, values: {0: Off, 1: 40s, 2: 80s, 3: 160s}, reset_by: [REG_RST], description: Period of the watchdog.}
      EN_TERM: {bits: 4, access: rw, reset_by: [REG_RST, WATCHDOG], description: Lets charging end at ITERM.}
      EN_TIMER: {bits: 3, access: rw, reset_by: [REG_RST, WATCHDOG], description: Runs the safety timer.}
      CHG_TMR: {bits: 2:1, access: rw, values: {0: 3h, 1: 5h, 2: 8h, 3: 12h}, reset_by: [REG_RST, WATCHDOG], description: Longest fast charge.}
      TERM_TMR: {bits: 0, access: rw, reset_by: [REG_RST, WATCHDOG], description: Keeps charging past ITERM.}

  REG06:
    address: 0x06
    description: Other settings and interrupt masks.
    reset: 0xC0
    fields:
      EN_NTC: {bits: 7, access: rw, reset_by: [REG_RST, WATCHDOG], description: Watches the thermistor.}
      TMR2X_EN: {bits: 6, access: rw, reset_by: [REG_RST, WATCHDOG], description: Halves the safety timer's speed while the current is held back.}
      FET_DIS: {bits: 5, access: rw, reset_by: [REG_RST], description: Enters shipping mode.}
      PG_INT_CONTROL: {bits: 4, access: rw, reset_by: [REG_RST, WATCHDOG], description: Masks the interrupt for a good input.}
      EOC_INT_CONTROL: {bits: 3, access: rw, reset_by: [REG_RST, WATCHDOG], description: Masks the one for the end of charge.}
      CHG_STATUS_INT_CONTROL: {bits: 2, access: rw, reset_by: [REG_RST, WATCHDOG], description: Masks the one for a new phase.}
      NTC_INT_CONTROL: {bits: 1, access: rw, reset_by: [REG_RST, WATCHDOG], description: Masks the one for the thermistor.}
      BATOVP_INT_CONTROL: {bits: 0, access: rw, reset_by: [REG_RST, WATCHDOG], description: Masks the one for battery overvoltage.}

  REG07:
    address: 0x07
    description: System voltage and heat.
    reset: 0x38
    fields:
      DIS_PCB_OTP: {bits: 7, access: rw, reset_by: [REG_RST, WATCHDOG], description: "The thermistor guards the battery, not the board."}
      DIS_VINLOOP: {bits: 6, access: rw, reset_by: [REG_RST, WATCHDOG], description: Ignores VIN_DPM.}
      TJ_REG: {bits: 5:4, access: rw, values: {0: 60C, 1: 80C, 2: 100C, 3: 120C}, reset_by: [REG_RST, WATCHDOG], description: The current falls to keep the chip below this.}
      VSYS_REG: {bits: 3:0, access: rw, offset: 4.2V, step: 50mV, reset_by: [REG_RST], description: Voltage of the system.}

  REG08:
    address: 0x08
    description: Status.
    reset: 0x40
    fields:
      WATCHDOG_FAULT: {bits: 7, access: latched, description: The watchdog has expired.}
      REV: {bits: 6:5, access: const, description: "2 on the AW3200x, 3 on the AW32012."}
      CHG_STAT: {bits: 4:3, access: ro, values: {0: NotCharging, 1: Precharge, 2: Charge, 3: Done}, description: Phase of charging.}
      PPM_STAT: {bits: 2, access: ro, description: The system's load holds charging back.}
      PG_STAT: {bits: 1, access: ro, description: The input is good.}
      THERM_STAT: {bits: 0, access: ro, description: Heat holds the current back.}

  REG09:
    address: 0x09
    description: "Faults, and the delay of shipping mode."
    reset: 0x00
    fields:
      EN_SHIPPING_DGL: {bits: 7:6, access: rw, values: {0: 1s, 1: 2s, 2: 4s, 3: 8s}, reset_by: [REG_RST], description: From FET_DIS to shipping mode.}
      VIN_FAULT: {bits: 5, access: latched, description: The input was too high or bad.}
      THEM_SD: {bits: 4, access: latched, description: The chip shut down from heat.}
      BAT_FAULT: {bits: 3, access: latched, description: The battery's voltage was too high.}
      STMR_FAULT: {bits: 2, access: latched, description: The safety timer ran out.}
      NTC_HOT: {bits: 1, access: ro, description: The thermistor is too hot.}
      NTC_COLD: {bits: 0, access: ro, description: The thermistor is too cold.}

  REG0A:
    address: 0x0A
    description: Identity.
    reset: 0x49
    fields:
      CHIP_ID: {bits: 7:0, access: const, description: The same number as the bus address.}

  REG0B:
    address: 0x0B
    description: Small currents.
    reset: 0x43
    reset_by: [REG_RST, WATCHDOG]
    fields:
      EN_ICHG_DIVD: {bits: 7, access: rw, description: Cuts ICHG to a quarter.}
      RESERVED: {bits: 6, access: reserved}
      EN_IPRE_SET: {bits: 5, access: rw, description: "Precharges at IPRE, not at ITERM."}
      IPRE: {bits: 4:1, access: rw, offset: 1mA, step: 2mA, description: Current of precharge.}
      EN_SHIPMD_0P1S: {bits: 0, access: rw, values: {0: 2s, 1: 100ms}, description: How long an input takes to end shipping mode.}

  REG0C:
    address: 0x0C
    description: Further settings.
    reset: 0x10
    reset_by: [REG_RST, WATCHDOG]
    fields:
      EN0P55: {bits: 7, access: rw, description: Raises an IIN_LIM of 500 mA to 550 mA.}
      ITERMDEG: {bits: 6, access: rw, values: {0: 3s, 1: 1s}, description: How long the current must stay below ITERM.}
      RESERVED: {bits: 5:4, access: reserved}
      PRETO: {bits: 3, access: rw, values: {0: 1h, 1: 2h}, description: Longest precharge.}
      DIS_SHIPINT: {bits: 2, access: rw, description: INT cannot end shipping mode.}
      UNDEFINED: {bits: 1, access: reserved, volatile: true, keep: true}
      RSTDLAY: {bits: 0, access: rw, values: {0: 0s, 1: 2s}, description: Delay after the system's power is reset.}

  REG22:
    address: 0x22
    description: Leaving shipping mode.
    reset: 0x03
    reset_by: [REG_RST, WATCHDOG]
    fields:
      INT100MS: {bits: 3, access: rw, values: {0: 2s, 1: 100ms}, description: How long INT must be low.}
      RESERVED: {bits: 2:0, access: reserved}
