//! What the kit may do to a board.
//!
//! Any data byte starts the watchdog, whose expiry cuts SYS, and only REG_RST stops it with no
//! setting changed. So a run that may not reset the chip writes no data at all.
//!
//! One flipped bit can change a byte or send it to another register. With [`Consent::Reset`] the kit
//! writes only to REG02H, REG09H, REG0AH and REG0BH, and only bytes that cannot then cut SYS, raise it
//! or enable charging. That holds for a chip at its defaults whose supply carries the whole load.

use super::Consent;
use super::chip::{MAP, RealChip, code, defaults, settings};

/// The settings that have no effect on a running system while charging is off.
#[rustfmt::skip]
const IDLE: &[&str] = &[
    "EN_SHIPPING_DGL", "INT_PULL_DOWN_TIME", "ITERMDEG", "PRETO", "DIS_SHIPINT", "INT100MS",
    "TRST_DUR_100MS", "EN_SHIPMD_0P1S", "CC_FINE",
];

/// The further settings that the kit moves by one step if it may cut SYS.
#[rustfmt::skip]
const ACTIVE: &[&str] = &[
    "VBUS_MIN", "IBUS_LIM", "TRST_DGL", "TRST_DUR", "VBAT_UVLO", "ICC", "IDSG", "ITERM", "VBAT_REG",
    "VBAT_PRE", "VRECH", "EN_WD_DISCHG", "WATCHDOG", "EN_TERM", "EN_TIMER", "CHG_TMR", "TERM_TMR",
    "TMR2X_EN", "PG_INT_CONTROL", "EOC_INT_CONTROL", "CHG_STATUS_INT_CONTROL", "NTC_INT_CONTROL",
    "TJ_REG", "VSYS_REG",
];

/// The fields in which a higher code is a higher voltage, current or temperature.
#[rustfmt::skip]
const LIMITS: &[&str] = &[
    "VBUS_MIN", "IBUS_LIM", "VBAT_UVLO", "ICC", "IDSG", "ITERM", "VBAT_REG", "VBAT_PRE", "VRECH",
    "TJ_REG", "VSYS_REG", "NO_IN_ILIM", "ILIM_ADD200mA",
];

/// The flags that lower a limit or turn a FET off, so that clearing them lets more current flow.
const BRAKES: &[&str] = &["CEB", "EN_HIZ", "CC_FINE"];

/// What the kit will do, for the user to agree to.
pub fn plan(consent: Consent) -> String {
    let mut plan =
        "Run this on a GD30WS8663 that has just been powered on, with nothing else talking \
                    to it. The kit:\n  reads every register, which clears latched faults\n"
            .to_owned();
    if consent == Consent::Read {
        return plan + "  writes only register pointers; --allow-reset and --cut-sys test more";
    }
    plan += &format!(
        "  changes these for a moment: {}\n  \
         writes WD_RST and REG_RST, reads at 0x00 to 0x06, and moves the address to 0x06 for a moment\n",
        IDLE.join(", ")
    );
    if consent == Consent::CutSys {
        plan += &format!(
            "  moves these one step, limits only downwards: {}\n  \
             lets the watchdog expire and uses COLD_RESET, which CUT THE POWER AT SYS for seconds, many \
             times in 25 minutes. This computer must not be fed from SYS\n",
            ACTIVE.join(", ")
        );
    }
    plan + "  never enables charging, and puts back what it changed, also after Ctrl-C\n\
            Any write starts the watchdog, and the kit stops it with REG_RST. If that does not work on \
            this chip, or the kit is killed, SYS is cut for 4 s within about 160 s."
}

/// Each setting that the kit moves, with a code one step from its default, downwards if it can be.
pub fn other_codes() -> Vec<(&'static str, u64)> {
    let defaults = defaults();
    let other = |&name: &&'static str| (name, code(&defaults, name).checked_sub(1).unwrap_or(1));
    ACTIVE.iter().chain(IDLE).map(other).collect()
}

impl RealChip<'_> {
    /// The first setting that must not be as it is in `registers`.
    pub fn forbidden(&self, registers: &[u8]) -> Option<&'static str> {
        let may_cut = self.consent == Consent::CutSys;
        let changed = (MAP.registers.iter().zip(registers).zip(&self.found))
            .filter(|((_, now), then)| now != then)
            .flat_map(|((register, &now), &then)| {
                register.fields.iter().map(move |f| (f, now, then))
            });
        for (field, now, then) in changed.filter(|(field, ..)| field.access.is_setting()) {
            let (name, now, then) = (
                &*field.name,
                field.extract(now.into()),
                field.extract(then.into()),
            );
            let is_raised =
                (now > then && LIMITS.contains(&name)) || (now < then && BRAKES.contains(&name));
            let may_move = || {
                let cuts = ACTIVE.contains(&name) || name == "COLD_RESET" || now == field.reset;
                let is_last_resort = name == "WATCHDOG" && now == 0;
                IDLE.contains(&name) || name == "ADDR" || is_last_resort || (may_cut && cuts)
            };
            if now != then && (is_raised || !may_move()) {
                return Some(name);
            }
        }
        None
    }

    /// Why this board, as it was found, must get no data byte.
    pub fn why_not_to_write(&mut self) -> Option<String> {
        const POWER_CYCLE: &str = "remove and restore the chip's power";
        let (defaults, may_cut) = (defaults(), self.consent == Consent::CutSys);
        let is_set = |name| code(&self.found, name) != 0;
        let is_configured = (0..)
            .zip(&self.found)
            .any(|(at, found)| (found ^ defaults[usize::from(at)]) & settings(at) != 0);
        let why = match self.forbidden(&defaults) {
            _ if self.consent == Consent::Read => return None,
            _ if !is_set("CEB") => format!("charging is enabled; {POWER_CYCLE}"),
            _ if is_set("FET_DIS") || is_set("COLD_RESET") => "SYS is about to be cut".into(),
            _ if is_configured && !may_cut => {
                format!("a reset of changed settings can cut SYS; {POWER_CYCLE}, or give --cut-sys")
            }
            Some(name) => format!("a reset would undo the low limit in {name}; {POWER_CYCLE}"),
            None if !may_cut && (!is_set("PG_STAT") || is_set("PPM_STAT")) => {
                "the battery feeds the load, so one wrong bit could cut SYS; connect a supply that \
                 carries the load, or give --cut-sys"
                    .into()
            }
            None => {
                let other = (0..MAP.address).find(|&at| self.answers(at) != Ok(false))?;
                format!("0x{other:02X} is not free, and a write could move the chip there")
            }
        };
        Some(format!("nothing is written, since {why}"))
    }
}
