//! The bytes of one transaction. Nothing here uses the bus.

use super::{
    Addressing, AddressingState, CONSUMED, Check, Item, READ, SPLIT_WRITE, STEERS, STORE, Step,
};

/// Some registers in the order of the bus: `count` of them, taken from `items` round after round.
/// In each round an array moves on by one element.
#[derive(Clone, Copy)]
pub struct RegisterSpan<'a> {
    pub items: &'a [Item],
    pub count: usize,
    pub operation: u8,
    /// Only this byte of the one register.
    pub only: Option<u8>,
}

impl<'a> RegisterSpan<'a> {
    pub fn of(items: &'a [Item], count: usize, operation: u8) -> Self {
        Self {
            items,
            count,
            operation,
            only: None,
        }
    }

    /// Each register or element of the span, in order.
    pub fn elements(self) -> impl Iterator<Item = Item> + use<'a> {
        let rounds = (0..=u16::MAX).take(self.count).flat_map(move |round| {
            self.items
                .iter()
                .map(move |&Item { port, element }| match port.count {
                    1 => Item { port, element: 0 },
                    _ => Item {
                        port,
                        element: element.wrapping_add(round),
                    },
                })
        });
        rounds.take(self.count)
    }

    /// The number of data bytes.
    pub fn size(self) -> usize {
        self.elements()
            .fold(0, |sum, item| sum.wrapping_add(item.port.size()))
    }

    /// Whether a write to one register of the span could change how the later ones are addressed.
    pub fn steers(self) -> bool {
        let mut earlier = self.elements().take(self.count.saturating_sub(1));
        self.operation != READ && earlier.any(|item| item.port.has(STEERS))
    }

    /// The span that a transaction must pass if the pointer cannot name `item`, and the position of
    /// `item` in that span. This happens in a block, and on a chip without a pointer. `first` is
    /// element 0 of the register of `item`.
    pub fn around(
        chip: &Addressing,
        item: Item,
        first: &'a Item,
        operation: u8,
    ) -> Option<(Self, usize)> {
        let Item { port, element } = item;
        // The PEC of a block comes after its last element, so the span goes on to that one.
        let later = match chip.check == Check::Pec && port.is_block() {
            true => port.count.saturating_sub(u32::from(element) + 1) as usize,
            false => 0,
        };
        let (items, position) = if chip.pointer_bytes == 0 && operation <= STORE {
            let order = if operation == READ {
                chip.order[0]
            } else {
                chip.order[1]
            };
            let is_it = |other: &Item| (other.port.index, other.element) == (port.index, element);
            (order, order.iter().position(is_it)?)
        } else if port.is_block() {
            (core::slice::from_ref(first), element.into())
        } else {
            return None;
        };
        let span = Self::of(
            items,
            position.wrapping_add(1).wrapping_add(later),
            operation,
        );
        (span.count > 1).then_some((span, position))
    }

    /// Whether a read of the span would clear flags or take FIFO entries, other than at the
    /// position `wanted`.
    pub fn consumes(self, wanted: Option<usize>) -> bool {
        let mut pieces = self.elements().zip(0..self.count);
        pieces.any(|(item, position)| Some(position) != wanted && item.port.has(CONSUMED))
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
    /// Nothing has been sent yet.
    Start,
    /// The chip expects a new pointer.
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
    known: AddressingState,
    /// The bits above the address in the pointer.
    flags: u16,
}

/// What [`SpanTransfer::fill`] found out about a transaction.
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
    /// Finds pointer flags with which the chip's pointer passes the whole span, if there are any.
    pub fn new(
        chip: &'a Addressing,
        span: RegisterSpan<'a>,
        known: AddressingState,
    ) -> Option<Self> {
        let flags = core::iter::once(0).chain(
            chip.rules
                .iter()
                .map(|rule| rule.pointer_flags)
                .filter(|&f| f != 0),
        );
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
        let (check, reads) = (self.chip.check, self.span.operation == READ);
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
        for Item { port, element } in span.elements() {
            let offset = element.wrapping_mul(port.stride);
            let addresses = port.addresses(span.operation, self.known);
            let mut addresses =
                addresses.map(|(at, needs_no_pointer)| (at.wrapping_add(offset), needs_no_pointer));
            let (address, needs_no_pointer) = addresses.find(|&(at, _)| match next {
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
                        Next::Start if needs_no_pointer && byte == 0 => {}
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
                    Check::Crc8 { every, .. } => {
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

    /// Names the bytes of a pointer. A chip without a pointer can only start at address 0.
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

    /// Where the burst rules take the pointer after its last byte at an address.
    fn step(&self, pointer: u16) -> Next {
        let operation = self.span.operation;
        let rule = self.chip.rules.iter().find(|rule| {
            (rule.first..=rule.last).contains(&pointer)
                && rule.operations & operation != 0
                && self.flags & rule.pointer_flags == rule.pointer_flags
                && rule.when.holds(self.known.modes)
        });
        let step = match rule.map_or(Step::End, |rule| rule.step) {
            Step::Hold => regtwin_tables::Step::Hold,
            Step::Next {
                wrap_after,
                wrap_to,
            } => regtwin_tables::Step::Increment(wrap_after, wrap_to),
            Step::Page(within) => regtwin_tables::Step::Page(within),
            Step::Pointer if operation != READ => return Next::Pointer,
            Step::Pointer | Step::End => return Next::End,
        };
        Next::At(step.pointer_after(pointer, self.chip.pointer_mask))
    }
}

impl Check {
    fn initial(self) -> u8 {
        match self {
            Self::Crc8 { initial, .. } => initial,
            Self::None | Self::Pec => 0,
        }
    }

    /// The CRC-8 after one more byte.
    fn add(self, crc: u8, byte: u8) -> u8 {
        let polynomial = match self {
            Self::None => return 0,
            Self::Pec => 0x07,
            Self::Crc8 { polynomial, .. } => polynomial,
        };
        (0..8).fold(crc ^ byte, |crc, _| {
            (crc << 1) ^ if crc & 0x80 == 0 { 0 } else { polynomial }
        })
    }
}
