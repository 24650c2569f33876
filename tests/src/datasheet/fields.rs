//! Where each field lies.

/// One field of a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    /// The datasheet's name in upper case. It calls two fields tRST_DUR; the one in REG0BH
    /// is `TRST_DUR_100MS` here. The pulses of REG02H are `REG_RST` and `WD_RST`.
    pub name: &'static str,
    /// The address of its register.
    pub register: u8,
    /// Its highest bit.
    pub msb: u8,
    /// Its lowest bit.
    pub lsb: u8,
}

/// Every field, in the datasheet's order. Reserved bits belong to none.
#[rustfmt::skip]
pub const FIELDS: &[Field] = &[
    Field { register: 0x00, msb: 7, lsb: 4, name: "VBUS_MIN" },
    Field { register: 0x00, msb: 3, lsb: 0, name: "IBUS_LIM" },
    Field { register: 0x01, msb: 7, lsb: 6, name: "TRST_DGL" },
    Field { register: 0x01, msb: 5, lsb: 5, name: "TRST_DUR" },
    Field { register: 0x01, msb: 4, lsb: 4, name: "EN_HIZ" },
    Field { register: 0x01, msb: 3, lsb: 3, name: "CEB" },
    Field { register: 0x01, msb: 2, lsb: 0, name: "VBAT_UVLO" },
    Field { register: 0x02, msb: 7, lsb: 7, name: "REG_RST" },
    Field { register: 0x02, msb: 6, lsb: 6, name: "WD_RST" },
    Field { register: 0x02, msb: 5, lsb: 0, name: "ICC" },
    Field { register: 0x03, msb: 7, lsb: 4, name: "IDSG" },
    Field { register: 0x03, msb: 3, lsb: 0, name: "ITERM" },
    Field { register: 0x04, msb: 7, lsb: 2, name: "VBAT_REG" },
    Field { register: 0x04, msb: 1, lsb: 1, name: "VBAT_PRE" },
    Field { register: 0x04, msb: 0, lsb: 0, name: "VRECH" },
    Field { register: 0x05, msb: 7, lsb: 7, name: "EN_WD_DISCHG" },
    Field { register: 0x05, msb: 6, lsb: 5, name: "WATCHDOG" },
    Field { register: 0x05, msb: 4, lsb: 4, name: "EN_TERM" },
    Field { register: 0x05, msb: 3, lsb: 3, name: "EN_TIMER" },
    Field { register: 0x05, msb: 2, lsb: 1, name: "CHG_TMR" },
    Field { register: 0x05, msb: 0, lsb: 0, name: "TERM_TMR" },
    Field { register: 0x06, msb: 7, lsb: 7, name: "EN_NTC" },
    Field { register: 0x06, msb: 6, lsb: 6, name: "TMR2X_EN" },
    Field { register: 0x06, msb: 5, lsb: 5, name: "FET_DIS" },
    Field { register: 0x06, msb: 4, lsb: 4, name: "PG_INT_CONTROL" },
    Field { register: 0x06, msb: 3, lsb: 3, name: "EOC_INT_CONTROL" },
    Field { register: 0x06, msb: 2, lsb: 2, name: "CHG_STATUS_INT_CONTROL" },
    Field { register: 0x06, msb: 1, lsb: 1, name: "NTC_INT_CONTROL" },
    Field { register: 0x06, msb: 0, lsb: 0, name: "BATOVP_INT_CONTROL" },
    Field { register: 0x07, msb: 7, lsb: 7, name: "EN_PCB_OTP" },
    Field { register: 0x07, msb: 6, lsb: 6, name: "EN_VBUSLOOP" },
    Field { register: 0x07, msb: 5, lsb: 4, name: "TJ_REG" },
    Field { register: 0x07, msb: 3, lsb: 0, name: "VSYS_REG" },
    Field { register: 0x08, msb: 7, lsb: 7, name: "WATCHDOG_FAULT" },
    Field { register: 0x08, msb: 6, lsb: 6, name: "NO_IN_ILIM" },
    Field { register: 0x08, msb: 5, lsb: 5, name: "ILIM_ADD200MA" },
    Field { register: 0x08, msb: 4, lsb: 3, name: "CHG_STAT" },
    Field { register: 0x08, msb: 2, lsb: 2, name: "PPM_STAT" },
    Field { register: 0x08, msb: 1, lsb: 1, name: "PG_STAT" },
    Field { register: 0x08, msb: 0, lsb: 0, name: "THERM_STAT" },
    Field { register: 0x09, msb: 7, lsb: 6, name: "EN_SHIPPING_DGL" },
    Field { register: 0x09, msb: 5, lsb: 5, name: "VBUS_FAULT" },
    Field { register: 0x09, msb: 4, lsb: 4, name: "THEM_SD" },
    Field { register: 0x09, msb: 3, lsb: 3, name: "BAT_FAULT" },
    Field { register: 0x09, msb: 2, lsb: 2, name: "STMR_FAULT" },
    Field { register: 0x09, msb: 1, lsb: 0, name: "NTC_STATE" },
    Field { register: 0x0A, msb: 7, lsb: 5, name: "ADDR" },
    Field { register: 0x0B, msb: 7, lsb: 7, name: "INT_PULL_DOWN_TIME" },
    Field { register: 0x0B, msb: 6, lsb: 6, name: "ITERMDEG" },
    Field { register: 0x0B, msb: 5, lsb: 5, name: "PRETO" },
    Field { register: 0x0B, msb: 4, lsb: 4, name: "DIS_SHIPINT" },
    Field { register: 0x0B, msb: 2, lsb: 2, name: "INT100MS" },
    Field { register: 0x0B, msb: 1, lsb: 1, name: "TRST_DUR_100MS" },
    Field { register: 0x0B, msb: 0, lsb: 0, name: "EN_SHIPMD_0P1S" },
    Field { register: 0x0C, msb: 3, lsb: 3, name: "COLD_RESET" },
    Field { register: 0x0C, msb: 2, lsb: 2, name: "DIS_VDD" },
    Field { register: 0x0C, msb: 0, lsb: 0, name: "CC_FINE" },
];
