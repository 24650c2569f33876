# The BQ25798, with the PROG pin set for one cell and 1.5 MHz. With 2, 3 or 4 cells, VSYSMIN powers on
# as 7, 9 or 12 V and VREG as 8.4, 12.6 or 16.8 V.
#
# Sources: TI's datasheet SLUSDV2B, sections 9.3.14 to 9.5 and that on the PROG pin; the Linux patch
#   that adds the BQ25792 to include/linux/mfd/bq257xx.h, which alone gave the bits of 0x1F to 0x24.
# Where the datasheet says two things, the first is used here: IOTG powers on as 0x4B, or as 3040 mA;
#   REG10 as 0x85, or with VAC_OVP at 7 V; IBAT_REG as 5 A, or Off; an undefined address is NACKed, or
#   reads 0xFF; expiry restores EN_CHG, or follows STOP_WD_CHG; expiry keeps VREG and VSYSMIN (the
#   register tables), or restores them (the text on the PROG pin). Firmware must allow for both.
# Unconfirmed: every flag clears on a read, as WD_FLAG does; when half of a 16-bit value is stored or
#   sampled; REG_RST stops the watchdog; reserved bits ignore writes.
# Left out: charging and the ADC; the locks that SFET_PRESENT and missing input switches put on other
#   fields; the chip ignores a write below the range of VREG, ICHG, VINDPM, IINDPM, IPRECHG, ITERM or
#   IOTG, or above that of VSYSMIN or VOTG, which is stored here; a change of CELL gives ICHG, VSYSMIN
#   and VREG the power-on values for that many cells, and so does a later reset; VREG must suit CELL.
format: 1

device:
  name: BQ25798
  description: Buck-boost charger for one to four cells, with two inputs and solar tracking.
  address: 0x6B
  addressing: byte
  burst: increment
  undefined: nack

resets:
  REG_RST: {field: REG_RST, stops_watchdog: true}
  WATCHDOG: {watchdog: true}

watchdog: {period: WATCHDOG, kick: WD_RST, fault: WD_FLAG, status: WD_STAT, start: write, expired_at_power_on: true}

registers:
  REG00_MINIMAL_SYSTEM_VOLTAGE:
    address: 0x00
    reset: 0x04
    reset_by: REG_RST
    fields:
      VSYSMIN: {bits: 5:0, access: rw, offset: 2.5V, step: 250mV, max: 16V, description: Lowest system voltage.}

  REG01_CHARGE_VOLTAGE_LIMIT:
    address: 0x01
    width: 16
    byte_order: big
    reset: 0x01A4
    reset_by: REG_RST
    fields:
      VREG: {bits: 10:0, access: rw, step: 10mV, min: 3V, max: 18.8V, description: Voltage of a full battery.}

  REG03_CHARGE_CURRENT_LIMIT:
    address: 0x03
    width: 16
    byte_order: big
    reset: 0x0064
    reset_by: [REG_RST, WATCHDOG]
    fields:
      ICHG: {bits: 8:0, access: rw, step: 10mA, min: 50mA, max: 5A, description: Current of fast charge.}

  REG05_INPUT_VOLTAGE_LIMIT:
    address: 0x05
    reset: 0x24
    fields:
      VINDPM: {bits: 7:0, access: rw, step: 100mV, min: 3.6V, max: 22V, volatile: true, description: The input is not pulled below this. The chip sets it for each adapter.}

  REG06_INPUT_CURRENT_LIMIT:
    address: 0x06
    width: 16
    byte_order: big
    reset: 0x012C
    reset_by: REG_RST
    fields:
      IINDPM: {bits: 8:0, access: rw, step: 10mA, min: 100mA, max: 3.3A, volatile: true, description: Limit of the input current. USB detection sets it.}

  REG08_PRECHARGE_CONTROL:
    address: 0x08
    reset: 0xC3
    fields:
      VBAT_LOWV: {bits: 7:6, access: rw, values: {0: 15%, 1: 62.2%, 2: 66.7%, 3: 71.4%}, reset_by: [REG_RST], description: Fast charge begins at this share of VREG.}
      IPRECHG: {bits: 5:0, access: rw, step: 40mA, min: 40mA, max: 2A, reset_by: [REG_RST, WATCHDOG], description: Current of precharge.}

  REG09_TERMINATION_CONTROL:
    address: 0x09
    reset: 0x05
    fields:
      REG_RST: {bits: 6, access: pulse, description: Restores the power-on settings.}
      STOP_WD_CHG: {bits: 5, access: rw, description: Expiry of the watchdog stops charging.}
      ITERM: {bits: 4:0, access: rw, step: 40mA, min: 40mA, max: 1A, reset_by: [REG_RST, WATCHDOG], description: Charging ends below this.}

  REG0A_RECHARGE_CONTROL:
    address: 0x0A
    reset: 0x23
    fields:
      CELL: {bits: 7:6, access: rw, values: {0: One, 1: Two, 2: Three, 3: Four}, description: Cells in series.}
      TRECHG: {bits: 5:4, access: rw, values: {0: 64ms, 1: 256ms, 2: 1024ms, 3: 2048ms}, reset_by: [REG_RST, WATCHDOG], description: How long the battery must be low before a recharge.}
      VRECHG: {bits: 3:0, access: rw, offset: 50mV, step: 50mV, reset_by: [REG_RST, WATCHDOG], description: Charging restarts this far below VREG.}

  REG0B_VOTG_REGULATION:
    address: 0x0B
    width: 16
    byte_order: big
    reset: 0x00DC
    reset_by: [REG_RST, WATCHDOG]
    fields:
      VOTG: {bits: 10:0, access: rw, offset: 2.8V, step: 10mV, max: 22V, description: Output voltage in OTG mode.}

  REG0D_IOTG_REGULATION:
    address: 0x0D
    reset: 0x4B
    reset_by: [REG_RST, WATCHDOG]
    fields:
      PRECHG_TMR: {bits: 7, access: rw, values: {0: 2h, 1: 30min}, description: Longest precharge.}
      IOTG: {bits: 6:0, access: rw, step: 40mA, min: 160mA, max: 3360mA, description: Current limit in OTG mode.}

  REG0E_TIMER_CONTROL:
    address: 0x0E
    reset: 0x3D
    reset_by: [REG_RST, WATCHDOG]
    fields:
      TOPOFF_TMR: {bits: 7:6, access: rw, values: {0: Off, 1: 15min, 2: 30min, 3: 45min}, description: Further charging after ITERM.}
      EN_TRICHG_TMR: {bits: 5, access: rw, description: Limits trickle charge to an hour.}
      EN_PRECHG_TMR: {bits: 4, access: rw, description: Runs the precharge timer.}
      EN_CHG_TMR: {bits: 3, access: rw, description: Runs the fast-charge timer.}
      CHG_TMR: {bits: 2:1, access: rw, values: {0: 5h, 1: 8h, 2: 12h, 3: 24h}, description: Longest fast charge.}
      TMR2X_EN: {bits: 0, access: rw, description: Halves the timers' speed while the current is held back.}

  REG0F_CHARGER_CONTROL_0:
    address: 0x0F
    reset: 0xA2
    fields:
      EN_AUTO_IBATDIS: {bits: 7, access: rw, reset_by: [REG_RST], description: Drains a battery whose voltage is too high.}
      FORCE_IBATDIS: {bits: 6, access: rw, reset_by: [REG_RST], description: Drains it in any case.}
      EN_CHG: {bits: 5, access: rw, reset_by: [REG_RST, WATCHDOG], description: Allows charging.}
      EN_ICO: {bits: 4, access: rw, reset_by: [REG_RST], description: Lets the chip search for the adapter's current limit.}
      FORCE_ICO: {bits: 3, access: hw_clear, reset_by: [REG_RST, WATCHDOG], description: Starts that search.}
      EN_HIZ: {bits: 2, access: rw, volatile: true, reset_by: [REG_RST], description: "Stops drawing from the input, until an adapter is plugged in."}
      EN_TERM: {bits: 1, access: rw, reset_by: [REG_RST, WATCHDOG], description: Lets charging end at ITERM.}
      EN_BACKUP: {bits: 0, access: rw, reset_by: [REG_RST, WATCHDOG], description: Enters OTG mode when VBUS fails.}

  REG10_CHARGER_CONTROL_1:
    address: 0x10
    reset: 0x85
    reset_by: REG_RST
    fields:
      VBUS_BACKUP: {bits: 7:6, access: rw, values: {0: 40%, 1: 60%, 2: 80%, 3: 100%}, description: Backup begins at this share of VINDPM.}
      VAC_OVP: {bits: 5:4, access: rw, values: {0: 26V, 1: 22V, 2: 12V, 3: 7V}, description: Highest input voltage.}
      WD_RST: {bits: 3, access: pulse, description: Restarts the watchdog.}
      WATCHDOG: {bits: 2:0, access: rw, values: {0: Off, 1: 500ms, 2: 1s, 3: 2s, 4: 20s, 5: 40s, 6: 80s, 7: 160s}, description: Period of the watchdog.}

  REG11_CHARGER_CONTROL_2:
    address: 0x11
    reset: 0x40
    fields:
      FORCE_INDET: {bits: 7, access: hw_clear, reset_by: [REG_RST, WATCHDOG], description: Starts USB detection.}
      AUTO_INDET_EN: {bits: 6, access: rw, reset_by: [REG_RST, WATCHDOG], description: Detects each new adapter.}
      EN_12V: {bits: 5, access: rw, reset_by: [REG_RST], description: May ask an adapter for 12 V.}
      EN_9V: {bits: 4, access: rw, reset_by: [REG_RST], description: May ask for 9 V.}
      HVDCP_EN: {bits: 3, access: rw, reset_by: [REG_RST], description: Negotiates with high-voltage adapters.}
      SDRV_CTRL: {bits: 2:1, access: rw, values: {0: Idle, 1: Shutdown, 2: Ship, 3: PowerReset}, volatile: true, reset_by: [REG_RST], description: What the ship FET does.}
      SDRV_DLY: {bits: 0, access: rw, values: {0: 10s, 1: 0s}, reset_by: [REG_RST], description: Delay before it does so.}

  REG12_CHARGER_CONTROL_3:
    address: 0x12
    reset: 0x00
    fields:
      DIS_ACDRV: {bits: 7, access: rw, description: Turns off both input switches.}
      EN_OTG: {bits: 6, access: rw, reset_by: [REG_RST, WATCHDOG], description: Feeds VBUS from the battery.}
      PFM_OTG_DIS: {bits: 5, access: rw, reset_by: [REG_RST, WATCHDOG], description: No pulse-frequency mode in OTG.}
      PFM_FWD_DIS: {bits: 4, access: rw, reset_by: [REG_RST], description: No pulse-frequency mode when charging.}
      WKUP_DLY: {bits: 3, access: rw, values: {0: 1s, 1: 15ms}, reset_by: [REG_RST], description: How long QON must be low to end ship mode.}
      DIS_LDO: {bits: 2, access: rw, reset_by: [REG_RST, WATCHDOG], description: The battery FET does not regulate in precharge.}
      DIS_OTG_OOA: {bits: 1, access: rw, reset_by: [REG_RST, WATCHDOG], description: Allows audible switching in OTG.}
      DIS_FWD_OOA: {bits: 0, access: rw, reset_by: [REG_RST], description: Allows audible switching when charging.}

  REG13_CHARGER_CONTROL_4:
    address: 0x13
    reset: 0x01
    fields:
      EN_ACDRV2: {bits: 7, access: rw, volatile: true, description: Turns on input switch 2.}
      EN_ACDRV1: {bits: 6, access: rw, volatile: true, description: Turns on input switch 1.}
      PWM_FREQ: {bits: 5, access: rw, values: {0: 1500kHz, 1: 750kHz}, description: Switching frequency.}
      DIS_STAT: {bits: 4, access: rw, reset_by: [REG_RST, WATCHDOG], description: Turns off the STAT pin.}
      DIS_VSYS_SHORT: {bits: 3, access: rw, reset_by: [REG_RST], description: No retries on a shorted system.}
      DIS_VOTG_UVP: {bits: 2, access: rw, reset_by: [REG_RST], description: No retries on a low OTG output.}
      FORCE_VINDPM_DET: {bits: 1, access: hw_clear, reset_by: [REG_RST], description: Measures the unloaded input and sets VINDPM.}
      EN_IBUS_OCP: {bits: 0, access: rw, reset_by: [REG_RST], description: Guards against too much input current.}

  REG14_CHARGER_CONTROL_5:
    address: 0x14
    reset: 0x16
    fields:
      SFET_PRESENT: {bits: 7, access: rw, description: The board has a ship FET.}
      EN_IBAT: {bits: 5, access: rw, reset_by: [REG_RST, WATCHDOG], description: Measures the discharge current.}
      IBAT_REG: {bits: 4:3, access: rw, values: {0: 3A, 1: 4A, 2: 5A, 3: Off}, reset_by: [REG_RST, WATCHDOG], description: Limit of the discharge current in OTG.}
      EN_IINDPM: {bits: 2, access: rw, reset_by: [REG_RST, WATCHDOG], description: Obeys IINDPM.}
      EN_EXTILIM: {bits: 1, access: rw, reset_by: [REG_RST], description: Obeys the ILIM_HIZ pin.}
      EN_BATOC: {bits: 0, access: rw, reset_by: [REG_RST, WATCHDOG], description: Guards against too much discharge current.}

  REG15_MPPT_CONTROL:
    address: 0x15
    reset: 0xAA
    reset_by: REG_RST
    fields:
      VOC_PCT: {bits: 7:5, access: rw, offset: 56.25%, step: 6.25%, description: VINDPM as a share of the unloaded input.}
      VOC_DLY: {bits: 4:3, access: rw, values: {0: 50ms, 1: 300ms, 2: 2s, 3: 5s}, description: Pause before it is measured.}
      VOC_RATE: {bits: 2:1, access: rw, values: {0: 30s, 1: 2min, 2: 10min, 3: 30min}, description: Time between measurements.}
      EN_MPPT: {bits: 0, access: rw, description: Tracks a solar panel's best voltage.}

  REG16_TEMPERATURE_CONTROL:
    address: 0x16
    reset: 0xC0
    fields:
      TREG: {bits: 7:6, access: rw, values: {0: 60C, 1: 80C, 2: 100C, 3: 120C}, reset_by: [REG_RST, WATCHDOG], description: The current falls to keep the chip below this.}
      TSHUT: {bits: 5:4, access: rw, values: {0: 150C, 1: 130C, 2: 120C, 3: 85C}, reset_by: [REG_RST, WATCHDOG], description: The converter stops above this.}
      VBUS_PD_EN: {bits: 3, access: rw, reset_by: [REG_RST], description: Pulls VBUS down.}
      VAC1_PD_EN: {bits: 2, access: rw, reset_by: [REG_RST], description: Pulls VAC1 down.}
      VAC2_PD_EN: {bits: 1, access: rw, reset_by: [REG_RST], description: Pulls VAC2 down.}
      BKUP_ACFET1_ON: {bits: 0, access: rw, reset_by: [REG_RST], description: Leaves backup mode for input 1.}

  REG17_NTC_CONTROL_0:
    address: 0x17
    reset: 0x7A
    reset_by: [REG_RST, WATCHDOG]
    fields:
      JEITA_VSET: {bits: 7:5, access: rw, values: {0: Suspend, 1: 800mV, 2: 600mV, 3: 400mV, 4: 300mV, 5: 200mV, 6: 100mV, 7: Unchanged}, description: How far VREG drops for a warm battery.}
      JEITA_ISETH: {bits: 4:3, access: rw, values: {0: Suspend, 1: 20%, 2: 40%, 3: 100%}, description: Share of ICHG for a warm battery.}
      JEITA_ISETC: {bits: 2:1, access: rw, values: {0: Suspend, 1: 20%, 2: 40%, 3: 100%}, description: Share of ICHG for a cool battery.}

  REG18_NTC_CONTROL_1:
    address: 0x18
    reset: 0x54
    reset_by: [REG_RST, WATCHDOG]
    fields:
      TS_COOL: {bits: 7:6, access: rw, values: {0: 5C, 1: 10C, 2: 15C, 3: 20C}, description: "Cool begins here, with the usual thermistor."}
      TS_WARM: {bits: 5:4, access: rw, values: {0: 40C, 1: 45C, 2: 50C, 3: 55C}, description: Warm begins here.}
      BHOT: {bits: 3:2, access: rw, values: {0: 55C, 1: 60C, 2: 65C, 3: Off}, description: OTG stops above this.}
      BCOLD: {bits: 1, access: rw, values: {0: -10C, 1: -20C}, description: OTG stops below this.}
      TS_IGNORE: {bits: 0, access: rw, description: Ignores the thermistor.}

  REG19_ICO_CURRENT_LIMIT:
    address: 0x19
    width: 16
    byte_order: big
    fields:
      ICO_ILIM: {bits: 8:0, access: ro, step: 10mA, description: The input limit found by the search or set by the pin.}

  REG1B_CHARGER_STATUS_0:
    address: 0x1B
    fields:
      IINDPM_STAT: {bits: 7, access: ro, description: The current limit of VBUS is reached.}
      VINDPM_STAT: {bits: 6, access: ro, description: The voltage limit of VBUS is reached.}
      WD_STAT: {bits: 5, access: ro, description: The watchdog has expired.}
      PG_STAT: {bits: 3, access: ro, description: The input is good.}
      AC2_PRESENT_STAT: {bits: 2, access: ro, description: Input 2 is present.}
      AC1_PRESENT_STAT: {bits: 1, access: ro, description: Input 1 is present.}
      VBUS_PRESENT_STAT: {bits: 0, access: ro, description: VBUS is present.}

  REG1C_CHARGER_STATUS_1:
    address: 0x1C
    fields:
      CHG_STAT: {bits: 7:5, access: ro, values: {0: NotCharging, 1: Trickle, 2: Precharge, 3: FastCharge, 4: Taper, 6: TopOff, 7: Done}, description: Phase of charging.}
      VBUS_STAT: {bits: 4:1, access: ro, values: {0: NoInput, 1: Sdp, 2: Cdp, 3: Dcp, 4: Hvdcp, 5: Unknown, 6: NonStandard, 7: Otg, 8: NotQualified, 11: Direct, 12: Backup}, description: What is on VBUS.}
      BC12_DONE_STAT: {bits: 0, access: ro, description: Charger-port detection has ended.}

  REG1D_CHARGER_STATUS_2:
    address: 0x1D
    fields:
      ICO_STAT: {bits: 7:6, access: ro, values: {0: Off, 1: Searching, 2: Found}, description: The search for the input limit.}
      TREG_STAT: {bits: 2, access: ro, description: Heat holds the current back.}
      DPDM_STAT: {bits: 1, access: ro, description: USB detection is under way.}
      VBAT_PRESENT_STAT: {bits: 0, access: ro, description: A battery is present.}

  REG1E_CHARGER_STATUS_3:
    address: 0x1E
    fields:
      ACRB2_STAT: {bits: 7, access: ro, description: Input switch 2 is fitted.}
      ACRB1_STAT: {bits: 6, access: ro, description: Input switch 1 is fitted.}
      ADC_DONE_STAT: {bits: 5, access: ro, description: A single conversion has ended.}
      VSYS_STAT: {bits: 4, access: ro, description: The battery is below VSYSMIN.}
      CHG_TMR_STAT: {bits: 3, access: ro, description: The fast-charge timer has run out.}
      TRICHG_TMR_STAT: {bits: 2, access: ro, description: The trickle timer has run out.}
      PRECHG_TMR_STAT: {bits: 1, access: ro, description: The precharge timer has run out.}

  REG1F_CHARGER_STATUS_4:
    address: 0x1F
    fields:
      VBATOTG_LOW_STAT: {bits: 4, access: ro, description: The battery is too low for OTG.}
      TS_COLD_STAT: {bits: 3, access: ro, description: The battery is cold.}
      TS_COOL_STAT: {bits: 2, access: ro, description: The battery is cool.}
      TS_WARM_STAT: {bits: 1, access: ro, description: The battery is warm.}
      TS_HOT_STAT: {bits: 0, access: ro, description: The battery is hot.}

  REG20_FAULT_STATUS_0:
    address: 0x20
    fields:
      IBAT_REG_STAT: {bits: 7, access: ro, description: The discharge limit is reached.}
      VBUS_OVP_STAT: {bits: 6, access: ro, description: VBUS is too high.}
      VBAT_OVP_STAT: {bits: 5, access: ro, description: The battery's voltage is too high.}
      IBUS_OCP_STAT: {bits: 4, access: ro, description: The input current is too high.}
      IBAT_OCP_STAT: {bits: 3, access: ro, description: The discharge current is too high.}
      CONV_OCP_STAT: {bits: 2, access: ro, description: The converter's current is too high.}
      VAC2_OVP_STAT: {bits: 1, access: ro, description: Input 2 is too high.}
      VAC1_OVP_STAT: {bits: 0, access: ro, description: Input 1 is too high.}

  REG21_FAULT_STATUS_1:
    address: 0x21
    fields:
      VSYS_SHORT_STAT: {bits: 7, access: ro, description: The system is shorted.}
      VSYS_OVP_STAT: {bits: 6, access: ro, description: The system voltage is too high.}
      OTG_OVP_STAT: {bits: 5, access: ro, description: The OTG output is too high.}
      OTG_UVP_STAT: {bits: 4, access: ro, description: The OTG output is too low.}
      TSHUT_STAT: {bits: 2, access: ro, description: The chip has stopped from heat.}

  REG22_CHARGER_FLAG_0:
    address: 0x22
    fields:
      IINDPM_FLAG: {bits: 7, access: rc, description: An event of IINDPM_STAT.}
      VINDPM_FLAG: {bits: 6, access: rc, description: An event of VINDPM_STAT.}
      WD_FLAG: {bits: 5, access: rc, description: The watchdog has expired.}
      POORSRC_FLAG: {bits: 4, access: rc, description: The source is too weak.}
      PG_FLAG: {bits: 3, access: rc, description: An event of PG_STAT.}
      AC2_PRESENT_FLAG: {bits: 2, access: rc, description: An event of AC2_PRESENT_STAT.}
      AC1_PRESENT_FLAG: {bits: 1, access: rc, description: An event of AC1_PRESENT_STAT.}
      VBUS_PRESENT_FLAG: {bits: 0, access: rc, description: An event of VBUS_PRESENT_STAT.}

  REG23_CHARGER_FLAG_1:
    address: 0x23
    fields:
      CHG_FLAG: {bits: 7, access: rc, description: An event of CHG_STAT.}
      ICO_FLAG: {bits: 6, access: rc, description: An event of ICO_STAT.}
      VBUS_FLAG: {bits: 4, access: rc, description: An event of VBUS_STAT.}
      TREG_FLAG: {bits: 2, access: rc, description: An event of TREG_STAT.}
      VBAT_PRESENT_FLAG: {bits: 1, access: rc, description: An event of VBAT_PRESENT_STAT.}
      BC12_DONE_FLAG: {bits: 0, access: rc, description: An event of BC12_DONE_STAT.}

  REG24_CHARGER_FLAG_2:
    address: 0x24
    fields:
      DPDM_DONE_FLAG: {bits: 6, access: rc, description: USB detection has ended.}
      ADC_DONE_FLAG: {bits: 5, access: rc, description: An event of ADC_DONE_STAT.}
      VSYS_FLAG: {bits: 4, access: rc, description: An event of VSYS_STAT.}
      CHG_TMR_FLAG: {bits: 3, access: rc, description: An event of CHG_TMR_STAT.}
      TRICHG_TMR_FLAG: {bits: 2, access: rc, description: An event of TRICHG_TMR_STAT.}
      PRECHG_TMR_FLAG: {bits: 1, access: rc, description: An event of PRECHG_TMR_STAT.}
      TOPOFF_TMR_FLAG: {bits: 0, access: rc, description: The top-off timer has run out.}

  REG25_CHARGER_FLAG_3:
    address: 0x25
    fields:
      VBATOTG_LOW_FLAG: {bits: 4, access: rc, description: An event of VBATOTG_LOW_STAT.}
      TS_COLD_FLAG: {bits: 3, access: rc, description: An event of TS_COLD_STAT.}
      TS_COOL_FLAG: {bits: 2, access: rc, description: An event of TS_COOL_STAT.}
      TS_WARM_FLAG: {bits: 1, access: rc, description: An event of TS_WARM_STAT.}
      TS_HOT_FLAG: {bits: 0, access: rc, description: An event of TS_HOT_STAT.}

  REG26_FAULT_FLAG_0:
    address: 0x26
    fields:
      IBAT_REG_FLAG: {bits: 7, access: rc, description: An event of IBAT_REG_STAT.}
      VBUS_OVP_FLAG: {bits: 6, access: rc, description: An event of VBUS_OVP_STAT.}
      VBAT_OVP_FLAG: {bits: 5, access: rc, description: An event of VBAT_OVP_STAT.}
      IBUS_OCP_FLAG: {bits: 4, access: rc, description: An event of IBUS_OCP_STAT.}
      IBAT_OCP_FLAG: {bits: 3, access: rc, description: An event of IBAT_OCP_STAT.}
      CONV_OCP_FLAG: {bits: 2, access: rc, description: An event of CONV_OCP_STAT.}
      VAC2_OVP_FLAG: {bits: 1, access: rc, description: An event of VAC2_OVP_STAT.}
      VAC1_OVP_FLAG: {bits: 0, access: rc, description: An event of VAC1_OVP_STAT.}

  REG27_FAULT_FLAG_1:
    address: 0x27
    fields:
      VSYS_SHORT_FLAG: {bits: 7, access: rc, description: An event of VSYS_SHORT_STAT.}
      VSYS_OVP_FLAG: {bits: 6, access: rc, description: An event of VSYS_OVP_STAT.}
      OTG_OVP_FLAG: {bits: 5, access: rc, description: An event of OTG_OVP_STAT.}
      OTG_UVP_FLAG: {bits: 4, access: rc, description: An event of OTG_UVP_STAT.}
      TSHUT_FLAG: {bits: 2, access: rc, description: An event of TSHUT_STAT.}

  REG28_CHARGER_MASK_0:
    address: 0x28
    reset: 0x00
    reset_by: REG_RST
    fields:
      IINDPM_MASK: {bits: 7, access: rw, description: Keeps IINDPM_FLAG from pulsing INT.}
      VINDPM_MASK: {bits: 6, access: rw, description: Keeps VINDPM_FLAG from pulsing INT.}
      WD_MASK: {bits: 5, access: rw, description: Keeps WD_FLAG from pulsing INT.}
      POORSRC_MASK: {bits: 4, access: rw, description: Keeps POORSRC_FLAG from pulsing INT.}
      PG_MASK: {bits: 3, access: rw, description: Keeps PG_FLAG from pulsing INT.}
      AC2_PRESENT_MASK: {bits: 2, access: rw, description: Keeps AC2_PRESENT_FLAG from pulsing INT.}
      AC1_PRESENT_MASK: {bits: 1, access: rw, description: Keeps AC1_PRESENT_FLAG from pulsing INT.}
      VBUS_PRESENT_MASK: {bits: 0, access: rw, description: Keeps VBUS_PRESENT_FLAG from pulsing INT.}

  REG29_CHARGER_MASK_1:
    address: 0x29
    reset: 0x00
    reset_by: REG_RST
    fields:
      CHG_MASK: {bits: 7, access: rw, description: Keeps CHG_FLAG from pulsing INT.}
      ICO_MASK: {bits: 6, access: rw, description: Keeps ICO_FLAG from pulsing INT.}
      VBUS_MASK: {bits: 4, access: rw, description: Keeps VBUS_FLAG from pulsing INT.}
      TREG_MASK: {bits: 2, access: rw, description: Keeps TREG_FLAG from pulsing INT.}
      VBAT_PRESENT_MASK: {bits: 1, access: rw, description: Keeps VBAT_PRESENT_FLAG from pulsing INT.}
      BC12_DONE_MASK: {bits: 0, access: rw, description: Keeps BC12_DONE_FLAG from pulsing INT.}

  REG2A_CHARGER_MASK_2:
    address: 0x2A
    reset: 0x00
    reset_by: REG_RST
    fields:
      DPDM_DONE_MASK: {bits: 6, access: rw, description: Keeps DPDM_DONE_FLAG from pulsing INT.}
      ADC_DONE_MASK: {bits: 5, access: rw, description: Keeps ADC_DONE_FLAG from pulsing INT.}
      VSYS_MASK: {bits: 4, access: rw, description: Keeps VSYS_FLAG from pulsing INT.}
      CHG_TMR_MASK: {bits: 3, access: rw, description: Keeps CHG_TMR_FLAG from pulsing INT.}
      TRICHG_TMR_MASK: {bits: 2, access: rw, description: Keeps TRICHG_TMR_FLAG from pulsing INT.}
      PRECHG_TMR_MASK: {bits: 1, access: rw, description: Keeps PRECHG_TMR_FLAG from pulsing INT.}
      TOPOFF_TMR_MASK: {bits: 0, access: rw, description: Keeps TOPOFF_TMR_FLAG from pulsing INT.}

  REG2B_CHARGER_MASK_3:
    address: 0x2B
    reset: 0x00
    reset_by: [REG_RST, WATCHDOG]
    fields:
      VBATOTG_LOW_MASK: {bits: 4, access: rw, description: Keeps VBATOTG_LOW_FLAG from pulsing INT.}
      TS_COLD_MASK: {bits: 3, access: rw, description: Keeps TS_COLD_FLAG from pulsing INT.}
      TS_COOL_MASK: {bits: 2, access: rw, description: Keeps TS_COOL_FLAG from pulsing INT.}
      TS_WARM_MASK: {bits: 1, access: rw, description: Keeps TS_WARM_FLAG from pulsing INT.}
      TS_HOT_MASK: {bits: 0, access: rw, description: Keeps TS_HOT_FLAG from pulsing INT.}

  REG2C_FAULT_MASK_0:
    address: 0x2C
    reset: 0x00
    reset_by: REG_RST
    fields:
      IBAT_REG_MASK: {bits: 7, access: rw, description: Keeps IBAT_REG_FLAG from pulsing INT.}
      VBUS_OVP_MASK: {bits: 6, access: rw, description: Keeps VBUS_OVP_FLAG from pulsing INT.}
      VBAT_OVP_MASK: {bits: 5, access: rw, description: Keeps VBAT_OVP_FLAG from pulsing INT.}
      IBUS_OCP_MASK: {bits: 4, access: rw, description: Keeps IBUS_OCP_FLAG from pulsing INT.}
      IBAT_OCP_MASK: {bits: 3, access: rw, description: Keeps IBAT_OCP_FLAG from pulsing INT.}
      CONV_OCP_MASK: {bits: 2, access: rw, description: Keeps CONV_OCP_FLAG from pulsing INT.}
      VAC2_OVP_MASK: {bits: 1, access: rw, description: Keeps VAC2_OVP_FLAG from pulsing INT.}
      VAC1_OVP_MASK: {bits: 0, access: rw, description: Keeps VAC1_OVP_FLAG from pulsing INT.}

  REG2D_FAULT_MASK_1:
    address: 0x2D
    reset: 0x00
    reset_by: REG_RST
    fields:
      VSYS_SHORT_MASK: {bits: 7, access: rw, description: Keeps VSYS_SHORT_FLAG from pulsing INT.}
      VSYS_OVP_MASK: {bits: 6, access: rw, description: Keeps VSYS_OVP_FLAG from pulsing INT.}
      OTG_OVP_MASK: {bits: 5, access: rw, description: Keeps OTG_OVP_FLAG from pulsing INT.}
      OTG_UVP_MASK: {bits: 4, access: rw, description: Keeps OTG_UVP_FLAG from pulsing INT.}
      TSHUT_MASK: {bits: 2, access: rw, description: Keeps TSHUT_FLAG from pulsing INT.}

  REG2E_ADC_CONTROL:
    address: 0x2E
    reset: 0x30
    fields:
      ADC_EN: {bits: 7, access: rw, volatile: true, reset_by: [REG_RST, WATCHDOG], description: Runs the ADC.}
      ADC_RATE: {bits: 6, access: rw, values: {0: Continuous, 1: OneShot}, reset_by: [REG_RST], description: How often it converts.}
      ADC_SAMPLE: {bits: 5:4, access: rw, values: {0: Bits15, 1: Bits14, 2: Bits13, 3: Bits12}, reset_by: [REG_RST], description: Its resolution.}
      ADC_AVG: {bits: 3, access: rw, reset_by: [REG_RST], description: Keeps a running average.}
      ADC_AVG_INIT: {bits: 2, access: rw, reset_by: [REG_RST], description: Starts the average from a new conversion.}

  REG2F_ADC_FUNCTION_DISABLE_0:
    address: 0x2F
    reset: 0x00
    reset_by: REG_RST
    fields:
      IBUS_ADC_DIS: {bits: 7, access: rw, description: Skips IBUS_ADC.}
      IBAT_ADC_DIS: {bits: 6, access: rw, description: Skips IBAT_ADC.}
      VBUS_ADC_DIS: {bits: 5, access: rw, description: Skips VBUS_ADC.}
      VBAT_ADC_DIS: {bits: 4, access: rw, description: Skips VBAT_ADC.}
      VSYS_ADC_DIS: {bits: 3, access: rw, description: Skips VSYS_ADC.}
      TS_ADC_DIS: {bits: 2, access: rw, description: Skips TS_ADC.}
      TDIE_ADC_DIS: {bits: 1, access: rw, description: Skips TDIE_ADC.}

  REG30_ADC_FUNCTION_DISABLE_1:
    address: 0x30
    reset: 0x00
    reset_by: REG_RST
    fields:
      DP_ADC_DIS: {bits: 7, access: rw, description: Skips DP_ADC.}
      DM_ADC_DIS: {bits: 6, access: rw, description: Skips DM_ADC.}
      VAC2_ADC_DIS: {bits: 5, access: rw, description: Skips VAC2_ADC.}
      VAC1_ADC_DIS: {bits: 4, access: rw, description: Skips VAC1_ADC.}

  REG31_IBUS_ADC:
    address: 0x31
    width: 16
    byte_order: big
    fields:
      IBUS_ADC: {bits: 15:0, access: ro, signed: true, step: 1mA, description: Current into VBUS.}

  REG33_IBAT_ADC:
    address: 0x33
    width: 16
    byte_order: big
    fields:
      IBAT_ADC: {bits: 15:0, access: ro, signed: true, step: 1mA, description: Current into the battery.}

  REG35_VBUS_ADC:
    address: 0x35
    width: 16
    byte_order: big
    fields:
      VBUS_ADC: {bits: 15:0, access: ro, step: 1mV, description: Voltage of VBUS.}

  REG37_VAC1_ADC:
    address: 0x37
    width: 16
    byte_order: big
    fields:
      VAC1_ADC: {bits: 15:0, access: ro, step: 1mV, description: Voltage of input 1.}

  REG39_VAC2_ADC:
    address: 0x39
    width: 16
    byte_order: big
    fields:
      VAC2_ADC: {bits: 15:0, access: ro, step: 1mV, description: Voltage of input 2.}

  REG3B_VBAT_ADC:
    address: 0x3B
    width: 16
    byte_order: big
    fields:
      VBAT_ADC: {bits: 15:0, access: ro, step: 1mV, description: Voltage of the battery.}

  REG3D_VSYS_ADC:
    address: 0x3D
    width: 16
    byte_order: big
    fields:
      VSYS_ADC: {bits: 15:0, access: ro, step: 1mV, description: Voltage of the system.}

  REG3F_TS_ADC:
    address: 0x3F
    width: 16
    byte_order: big
    fields:
      TS_ADC: {bits: 15:0, access: ro, step: 100/1024 %, description: "The TS pin, as a share of REGN."}

  REG41_TDIE_ADC:
    address: 0x41
    width: 16
    byte_order: big
    fields:
      TDIE_ADC: {bits: 15:0, access: ro, signed: true, step: 0.5°C, description: Temperature of the chip.}

  REG43_DP_ADC:
    address: 0x43
    width: 16
    byte_order: big
    fields:
      DP_ADC: {bits: 15:0, access: ro, step: 1mV, description: Voltage of D+.}

  REG45_DM_ADC:
    address: 0x45
    width: 16
    byte_order: big
    fields:
      DM_ADC: {bits: 15:0, access: ro, step: 1mV, description: Voltage of D-.}

  REG47_DPDM_DRIVER:
    address: 0x47
    reset: 0x00
    fields:
      DPLUS_DAC: {bits: 7:5, access: rw, values: {0: HighZ, 1: 0V, 2: 0.6V, 3: 1.2V, 4: 2V, 5: 2.7V, 6: 3.3V, 7: Shorted}, description: What drives D+.}
      DMINUS_DAC: {bits: 4:2, access: rw, values: {0: HighZ, 1: 0V, 2: 0.6V, 3: 1.2V, 4: 2V, 5: 2.7V, 6: 3.3V}, description: What drives D-.}

  REG48_PART_INFORMATION:
    address: 0x48
    reset: 0x19
    fields:
      PN: {bits: 5:3, access: const, description: The part.}
      DEV_REV: {bits: 2:0, access: const, description: The revision.}
