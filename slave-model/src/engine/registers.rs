//! What reads, writes, hardware and resets do to one register.

use regtwin_tables::{Bits, Register, Reset, Snapshot, WriteKind};

use super::state::TransferState;
use super::{ByteRule, Engine, Memory, Observer, RegisterCell, RegisterEvent};

impl<M: Memory, O: Observer> Engine<'_, M, O> {
    /// Removes and restores power. Time and level inputs carry on.
    pub fn power_cycle(&mut self) {
        self.report(RegisterEvent::PowerCycle);
        self.power_on(true);
    }

    pub(super) fn power_on(&mut self, keep_levels: bool) {
        self.end_fault();
        for register in self.tables.registers {
            let kept = if keep_levels {
                register.live & register.inputs
            } else {
                0
            };
            self.restore(register, !kept);
        }
        // A count may lie in a later register than its FIFO, and has then just been restored.
        for fifo in self.tables.fifos {
            self.set_oldest_and_count(fifo, 0, 0);
        }
        self.stop_watchdog();
        let state = &mut *self.state;
        state.crc_is_unknown = false;
        (state.pointer, state.pointer_flags, state.crc) = (0, 0, 0);
        (state.busy_micros, state.busy_until) = (0, 0);
        state.transfer = TransferState::IDLE;
    }

    /// Triggers a reset domain, given as an index into the map's domains.
    pub fn reset_domain(&mut self, index: usize) {
        self.restore_domain(index);
        self.zero_count_if_stopped();
    }

    fn restore_domain(&mut self, index: usize) {
        self.report(RegisterEvent::Reset(index));
        let domain = &self.tables.domains[index];
        // A latched fault would outlast the reset if its condition did.
        if domain.stops_watchdog {
            self.end_fault();
        }
        for &Reset(register, mask) in domain.resets.of(self.tables.resets) {
            self.restore(&self.tables.registers[register as usize], mask);
        }
        if domain.stops_watchdog {
            self.stop_watchdog();
        }
    }

    /// Returns some bits of each element to their power-on value. A condition that holds sets its
    /// latch again, and a pulse that has fired stays to be taken.
    fn restore(&mut self, register: &Register, mask: u64) {
        let (state, mask) = (&mut *self.state, mask & !register.pulse);
        for element in 0..register.count {
            let word = register.word_of(element);
            let conditions = state.side_word(word, register.conditions_at);
            state.set_bits(word, mask | conditions, register.reset | conditions);
            state.set_side_bits(word, register.unknown_at, mask, register.unknown);
            if register.sample_at != 0 {
                state.set_side_bits(word, register.sample_at + 1, 1, 0);
            }
        }
        self.empty_fifo(register);
    }

    /// Drives the hardware inputs in `mask`: levels that stay, or strobes, by their access kinds.
    /// The read-only bits of a FIFO make a new entry.
    pub fn drive(&mut self, cell: RegisterCell, mask: u64, value: u64) {
        let register = &self.tables.registers[cell.register];
        let (mask, word) = (mask & register.inputs, register.word_of(cell.element));
        let value = value & mask;
        if mask != 0 && register.fifo.is_some() {
            self.report(RegisterEvent::Driven { cell, value, mask });
            self.push(cell, (register.reset & !mask) | value);
            return;
        }
        let state = &mut *self.state;
        let before = (
            state.memory.get(word),
            state.side_word(word, register.conditions_at),
        );
        let changed = (mask & register.live) | value;
        state.set_bits(word, changed, value & !register.cleared_by_hardware);
        state.set_side_bits(word, register.conditions_at, mask & register.latched, value);
        state.set_side_bits(word, register.unknown_at, changed, 0);
        if before
            != (
                state.memory.get(word),
                state.side_word(word, register.conditions_at),
            )
        {
            self.report(RegisterEvent::Driven { cell, value, mask });
            self.zero_count_if_stopped();
        }
    }

    /// Sets bits whatever their access, with no side effect: for what the chip itself does to its
    /// registers, and to adopt state that was seen on silicon.
    pub fn load(&mut self, cell: RegisterCell, mask: u64, value: u64) {
        let register = &self.tables.registers[cell.register];
        let word = register.word_of(cell.element);
        self.state.set_bits(word, mask & !register.pulse, value);
        self.state.set_side_bits(word, register.unknown_at, mask, 0);
        self.zero_count_if_stopped();
    }

    /// The pulse bits in `mask` that have fired since they were last taken.
    pub fn take_pulses(&mut self, cell: RegisterCell, mask: u64) -> u64 {
        let register = &self.tables.registers[cell.register];
        let word = register.word_of(cell.element);
        let fired = self.state.memory.get(word) & mask & register.pulse;
        self.state.set_bits(word, fired, 0);
        fired
    }

    /// Samples the registers that are sampled together when a read transfer begins.
    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn sample_at_start(&mut self) {
        for &index in self.tables.sampled_at_start {
            let register = &self.tables.registers[index as usize];
            for element in 0..register.count {
                self.state.take_sample(register, register.word_of(element));
            }
        }
    }

    /// The value that a read gets, with no side effect on it.
    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn sample(&mut self, register: &Register, cell: RegisterCell) -> u64 {
        let (state, word) = (&mut *self.state, register.word_of(cell.element));
        if register.sample_at == 0 {
            return state.memory.get(word) & !register.hidden;
        }
        if register.snapshot == Snapshot::Held && state.side_word(word, register.sample_at + 1) == 0
        {
            state.take_sample(register, word);
            state.set_side_bits(word, register.sample_at + 1, 1, 1);
        }
        state.side_word(word, register.sample_at) & !register.hidden
    }

    /// The unknown bits of the value that [`sample`](Self::sample) has just given.
    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn unknown_in_sample(&self, register: &Register, cell: RegisterCell) -> u64 {
        let offset = match register.sample_unknown_at {
            0 => register.unknown_at,
            own => own,
        };
        self.state.side_word(register.word_of(cell.element), offset) & !register.hidden
    }

    /// A read has sent these bits without knowing them. A clear-on-read flag among them that has
    /// been set since the sample is cleared only if it was sent as 1, so it is unknown again.
    #[cold]
    pub(super) fn forget_flags(&mut self, register: &Register, cell: RegisterCell, sent: u64) {
        let (state, word) = (&mut *self.state, register.word_of(cell.element));
        let held = state.side_word(word, register.conditions_at);
        let flags = sent & register.cleared_by_read & state.memory.get(word) & !held;
        state.set_side_bits(word, register.unknown_at, flags, flags);
    }

    /// Clears the clear-on-read bits that the master was `sent` as 1. A bit that was set after the
    /// sample stays, and so does one whose condition still holds.
    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn clear_by_read(&mut self, register: &Register, cell: RegisterCell, sent: u64) {
        let cleared = sent & register.cleared_by_read;
        if cleared != 0 {
            let word = register.word_of(cell.element);
            let conditions = self.state.side_word(word, register.conditions_at);
            self.state.set_bits(word, cleared, conditions);
            self.zero_count_if_stopped();
        }
    }

    /// Lets the next read take a new sample. Call it when a register's last byte has been loaded.
    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn release_sample(&mut self, register: &Register, cell: RegisterCell) {
        if register.snapshot == Snapshot::Held {
            let word = register.word_of(cell.element);
            self.state.set_side_bits(word, register.sample_at + 1, 1, 0);
        }
    }

    /// Writes the bits of `mask`. Gives the rule that kept some from taking effect, if one did.
    #[inline(always)]
    pub(super) fn store(
        &mut self,
        cell: RegisterCell,
        kind: WriteKind,
        mask: u64,
        value: u64,
    ) -> Option<ByteRule> {
        let register = &self.tables.registers[cell.register];
        let word = register.word_of(cell.element);
        let old = self.state.memory.get(word);
        // The bits that the write acts on, and what it would make of them.
        let (acts, settings) = match kind {
            WriteKind::Store => (!0, value),
            WriteKind::Set => (value, old | value),
            WriteKind::Clear => (value, old & !value),
            WriteKind::Toggle => (value, old ^ value),
        };
        let (open, mut rule) = match register.locks.is_empty() {
            true => (mask, None),
            false => self
                .reborrow()
                .unlocked_bits(register, mask, settings ^ old),
        };
        let stored = open & acts & register.stored;
        // What the master would have sent to the register's own address for the same effect.
        let value = match kind {
            WriteKind::Store => value,
            WriteKind::Set => value | register.cleared_by_zero,
            WriteKind::Clear | WriteKind::Toggle => value ^ register.cleared_by_zero,
        };
        let value = (value & !register.reserved) | (settings & register.reserved);
        let cleared =
            ((value & register.cleared_by_one) | (!value & register.cleared_by_zero)) & open;
        let fired = value & register.pulse & open;
        let new = (old & !(stored | cleared)) | (settings & stored) | fired;
        if register.fifo.is_none() {
            self.state.memory.set(word, new);
        } else if stored != 0 && !self.reborrow().push(cell, new) {
            rule = Some(ByteRule::FifoFull);
        }
        if kind != WriteKind::Toggle {
            self.state
                .set_side_bits(word, register.unknown_at, stored | cleared, 0);
        }
        if open != 0 {
            let from_master = mask & !register.stored;
            let value = (value & from_master) | (new & !from_master & !register.pulse);
            self.report(RegisterEvent::Written {
                cell,
                value,
                mask: open,
            });
            self.state.busy_micros = self.state.busy_micros.max(register.busy_micros);
        }
        if fired != 0 {
            self.reborrow().fire_pulses(cell.register, fired);
        }
        self.zero_count_if_stopped();
        rule
    }

    /// The bits of `mask` that are not locked, and [`ByteRule::Locked`] if the write counts as
    /// refused: all that it could change is locked, or it `changes` a locked setting.
    #[cold]
    fn unlocked_bits(
        &self,
        register: &Register,
        mask: u64,
        changes: u64,
    ) -> (u64, Option<ByteRule>) {
        let locks = register.locks.of(self.tables.locks).iter();
        let closed = locks.filter(|lock| !self.state.holds(self.tables, lock.1));
        let locked = mask & closed.fold(0, |all, lock| all | lock.0);
        let flags = register.cleared_by_one | register.cleared_by_zero;
        if locked != 0 && mask & !locked & (register.stored | register.pulse | flags) == 0 {
            return (0, Some(ByteRule::Locked));
        }
        let is_refused = changes & locked & register.stored != 0;
        (mask & !locked, is_refused.then_some(ByteRule::Locked))
    }

    /// Kicks the watchdog and resets domains, as the pulse bits that have `fired` ask.
    #[inline(never)]
    fn fire_pulses(&mut self, register: usize, fired: u64) {
        let code = |Bits(holder, mask)| {
            (holder as usize == register).then(|| (fired & mask) >> mask.trailing_zeros())
        };
        let kick = self.tables.watchdog.as_ref().and_then(|w| w.kick);
        if kick.is_some_and(|kick| code(kick) == Some(1)) {
            self.kick();
        }
        for (index, domain) in self.tables.domains.iter().enumerate() {
            let is_key = |(field, key)| {
                code(field).is_some_and(|c| c == key || self.tables.is_among(domain.key_ranges, c))
            };
            if domain.key.is_some_and(is_key) {
                self.restore_domain(index);
            }
        }
    }
}
