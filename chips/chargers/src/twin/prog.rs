//! The charger that the WS4538Q and the WS4508S share: one PROG resistor sets every current.

use std::time::Duration;

use regtwin_power::Corner;
use regtwin_power::engine::{
    ChargeFlow, ChargePhase, Context, Linear, Lockout, Profile, Setup, Threshold, VoltageSource,
};

use super::table::ElectricalRow;

const V_UVLO: ElectricalRow = [3.6, 3.8, 4.0];
const V_TRIKL: ElectricalRow = [2.8, 2.9, 3.0];
const V_TRIKL_HYS: f64 = 0.1;
const V_RECHRG: ElectricalRow = [0.1, 0.15, 0.2];
const T_TERM: Duration = Duration::from_millis(1);
const T_RECHRG: Duration = Duration::from_millis(2);

/// The rows in which the chips differ.
#[derive(Debug, PartialEq)]
pub struct ProgTable {
    /// The charge current times RPROG, in volts.
    pub gain: f64,
    /// The limits of the charge current at the two resistors that the table lists.
    pub currents: [(f64, [f64; 2]); 2],
    /// The trickle current as a share of the equation's charge current.
    pub trickle: ElectricalRow,
    pub float: ElectricalRow,
    pub uvlo_hysteresis: ElectricalRow,
    pub ohms: ElectricalRow,
    pub die_limit: f64,
    pub soft_start: Duration,
}

#[derive(Clone, PartialEq)]
pub struct ProgCharger {
    table: &'static ProgTable,
    pub corner: Corner,
    pub uvlo: Lockout,
    pub phase: ChargePhase,
    /// Whether the soft start is over.
    ramped: bool,
}

impl ProgCharger {
    pub fn new(table: &'static ProgTable, corner: Corner) -> Self {
        Self {
            table,
            corner,
            uvlo: Lockout::TRIPPED,
            phase: ChargePhase::Off,
            ramped: false,
        }
    }

    /// The current that the datasheet's equation gives; `None` while PROG floats.
    pub fn programmed(&self, setup: &Setup) -> Option<f64> {
        setup.part("rprog").map(|ohms| self.table.gain / ohms)
    }

    fn profile(&self, setup: &Setup) -> Profile {
        let (table, corner) = (self.table, self.corner);
        let programmed = self.programmed(setup).unwrap_or(0.0);
        let fast_current = corner.spread(programmed, &table.currents);
        let voltage = corner.of(table.float);
        Profile {
            trickle_current: programmed * corner.of(table.trickle),
            fast_above: Threshold::rising(corner.of(V_TRIKL), V_TRIKL_HYS),
            fast_deglitch: Duration::ZERO,
            fast_current,
            voltage,
            end_current: fast_current / 10.0,
            end_deglitch: T_TERM,
            recharge_below: voltage - corner.of(V_RECHRG),
            recharge_deglitch: T_RECHRG,
        }
    }

    pub fn flow(&self, setup: &Setup, battery: VoltageSource, quiescent: f64) -> ChargeFlow {
        let (table, profile) = (self.table, self.profile(setup));
        let Some(current) = self.phase.current(&profile) else {
            return ChargeFlow::off(setup.supply(0), quiescent);
        };
        // The soft start's ramp, as its mean.
        let current = if self.ramped { current } else { current / 2.0 };
        let ohms = self.corner.of(table.ohms);
        let mut linear = Linear::new(current, profile.voltage, ohms, table.die_limit);
        linear.other_current = quiescent;
        linear.solve(setup, setup.supply(0), battery)
    }

    pub fn watch_supply(&mut self, cx: &mut Context<'_>) {
        let hysteresis = self.corner.of(self.table.uvlo_hysteresis);
        let threshold = Threshold::rising(self.corner.of(V_UVLO), hysteresis);
        self.uvlo.watch_supply(cx, "uvlo", 0, threshold);
    }

    /// Runs the cycle. A chip that is not `enabled` starts a new one afterwards. One that is only
    /// `suspended` remembers a finished cycle.
    pub fn cycle(&mut self, cx: &mut Context<'_>, enabled: bool, suspended: bool) {
        let enabled = enabled && !self.uvlo.tripped() && self.programmed(cx.setup).is_some();
        if enabled && suspended {
            self.phase.suspend();
        } else {
            let profile = self.profile(cx.setup);
            self.phase.react(cx, enabled, &profile);
        }
        let charging = self.phase.is_charging();
        self.ramped = cx.after("soft start", charging, self.table.soft_start);
    }
}
