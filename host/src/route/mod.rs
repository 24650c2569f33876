//! How a driver reaches registers that are more than a pointer and a few bytes: banks, aliases,
//! commands, blocks, check bytes, and runs of registers.
//!
//! The generator works out the tables here from the map. `transfer` lays out one transaction by
//! them, and `link` puts transactions on the bus. `route.h` and `link.h` do the same in C.
//!
//! Checked-in code holds these tables. So their types stay as they are, except for those with a
//! default, which can gain members.

mod link;
mod transfer;

pub use link::{embedded_hal, embedded_hal_async};

// The ways to reach a register, as bits.
pub const READ: u8 = 1;
pub const STORE: u8 = 2;
pub const SET: u8 = 4;
pub const CLEAR: u8 = 8;

// The traits of a register, as bits.
/// A read clears flags, or takes an entry from a FIFO.
pub const CONSUMED: u16 = 0x01;
/// A write can change the bus address, a bank or a burst rule, or fire a reset.
pub const STEERS: u16 = 0x02;
/// Its bytes may be read, or written, in a transaction each.
pub const SPLIT_READ: u16 = 0x04;
pub const SPLIT_WRITE: u16 = 0x08;
/// Hardware can change it between two such reads.
pub const TEARS: u16 = 0x10;
/// It chooses the burst rule for its own later bytes, so each is written alone.
pub const BYTEWISE: u16 = 0x20;
/// A change must not begin with a read.
pub const BLIND: u16 = 0x40;
/// An alias can set, or clear, one of its fields.
pub const SETS: u16 = 0x80;
pub const CLEARS: u16 = 0x100;
/// Those aliases are the only way to write it.
pub const NO_STORE: u16 = 0x200;
/// Its pointer alone fires it.
pub const COMMAND: u16 = 0x400;

/// A mask, and the value that it must have, in the chip's *modes*: the codes of all its
/// [`Selector`]s in one word.
#[derive(Clone, Copy, Debug)]
pub struct When(pub u32, pub u32);

impl When {
    fn holds(self, modes: u32) -> bool {
        modes & self.0 == self.1
    }

    fn apply(self, modes: u32) -> u32 {
        (modes & !self.0) | self.1
    }
}

/// An entry of the list of a register's addresses: the ways that it is for, a condition, and what
/// that means.
#[derive(Clone, Copy, Debug)]
pub struct Route(pub u8, pub When, pub Kind);

#[derive(Clone, Copy, Debug)]
pub enum Kind {
    /// The register is at this address.
    At(u16),
    /// The same, but the address is also a command. So it is read without a pointer, and only
    /// straight after that command.
    After(u16),
    /// Another register takes the place of the next `At` or `After`.
    Hidden,
    /// If there is no route, the driver may make the condition hold.
    Select,
}

/// The lowest and highest address, ways, pointer flags and condition for which the pointer takes a
/// step.
#[derive(Clone, Copy, Debug)]
pub struct Rule(pub u16, pub u16, pub u8, pub u16, pub When, pub Step);

/// What follows the last byte at an address.
#[derive(Clone, Copy, Debug)]
pub enum Step {
    End,
    Hold,
    /// The next address; but after the first of these, the second.
    Increment(u16, u16),
    /// The next address, of which only these bits change.
    Page(u16),
    /// A new pointer.
    Pointer,
}

/// A field on which a route or a rule depends.
#[derive(Clone, Copy, Debug)]
pub struct Selector {
    pub port: &'static Port,
    /// Its lowest bit in its register.
    pub lsb: u8,
    /// Its bits in the modes.
    pub mask: u32,
    pub source: Source,
    /// Its register has other settings.
    pub shares: bool,
}

/// How the driver knows the code of a selector.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// It reads it each time.
    Read,
    /// It writes it each time.
    Written,
    /// It follows its own writes and resets.
    Remembered,
}

impl Selector {
    /// Each of its bits: in the modes, then as a byte of its register and the bit in that.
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

    fn extract(&self, data: &[u8]) -> When {
        let set = self
            .bits()
            .filter(|&(_, byte, bit)| data.get(byte).is_some_and(|b| b & bit != 0));
        When(self.mask, set.fold(0, |all, (mode, ..)| all | mode))
    }

    fn insert(&self, modes: u32, data: &mut [u8]) {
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
    pub(crate) refill: &'static [(u8, u8)],
}

impl Port {
    fn has(&self, traits: u16) -> bool {
        self.traits & traits != 0
    }

    fn size(&self) -> usize {
        self.bytes.into()
    }

    /// Whether its elements follow each other at one address.
    fn is_block(&self) -> bool {
        self.stride == 0
    }

    /// The addresses of element 0 that are in force, each with whether it needs no pointer.
    fn addresses(&self, way: u8, known: Known) -> impl Iterator<Item = (u16, bool)> {
        let mut hidden = false;
        let routes = self.routes.iter().filter(move |route| route.0 & way != 0);
        let routed = routes.filter_map(move |&Route(_, when, kind)| {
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

    /// Modes in which it can be reached: those in force, if they will do.
    fn select(&self, way: u8, known: Known) -> Option<Known> {
        let choices = self.routes.iter();
        let choices = choices.filter(|route| route.0 & way != 0 && matches!(route.2, Kind::Select));
        let choices = choices.map(|route| Known {
            modes: route.1.apply(known.modes),
            ..known
        });
        core::iter::once(known)
            .chain(choices)
            .find(|&known| self.addresses(way, known).next().is_some())
    }

    /// Turns the bytes that were read into those whose write changes nothing, if there are any.
    fn write_back(&self, data: &mut [u8]) -> bool {
        for (byte, (kept, idle)) in data.iter_mut().zip(self.refill) {
            *byte = (*byte & kept) | idle;
        }
        !self.refill.is_empty()
    }
}

/// A register, and an element of it.
#[derive(Clone, Copy, Debug)]
pub struct Item(pub &'static Port, pub u16);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    None,
    Pec,
    /// The polynomial, the initial value, and the number of bytes that each covers.
    Crc(u8, u8, u8),
}

/// What holds for the whole chip. Generated code names what differs from [`Addressing::PLAIN`].
#[derive(Clone, Copy, Debug)]
pub struct Addressing {
    pub pointer_bytes: u8,
    pub pointer_mask: u16,
    pub byte_addressed: bool,
    pub check: Check,
    /// The first that applies is taken. If none does, the transfer ends.
    pub rules: &'static [Rule],
    pub selectors: &'static [Selector],
    /// The modes at power-on.
    pub modes: u32,
    /// Whether the driver's memory begins with a `Known`.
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
        modes: 0,
        remembers: false,
        order: [&[], &[]],
        frame: 10,
    };
}

/// What a driver knows of how its chip is addressed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Known {
    pub modes: u32,
    /// The command that the last transaction fired.
    pub command: Option<u16>,
}

impl Known {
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
