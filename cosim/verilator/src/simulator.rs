//! One running instance of a design.

use std::path::Path;
use std::sync::PoisonError;

use cxx::UniquePtr;

use crate::bridge::Device;
use crate::port::{DataPort, PortDirection, PortId};
use crate::waveform::Recording;
use crate::{Error, Library, RtlPins};

/// How many clocks [`Simulator::reset`] holds the reset for.
pub const RESET_CLOCKS: u64 = 8;

/// What `%m` prints before the RTL's own scopes.
const WRAPPER_SCOPES: &str = "TOP.regtwin_bench.regtwin_pads.";

/// One instance of a design on an open-drain bus, whose master is the caller.
///
/// The calls that take a [`PortId`] panic if it is another design's, or if the bits lie outside
/// the port.
pub struct Simulator {
    device: UniquePtr<Device>,
    library: Library,
    recording: Option<Recording>,
}

impl Library {
    /// Makes an instance whose registers hold random values drawn from `seed`. The bus lines are
    /// released, and it has not been [reset](Simulator::reset).
    ///
    /// # Errors
    /// If the RTL halts at time zero.
    pub fn instantiate(&self, seed: u64) -> Result<Simulator, Error> {
        let device = self
            .0
            .factory
            .create(seed, self.clock_hz(), self.skips_rest());
        let failed = || Error::System(format!("cannot make an instance of `{}`", self.top()));
        let mut simulator = Simulator::new(self.clone(), device.ok_or_else(failed)?);
        if let Some(reason) = simulator.halt_reason() {
            return Err(Error::Design(format!(
                "`{}` stopped at time zero: {reason}",
                self.top()
            )));
        }
        for port in self.ports() {
            if let Some(value) = port.tied {
                simulator.set(port.id, value);
            }
        }
        if self.0.pinout.has_selector {
            let (selector, number) = (self.ports().len() as u32, self.1.into());
            simulator.device.pin_mut().set_bits(selector, 0, 32, number);
        }
        Ok(simulator)
    }
}

impl Simulator {
    fn new(library: Library, device: UniquePtr<Device>) -> Self {
        Self {
            device,
            library,
            recording: None,
        }
    }

    /// The design that this is an instance of.
    pub fn library(&self) -> &Library {
        &self.library
    }

    /// Sets the master's side of both lines (`true` releases) and runs `clocks` clocks.
    #[inline]
    pub fn step(&mut self, scl: bool, sda: bool, clocks: u32) -> RtlPins {
        RtlPins(self.device.pin_mut().step(scl, sda, clocks.into()))
    }

    /// Runs clocks with the lines as they are.
    #[inline]
    pub fn idle(&mut self, clocks: u64) -> RtlPins {
        RtlPins(self.device.pin_mut().idle(clocks))
    }

    /// Restores the RTL's initial values, holds the reset for [`RESET_CLOCKS`] and releases it.
    /// Lines and inputs stay as they are, and pulse counts start again.
    pub fn reset(&mut self) -> RtlPins {
        RtlPins(self.device.pin_mut().reset(RESET_CLOCKS))
    }

    /// Strobes `tick` `count` times, each for one clock high and one low. RTL with no `tick` gets
    /// no clocks.
    pub fn ticks(&mut self, count: u64) -> RtlPins {
        let count = if self.library.has_tick() { count } else { 0 };
        RtlPins(self.device.pin_mut().ticks(count))
    }

    /// Sets the level of `tick`.
    pub fn set_tick(&mut self, level: bool) {
        self.device.pin_mut().set_tick(level);
    }

    /// Sets an input, or the lowest 64 bits of a wider one.
    pub fn set(&mut self, port: PortId, value: u64) {
        self.set_bits(port, 0, self.port(port).width.min(64), value);
    }

    /// Reads a port, or the lowest 64 bits of a wider one.
    #[inline]
    pub fn get(&self, port: PortId) -> u64 {
        self.get_bits(port, 0, self.port(port).width.min(64))
    }

    /// Sets up to 64 bits of an input from the low bits of `value`. The next step shows it to
    /// the RTL.
    pub fn set_bits(&mut self, port: PortId, lsb: u32, width: u32, value: u64) {
        let checked = self.check_bits(port, lsb, width);
        assert!(
            checked.direction == PortDirection::Input,
            "`{}` is an output",
            checked.name
        );
        let value = value & u64::MAX >> (64 - width);
        self.device.pin_mut().set_bits(port.0, lsb, width, value);
    }

    /// Reads up to 64 bits of a port.
    #[inline]
    pub fn get_bits(&self, port: PortId, lsb: u32, width: u32) -> u64 {
        self.check_bits(port, lsb, width);
        self.device.get_bits(port.0, lsb, width)
    }

    /// From now on, counts the clocks after which each bit of a port is high.
    pub fn count_pulses(&mut self, port: PortId) {
        let width = self.port(port).width;
        self.device.pin_mut().count_pulses(port.0, width);
    }

    /// Gives one bit's count, and zeroes it.
    pub fn take_pulses(&mut self, port: PortId, bit: u32) -> u32 {
        self.check_bits(port, bit, 1);
        self.device.pin_mut().take_pulses(port.0, bit)
    }

    /// Whether any count is not zero.
    #[inline]
    pub fn any_pulses(&self) -> bool {
        self.device.any_pulses()
    }

    /// Whether any output among [`Library::ports`] differs from what it was at the last call.
    #[inline]
    pub fn outputs_changed(&mut self) -> bool {
        self.device.pin_mut().outputs_changed()
    }

    /// How many clocks have passed, skipped ones included.
    pub fn clocks(&self) -> u64 {
        self.device.clocks()
    }

    /// How many clocks were skipped because the RTL was at rest.
    pub fn skipped_clocks(&self) -> u64 {
        self.device.skipped_clocks()
    }

    /// The time that the clocks have taken.
    pub fn time_ns(&self) -> u64 {
        crate::waveform::nanoseconds(self.clocks().saturating_mul(2), self.library.clock_hz())
    }

    /// Half clocks from the master's last fall of SCL to the slave's last move of SDA, or 0 if
    /// there was none. The master's edges come with a falling edge of the clock.
    #[inline]
    pub fn sda_move_delay(&self) -> u64 {
        self.device.sda_move_delay()
    }

    /// Half clocks from the master's last fall of SCL to the end of the slave's last pull on SCL.
    pub fn scl_release_delay(&self) -> u64 {
        self.device.scl_release_delay()
    }

    /// Why the simulation ended, if it has: `$finish`, `$fatal`, a failed assertion, or logic
    /// that does not settle.
    pub fn halt_reason(&self) -> Option<String> {
        let reason = self.device.halt_text();
        (!reason.is_empty()).then(|| reason.trim_end().replace(WRAPPER_SCOPES, ""))
    }

    /// Gives what the RTL has printed since the last call. Of a long log, only the end is kept.
    pub fn take_display(&mut self) -> String {
        self.device
            .pin_mut()
            .display_text()
            .replace(WRAPPER_SCOPES, "")
    }

    /// Starts a VCD of the bus lines, the RTL's internals, and `probes`: signals of the caller's,
    /// each a name and a width. It is written by [`finish_recording`](Self::finish_recording) or
    /// on drop. No clock is skipped meanwhile.
    ///
    /// # Errors
    /// If the design was built without [`Design::trace`](crate::Design::trace), or the file
    /// cannot be made.
    pub fn record(&mut self, path: impl AsRef<Path>, probes: &[(&str, u32)]) -> Result<(), Error> {
        if !self.library.0.traces {
            return Err(Error::Design(
                "a waveform needs a design built with `trace(true)`".into(),
            ));
        }
        self.finish_recording()?;
        let recording = Recording::new(path.as_ref(), probes)?;
        if !self.device.pin_mut().trace_to(recording.raw_path()) {
            let cause = self
                .halt_reason()
                .unwrap_or("the file does not open".into());
            return Err(Error::System(format!(
                "cannot record {}: {cause}",
                path.as_ref().display()
            )));
        }
        self.recording = Some(recording);
        Ok(())
    }

    /// Writes each bit of the RTL's vectors as a signal of its own in the current recording,
    /// because sigrok stops reading at the first vector.
    pub fn split_vectors(&mut self) {
        if let Some(recording) = &mut self.recording {
            recording.splits_vectors = true;
        }
    }

    /// Gives the probe at `index` a value from now on. It does nothing unless recording.
    #[inline]
    pub fn probe(&mut self, index: usize, value: u64) {
        if let Some(recording) = &mut self.recording {
            recording.probe(index, value, 2 * self.device.clocks());
        }
    }

    /// Writes the waveform, if one is being recorded.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn finish_recording(&mut self) -> Result<(), Error> {
        let Some(recording) = self.recording.take() else {
            return Ok(());
        };
        self.device.pin_mut().stop_trace();
        recording.finish(self.library.clock_hz())
    }

    #[inline]
    fn port(&self, port: PortId) -> &DataPort {
        &self.library.ports()[port.0 as usize]
    }

    #[inline]
    fn check_bits(&self, port: PortId, lsb: u32, width: u32) -> &DataPort {
        let port = self.port(port);
        let inside = (1..=64).contains(&width) && lsb.saturating_add(width) <= port.width;
        assert!(inside, "`{}` has no {width} bits from bit {lsb}", port.name);
        port
    }
}

impl Drop for Simulator {
    fn drop(&mut self) {
        // A caller who cares about failure calls it first.
        let _ = self.finish_recording();
        if let Some(points) = &self.library.0.coverage
            && let Ok(file) = tempfile::NamedTempFile::new()
        {
            // Verilator's writer is not meant for two threads at once.
            let mut points = points.lock().unwrap_or_else(PoisonError::into_inner);
            self.device.pin_mut().coverage_to(file.path());
            let counts = std::fs::read(file.path()).unwrap_or_default();
            points.merge(&String::from_utf8_lossy(&counts));
        }
    }
}

impl std::fmt::Debug for Simulator {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "Simulator({} at clock {})",
            self.library.top(),
            self.clocks()
        )
    }
}
