//! The `device` section.

use regtwin_tables::{Check, Habits};

use super::bursts::PendingRule;
use super::links::Links;
use super::reader::MapReader;
use crate::text::quote;
use crate::yaml::YamlNode;
use crate::{Access, AddressField, BurstMode, Map, Undefined, literal};

pub const KEYS: [&str; 18] = [
    "name",
    "description",
    "address",
    "address_field",
    "pointer",
    "pointer_mask",
    "addressing",
    "undefined",
    "check",
    "bursts",
    "burst",
    "wrap_after",
    "wrap_to",
    "write_page",
    "read_page",
    "pointer_rest",
    "commit_point",
    "read_ahead",
];
pub const ADDRESS_FIELD_KEYS: [&str; 2] = ["field", "bits"];

/// What waits for the registers.
#[derive(Default)]
pub struct Pending<'n> {
    pub address: Option<PendingAddress<'n>>,
    pub rules: Vec<PendingRule<'n>>,
    pub says_addressing: bool,
}

/// An `address_field` that waits for the registers, and the bus address that it must agree with.
pub struct PendingAddress<'n> {
    node: &'n YamlNode<'n>,
    address: Option<u8>,
}

impl MapReader<'_> {
    /// A map with no registers yet.
    pub fn device<'n>(&mut self, node: Option<&'n YamlNode>) -> (Map, Pending<'n>) {
        let mut map = Map {
            name: String::new(),
            description: String::new(),
            address: 0,
            address_field: None,
            pointer_bits: 16,
            pointer_mask: u16::MAX,
            byte_addressed: false,
            burst: BurstMode::Single,
            burst_rules: Vec::new(),
            habits: Habits::DEFAULT,
            check: Check::None,
            derived: Vec::new(),
            fifo_fields: Default::default(),
            undefined: Undefined::Nack,
            domains: Vec::new(),
            watchdog: None,
            registers: Vec::new(),
        };
        let pending = node.and_then(|node| self.fill_device(&mut map, node));
        (map, pending.unwrap_or_default())
    }

    fn fill_device<'n>(&mut self, map: &mut Map, node: &'n YamlNode) -> Option<Pending<'n>> {
        let [
            name,
            description,
            address,
            address_field,
            pointer,
            pointer_mask,
            addressing,
            undefined,
            check,
            bursts,
            burst,
            wrap_after,
            wrap_to,
            write_page,
            read_page,
            habits @ ..,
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
        let widths = [("8", 8), ("16", 16), ("none", 0)];
        let pointer = pointer.map_or(Some(8), |n| self.keyword(n, "a pointer width", &widths));
        map.pointer_bits = pointer.unwrap_or(16);
        map.pointer_mask = u16::MAX >> (16 - map.pointer_bits.max(8));
        if let Some(mask) = pointer_mask.and_then(|node| self.pointer_mask(node, map.pointer_mask))
        {
            map.pointer_mask = mask;
        }
        let modes = [("register", false), ("byte", true)];
        map.byte_addressed =
            addressing.and_then(|n| self.keyword(n, "a way of addressing", &modes)) == Some(true);
        let rules = bursts.map_or_else(Vec::new, |node| self.burst_rules(node, map));
        let options = [wrap_after, wrap_to, write_page, read_page];
        let burst = burst.and_then(
            |node| match self.burst(node, options, map.last_pointer())? {
                BurstMode::Pairs => self.pairs_are_for_writes(node),
                burst => Some(burst),
            },
        );
        map.burst = burst.unwrap_or(map.burst);
        map.habits = self.habits(habits);
        map.check = check
            .and_then(|node| self.check_bytes(node))
            .unwrap_or(Check::None);
        map.undefined = undefined
            .and_then(|node| self.undefined(node))
            .unwrap_or(map.undefined);
        Some(Pending {
            address: address_field.map(|node| PendingAddress { node, address }),
            rules,
            says_addressing: addressing.is_some(),
        })
    }

    fn pointer_mask(&mut self, node: &YamlNode, all: u16) -> Option<u16> {
        let mask: u32 = self.integer(node, "the pointer", 1..=all.into())?;
        if !(mask + 1).is_power_of_two() {
            let help = "give the low bits that the chip decodes, such as `0x0F`";
            return self.error(
                node,
                format!("{mask:#04X} is not a run of bits from bit 0"),
                help,
            );
        }
        Some(mask as u16)
    }

    fn bus_address(&mut self, node: &YamlNode) -> Option<u8> {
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

    fn undefined(&mut self, node: &YamlNode) -> Option<Undefined> {
        let text = self.text(node)?;
        if text.starts_with(char::is_alphabetic) && literal::integer(text).is_err() {
            for (word, undefined) in [("nack", Undefined::Nack), ("any", Undefined::Any)] {
                if text.eq_ignore_ascii_case(word) {
                    return Some(undefined);
                }
            }
            let message = format!("{} is neither `nack`, `any` nor a byte", quote(text));
            let help =
                "write `nack`, a value such as `0xFF`, or `any` if the datasheet leaves it open";
            return self.error(node, message, help);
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
        let given = u64::from(pending.address?);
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
