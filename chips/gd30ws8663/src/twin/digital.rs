//! The generated registers, and what passes between them and the analogue side.

use std::format;

use regtwin::model::Device;
use regtwin_power::engine::{self, EventLog, LimitingLoop, OperatingPoint};
use regtwin_power::{EventKind, Unit};

use super::analog::Analog;
use super::modes::{ColdReset, PowerMode};
use super::path::in_ppm;
use super::report::ReportedStatus;
use super::settings::{ChargerRegisters, Settings};
use crate::fields::*;
use crate::generated::resets;

/// The status inputs of the registers: the report, PPM_STAT and THERM_STAT.
type StatusInputs = (ReportedStatus, bool, bool);

const QUIET: StatusInputs = (ReportedStatus::QUIET, false, false);

pub struct RegisterSide {
    pub registers: ChargerRegisters,
    /// A setting may differ from the analogue side's copy.
    pub stale: bool,
    inputs: StatusInputs,
    mode: PowerMode,
    expiries: u64,
    /// How many of the bench's events have been copied to the registers' log.
    copied: u64,
}

impl RegisterSide {
    pub fn new(registers: ChargerRegisters) -> Self {
        Self {
            registers,
            stale: false,
            inputs: QUIET,
            mode: PowerMode::Active,
            expiries: 0,
            copied: 0,
        }
    }

    fn drive(&mut self, inputs: StatusInputs) {
        if std::mem::replace(&mut self.inputs, inputs) == inputs {
            return;
        }
        let (r, (report, ppm, thermal)) = (&mut self.registers, inputs);
        r.drive(PG_STAT, report.power_good);
        r.drive(CHG_STAT, report.charge);
        r.drive(PPM_STAT, ppm);
        r.drive(THERM_STAT, thermal);
        r.drive(VBUS_FAULT, report.input_fault);
        r.drive(THEM_SD, report.thermal_shutdown);
        r.drive(BAT_FAULT, report.battery_fault);
        r.drive(STMR_FAULT, report.timer_fault);
        r.drive(NTC_STATE, report.zone);
    }

    /// The registers' log is the merged one, so that events of one instant keep their order.
    fn copy_events(&mut self, log: &EventLog) {
        for event in log.since(&mut self.copied) {
            let text = match event.kind {
                EventKind::Set | EventKind::State => {
                    format!("{} {}", event.kind.name(), event.text)
                }
                _ => event.text.clone(),
            };
            self.registers.note(&text);
        }
    }

    fn follow_mode(&mut self, analog: &mut Analog) {
        if std::mem::replace(&mut self.mode, analog.modes.mode) == analog.modes.mode {
            return;
        }
        self.stale = true;
        let registers = &mut self.registers;
        registers.hold_watchdog(matches!(self.mode, PowerMode::Shipping | PowerMode::Waking));
        match self.mode {
            PowerMode::Unpowered => engine::Digital::power_cycle(self),
            PowerMode::Shipping => {
                registers.stop();
                registers.hardware_clear(FET_DIS);
            }
            PowerMode::Waking => {
                registers.reset(resets::WTD);
                analog.modes.mode = PowerMode::Active;
            }
            PowerMode::Active => {}
        }
    }
}

impl engine::Digital<Analog> for RegisterSide {
    fn sync(&mut self, now: u64, analog: &mut Analog, point: &OperatingPoint, log: &mut EventLog) {
        let registers = &mut self.registers;
        registers.advance_to(now);
        if std::mem::replace(&mut self.expiries, registers.expiries()) != registers.expiries() {
            // The analogue side still has the settings from before the expiry.
            let length = analog.settings.reset_duration;
            (analog.modes.watchdog_cut, analog.pulsing) = (Some(length), true);
            let length = Unit::Seconds.show(length.as_secs_f64());
            log.add(
                now,
                EventKind::Note,
                format!("the watchdog cuts SYS for {length}"),
            );
            self.stale = true;
        }
        self.copy_events(log);
        self.drive((
            analog.report,
            in_ppm(point),
            point.limit == LimitingLoop::Thermal,
        ));
        self.follow_mode(analog);
        if analog.modes.cold_reset == ColdReset::Over {
            self.registers.hardware_clear(COLD_RESET);
            analog.modes.cold_reset = ColdReset::Idle;
            self.stale = true;
        }
        if std::mem::take(&mut self.stale) {
            analog.settings = Settings::read(&self.registers, analog.corner);
        }
    }

    fn next_event(&self) -> Option<u64> {
        self.registers.next_expiry()
    }

    fn power_cycle(&mut self) {
        // A condition that still held would set its latch again at once.
        self.drive(QUIET);
        self.registers.power_cycle();
        self.stale = true;
    }
}
