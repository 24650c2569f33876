//! The `device` section.

use super::links::Links;
use super::reader::Reader;
use crate::text::quote;
use crate::yaml::Node;
use crate::{Access, AddressField, Burst, Map, Undefined, literal};

pub const KEYS: [&str; 10] = [
    "name",
    "description",
    "address",
    "address_field",
    "pointer",
    "burst",
    "wrap_after",
    "write_page",
    "read_page",
    "undefined",
];
pub const ADDRESS_FIELD_KEYS: [&str; 2] = ["field", "bits"];
pub const BURSTS: [(&str, Burst); 3] = [
    ("single", Burst::Single),
    ("hold", Burst::Hold),
    (
        "increment",
        Burst::Increment {
            wrap_after: 0,
            write_page: None,
            read_page: None,
        },
    ),
];

/// An `address_field` that waits for the registers, and the bus address that it must agree with.
pub struct PendingAddress<'n> {
    node: &'n Node<'n>,
    address: Option<u8>,
}

impl Reader<'_> {
    /// A map with no registers yet.
    pub fn device<'n>(&mut self, node: Option<&'n Node>) -> (Map, Option<PendingAddress<'n>>) {
        let mut map = Map {
            name: String::new(),
            description: String::new(),
            address: 0,
            address_field: None,
            pointer_bits: 16,
            burst: Burst::Single,
            undefined: Undefined::Nack,
            domains: Vec::new(),
            watchdog: None,
            registers: Vec::new(),
        };
        let pending = node.and_then(|node| self.fill_device(&mut map, node));
        (map, pending)
    }

    fn fill_device<'n>(&mut self, map: &mut Map, node: &'n Node) -> Option<PendingAddress<'n>> {
        let [
            name,
            description,
            address,
            address_field,
            pointer,
            burst,
            wrap_after,
            write_page,
            read_page,
            undefined,
        ] = self.table(node, "the device", &KEYS)?;
        let mut require = |value, key, help| self.require(value, node, "the device", key, help);
        let name = require(name, "name", "add the chip's name, as in `name: DS1307`");
        let help = "add its 7-bit bus address, as in `address: 0x68`";
        let address = require(address, "address", help);
        let help = "say what a second data byte reaches: nothing (`burst: single`), the same \
                    register (`hold`) or the next (`increment`)";
        let burst = require(burst, "burst", help);
        let help = "say what an address with no register gets: `undefined: nack`, or the value \
                    that it reads as";
        let undefined = require(undefined, "undefined", help);

        map.name = name.and_then(|n| self.name(n)).unwrap_or_default().into();
        map.description = self.description(description);
        let address = address.and_then(|node| self.bus_address(node));
        map.address = address.unwrap_or(0);
        let widths = [("8", 8), ("16", 16)];
        let pointer = pointer.map_or(Some(8), |n| self.keyword(n, "a pointer width", &widths));
        map.pointer_bits = pointer.unwrap_or(16);
        let options = [wrap_after, write_page, read_page];
        if let Some(burst) = burst.and_then(|n| self.burst(n, options, map.last_pointer())) {
            map.burst = burst;
        }
        if let Some(undefined) = undefined.and_then(|node| self.undefined(node)) {
            map.undefined = undefined;
        }
        address_field.map(|node| PendingAddress { node, address })
    }

    fn bus_address(&mut self, node: &Node) -> Option<u8> {
        if let Some(Ok(wide @ 0x80..=0xFF)) = node.text().map(literal::integer) {
            let message = format!("{wide:#04X} is not a 7-bit address");
            let help = format!("if it includes the R/W bit, write {:#04X}", wide >> 1);
            return self.error(node, message, help);
        }
        let address = self.integer(node, "a 7-bit address", 0..=0x7F)?;
        if !(0x08..=0x77).contains(&address) {
            let message = format!("the I2C specification reserves address {address:#04X}");
            let help = "keep it if the datasheet says so; i2c-tools will need `-a`";
            self.warn(node, message, help);
        }
        Some(address as u8)
    }

    fn burst(&mut self, node: &Node, options: [Option<&Node>; 3], last: u16) -> Option<Burst> {
        let burst = self.keyword(node, "a burst policy", &BURSTS)?;
        if let Burst::Single | Burst::Hold = burst {
            for option in options.into_iter().flatten() {
                let message = "only a pointer that increments can wrap".into();
                self.report(option, message, "remove this, or write `burst: increment`");
            }
            return Some(burst);
        }
        let [wrap_after, write_page, read_page] = options;
        let wrap_after = wrap_after.and_then(|n| self.integer(n, "the pointer", 0..=last.into()));
        Some(Burst::Increment {
            wrap_after: wrap_after.map_or(last, |address| address as u16),
            write_page: write_page.and_then(|node| self.page(node, last)),
            read_page: read_page.and_then(|node| self.page(node, last)),
        })
    }

    fn page(&mut self, node: &Node, last: u16) -> Option<u32> {
        let size = self.integer(node, "the size of a page", 1..=u32::from(last) + 1)?;
        if !size.is_power_of_two() {
            let help = "give the number of addresses in a page, such as 8 or 64";
            return self.error(node, format!("{size} is not a power of two"), help);
        }
        Some(size)
    }

    fn undefined(&mut self, node: &Node) -> Option<Undefined> {
        let text = self.text(node)?;
        if text.starts_with(char::is_alphabetic) && literal::integer(text).is_err() {
            if text.eq_ignore_ascii_case("nack") {
                return Some(Undefined::Nack);
            }
            let message = format!("{} is neither `nack` nor a byte", quote(text));
            return self.error(node, message, "write `nack`, or a value such as `0xFF`");
        }
        let value = self.integer(node, "a byte", 0..=0xFF)?;
        Some(Undefined::Reads(value as u8))
    }

    pub fn address_field(&mut self, pending: PendingAddress, links: Links) -> Option<AddressField> {
        let (node, role) = (pending.node, "`address_field`");
        let [field, bits] = self.table(node, role, &ADDRESS_FIELD_KEYS)?;
        let help = "write it like `{field: ADDR, bits: 2:0}`, with the bits of the bus address";
        let field = self.require(field, node, role, "field", help);
        let bits_node = self.require(bits, node, role, "bits", help);
        let kinds = [Access::ReadWrite, Access::ReadOnly];
        let id = field.and_then(|field| self.link(field, role, &kinds, 7, links));
        let bits_node = bits_node?;
        let (msb, lsb) = self.bits(bits_node)?;
        let (id, help) = (
            id?,
            "give the bits of the bus address that the field replaces",
        );
        let field = links.map.field(id);
        if msb > 6 {
            return self.error(bits_node, format!("a 7-bit address has no bit {msb}"), help);
        }
        if msb - lsb + 1 != field.width {
            let (name, width) = (&field.name, field.width);
            let message = format!("{name} has a width of {width}, not {}", msb - lsb + 1);
            return self.error(bits_node, message, help);
        }
        let given = u32::from(pending.address?);
        let implied = given & !(field.max_code() << lsb) | field.reset << lsb;
        if implied != given {
            let message = format!(
                "the power-on value of {} makes the address {implied:#04X}, not {given:#04X}",
                field.name
            );
            return self.error(node, message, "correct `address` or the field's `reset`");
        }
        Some(AddressField { field: id, lsb })
    }
}
