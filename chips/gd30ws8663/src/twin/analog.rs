//! Everything but the registers: which FET is on, the charge cycle, its timers and INT.

use regtwin_power::Corner;
use regtwin_power::engine::{
    ChargePhase, ChargerLogic, Context, OperatingPoint, Rate, Setup, Spec, VoltageSource,
};

use super::modes::{PowerMode, PowerModes};
use super::monitors::{Monitors, input_uvlo, open_circuit};
use super::path::{Path, SUPPLEMENT, ideal_diode, in_ppm};
use super::report::ReportedStatus;
use super::settings::Settings;
use super::table;
use crate::enums::{ChgStat, EnPcbOtp, NtcState};

#[derive(Clone, Debug, PartialEq)]
pub struct Analog {
    pub corner: Corner,
    pub settings: Settings,
    pub modes: PowerModes,
    pub report: ReportedStatus,
    pub pulsing: bool,
    monitors: Monitors,
    phase: ChargePhase,
    timer_fault: bool,
    ideal_diode: bool,
}

impl Analog {
    /// A chip without power.
    pub fn new(corner: Corner, settings: Settings) -> Self {
        Self {
            corner,
            settings,
            modes: PowerModes::default(),
            report: ReportedStatus::QUIET,
            pulsing: false,
            monitors: Monitors::new(),
            phase: ChargePhase::Off,
            timer_fault: false,
            ideal_diode: false,
        }
    }

    /// Whether anything feeds the VCC pin, and so the thermistor's divider.
    pub fn has_vcc(&self) -> bool {
        self.modes.mode != PowerMode::Unpowered
            && (self.monitors.power_good || self.settings.battery_feeds_vcc)
    }

    fn pcb_too_hot(&self) -> bool {
        self.settings.thermistor == Some(EnPcbOtp::PcbProtection)
            && self.monitors.zone == NtcState::Hot
    }

    fn battery_out_of_window(&self) -> bool {
        self.settings.thermistor == Some(EnPcbOtp::BatteryNtc)
            && self.monitors.power_good
            && matches!(self.monitors.zone, NtcState::Cold | NtcState::Hot)
    }

    /// Whether both FETs are off, for longer than a hiccup.
    fn shut_down(&self) -> bool {
        self.modes.watchdog_cut.is_some()
            || self.monitors.overheated.tripped()
            || self.pcb_too_hot()
    }

    fn input_in_use(&self) -> bool {
        self.monitors.power_good && !self.settings.hiz
    }

    fn ldofet_on(&self) -> bool {
        self.input_in_use() && !self.shut_down() && !self.monitors.hiccup
    }

    fn batfet_allowed(&self) -> bool {
        self.modes.mode == PowerMode::Active && !self.modes.resetting() && !self.shut_down()
    }

    fn may_discharge(&self) -> bool {
        self.batfet_allowed() && !self.monitors.hiccup && !self.monitors.battery_uvlo.tripped()
    }

    fn bus_quiescent(&self) -> f64 {
        match self.settings.charge_enabled {
            _ if !self.input_in_use() => 0.0,
            true => table::IBUS_Q_ENABLED,
            false => table::IBUS_Q_DISABLED,
        }
    }

    fn battery_quiescent(&self) -> f64 {
        let guards_pcb = self.settings.thermistor == Some(EnPcbOtp::PcbProtection);
        match self.modes.mode {
            PowerMode::Unpowered => 0.0,
            PowerMode::Shipping | PowerMode::Waking => table::IBAT_Q_SHIPPING,
            PowerMode::Active if self.phase.is_charging() => 0.0,
            PowerMode::Active if self.input_in_use() => table::IBAT_Q_WITH_INPUT,
            PowerMode::Active if guards_pcb && self.has_vcc() => table::IBAT_Q_PCB_OTP,
            PowerMode::Active => self.corner.of(table::IBAT_Q),
        }
    }

    /// Sources are taken without their load: the VCC capacitor carries the chip through a sag.
    fn has_power(&self, cx: &Context<'_>) -> bool {
        let had = self.modes.mode != PowerMode::Unpowered;
        let enough = match had {
            true => table::RETENTION,
            false => self.settings.battery_uvlo.rising,
        };
        let supply = cx.setup.supply(0).source.volts;
        input_uvlo(self.corner).above(had, supply) || open_circuit(cx) >= enough
    }

    fn charge(&mut self, cx: &mut Context<'_>) {
        // Ending this is what restarts the safety timers. A suspension only holds them.
        let enabled = self.input_in_use() && self.settings.charge_enabled;
        self.timer_fault &= enabled;
        let suspended =
            !self.batfet_allowed() || self.monitors.battery_ovp || self.battery_out_of_window();
        let allowed = enabled && !self.timer_fault;
        if allowed && suspended {
            self.phase.suspend();
        } else {
            self.phase.react(cx, allowed, &self.settings.profile);
        }

        let timed = allowed && self.phase != ChargePhase::Done;
        let Some([pre_charge, fast]) = self.settings.safety_timers.filter(|_| timed) else {
            return;
        };
        let slow = self.settings.slow_timers_in_ppm && in_ppm(cx.point);
        let rate = |phase| match self.phase == phase {
            true if slow => Rate::HALF,
            true => Rate::NORMAL,
            false => Rate::HOLD,
        };
        if cx.timer("pre-charge", rate(ChargePhase::Trickle), pre_charge)
            || cx.timer("fast charge", rate(ChargePhase::Fast), fast)
        {
            (self.timer_fault, self.phase) = (true, ChargePhase::Off);
        }
    }

    fn interrupt(&mut self, cx: &mut Context<'_>) {
        let (monitors, masks) = (&self.monitors, self.settings.masks);
        let report = ReportedStatus {
            charge: match self.phase {
                ChargePhase::Off => ChgStat::NotCharging,
                ChargePhase::Trickle => ChgStat::PreCharge,
                ChargePhase::Fast => ChgStat::Charge,
                ChargePhase::Done => ChgStat::ChargeDone,
            },
            power_good: monitors.power_good,
            input_fault: monitors.input_ovp || monitors.bad_source,
            thermal_shutdown: monitors.overheated.tripped(),
            battery_fault: monitors.battery_ovp && !masks.battery_ovp,
            timer_fault: self.timer_fault,
            zone: monitors.zone,
            thermistor_fault: self.pcb_too_hot() || self.battery_out_of_window(),
        };
        if cx.after("INT", self.pulsing, self.settings.pulse_width) {
            self.pulsing = false;
            cx.restart("INT");
        }
        self.pulsing |= report.interrupts(&self.report, masks);
        self.pulsing &= self.modes.mode == PowerMode::Active;
        self.report = report;
    }
}

impl ChargerLogic for Analog {
    fn spec(&self) -> &'static Spec {
        &table::SPEC
    }

    fn solve(&self, setup: &Setup, battery: VoltageSource, load: f64) -> OperatingPoint {
        let path = Path {
            settings: &self.settings,
            load,
            ldofet_on: self.ldofet_on(),
            may_discharge: self.may_discharge(),
            ideal_diode: self.ideal_diode,
            charge: self.phase.current(&self.settings.profile),
            bus_quiescent: self.bus_quiescent(),
            battery_quiescent: self.battery_quiescent(),
        };
        path.solve(setup, battery)
    }

    fn react(&mut self, cx: &mut Context<'_>) {
        if !self.has_power(cx) {
            *self = Self::new(self.corner, self.settings.clone());
            return;
        }
        let (discharge, ldofet_on) = (-cx.point.ibat - self.battery_quiescent(), self.ldofet_on());
        if self.modes.mode == PowerMode::Unpowered {
            self.modes.mode = PowerMode::Active;
        }
        self.ideal_diode = ldofet_on && ideal_diode(self.ideal_diode, cx.point);
        self.monitors.watch_input(cx, self.corner);
        // Shipping mode draws 200 nA from the battery, which is too little for these monitors.
        let awake = self.modes.mode == PowerMode::Active;
        self.monitors.watch_battery(cx, &self.settings, awake);
        self.monitors.watch_die(cx, awake);
        let guarded = self.settings.thermistor.filter(|_| awake && self.has_vcc());
        self.monitors.watch_thermistor(cx, guarded);
        (self.monitors).watch_load(cx, self.settings.discharge_limit, discharge, ldofet_on);
        (self.modes).react(cx, &self.settings, self.monitors.power_good);
        self.charge(cx);
        self.interrupt(cx);
    }

    fn state(&self, point: &OperatingPoint) -> &'static str {
        let monitors = &self.monitors;
        match self.modes.mode {
            PowerMode::Unpowered => return "unpowered",
            PowerMode::Shipping | PowerMode::Waking => return "shipping",
            PowerMode::Active => {}
        }
        match self.phase {
            _ if monitors.overheated.tripped() => "thermal-shutdown",
            _ if self.pcb_too_hot() => "pcb-otp",
            _ if self.modes.watchdog_cut.is_some() => "watchdog-reset",
            _ if self.modes.resetting() => "system-reset",
            _ if monitors.hiccup => "hiccup",
            _ if monitors.input_ovp => "input-ovp",
            _ if !self.input_in_use() && monitors.battery_uvlo.tripped() => "battery-uvlo",
            _ if !self.input_in_use() => "discharge",
            _ if point.regime == SUPPLEMENT => "supplement",
            ChargePhase::Off if self.timer_fault => "timer-fault",
            ChargePhase::Off if self.settings.charge_enabled => "suspended",
            ChargePhase::Off => "idle",
            ChargePhase::Trickle => "pre-charge",
            phase => phase.name(point.limit),
        }
    }

    fn pulls_low(&self, output: usize) -> bool {
        match table::SPEC.outputs[output] {
            "int" => self.pulsing,
            _ => !self.ldofet_on() && !self.may_discharge(),
        }
    }
}
