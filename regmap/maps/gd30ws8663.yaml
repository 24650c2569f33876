# Facts from the GD30WS8663 datasheet, revision 1.1, section 6.6.
# docs/chips/gd30ws8663.md lists how its gaps are read. None of it is checked against silicon.
format: 1

device:
  name: GD30WS8663
  description: Single-cell Li-ion linear charger with power path management.
  address: 0x07
  address_field: {field: ADDR, bits: 2:0}
  pointer: 8
  burst: single
  undefined: nack

resets:
  REG_RST: {field: REG_RST, stops_watchdog: true}
  WTD: {watchdog: true}

watchdog:
  period: WATCHDOG
  kick: WD_RST
  fault: WATCHDOG_FAULT
  start: write
  counts_while: [PG_STAT, EN_WD_DISCHG]

registers:
  REG00H:
    address: 0x00
    description: Input source.
    reset: 0b1001_1111
    fields:
      VBUS_MIN: {bits: 7:4, access: rw, offset: 3.88V, step: 80mV, reset: 4.6V, reset_by: [REG_RST], description: The input voltage that the chip will not pull its source below.}
      IBUS_LIM: {bits: 3:0, access: rw, offset: 50mA, step: 30mA, reset: 500mA, reset_by: [REG_RST], description: Input current limit.}

  REG01H:
    address: 0x01
    description: Power-on configuration.
    reset: 0b1010_1100
    fields:
      TRST_DGL:  {bits: 7:6, access: rw, values: {0b00: 8s, 0b01: 12s, 0b10: 16s, 0b11: 20s}, reset: 16s, reset_by: [REG_RST], description: How long INT must be held low to reset the system.}
      TRST_DUR:  {bits: 5, access: rw, values: {0: 2s, 1: 4s}, reset: 4s, reset_by: [REG_RST, WTD], description: How long a system reset keeps SYS off.}
      EN_HIZ:    {bits: 4, access: rw, reset: 0, reset_by: [REG_RST, WTD], description: Turns the input FET off.}
      CEB:       {bits: 3, access: rw, values: {0: ChargeEnabled, 1: ChargeDisabled}, reset: ChargeDisabled, reset_by: [REG_RST, WTD], description: "Charge enable, active low."}
      VBAT_UVLO: {bits: 2:0, access: rw, offset: 2.45V, step: 100mV, reset: 2.85V, reset_by: [REG_RST, WTD], description: The falling battery voltage at which discharge stops.}

  REG02H:
    address: 0x02
    description: Charge current.
    reset: 0b0000_1111
    fields:
      REG_RST: {bits: 7, access: pulse, reset_by: [REG_RST], description: Restores the default settings and stops the watchdog.}
      WD_RST:  {bits: 6, access: pulse, reset_by: [REG_RST], description: Restarts the watchdog.}
      ICC:     {bits: 5:0, access: rw, offset: 8mA, step: 8mA, min: 8mA, max: 456mA, reset: 128mA, reset_by: [REG_RST, WTD], description: Current of the constant-current phase.}

  REG03H:
    address: 0x03
    description: Discharge and termination currents.
    reset: 0b1001_0001
    fields:
      IDSG:  {bits: 7:4, access: rw, offset: 200mA, step: 200mA, min: 400mA, max: 3.2A, reset: 2A, reset_by: [REG_RST, WTD], description: Limit of the current from BAT to SYS.}
      ITERM: {bits: 3:0, access: rw, offset: 1mA, step: 2mA, reset: 3mA, reset_by: [REG_RST, WTD], description: The current below which charging ends.}

  REG04H:
    address: 0x04
    description: Charge voltage.
    reset: 0b1010_0011
    fields:
      VBAT_REG: {bits: 7:2, access: rw, offset: 3.6V, step: 15mV, reset: 4.2V, reset_by: [REG_RST, WTD], description: Voltage of the constant-voltage phase.}
      VBAT_PRE: {bits: 1, access: rw, values: {0: 2.8V, 1: 3.0V}, reset: 3.0V, reset_by: [REG_RST, WTD], description: The battery voltage at which pre-charge ends.}
      VRECH:    {bits: 0, access: rw, values: {0: 100mV, 1: 200mV}, reset: 200mV, reset_by: [REG_RST, WTD], description: How far below VBAT_REG a new cycle starts.}

  REG05H:
    address: 0x05
    description: Termination and timers.
    reset: 0b0111_1010
    fields:
      EN_WD_DISCHG: {bits: 7, access: rw, reset: 0, reset_by: [REG_RST], description: Keeps the watchdog counting on battery power.}
      WATCHDOG:     {bits: 6:5, access: rw, values: {0b00: Off, 0b01: 40s, 0b10: 80s, 0b11: 160s}, reset: 160s, reset_by: [REG_RST], description: Watchdog period.}
      EN_TERM:      {bits: 4, access: rw, reset: 1, reset_by: [REG_RST, WTD], description: Lets charging end at ITERM.}
      EN_TIMER:     {bits: 3, access: rw, reset: 1, reset_by: [REG_RST, WTD], description: Enables the safety timers.}
      CHG_TMR:      {bits: 2:1, access: rw, values: {0b00: 3h, 0b01: 5h, 0b10: 8h, 0b11: 12h}, reset: 5h, reset_by: [REG_RST, WTD], description: Safety timer from the start of constant current.}
      TERM_TMR:     {bits: 0, access: rw, reset: 0, reset_by: [REG_RST, WTD], description: Keeps the charge current flowing past termination.}

  REG06H:
    address: 0x06
    description: Thermistor, shipping mode and interrupt masks.
    reset: 0b1100_0000
    fields:
      EN_NTC:                 {bits: 7, access: rw, reset: 1, reset_by: [REG_RST, WTD], description: Enables the thermistor input.}
      TMR2X_EN:               {bits: 6, access: rw, reset: 1, reset_by: [REG_RST, WTD], description: Runs the safety timer at half speed during PPM.}
      FET_DIS:                {bits: 5, access: hw_clear, reset: 0, reset_by: [REG_RST], description: Asks for shipping mode. The chip clears it once the battery FET is off.}
      PG_INT_CONTROL:         {bits: 4, access: rw, reset: 0, reset_by: [REG_RST, WTD], description: Masks the power-good interrupt.}
      EOC_INT_CONTROL:        {bits: 3, access: rw, reset: 0, reset_by: [REG_RST, WTD], description: Masks the end-of-charge interrupt.}
      CHG_STATUS_INT_CONTROL: {bits: 2, access: rw, reset: 0, reset_by: [REG_RST, WTD], description: Masks the interrupt for a change of charge status.}
      NTC_INT_CONTROL:        {bits: 1, access: rw, reset: 0, reset_by: [REG_RST, WTD], description: Masks the thermistor interrupt.}
      BATOVP_INT_CONTROL:     {bits: 0, access: rw, reset: 0, reset_by: [REG_RST, WTD], description: Masks the battery over-voltage interrupt and BAT_FAULT.}

  REG07H:
    address: 0x07
    description: System voltage and thermal regulation.
    reset: 0b0011_0111
    fields:
      EN_PCB_OTP:  {bits: 7, access: rw, values: {0: PcbProtection, 1: BatteryNtc}, reset: PcbProtection, reset_by: [REG_RST, WTD], description: What the thermistor guards. 0 enables PCB over-temperature protection.}
      EN_VBUSLOOP: {bits: 6, access: rw, values: {0: LoopEnabled, 1: LoopDisabled}, reset: LoopEnabled, reset_by: [REG_RST, WTD], description: "Regulation of the input to VBUS_MIN, active low."}
      TJ_REG:      {bits: 5:4, access: rw, values: {0b00: 60°C, 0b01: 80°C, 0b10: 100°C, 0b11: 120°C}, reset: 120°C, reset_by: [REG_RST, WTD], description: The die temperature at which the charge current folds back.}
      VSYS_REG:    {bits: 3:0, access: rw, offset: 4.2V, step: 50mV, reset: 4.55V, reset_by: [REG_RST, WTD], description: Regulated system voltage.}

  REG08H:
    address: 0x08
    description: System status.
    reset: 0b0000_0000
    fields:
      WATCHDOG_FAULT: {bits: 7, access: latched, reset_by: [REG_RST], description: The watchdog expired. Its condition lasts until the next write.}
      NO_IN_ILIM:     {bits: 6, access: rw, reset: 0, description: Lifts the input current limit.}
      ILIM_ADD200mA:  {bits: 5, access: rw, reset: 0, description: Raises the input current limit by 200 mA.}
      CHG_STAT:       {bits: 4:3, access: ro, values: {0b00: NotCharging, 0b01: PreCharge, 0b10: Charge, 0b11: ChargeDone}, reset: NotCharging, description: Phase of the charge cycle.}
      PPM_STAT:       {bits: 2, access: ro, description: An input limit is holding the charge current down.}
      PG_STAT:        {bits: 1, access: ro, description: The input supply is good.}
      THERM_STAT:     {bits: 0, access: ro, description: Die temperature is holding the charge current down.}

  REG09H:
    address: 0x09
    description: Faults.
    reset: 0b0000_0010
    fields:
      EN_SHIPPING_DGL: {bits: 7:6, access: rw, values: {0b00: 1s, 0b01: 2s, 0b10: 4s, 0b11: 8s}, reset: 1s, reset_by: [REG_RST], description: Delay from FET_DIS to shipping mode.}
      VBUS_FAULT:      {bits: 5, access: latched, description: Input over-voltage or a bad source.}
      THEM_SD:         {bits: 4, access: latched, description: Thermal shutdown.}
      BAT_FAULT:       {bits: 3, access: latched, description: Battery over-voltage.}
      STMR_FAULT:      {bits: 2, access: latched, description: A safety timer ran out.}
      NTC_STATE:       {bits: 1:0, access: ro, values: {0b00: Cold, 0b01: Cool, 0b10: Normal, 0b11: Hot}, reset: Normal, description: Thermistor zone.}

  REG0AH:
    address: 0x0A
    description: Bus address.
    reset: 0b1110_0000
    fields:
      ADDR: {bits: 7:5, access: rw, reset: 7, description: "The chip's bus address, from the next START. Code 0 gives the general call address."}

  REG0BH:
    address: 0x0B
    description: Further timing options.
    reset: 0b0000_0001
    fields:
      INT_PULL_DOWN_TIME: {bits: 7, access: rw, values: {0: 256us, 1: 2.56ms}, reset: 256us, reset_by: [REG_RST, WTD], description: Width of an INT pulse.}
      ITERMDEG:           {bits: 6, access: rw, values: {0: 3s, 1: 1s}, reset: 3s, reset_by: [REG_RST, WTD], description: How long the current must stay below ITERM.}
      PRETO:              {bits: 5, access: rw, values: {0: 1h, 1: 2h}, reset: 1 h, reset_by: [REG_RST, WTD], description: Pre-charge safety timer.}
      DIS_SHIPINT:        {bits: 4, access: rw, reset: 0, reset_by: [REG_RST, WTD], description: Ignores INT in shipping mode.}
      INT100MS:           {bits: 2, access: rw, values: {0: 2s, 1: 100ms}, reset: 2s, reset_by: [REG_RST, WTD], description: How long INT must be held low to leave shipping mode.}
      TRST_DUR_100MS:     {bits: 1, access: rw, values: {0: Nominal, 1: 100ms}, reset: Nominal, reset_by: [REG_RST, WTD], description: Overrides TRST_DUR with 100 ms.}
      EN_SHIPMD_0P1S:     {bits: 0, access: rw, values: {0: 2s, 1: 100ms}, reset: 100ms, reset_by: [REG_RST, WTD], description: How long the input must be present to leave shipping mode.}

  REG0CH:
    address: 0x0C
    description: Further functions.
    reset: 0b0000_0000
    fields:
      COLD_RESET: {bits: 3, access: hw_clear, reset: 0, description: Cuts SYS for TRST_DUR. The chip clears it afterwards.}
      DIS_VDD:    {bits: 2, access: rw, reset: 0, reset_by: [REG_RST, WTD], description: Stops the battery from feeding the VCC pin.}
      CC_FINE:    {bits: 0, access: rw, reset: 0, reset_by: [REG_RST, WTD], description: Divides ICC by 4.}
