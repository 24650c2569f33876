//! The `registers` section.

use super::field::Holder;
use super::naming::Scope;
use super::reader::Reader;
use crate::names::{CodeName, snake};
use crate::yaml::Node;
use crate::{ByteOrder, Map, Register, limits};

pub const KEYS: [&str; 17] = [
    "address",
    "description",
    "width",
    "byte_order",
    "count",
    "stride",
    "reset",
    "fields",
    "access",
    "reset_by",
    "volatile",
    "signed",
    "offset",
    "step",
    "min",
    "max",
    "values",
];
pub const BYTE_ORDERS: [(&str, ByteOrder); 2] =
    [("big", ByteOrder::Big), ("little", ByteOrder::Little)];

/// A register, with the places that later checks point at.
struct Entry<'n> {
    register: Register,
    /// Absent if the register could not be placed.
    address: Option<&'n Node<'n>>,
    field_keys: Vec<&'n Node<'n>>,
}

impl Reader<'_> {
    pub fn registers(&mut self, node: &Node, device: &Map) -> Vec<Register> {
        let last_pointer = device.last_pointer();
        let Some(all) = self.entries(node, "`registers`") else {
            return Vec::new();
        };
        if all.is_empty() {
            self.report(node, "the map has no registers".into(), "add at least one");
        }
        if let Some([extra, _]) = all.get(limits::REGISTERS) {
            let message = format!(
                "the map passes the limit of {} registers",
                limits::REGISTERS
            );
            self.report(extra, message, "a 16-bit pointer can reach no more");
            return Vec::new();
        }
        let mut scope = Scope::default();
        let mut entries = Vec::with_capacity(all.len());
        for [key, node] in all {
            let name = self.part_name(key);
            let is_new = name.and_then(|name| self.claim(&mut scope, "register", name, key));
            match self.register(name.unwrap_or("?"), key, node, last_pointer) {
                Some(entry) if is_new.is_some() => entries.push(entry),
                entry => {
                    let fields = entry.into_iter().flat_map(|entry| entry.register.fields);
                    self.broken.extend(fields.map(|field| field.ident));
                    self.broken.extend(name.map(snake));
                }
            }
        }
        self.check_addresses(&entries, last_pointer);
        entries.sort_by_key(|entry| entry.register.address);
        let placed = entries
            .iter()
            .filter_map(|e| Some((&e.register, e.address?)));
        self.warn_of_byte_addresses(&placed.collect::<Vec<_>>(), device.burst);
        let keys = entries.iter().flat_map(|entry| &entry.field_keys);
        let keys: Vec<_> = keys.copied().collect();
        let mut registers: Vec<_> = entries.into_iter().map(|entry| entry.register).collect();
        self.assign_idents(&mut registers, &keys);
        registers
    }

    fn register<'n>(
        &mut self,
        name: &str,
        key: &'n Node,
        node: &'n Node,
        last_pointer: u16,
    ) -> Option<Entry<'n>> {
        let [
            address,
            description,
            width,
            byte_order,
            count,
            stride,
            reset,
            fields,
            access,
            reset_by,
            value_keys @ ..,
        ] = self.table(node, "a register", &KEYS)?;
        let address = self.require(
            address,
            key,
            name,
            "address",
            "add one, as in `address: 0x0A`",
        );

        let widths = [("8", 8), ("16", 16), ("24", 24), ("32", 32)];
        let bits = width.map_or(Some(8), |n| self.keyword(n, "a width in bits", &widths));
        let is_wide = bits.is_some_and(|bits| bits > 8);
        if is_wide {
            let help = "add `byte_order: big` if its high byte is sent first, or else `little`";
            self.require(byte_order, key, name, "byte_order", help);
        }
        let byte_order = byte_order.and_then(|n| self.keyword(n, "a byte order", &BYTE_ORDERS));
        let bits = bits.unwrap_or(32);
        let what = format!("a register of {bits} bits");
        let mut holder = Holder {
            name,
            bits,
            has_reset: false,
            reset: None,
            access: access.map(|node| self.access(node)),
            reset_by: Vec::new(),
        };
        let errors = self.diagnostics.errors();
        let (fields, field_keys) = if let Some(fields) = fields {
            holder.has_reset = reset.is_some();
            holder.reset =
                reset.and_then(|node| self.integer(node, &what, 0..=u32::MAX >> (32 - bits)));
            holder.reset_by = reset_by.map_or_else(Vec::new, |node| self.reset_by(node, None));
            for node in value_keys.into_iter().flatten() {
                let message = format!("{name} has `fields`, so this belongs to one of them");
                self.report(node, message, "move it to that field");
            }
            self.fields(fields, &holder)
        } else {
            let field = self.only_field(key, [reset, reset_by], value_keys, &mut holder);
            field.map(|field| (field, key)).into_iter().unzip()
        };
        let mut register = Register {
            name: name.into(),
            code_name: CodeName::default(),
            description: self.description(description),
            address: 0,
            count: 1,
            stride: 1,
            bits,
            byte_order: byte_order.filter(|_| is_wide).unwrap_or(ByteOrder::Big),
            fields,
        };
        let stray = holder.reset.unwrap_or(0) & !register.mask(|_| true);
        if let Some(node) = reset.filter(|_| stray != 0 && self.diagnostics.errors() == errors) {
            let message = format!("this sets bit {}, which is in no field", stray.ilog2());
            let help = "bits in no field read 0: add a field with `access: reserved` for it";
            self.report(node, message, help);
        }
        let address = address.filter(|address| {
            let placed = self.place(&mut register, address, [count, stride], last_pointer);
            placed.is_some()
        });
        Some(Entry {
            register,
            address,
            field_keys,
        })
    }

    fn place(
        &mut self,
        register: &mut Register,
        address_node: &Node,
        [count_node, stride]: [Option<&Node>; 2],
        last_pointer: u16,
    ) -> Option<()> {
        if let (None, Some(stride)) = (count_node, stride) {
            let message = "only an array has a stride".into();
            self.report(stride, message, "add `count`, or remove `stride`");
        }
        let address = self.integer(address_node, "a register address", 0..=0xFFFF);
        let most = limits::REGISTERS as u32;
        let count = count_node.map_or(Some(1), |node| self.integer(node, "a count", 1..=most));
        let stride = stride.map_or(Some(1), |node| self.integer(node, "a stride", 1..=0xFFFF));
        let (address, count, stride) = (address?, count?, stride?);
        let last = u64::from(address) + u64::from(count - 1) * u64::from(stride);
        if last > last_pointer.into() {
            let (name, bits) = (&register.name, last_pointer.count_ones());
            let message = format!("{name} reaches {last:#04X}, beyond the {bits}-bit pointer");
            let help = match bits {
                8 => "correct it, or give the device `pointer: 16`",
                _ => "correct `address`, `count` or `stride`",
            };
            return self.error(count_node.unwrap_or(address_node), message, help);
        }
        (register.address, register.count) = (address as u16, count);
        register.stride = if count > 1 { stride as u16 } else { 1 };
        Some(())
    }

    /// Reports registers that share an address. It takes linear time, because an array stops at
    /// its first collision.
    fn check_addresses(&mut self, entries: &[Entry], last_pointer: u16) {
        let mut owners = vec![None; usize::from(last_pointer) + 1];
        for entry in entries {
            let (register, Some(node)) = (&entry.register, entry.address) else {
                continue;
            };
            for element in 0..register.count {
                let address = register.address_of(element);
                let owner = &mut owners[usize::from(address)];
                if let Some((other, other_element, other_node)) = *owner {
                    let message = format!(
                        "{} and {} are both at address {address:#04X}",
                        register.label(element),
                        Register::label(other, other_element)
                    );
                    let line = self.line(other_node);
                    let help = format!("correct this address or that on line {line}");
                    self.report(node, message, help);
                    break;
                }
                *owner = Some((register, element, node));
            }
        }
    }
}
