//! The bytes of one transaction. Nothing here uses the bus.

use super::{
    Addressing, CONSUMED, Check, Item, Known, READ, Rule, SPLIT_WRITE, STEERS, STORE, Step,
};

/// Some registers in the order of the bus: `count` of them, taken from `items` round after round.
/// In each round an array moves on by one element.
#[derive(Clone, Copy)]
pub struct RegisterSpan<'a> {
    pub items: &'a [Item],
    pub count: usize,
    pub way: u8,
    /// Only this byte of the one register.
    pub only: Option<u8>,
}

impl<'a> RegisterSpan<'a> {
    pub fn of(items: &'a [Item], count: usize, way: u8) -> Self {
        Self {
            items,
            count,
            way,
            only: None,
        }
    }

    pub fn pieces(self) -> impl Iterator<Item = Item> + use<'a> {
        let rounds = (0..=u16::MAX).take(self.count).flat_map(move |round| {
            self.items
                .iter()
                .map(move |&Item(port, element)| match port.count {
                    1 => Item(port, 0),
                    _ => Item(port, element.wrapping_add(round)),
                })
        });
        rounds.take(self.count)
    }

    /// The number of data bytes.
    pub fn size(self) -> usize {
        self.pieces()
            .fold(0, |sum, item| sum.wrapping_add(item.0.size()))
    }

    /// Whether a register before the last could move those after it.
    pub fn steers(self) -> bool {
        let mut earlier = self.pieces().take(self.count.saturating_sub(1));
        self.way != READ && earlier.any(|item| item.0.has(STEERS))
    }

    /// What a transfer must pass to reach `item`, and the position of `item` in that. `first` is
    /// element 0 of its register.
    pub fn around(
        chip: &Addressing,
        item: Item,
        first: &'a Item,
        way: u8,
    ) -> Option<(Self, usize)> {
        let Item(port, element) = item;
        let later = match chip.check == Check::Pec && port.is_block() {
            true => port.count.saturating_sub(u32::from(element) + 1) as usize,
            false => 0,
        };
        let (items, position) = if chip.pointer_bytes == 0 && way <= STORE {
            let order = if way == READ {
                chip.order[0]
            } else {
                chip.order[1]
            };
            let is_it = |other: &Item| (other.0.index, other.1) == (port.index, element);
            (order, order.iter().position(is_it)?)
        } else if port.is_block() {
            (core::slice::from_ref(first), element.into())
        } else {
            return None;
        };
        let span = Self::of(items, position.wrapping_add(1).wrapping_add(later), way);
        (span.count > 1).then_some((span, position))
    }

    /// Whether reading it would lose something, other than in the register at `wanted`.
    pub fn consumes(self, wanted: Option<usize>) -> bool {
        let mut pieces = self.pieces().zip(0..self.count);
        pieces.any(|(item, position)| Some(position) != wanted && item.0.has(CONSUMED))
    }
}

/// A byte of a transaction.
#[derive(Clone, Copy)]
enum FrameByte {
    Pointer(u8),
    Data,
    Check,
}

/// Where the next byte would go.
#[derive(Clone, Copy, PartialEq)]
enum Next {
    Start,
    Pointer,
    At(u16),
    /// To this element of this register, which is a block.
    Element(u32, u16),
    End,
}

/// A span that the chip can take in one transaction.
pub struct SpanTransfer<'a> {
    chip: &'a Addressing,
    span: RegisterSpan<'a>,
    known: Known,
    /// The bits above the address in the pointer.
    flags: u16,
}

/// How a transaction begins.
pub struct Framed {
    /// The number of bytes to write, and to read.
    pub sent: usize,
    pub received: usize,
    /// The address of its first register.
    pub address: u16,
    /// The check so far.
    crc: u8,
}

impl<'a> SpanTransfer<'a> {
    pub fn new(chip: &'a Addressing, span: RegisterSpan<'a>, known: Known) -> Option<Self> {
        let flags =
            core::iter::once(0).chain(chip.rules.iter().map(|rule| rule.3).filter(|&f| f != 0));
        let mut choices = flags.map(|flags| Self {
            chip,
            span,
            known,
            flags,
        });
        choices.find(|transfer| transfer.trace(&mut |_| ()).is_some())
    }

    /// Puts what is to be written in `frame`, as far as that has room.
    pub fn fill(&self, bus_address: u8, data: &[u8], frame: &mut [u8]) -> Framed {
        let (check, reads) = (self.chip.check, self.span.way == READ);
        let is_pec = check == Check::Pec;
        let mut crc = if is_pec {
            check.add(0, bus_address << 1)
        } else {
            check.initial()
        };
        let (mut data, mut sent, mut received) = (data.iter(), 0usize, 0usize);
        let address = self.trace(&mut |slot| {
            let byte = match slot {
                FrameByte::Pointer(byte) => byte,
                _ if reads => return received = received.wrapping_add(1),
                FrameByte::Data => data.next().copied().unwrap_or(0),
                FrameByte::Check => crc,
            };
            crc = match slot {
                FrameByte::Pointer(_) if !is_pec => crc,
                FrameByte::Check => check.initial(),
                _ => check.add(crc, byte),
            };
            if let Some(place) = frame.get_mut(sent) {
                *place = byte;
            }
            sent = sent.wrapping_add(1);
        });
        if is_pec {
            crc = check.add(if sent == 0 { 0 } else { crc }, (bus_address << 1) | 1);
        }
        Framed {
            sent,
            received,
            address: address.unwrap_or(0),
            crc,
        }
    }

    /// Takes the data out of a reply. Gives whether every check byte is right.
    pub fn unpack(&self, framed: &Framed, reply: &[u8], data: &mut [u8]) -> bool {
        let (check, mut crc, mut is_right) = (self.chip.check, framed.crc, true);
        let (mut reply, mut data) = (reply.iter().copied(), data.iter_mut());
        self.trace(&mut |slot| match slot {
            FrameByte::Pointer(_) => {}
            FrameByte::Data => {
                if let (Some(place), Some(byte)) = (data.next(), reply.next()) {
                    (*place, crc) = (byte, check.add(crc, byte));
                }
            }
            FrameByte::Check => {
                is_right &= reply.next() == Some(core::mem::replace(&mut crc, check.initial()))
            }
        });
        is_right
    }

    /// Follows the chip's pointer through the span, and names each byte. Gives the first address,
    /// unless the pointer would miss a register.
    fn trace(&self, each: &mut dyn FnMut(FrameByte)) -> Option<u16> {
        let (chip, span) = (self.chip, self.span);
        let (mut next, mut first) = (Next::Start, None);
        for Item(port, element) in span.pieces() {
            let offset = element.wrapping_mul(port.stride);
            let addresses = port.addresses(span.way, self.known);
            let mut addresses = addresses.map(|(at, bare)| (at.wrapping_add(offset), bare));
            let (address, bare) = addresses.find(|&(at, _)| match next {
                Next::At(pointer) => at == pointer,
                _ => true,
            })?;
            first = first.or(Some(address));
            for byte in 0..port.bytes.max(1) {
                if span.only.is_some_and(|only| only != byte) {
                    continue;
                }
                let here = address.wrapping_add(if chip.byte_addressed { byte.into() } else { 0 });
                if byte == 0 && port.is_block() && element > 0 {
                    (next == Next::Element(port.index, element)).then_some(())?;
                } else if byte == 0 || chip.byte_addressed {
                    // A new pointer drops what a register that is stored whole has received.
                    let may_point = byte == 0 || port.has(SPLIT_WRITE);
                    match next {
                        Next::At(pointer) if pointer == here => {}
                        Next::Start if bare && byte == 0 => {}
                        Next::Start => self.point(here, each)?,
                        Next::Pointer if may_point => self.point(here, each)?,
                        _ => return None,
                    }
                }
                if port.bytes > 0 {
                    each(FrameByte::Data);
                }
                let is_last = byte + 1 >= port.bytes;
                let block_goes_on = port.is_block() && u32::from(element) + 1 < port.count;
                let is_checked = match chip.check {
                    Check::None => false,
                    Check::Pec => is_last && !block_goes_on,
                    Check::Crc(.., every) => {
                        port.bytes > 0 && (is_last || (byte + 1).checked_rem(every) == Some(0))
                    }
                };
                if is_checked {
                    each(FrameByte::Check);
                }
                if is_last && block_goes_on {
                    next = Next::Element(port.index, element.wrapping_add(1));
                } else if is_last || chip.byte_addressed {
                    next = self.step(here);
                }
            }
        }
        // The PEC of a block comes after its last element.
        first.filter(|_| !(chip.check == Check::Pec && matches!(next, Next::Element(..))))
    }

    fn point(&self, address: u16, each: &mut dyn FnMut(FrameByte)) -> Option<()> {
        let [high, low] = (address | self.flags).to_be_bytes();
        match self.chip.pointer_bytes {
            0 => return (address == 0).then_some(()),
            2 => each(FrameByte::Pointer(high)),
            _ => {}
        }
        each(FrameByte::Pointer(low));
        Some(())
    }

    fn step(&self, pointer: u16) -> Next {
        let way = self.span.way;
        let rule = self
            .chip
            .rules
            .iter()
            .find(|&&Rule(first, last, ways, flags, when, _)| {
                (first..=last).contains(&pointer)
                    && ways & way != 0
                    && self.flags & flags == flags
                    && when.holds(self.known.modes)
            });
        let above = pointer.wrapping_add(1) & self.chip.pointer_mask;
        match rule.map_or(Step::End, |rule| rule.5) {
            Step::Hold => Next::At(pointer),
            Step::Increment(after, to) => Next::At(if pointer == after { to } else { above }),
            Step::Page(within) => Next::At((pointer & !within) | (above & within)),
            Step::Pointer if way != READ => Next::Pointer,
            Step::Pointer | Step::End => Next::End,
        }
    }
}

impl Check {
    fn initial(self) -> u8 {
        match self {
            Self::Crc(_, initial, _) => initial,
            Self::None | Self::Pec => 0,
        }
    }

    /// The CRC-8 after one more byte.
    fn add(self, crc: u8, byte: u8) -> u8 {
        let polynomial = match self {
            Self::None => return 0,
            Self::Pec => 0x07,
            Self::Crc(polynomial, ..) => polynomial,
        };
        (0..8).fold(crc ^ byte, |crc, _| {
            (crc << 1) ^ if crc & 0x80 == 0 { 0 } else { polynomial }
        })
    }
}
