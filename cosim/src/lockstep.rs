//! The byte-level model, the pin-level model and the RTLs on one bus, compared at every bit.

use regtwin_map::{Access, FieldId};
use regtwin_model::{Model, Pins};

use crate::bus::{
    BusResult, Culprit, FaultKind, Framer, Op, PinSlave, SidebandAction, Verilated, act_on_pins,
    fault,
};
use crate::coverage::CoverageObserver;

/// When the models see a one-clock input that races an edge of SCL. Which of these an RTL shows
/// depends on its latency, so any is right; a fault that is lost fits none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RaceOrder {
    After,
    Before,
    /// A latched condition in the very clock of the read is both returned and kept.
    Around,
}

pub struct LockStep {
    /// The byte-level model, which the other slaves are compared with.
    pub framer: Framer,
    pins: Pins<Model>,
    pub rtls: Vec<Verilated>,
    pub order: RaceOrder,
    pub observer: Option<Box<CoverageObserver>>,
    /// The model's outputs may have changed since they were compared.
    stale: bool,
    /// The pulses being compared. It is a member only to reuse its allocation.
    fired: Vec<(FieldId, u64)>,
    /// Comparisons of one output or pulse port so far.
    pub ports_compared: u64,
    /// After a fault: the one slave that answers, with nothing compared.
    pub solo: Option<Culprit>,
    /// The RTLs are recording, and want the model's SDA.
    pub probing: bool,
    /// The fields whose ports are not compared, each as element 0.
    pub ignored: Vec<FieldId>,
}

impl LockStep {
    pub fn new(framer: Framer, rtls: Vec<Verilated>) -> Self {
        Self {
            pins: Pins::new(framer.model.clone()),
            framer,
            rtls,
            order: RaceOrder::After,
            observer: None,
            stale: true,
            fired: Vec::new(),
            ports_compared: 0,
            solo: None,
            probing: false,
            ignored: Vec::new(),
        }
    }

    /// Hands the run, which has not begun, to an observer.
    pub fn observe(&mut self, observer: Option<Box<CoverageObserver>>) {
        self.observer = observer;
        if let Some(observer) = &mut self.observer {
            // The model keeps its events from the first call on.
            self.framer.model.take_events();
            observer.begin();
        }
    }

    /// The RTL that a fault names.
    pub fn rtl(&mut self, culprit: Culprit) -> Option<&mut Verilated> {
        self.rtls.iter_mut().find(|rtl| rtl.culprit() == culprit)
    }

    #[cold]
    fn hold_solo(&mut self, solo: Culprit, scl: bool, sda: bool, clocks: u32) -> BusResult<bool> {
        let by_pins = Ok(self.pins.pulls_sda());
        self.rtl(solo)
            .map_or(by_pins, |rtl| rtl.hold(scl, sda, clocks))
    }

    fn act_on_models(&mut self, action: SidebandAction) {
        self.framer.act(action);
        // The pin-level model goes second, and so shows the observer the state before.
        if let Some(observer) = &mut self.observer {
            observer.acted(action, self.pins.device(), &mut self.framer);
        }
        act_on_pins(&mut self.pins, action);
        self.stale = true;
    }

    fn compare_ports(&mut self) -> BusResult<()> {
        let is_compared = |field: FieldId| {
            !self.ignored.contains(&FieldId {
                element: 0,
                ..field
            })
        };
        let model = &mut self.framer.model;
        for rtl in &self.rtls {
            for &field_port in &rtl.wiring.outputs {
                let (field, expected, found) = (
                    field_port.field,
                    model.get(field_port.field),
                    rtl.get(field_port),
                );
                if (expected ^ found) & !model.unknown(field) != 0 && is_compared(field) {
                    return fault(
                        rtl.culprit(),
                        FaultKind::Output {
                            field,
                            expected,
                            found,
                        },
                    );
                }
            }
            self.ports_compared += (rtl.wiring.outputs.len() + rtl.wiring.pulses.len()) as u64;
        }
        for rtl in &mut self.rtls {
            let writes = self.framer.writes - rtl.writes_seen;
            for index in 0..rtl.wiring.pulses.len() {
                let field_port = rtl.wiring.pulses[index];
                let (field, found) = (field_port.field, rtl.take_pulses(field_port, writes));
                if !is_compared(field) {
                    continue;
                }
                let found = found?;
                let expected = self.fired.iter().find(|f| f.0 == field).map_or(0, |f| f.1);
                if expected != found {
                    return fault(
                        rtl.culprit(),
                        FaultKind::Pulse {
                            field,
                            expected,
                            found,
                        },
                    );
                }
            }
            rtl.writes_seen = self.framer.writes;
        }
        if let Some(observer) = self.observer.as_mut().filter(|_| self.ignored.is_empty()) {
            observer.ports_agreed(&self.framer.model, &self.fired);
        }
        Ok(())
    }

    /// Takes what the model has fired on any RTL's ports.
    fn take_pulses(&mut self) {
        self.fired.clear();
        for field_port in self.rtls.iter().flat_map(|rtl| &rtl.wiring.pulses) {
            match self.framer.model.take_pulses(field_port.field) {
                0 => {}
                bits => self.fired.push((field_port.field, bits)),
            }
        }
    }
}

impl PinSlave for LockStep {
    #[inline]
    fn hold(&mut self, scl: bool, sda: bool, clocks: u32) -> BusResult<bool> {
        if let Some(event) = self.framer.set(scl, sda)
            && let Some(observer) = &mut self.observer
        {
            observer.saw(event, self.pins.device(), &mut self.framer);
        }
        let pins_pull = self.pins.set(scl, sda);
        let pulls = self.framer.pulling;
        if self.probing {
            let line = u64::from(sda && !pulls);
            self.rtls.iter_mut().for_each(|rtl| rtl.sim.probe(0, line));
        }
        if let Some(solo) = self.solo {
            return self.hold_solo(solo, scl, sda, clocks);
        }
        // Where the master holds SDA low, the line is the same whatever a slave does.
        let (visible, expected) = (scl && sda, !pulls);
        if visible && pins_pull != pulls {
            return fault(Culprit::Pins, FaultKind::Sda { expected });
        }
        let mut differs = None;
        for rtl in &mut self.rtls {
            let found = rtl.hold(scl, sda, clocks)?;
            if visible && found != pulls {
                differs = differs.or(Some(rtl.culprit()));
            }
        }
        match differs {
            Some(culprit) if !self.framer.is_bit_unknown() => {
                fault(culprit, FaultKind::Sda { expected })
            }
            _ => Ok(pulls),
        }
    }

    fn glitch(&mut self, scl: bool, sda: bool, clocks: u32) {
        self.rtls
            .iter_mut()
            .for_each(|rtl| rtl.glitch(scl, sda, clocks));
    }

    fn idle(&mut self, clocks: u64) -> BusResult<()> {
        self.rtls.iter_mut().try_for_each(|rtl| rtl.idle(clocks))
    }

    fn act(&mut self, action: SidebandAction) -> BusResult<()> {
        let latched = |field| self.framer.model.map().field(field).access == Access::Latched;
        match (action, self.order) {
            (SidebandAction::Arm(field, code), order)
                if order == RaceOrder::Before || order == RaceOrder::Around && latched(field) =>
            {
                self.act_on_models(SidebandAction::Blip(field, code));
            }
            (SidebandAction::Arm(..), _) | (SidebandAction::Blip(..), RaceOrder::Before) => {}
            _ => self.act_on_models(action),
        }
        self.rtls.iter_mut().try_for_each(|rtl| rtl.act(action))
    }

    fn framer(&self) -> &Framer {
        &self.framer
    }

    fn holder(&self) -> Culprit {
        self.solo.unwrap_or(Culprit::Pins)
    }

    #[inline]
    fn rest(&mut self) -> BusResult<()> {
        let mut stale = std::mem::take(&mut self.stale);
        for rtl in &mut self.rtls {
            let written = rtl.writes_seen != self.framer.writes;
            stale |= written | rtl.sim.outputs_changed() | rtl.sim.any_pulses();
        }
        if !stale || self.solo.is_some() {
            return Ok(());
        }
        self.take_pulses();
        self.compare_ports()
    }

    fn note(&mut self, op: &Op) {
        if let Some(observer) = &mut self.observer {
            observer.noted(op, &self.framer);
        }
        for rtl in &mut self.rtls {
            rtl.note(op);
        }
    }
}
