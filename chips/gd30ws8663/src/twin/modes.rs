//! Power-on, shipping mode, and the three resets that open the FETs for a while.

use std::time::Duration;

use regtwin_power::engine::Context;

use super::settings::Settings;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PowerMode {
    #[default]
    Unpowered,
    Active,
    Shipping,
    /// Lasts no time: the registers reset their WTD fields, then make it `Active`.
    Waking,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ColdReset {
    #[default]
    Idle,
    Running,
    /// Lasts no time: the registers clear COLD_RESET, then make it `Idle`.
    Over,
}

/// A reset by holding INT low.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Button {
    #[default]
    Armed,
    Resetting,
    /// The press that caused a reset has not ended yet.
    Spent,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PowerModes {
    pub mode: PowerMode,
    pub cold_reset: ColdReset,
    /// The length of the cut that a watchdog expiry has started.
    pub watchdog_cut: Option<Duration>,
    button: Button,
}

impl PowerModes {
    /// Whether a system reset or a cold reset holds the BATFET off.
    pub fn resetting(&self) -> bool {
        self.button == Button::Resetting || self.cold_reset == ColdReset::Running
    }

    pub fn react(&mut self, cx: &mut Context<'_>, settings: &Settings, power_good: bool) {
        let pressed = !cx.setup.is_high("int");
        (self.watchdog_cut).take_if(|length| cx.after("watchdog cut", true, *length));
        self.follow_cold_reset(cx, settings);
        self.follow_button(cx, settings, pressed);
        let mut lasted = |name, condition, time: Option<Duration>| {
            time.is_some_and(|time| cx.after(name, condition, time))
        };
        self.mode = match self.mode {
            PowerMode::Active if lasted("to shipping", true, settings.ship_after) => {
                PowerMode::Shipping
            }
            PowerMode::Shipping
                if lasted("wake by supply", power_good, Some(settings.wake_supply))
                    || lasted("wake by INT", pressed, settings.wake_press) =>
            {
                PowerMode::Waking
            }
            same => same,
        };
    }

    fn follow_cold_reset(&mut self, cx: &mut Context<'_>, settings: &Settings) {
        self.cold_reset = match self.cold_reset {
            ColdReset::Idle if settings.cold_reset => {
                cx.note("COLD_RESET turns the battery FET off");
                ColdReset::Running
            }
            ColdReset::Running if cx.after("cold reset", true, settings.reset_duration) => {
                ColdReset::Over
            }
            same => same,
        };
    }

    fn follow_button(&mut self, cx: &mut Context<'_>, settings: &Settings, pressed: bool) {
        let counts = pressed && self.mode == PowerMode::Active;
        self.button = match self.button {
            Button::Armed if cx.after("press", counts, settings.reset_press) => {
                cx.note("a long press on INT turns the battery FET off");
                Button::Resetting
            }
            Button::Resetting if cx.after("system reset", true, settings.reset_duration) => {
                Button::Spent
            }
            Button::Spent if !pressed => Button::Armed,
            same => same,
        };
    }
}
