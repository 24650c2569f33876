//! What the registers ask for, as the analogue side of a chip at one corner takes it.

use std::time::Duration;

use regtwin::units::{Microseconds, Milliseconds, Seconds};
use regtwin::{Field, RegisterValue, Value, ValueError};
use regtwin_model::engine::{EngineOwner, RegisterCell};
use regtwin_power::Corner;
use regtwin_power::engine::{Profile, Threshold};

use super::table;
use crate::enums::{Ceb, EnPcbOtp, EnVbusloop};
use crate::fields::*;
use crate::{Chip, Milliamps, Millivolts};

pub type ChargerRegisters = regtwin::model::Registers<Chip>;

/// Numbers are in volts, amps and °C.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    pub charge_enabled: bool,
    pub profile: Profile,
    /// The limits of pre-charge and of fast charge.
    pub safety_timers: Option<[Duration; 2]>,
    pub slow_timers_in_ppm: bool,

    pub hiz: bool,
    pub input_limit: f64,
    /// 0 with the loop off.
    pub input_floor: f64,
    pub vsys: f64,
    pub battery_feeds_vcc: bool,

    pub battery_uvlo: Threshold,
    pub discharge_limit: f64,
    pub die_limit: f64,
    pub thermistor: Option<EnPcbOtp>,

    pub masks: InterruptMasks,
    pub pulse_width: Duration,
    pub reset_press: Duration,
    pub reset_duration: Duration,
    pub cold_reset: bool,
    /// The delay to shipping mode, once that is asked for.
    pub ship_after: Option<Duration>,
    /// `None` if INT is out of use in shipping mode.
    pub wake_press: Option<Duration>,
    pub wake_supply: Duration,
}

/// The events that do not pulse INT.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InterruptMasks {
    pub power_good: bool,
    pub end_of_charge: bool,
    pub charge_status: bool,
    pub thermistor: bool,
    pub battery_ovp: bool,
}

/// A copy of the registers, by address. Taking fifty fields from it is quicker than from the model.
struct RegisterBytes([u8; 16]);

impl RegisterBytes {
    fn of(registers: &ChargerRegisters) -> Self {
        let (model, mut bytes) = (registers.__model(), [0; 16]);
        for (index, register) in model.tables().registers.iter().enumerate() {
            bytes[usize::from(register.address)] = model.value(RegisterCell::of(index)) as u8;
        }
        Self(bytes)
    }

    #[inline(always)]
    fn try_get<R: RegisterValue<Chip = Chip>, T: Value, A>(
        &self,
        field: Field<R, T, A>,
    ) -> Result<T, ValueError> {
        field.__get(self.0[usize::from(field.register().address())])
    }

    #[inline(always)]
    fn get<R: RegisterValue<Chip = Chip>, T: Value, A>(&self, field: Field<R, T, A>) -> T {
        self.try_get(field)
            .expect("every code of the field is valid")
    }
}

impl Settings {
    pub fn read(registers: &ChargerRegisters, corner: Corner) -> Self {
        let r = &RegisterBytes::of(registers);
        let extra = f64::from(r.get(ILIM_ADD200MA)) * table::IBUS_LIM_EXTRA;
        let uvlo = volts(r.get(VBAT_UVLO)) + corner.of(table::THRESHOLD_ERROR);
        let timers = [r.get(PRETO).quantity(), r.get(CHG_TMR).quantity()];
        let brief_reset = r.get(TRST_DUR_100MS).quantity();
        Self {
            charge_enabled: r.get(CEB) == Ceb::ChargeEnabled,
            profile: profile(r, corner),
            safety_timers: r.get(EN_TIMER).then(|| timers.map(seconds)),
            slow_timers_in_ppm: r.get(TMR2X_EN),

            hiz: r.get(EN_HIZ),
            input_limit: match r.get(NO_IN_ILIM) {
                true => f64::INFINITY,
                false => corner.spread(amps(r.get(IBUS_LIM)), table::IBUS_LIM) + extra,
            },
            input_floor: match r.get(EN_VBUSLOOP) {
                EnVbusloop::LoopEnabled => corner.spread(volts(r.get(VBUS_MIN)), table::VBUS_MIN),
                EnVbusloop::LoopDisabled => 0.0,
            },
            vsys: volts(r.get(VSYS_REG)) * corner.of(table::VSYS_REG_RATIO),
            battery_feeds_vcc: !r.get(DIS_VDD),

            battery_uvlo: Threshold::falling(uvlo, table::VBAT_UVLO_HYSTERESIS),
            // The one invalid code is a step below the lowest valid one.
            discharge_limit: amps(r.try_get(IDSG).unwrap_or(Milliamps(200))),
            die_limit: r.get(TJ_REG).quantity().0.into(),
            thermistor: r.get(EN_NTC).then(|| r.get(EN_PCB_OTP)),

            masks: InterruptMasks {
                power_good: r.get(PG_INT_CONTROL),
                end_of_charge: r.get(EOC_INT_CONTROL),
                charge_status: r.get(CHG_STATUS_INT_CONTROL),
                thermistor: r.get(NTC_INT_CONTROL),
                battery_ovp: r.get(BATOVP_INT_CONTROL),
            },
            pulse_width: micros(r.get(INT_PULL_DOWN_TIME).quantity()),
            reset_press: seconds(r.get(TRST_DGL).quantity()),
            reset_duration: brief_reset.map_or(seconds(r.get(TRST_DUR).quantity()), millis),
            cold_reset: r.get(COLD_RESET),
            ship_after: (r.get(FET_DIS)).then(|| seconds(r.get(EN_SHIPPING_DGL).quantity())),
            wake_press: (!r.get(DIS_SHIPINT)).then(|| millis(r.get(INT100MS).quantity())),
            wake_supply: millis(r.get(EN_SHIPMD_0P1S).quantity()),
        }
    }
}

fn profile(r: &RegisterBytes, corner: Corner) -> Profile {
    let icc = corner.spread(amps(r.try_get(ICC).unwrap_or(ICC.max())), table::ICC);
    let fast_current = if r.get(CC_FINE) { icc / 4.0 } else { icc };
    let voltage = corner.spread(volts(r.get(VBAT_REG)), table::VBAT_REG);
    let fast_above = volts(r.get(VBAT_PRE).quantity()) + corner.of(table::THRESHOLD_ERROR);
    let sag = volts(r.get(VRECH).quantity()) + corner.of(table::VRECH_ERROR);
    let iterm = r.get(ITERM);
    let listed = table::ITERM.iter().find(|row| row.0 == iterm.0);
    Profile {
        trickle_current: fast_current * table::PRE_CHARGE_SHARE,
        fast_above: Threshold::rising(fast_above, table::VBAT_PRE_HYSTERESIS),
        fast_deglitch: Duration::ZERO,
        fast_current,
        voltage,
        end_current: match r.get(EN_TERM) && !r.get(TERM_TMR) {
            true => listed.map_or(amps(iterm), |row| row.1),
            false => 0.0,
        },
        end_deglitch: seconds(r.get(ITERMDEG).quantity()),
        recharge_below: if r.get(EN_TERM) { voltage - sag } else { 0.0 },
        recharge_deglitch: Duration::ZERO,
    }
}

fn volts(value: Millivolts) -> f64 {
    f64::from(value.0) / 1e3
}

fn amps(value: Milliamps) -> f64 {
    f64::from(value.0) / 1e3
}

fn seconds(value: Seconds) -> Duration {
    Duration::from_secs(value.0.unsigned_abs().into())
}

fn millis(value: Milliseconds) -> Duration {
    Duration::from_millis(value.0.unsigned_abs().into())
}

fn micros(value: Microseconds) -> Duration {
    Duration::from_micros(value.0.unsigned_abs().into())
}
