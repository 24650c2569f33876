//! The comparators on the input, the battery, the die and the thermistor.

use std::time::Duration;

use regtwin_power::Corner;
use regtwin_power::engine::{Context, Lockout, Threshold};

use super::settings::Settings;
use super::table;
use crate::enums::{EnPcbOtp, NtcState};

#[derive(Clone, Debug, PartialEq)]
pub struct Monitors {
    input_uvlo: Lockout,
    no_headroom: Lockout,
    pub input_ovp: bool,
    /// The supply has enough voltage, but gave way when the chip drew on it.
    pub bad_source: bool,
    /// The input has been within its limits for the immunity time.
    pub power_good: bool,
    pub battery_uvlo: Lockout,
    pub battery_ovp: bool,
    pub overheated: Lockout,
    pub zone: NtcState,
    /// Both FETs are off for a while, after an over-current or a short circuit.
    pub hiccup: bool,
}

pub fn input_uvlo(corner: Corner) -> Threshold {
    Threshold::falling(corner.of(table::VBUS_UVLO), table::VBUS_UVLO_HYSTERESIS)
}

/// The battery's voltage with no current flowing.
pub fn open_circuit(cx: &Context<'_>) -> f64 {
    cx.point.vbat - cx.point.ibat * cx.setup.cell_resistance()
}

impl Monitors {
    pub fn new() -> Self {
        Self {
            input_uvlo: Lockout::TRIPPED,
            no_headroom: Lockout::TRIPPED,
            input_ovp: false,
            bad_source: false,
            power_good: false,
            battery_uvlo: Lockout::TRIPPED,
            battery_ovp: false,
            overheated: Lockout::default(),
            zone: NtcState::Normal,
            hiccup: false,
        }
    }

    pub fn watch_input(&mut self, cx: &mut Context<'_>, corner: Corner) {
        let uvlo = input_uvlo(corner);
        let ovp = Threshold::rising(corner.of(table::VBUS_OVP), table::VBUS_OVP_HYSTERESIS);
        let headroom = Threshold::rising(corner.of(table::HEADROOM), table::HEADROOM_HYSTERESIS);
        self.input_uvlo.watch_supply(cx, "input UVLO", 0, uvlo);
        self.no_headroom.watch_headroom(cx, "headroom", 0, headroom);
        self.input_ovp = ovp.above(self.input_ovp, cx.point.vin[0]);

        let too_low = self.input_uvlo.tripped() || self.no_headroom.tripped();
        let unloaded = cx.setup.supply(0).source.volts;
        let enough =
            uvlo.above(true, unloaded) && headroom.above(true, unloaded - open_circuit(cx));
        self.bad_source = enough
            && match self.bad_source {
                true => !cx.after("bad source", true, table::BAD_SOURCE_RETRY),
                false => self.power_good && too_low,
            };

        let valid = !(too_low || self.bad_source || self.input_ovp);
        let immunity = Duration::from_secs_f64(cx.setup.part("immunity").unwrap_or_default());
        self.power_good = valid && (self.power_good || cx.after("immunity", true, immunity));
    }

    pub fn watch_battery(&mut self, cx: &mut Context<'_>, settings: &Settings, awake: bool) {
        let low = |vbat| !(settings.battery_uvlo).above(!self.battery_uvlo.tripped(), vbat);
        let faults = (low(cx.point.vbat), low(open_circuit(cx)));
        (self.battery_uvlo).react(cx, "battery UVLO", faults, table::SAG_DELAYS);
        let limit = settings.profile.voltage + table::VBAT_OVP;
        let ovp = Threshold::rising(limit, table::VBAT_OVP_HYSTERESIS);
        self.battery_ovp = awake && ovp.above(self.battery_ovp, cx.point.vbat);
    }

    /// In shipping mode, the die is watched only while a supply feeds SYS.
    pub fn watch_die(&mut self, cx: &mut Context<'_>, awake: bool) {
        if awake || self.power_good {
            self.overheated.watch_die(cx, table::TJ_SHUTDOWN);
        } else {
            self.overheated = Lockout::default();
        }
    }

    /// `guarded` is `None` while the thermistor is disabled, unpowered or not watched.
    pub fn watch_thermistor(&mut self, cx: &Context<'_>, guarded: Option<EnPcbOtp>) {
        let Some(guarded) = guarded else {
            self.zone = NtcState::Normal;
            return;
        };
        let hot_hysteresis = match guarded {
            EnPcbOtp::PcbProtection => table::PCB_HOT_HYSTERESIS,
            EnPcbOtp::BatteryNtc => table::HOT_HYSTERESIS,
        };
        let cold = Threshold::rising(table::COLD * table::VCC, table::COLD_HYSTERESIS);
        let hot = Threshold::falling(table::HOT * table::VCC, hot_hysteresis);
        self.zone = match cx.setup.thermistor(table::VCC) {
            pin if cold.above(self.zone == NtcState::Cold, pin) => NtcState::Cold,
            pin if pin > table::COOL * table::VCC => NtcState::Cool,
            pin if hot.above(self.zone != NtcState::Hot, pin) => NtcState::Normal,
            _ => NtcState::Hot,
        };
    }

    /// `discharge` is the current through the BATFET, and `ldofet_on` the state that it belongs to.
    pub fn watch_load(
        &mut self,
        cx: &mut Context<'_>,
        limit: f64,
        discharge: f64,
        ldofet_on: bool,
    ) {
        if self.hiccup {
            self.hiccup = !cx.after("hiccup", true, table::HICCUP_INTERVAL);
            return;
        }
        let shorted = cx.point.vsys < table::SHORT_VOLTAGE;
        let limit = if shorted { limit / 2.0 } else { limit };
        // The margin keeps rounding from tripping a load of exactly the limit.
        let overloaded = discharge > limit + 1e-9 || shorted && ldofet_on;
        self.hiccup = discharge.max(cx.point.iin[0]) > table::SHORT_CURRENT
            || cx.after("over-current", overloaded, table::OVER_CURRENT_DELAY);
    }
}
