//! Levels of SCL and SDA in; transactions out.

use crate::assemble::{Assembler, Sink};
use crate::error::{CaptureError, CaptureResult};
use crate::spikes::SpikeFilter;
use crate::transaction::{CaptureTotals, CapturedByte, CapturedLevel, End};

/// An address and one byte. Fewer clocks outside a frame, as in a bus recovery, change no chip.
const CLOCKS_OF_A_MISSED_TRANSFER: u64 = 17;

/// The length of a capture's tick: `nanos / per` nanoseconds.
#[derive(Clone, Copy)]
pub(crate) struct Tick {
    pub nanos: u64,
    pub per: u64,
}

impl Tick {
    /// The tick that comes `hertz` times in a second.
    pub fn of_rate(hertz: u64) -> Self {
        Self {
            nanos: 1_000_000_000,
            per: hertz,
        }
    }

    fn to_nanos(self, ticks: i64) -> i64 {
        let nanos = i128::from(ticks) * i128::from(self.nanos) / i128::from(self.per);
        nanos.clamp(i64::MIN.into(), i64::MAX.into()) as i64
    }
}

pub(crate) struct Decoder<'a> {
    pub out: Assembler<'a>,
    tick: Option<Tick>,
    filter: Option<SpikeFilter>,
    scl: CapturedLevel,
    sda: CapturedLevel,
    in_frame: bool,
    wants_header: bool,
    /// Clocks since the last START or acknowledge, and the bits that they sampled.
    clocks: u8,
    shift: u8,
    clocked_at: i64,
    clocks_outside: u64,
}

impl<'a> Decoder<'a> {
    pub fn new(sink: Sink<'a>, tick: Option<Tick>, spike_ns: u32) -> CaptureResult<Self> {
        let filter = match (spike_ns, tick) {
            (0, _) => None,
            (_, None) => {
                return Err(CaptureError::new(
                    "it has no time base to measure spikes by",
                ));
            }
            (_, Some(tick)) => {
                let ticks = u128::from(spike_ns) * u128::from(tick.per) / u128::from(tick.nanos);
                Some(SpikeFilter::new(ticks.try_into().unwrap_or(i64::MAX)))
            }
        };
        Ok(Self {
            out: Assembler::new(sink),
            tick,
            filter,
            scl: None,
            sda: None,
            in_frame: false,
            wants_header: false,
            clocks: 0,
            shift: 0,
            clocked_at: 0,
            clocks_outside: 0,
        })
    }

    /// Takes the levels from `time` on. They may be the same as before.
    #[inline]
    pub fn levels(
        &mut self,
        time: i64,
        scl: CapturedLevel,
        sda: CapturedLevel,
    ) -> CaptureResult<()> {
        if let Some(filter) = &mut self.filter {
            for (time, [scl, sda]) in filter.push(time, [scl, sda]).into_iter().flatten() {
                self.step(time, scl, sda)?;
            }
            return Ok(());
        }
        self.step(time, scl, sda)
    }

    /// Ends the capture.
    pub fn finish(mut self) -> CaptureResult<CaptureTotals> {
        if let Some(filter) = self.filter.take() {
            for (time, [scl, sda]) in filter.finish().into_iter().flatten() {
                self.step(time, scl, sda)?;
            }
        }
        self.cut()?;
        self.out.finish()
    }

    #[inline]
    fn step(&mut self, time: i64, scl: CapturedLevel, sda: CapturedLevel) -> CaptureResult<()> {
        let (was_scl, was_sda) = (self.scl, self.sda);
        (self.scl, self.sda) = (scl, sda);
        match (was_scl, scl, sda) {
            (Some(true), Some(false), _) if self.clocks == 8 => self.take_byte(),
            (_, Some(false), _) => Ok(()),
            // SDA moving in the same sample as SCL is data, which makes two samples a bit enough.
            (Some(false), Some(true), Some(bit)) => {
                self.clock(time, bit);
                Ok(())
            }
            (Some(true), Some(true), Some(false)) if was_sda == Some(true) => self.start(time),
            (Some(true), Some(true), Some(true)) if was_sda == Some(false) => self.stop(time),
            (_, Some(true), Some(_)) => Ok(()),
            (_, None, _) | (_, Some(true), None) => {
                self.cut()?;
                self.out.gap()
            }
        }
    }

    fn clock(&mut self, time: i64, bit: bool) {
        if !self.in_frame {
            self.out.totals.stray_clocks += 1;
            self.clocks_outside += 1;
            self.out.current.after_gap |= self.clocks_outside >= CLOCKS_OF_A_MISSED_TRANSFER;
        } else if self.clocks < 8 {
            self.shift = self.shift << 1 | u8::from(bit);
            self.clocks += 1;
            self.clocked_at = time;
        } else {
            self.clocks = 0;
            self.out.answer(!bit);
        }
    }

    /// A byte counts once SCL has fallen: until then its last clock may be that of a STOP.
    fn take_byte(&mut self) -> CaptureResult<()> {
        self.clocks = 9;
        let byte = CapturedByte {
            value: self.shift,
            ack: None,
            time_ns: self.nanos(self.clocked_at),
        };
        if !std::mem::take(&mut self.wants_header) {
            return self.out.data(byte);
        }
        self.out.header(byte);
        Ok(())
    }

    fn start(&mut self, time: i64) -> CaptureResult<()> {
        self.drop_bits(1);
        self.out.start(self.nanos(time))?;
        self.in_frame = true;
        self.wants_header = true;
        self.clocks_outside = 0;
        Ok(())
    }

    fn stop(&mut self, time: i64) -> CaptureResult<()> {
        self.drop_bits(1);
        self.in_frame = false;
        self.clocks_outside = 0;
        self.out.end(End::Stop, self.nanos(time))
    }

    fn cut(&mut self) -> CaptureResult<()> {
        if self.clocks == 8 {
            self.take_byte()?;
        }
        self.drop_bits(0);
        self.in_frame = false;
        self.out.end(End::Cut, None)
    }

    /// Drops a partial byte, of which `own` clocks belong to the START or STOP that ends it.
    fn drop_bits(&mut self, own: u8) {
        if self.clocks <= 8 {
            self.out.totals.stray_clocks += u64::from(self.clocks.saturating_sub(own));
        }
        self.clocks = 0;
    }

    fn nanos(&self, ticks: i64) -> Option<i64> {
        self.tick.map(|tick| tick.to_nanos(ticks))
    }
}
