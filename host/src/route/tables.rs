//! The tables that the generator emits. The [parent module](super) explains their words.

// The operations. A `u8` holds one of them, or a set.
/// Reads the register.
pub const READ: u8 = 1;
/// Writes the whole register.
pub const STORE: u8 = 2;
/// Writes to an alias at which each 1 sets a bit.
pub const SET: u8 = 4;
/// Writes to an alias at which each 1 clears a bit.
pub const CLEAR: u8 = 8;

// The traits of a register. A `u16` holds a set of them.
/// A read clears flags, or takes an entry from a FIFO.
pub const CONSUMED: u16 = 0x01;
/// A write can change the bus address, a bank or a burst rule, or fire a reset.
pub const STEERS: u16 = 0x02;
/// Each byte may be read in a transaction of its own.
pub const SPLIT_READ: u16 = 0x04;
/// Each byte may be written in a transaction of its own.
pub const SPLIT_WRITE: u16 = 0x08;
/// Hardware can change the register between the reads of two bytes, which gives a torn value.
pub const TEARS: u16 = 0x10;
/// The register chooses the burst rule for its own later bytes, so each byte is written alone.
pub const BYTEWISE: u16 = 0x20;
/// A change must not begin with a read: the register is a FIFO, or cannot be read.
pub const BLIND: u16 = 0x40;
/// The driver may set a field with [`SET`], and so without a read.
pub const SETS: u16 = 0x80;
/// The driver may clear a field with [`CLEAR`], and so without a read.
pub const CLEARS: u16 = 0x100;
/// The register can be written only with [`SET`] and [`CLEAR`].
pub const NO_STORE: u16 = 0x200;
/// The register is a command: its pointer alone fires it.
pub const COMMAND: u16 = 0x400;
/// The register is an array with write pages, so a write may take a transaction for each page.
pub const PAGED: u16 = 0x1000;
/// The register has a write lock among the chip's guards.
pub const LOCKED: u16 = 0x2000;

/// A test of the mode word: the bits in `mask` must equal `value`.
#[derive(Clone, Copy, Debug)]
pub struct When {
    pub mask: u32,
    pub value: u32,
}

impl When {
    pub const ALWAYS: Self = Self { mask: 0, value: 0 };

    pub(super) fn holds(self, modes: u32) -> bool {
        modes & self.mask == self.value
    }

    /// The mode word, changed so that it passes this test.
    pub(super) fn apply(self, modes: u32) -> u32 {
        (modes & !self.mask) | self.value
    }
}

/// An entry in the list of a register's routes. The driver takes the first address that applies.
#[derive(Clone, Copy, Debug)]
pub struct Route {
    pub operations: u8,
    pub when: When,
    pub kind: Kind,
}

/// What a [`Route`] says while its test holds.
#[derive(Clone, Copy, Debug)]
pub enum Kind {
    /// The register is at this address.
    At(u16),
    /// The register shares this address with a command. So it is read without a pointer, and only
    /// straight after that command.
    After(u16),
    /// Another register hides this one, so the next `At` or `After` in the list does not apply.
    Hidden,
    /// If no address applies, the driver may write selectors so that the test holds.
    Select,
}

/// A burst rule: the step that the pointer takes after an address from `first` to `last`.
#[derive(Clone, Copy, Debug)]
pub struct Rule {
    pub first: u16,
    pub last: u16,
    pub operations: u8,
    /// The bits above the address that the pointer must have, such as an auto-increment bit.
    pub pointer_flags: u16,
    pub when: When,
    pub step: Step,
}

/// What follows the last byte at an address.
#[derive(Clone, Copy, Debug)]
pub enum Step {
    /// The transaction must end.
    End,
    /// The pointer stays.
    Hold,
    /// The next address, except that `wrap_to` follows `wrap_after`.
    Next { wrap_after: u16, wrap_to: u16 },
    /// The next address within a page: only the bits in this mask change.
    Page(u16),
    /// The master sends a new pointer.
    Pointer,
}

/// A field on which a route, a rule or a guard depends.
#[derive(Clone, Copy, Debug)]
pub struct Selector {
    pub port: &'static Port,
    /// Its lowest bit in its register.
    pub lsb: u8,
    /// Its bits in the mode word.
    pub mask: u32,
    pub source: Source,
    /// Its register has other settings, so the driver reads it before it changes the selector.
    pub shares: bool,
}

/// How the driver knows the code of a selector.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// The driver reads the selector before each transfer that depends on it.
    Read,
    /// The driver cannot read the selector, and writes it before each transfer that depends on it.
    Written,
    /// The driver assumes the power-on code, and follows its own writes and resets.
    Remembered,
}

impl Selector {
    /// For each bit of the selector: its mask in the mode word, the index of its byte in the
    /// register, and its mask in that byte.
    fn bits(&self) -> impl Iterator<Item = (u32, usize, u8)> {
        let (lowest, port) = (self.mask & self.mask.wrapping_neg(), self.port);
        let places = (0..self.mask.count_ones()).zip(usize::from(self.lsb)..);
        places.map(move |(nth, place)| {
            let byte = match port.little_endian {
                true => place / 8,
                false => port.size().wrapping_sub(1 + place / 8),
            };
            (lowest.wrapping_shl(nth), byte, 1 << (place % 8))
        })
    }

    /// The selector's code in the bytes of its register, as bits of the mode word.
    pub(super) fn extract(&self, data: &[u8]) -> When {
        let set = self
            .bits()
            .filter(|&(_, byte, bit)| data.get(byte).is_some_and(|b| b & bit != 0));
        When {
            mask: self.mask,
            value: set.fold(0, |all, (mode, ..)| all | mode),
        }
    }

    /// Copies the selector's code from the mode word into the bytes of its register.
    pub(super) fn insert(&self, modes: u32, data: &mut [u8]) {
        for (mode, byte, bit) in self.bits() {
            if let Some(byte) = data.get_mut(byte) {
                *byte = (*byte & !bit) | if modes & mode == 0 { 0 } else { bit };
            }
        }
    }
}

/// The part of a register's layout that is needed at run time.
#[derive(Clone, Copy, Debug)]
pub struct Port {
    pub(crate) index: u32,
    pub(crate) address: u16,
    pub(crate) count: u32,
    pub(crate) stride: u16,
    /// 0 for a command.
    pub(crate) bytes: u8,
    pub(crate) little_endian: bool,
    pub(crate) traits: u16,
    pub(crate) routes: &'static [Route],
    pub(crate) write_back_masks: &'static [(u8, u8)],
}

impl Port {
    pub(super) fn has(&self, traits: u16) -> bool {
        self.traits & traits != 0
    }

    pub(super) fn size(&self) -> usize {
        self.bytes.into()
    }

    /// Whether its elements follow each other at one address.
    pub(super) fn is_block(&self) -> bool {
        self.stride == 0
    }

    /// The addresses of element 0 that are in force, each with whether it needs no pointer.
    pub(super) fn addresses(
        &self,
        operation: u8,
        known: AddressingState,
    ) -> impl Iterator<Item = (u16, bool)> {
        let mut hidden = false;
        let routes = self
            .routes
            .iter()
            .filter(move |route| route.operations & operation != 0);
        let routed = routes.filter_map(move |&Route { when, kind, .. }| {
            let holds = when.holds(known.modes);
            let found = match kind {
                Kind::At(address) => Some((address, false)),
                Kind::After(address) => (known.command == Some(address)).then_some((address, true)),
                Kind::Select => None,
                Kind::Hidden => {
                    hidden |= holds;
                    return None;
                }
            };
            let is_open = !core::mem::take(&mut hidden) && holds;
            found.filter(|_| is_open)
        });
        routed.chain(self.routes.is_empty().then_some((self.address, false)))
    }

    /// A state in which the register has an address: `known` if that will do, or else another bank.
    pub(super) fn select(&self, operation: u8, known: AddressingState) -> Option<AddressingState> {
        let choices = self.routes.iter();
        let choices = choices.filter(|route| {
            route.operations & operation != 0 && matches!(route.kind, Kind::Select)
        });
        let choices = choices.map(|route| AddressingState {
            modes: route.when.apply(known.modes),
            ..known
        });
        core::iter::once(known)
            .chain(choices)
            .find(|&known| self.addresses(operation, known).next().is_some())
    }

    /// Turns the bytes that were read into bytes whose write changes nothing. Gives false if the
    /// register has no such write.
    pub(super) fn write_back(&self, data: &mut [u8]) -> bool {
        for (byte, (kept, idle)) in data.iter_mut().zip(self.write_back_masks) {
            *byte = (*byte & kept) | idle;
        }
        !self.write_back_masks.is_empty()
    }
}

/// A condition that a call on one register needs.
#[derive(Clone, Copy, Debug)]
pub struct RegisterGuard {
    /// The register's position in the map.
    pub register: u32,
    /// The bits of the mode word that it is about.
    pub mask: u32,
    /// For a write lock: the tests, of which one opens it. A mode has none, since the register's
    /// routes test it.
    pub open: &'static [When],
    /// The condition in words.
    pub condition: &'static str,
}

/// A register, and an element of it.
#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub port: &'static Port,
    pub element: u16,
}

/// The check bytes that go with the data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    None,
    /// SMBus packet error checking.
    Pec,
    /// A CRC after each group of `every` bytes.
    Crc8 {
        polynomial: u8,
        initial: u8,
        every: u8,
    },
}

/// What holds for the whole chip. Generated code names what differs from [`Addressing::PLAIN`].
#[derive(Clone, Copy, Debug)]
pub struct Addressing {
    pub pointer_bytes: u8,
    pub pointer_mask: u16,
    /// Each byte of a wide register has an address of its own.
    pub byte_addressed: bool,
    pub check: Check,
    /// The first that applies is taken. If none does, the transfer ends.
    pub rules: &'static [Rule],
    pub selectors: &'static [Selector],
    pub guards: &'static [RegisterGuard],
    /// The mode word at power-on.
    pub modes: u32,
    /// Whether the driver's memory begins with an `AddressingState`.
    pub remembers: bool,
    /// Without a pointer: the registers that a read passes, and those that a write passes.
    pub order: [&'static [Item]; 2],
    /// The size of the buffer for one transaction.
    pub frame: usize,
}

impl Addressing {
    pub const PLAIN: Self = Self {
        pointer_bytes: 1,
        pointer_mask: 0xFF,
        byte_addressed: false,
        check: Check::None,
        rules: &[],
        selectors: &[],
        guards: &[],
        modes: 0,
        remembers: false,
        order: [&[], &[]],
        frame: 10,
    };
}

/// What a driver knows of how its chip is addressed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AddressingState {
    /// The mode word.
    pub modes: u32,
    /// The command that the last transaction fired.
    pub command: Option<u16>,
}

impl AddressingState {
    /// The bytes that it takes in the driver's memory, where zeros mean power-on.
    const BYTES: usize = 7;

    pub fn load(chip: &Addressing, memory: &[u8]) -> Self {
        let bytes = memory.first_chunk().filter(|_| chip.remembers);
        let [a, b, c, d, fired, low, high] = bytes.copied().unwrap_or([0; Self::BYTES]);
        Self {
            modes: u32::from_le_bytes([a, b, c, d]) ^ chip.modes,
            command: (fired != 0).then_some(u16::from_le_bytes([low, high])),
        }
    }

    pub fn save(self, chip: &Addressing, memory: &mut [u8]) {
        let [a, b, c, d] = (self.modes ^ chip.modes).to_le_bytes();
        let [low, high] = self.command.unwrap_or(0).to_le_bytes();
        if let Some(bytes) = memory.first_chunk_mut().filter(|_| chip.remembers) {
            *bytes = [a, b, c, d, self.command.is_some().into(), low, high];
        }
    }
}
