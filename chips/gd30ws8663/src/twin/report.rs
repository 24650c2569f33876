//! What the chip tells the host, and which changes of it pulse INT.

use super::settings::InterruptMasks;
use crate::enums::{ChgStat, NtcState};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ReportedStatus {
    pub charge: ChgStat,
    pub power_good: bool,
    pub input_fault: bool,
    pub thermal_shutdown: bool,
    pub battery_fault: bool,
    pub timer_fault: bool,
    pub zone: NtcState,
    /// The zone is one that the chip acts on.
    pub thermistor_fault: bool,
}

impl ReportedStatus {
    /// As at power-on.
    pub const QUIET: Self = Self {
        charge: ChgStat::NotCharging,
        power_good: false,
        input_fault: false,
        thermal_shutdown: false,
        battery_fault: false,
        timer_fault: false,
        zone: NtcState::Normal,
        thermistor_fault: false,
    };

    /// Whether the change from `before` pulses INT.
    pub fn interrupts(&self, before: &Self, masks: InterruptMasks) -> bool {
        let began = |fault: fn(&Self) -> bool| fault(self) && !fault(before);
        let charge_masked = match self.charge {
            ChgStat::ChargeDone => masks.end_of_charge,
            _ => masks.charge_status,
        };
        let new_zone = self.thermistor_fault && self.zone != before.zone;
        self.power_good != before.power_good && !masks.power_good
            || self.charge != before.charge && !charge_masked
            || (began(|r| r.thermistor_fault) || new_zone) && !masks.thermistor
            || began(|r| r.input_fault)
            || began(|r| r.thermal_shutdown)
            || began(|r| r.battery_fault)
            || began(|r| r.timer_fault)
    }
}
