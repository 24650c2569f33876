//! One slave on its own: the byte-level model, the pin-level model or an RTL.

use regtwin_model::{Model, Pins};

use super::{
    BusResult, Culprit, Framer, Op, PinSlave, SidebandAction, Verilated, Wave, act_on_pins,
};

/// The RTL answers if there is one, else the pin-level model if there is one, else the framer.
/// The framer always listens, since it knows the bus address in force.
pub struct Single<'a> {
    pub framer: Framer,
    pub pins: Option<Pins<Model>>,
    pub rtl: Option<Verilated>,
    pub wave: Option<Wave<'a>>,
    pulls: bool,
}

impl Single<'_> {
    pub fn new(framer: Framer) -> Self {
        Self {
            framer,
            pins: None,
            rtl: None,
            wave: None,
            pulls: false,
        }
    }

    /// The model that answers, or would if there were no RTL.
    pub fn model(&mut self) -> &mut Model {
        let framer = &mut self.framer.model;
        self.pins.as_mut().map_or(framer, Pins::device_mut)
    }

    fn answer(&mut self, scl: bool, sda: bool, clocks: u32) -> BusResult<bool> {
        self.framer.set(scl, sda);
        let pins = self.pins.as_mut().map(|pins| pins.set(scl, sda));
        match &mut self.rtl {
            Some(rtl) => rtl.hold(scl, sda, clocks),
            None => Ok(pins.unwrap_or(self.framer.pulling)),
        }
    }

    fn clocks(&self) -> u64 {
        self.rtl.as_ref().map_or(0, |rtl| rtl.sim.clocks())
    }

    fn trace(&mut self, scl: bool, sda: bool, clocks: u32) {
        if let Some(wave) = &mut self.wave {
            wave.set(scl, sda, self.pulls);
            wave.pass(clocks.into());
        }
    }
}

impl PinSlave for Single<'_> {
    fn hold(&mut self, scl: bool, sda: bool, clocks: u32) -> BusResult<bool> {
        if self.wave.is_none() || clocks == 0 {
            return self.answer(scl, sda, clocks);
        }
        for _ in 0..clocks {
            let before = self.clocks();
            let answer = self.answer(scl, sda, 1);
            let pulls = *answer.as_ref().unwrap_or(&self.pulls);
            if let stretched @ 2.. = self.clocks() - before {
                self.trace(false, sda, stretched as u32 - 2);
                self.pulls = pulls;
                self.trace(false, sda, 1);
            }
            self.trace(scl, sda, 1);
            self.pulls = answer?;
        }
        Ok(self.pulls)
    }

    fn glitch(&mut self, scl: bool, sda: bool, clocks: u32) {
        self.trace(scl, sda, clocks);
        if let Some(rtl) = &mut self.rtl {
            rtl.glitch(scl, sda, clocks);
        }
    }

    fn idle(&mut self, clocks: u64) -> BusResult<()> {
        if let Some(wave) = &mut self.wave {
            wave.pass(clocks);
        }
        self.rtl.as_mut().map_or(Ok(()), |rtl| rtl.idle(clocks))
    }

    fn act(&mut self, action: SidebandAction) -> BusResult<()> {
        self.framer.act(action);
        if let Some(pins) = &mut self.pins {
            act_on_pins(pins, action);
        }
        if action == SidebandAction::PowerCycle {
            self.pulls = false;
        }
        if let Some(wave) = &mut self.wave {
            wave.pass(match action {
                SidebandAction::Ticks(_) => u64::MAX,
                SidebandAction::PowerCycle => 64,
                _ => 1,
            });
        }
        self.rtl.as_mut().map_or(Ok(()), |rtl| rtl.act(action))
    }

    fn framer(&self) -> &Framer {
        &self.framer
    }

    fn note(&mut self, op: &Op) {
        if let Some(rtl) = &mut self.rtl {
            rtl.note(op);
        }
    }

    fn holder(&self) -> Culprit {
        self.rtl.as_ref().map_or(Culprit::Pins, |rtl| rtl.culprit())
    }
}
