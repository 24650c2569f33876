//! Follows a slave's pointer from the master's side, only so that messages can name registers.

use regtwin_map::{Burst, Map};

/// One byte of one register.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub register: usize,
    pub element: u32,
    /// Counted in bus order.
    pub byte: usize,
}

#[derive(Clone, Debug)]
pub struct Cursor<'a> {
    map: &'a Map,
    /// `None` once single bits may have moved it.
    pointer: Option<u16>,
    /// Bytes sent since the START.
    sent: usize,
    high: u8,
    byte: usize,
    /// A `single` device has had its one register.
    spent: bool,
}

impl<'a> Cursor<'a> {
    pub fn new(map: &'a Map) -> Self {
        Self {
            map,
            pointer: Some(0),
            sent: 0,
            high: 0,
            byte: 0,
            spent: false,
        }
    }

    pub fn lose(&mut self) {
        self.pointer = None;
        self.sent = usize::MAX;
    }

    pub fn started(&mut self) {
        (self.sent, self.high, self.byte, self.spent) = (0, 0, 0, false);
    }

    pub fn sent(&mut self, byte: u8, acked: bool) {
        let pointer_bytes = usize::from(self.map.pointer_bits / 8);
        match self.sent {
            _ if !acked => {}
            0 => {}
            n if n < pointer_bytes => self.high = byte,
            n if n == pointer_bytes => self.pointer = Some(u16::from_be_bytes([self.high, byte])),
            _ => _ = self.pass(false),
        }
        self.sent = self.sent.saturating_add(1);
    }

    /// Where the byte just read came from.
    pub fn received(&mut self) -> Option<Place> {
        self.pass(true)
    }

    fn pass(&mut self, read: bool) -> Option<Place> {
        let pointer = self.pointer.filter(|_| !self.spent)?;
        let place = locate(self.map, pointer).map(|(register, element)| Place {
            register,
            element,
            byte: self.byte,
        });
        self.byte += 1;
        if self.byte >= place.map_or(1, |p| self.map.registers[p.register].bytes()) {
            self.byte = 0;
            self.spent = self.map.burst == Burst::Single;
            self.pointer = Some(next_pointer(self.map, pointer, read));
        }
        place
    }
}

fn next_pointer(map: &Map, pointer: u16, read: bool) -> u16 {
    let Burst::Increment {
        wrap_after,
        write_page,
        read_page,
    } = map.burst
    else {
        return pointer;
    };
    match if read { read_page } else { write_page } {
        Some(size) => {
            let within = (size - 1) as u16;
            pointer & !within | pointer.wrapping_add(1) & within
        }
        None if pointer == wrap_after || pointer == map.last_pointer() => 0,
        None => pointer + 1,
    }
}

fn locate(map: &Map, address: u16) -> Option<(usize, u32)> {
    let below = map.registers.partition_point(|r| r.address <= address);
    // Arrays may be interleaved, so the nearest register is not always the one.
    (0..below).rev().find_map(|index| {
        let register = &map.registers[index];
        let offset = address - register.address;
        let element = u32::from(offset / register.stride);
        (offset.is_multiple_of(register.stride) && element < register.count)
            .then_some((index, element))
    })
}
