//! The `registers` section.

use super::addressing::RegisterAddressingKeys;
use super::field::EnclosingRegister;
use super::naming::Scope;
use super::reader::MapReader;
use crate::names::{CodeName, snake};
use crate::yaml::YamlNode;
use crate::{Access, ByteOrder, Map, Register, RegisterAddressing, limits, literal};

pub const KEYS: [&str; 31] = [
    "address",
    "description",
    "command",
    "bytes",
    "width",
    "byte_order",
    "count",
    "stride",
    "reset",
    "fields",
    "access",
    "reset_by",
    "only",
    "when",
    "aliases",
    "snapshot",
    "atomic",
    "writable_when",
    "locked",
    "fifo",
    "busy",
    "volatile",
    "mode",
    "signed",
    "encoding",
    "offset",
    "step",
    "min",
    "max",
    "ranges",
    "values",
];
pub const BYTE_ORDERS: [(&str, ByteOrder); 2] =
    [("big", ByteOrder::Big), ("little", ByteOrder::Little)];

/// A register, with the places that later checks point at.
struct DeclaredRegister<'n> {
    register: Register,
    /// Absent if the register could not be placed.
    address: Option<&'n YamlNode<'n>>,
    field_keys: Vec<&'n YamlNode<'n>>,
    port: RegisterAddressingKeys<'n>,
}

impl MapReader<'_> {
    /// The registers in address order, and for each its address and the keys of its port.
    pub fn registers<'n>(
        &mut self,
        node: &'n YamlNode,
        device: &Map,
    ) -> (
        Vec<Register>,
        Vec<Option<&'n YamlNode<'n>>>,
        Vec<RegisterAddressingKeys<'n>>,
    ) {
        let Some(all) = self.entries(node, "`registers`") else {
            return Default::default();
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
            return Default::default();
        }
        let mut scope = Scope::default();
        let mut entries = Vec::with_capacity(all.len());
        for [key, node] in all {
            let name = self.part_name(key);
            let is_new = name.and_then(|name| self.claim(&mut scope, "register", name, key));
            match self.register(name.unwrap_or("?"), key, node, device) {
                Some(entry) if is_new.is_some() => entries.push(entry),
                entry => {
                    let fields = entry.into_iter().flat_map(|entry| entry.register.fields);
                    self.broken.extend(fields.map(|field| field.ident));
                    self.broken.extend(name.map(snake));
                }
            }
        }
        entries.sort_by_key(|entry| entry.register.address);
        let (addresses, ports) = entries
            .iter()
            .map(|entry| (entry.address, entry.port))
            .unzip();
        let keys = entries.iter().flat_map(|entry| &entry.field_keys);
        let keys: Vec<_> = keys.copied().collect();
        let mut registers: Vec<_> = entries.into_iter().map(|entry| entry.register).collect();
        self.assign_idents(&mut registers, &keys);
        (registers, addresses, ports)
    }

    fn register<'n>(
        &mut self,
        name: &str,
        key: &'n YamlNode,
        node: &'n YamlNode,
        device: &Map,
    ) -> Option<DeclaredRegister<'n>> {
        let [
            address,
            description,
            command,
            bytes,
            width,
            byte_order,
            count,
            stride,
            reset,
            fields,
            access,
            reset_by,
            rest @ ..,
        ] = self.table(node, "a register", &KEYS)?;
        let (port, value_keys): (RegisterAddressingKeys, _) =
            (*rest.first_chunk()?, *rest.last_chunk()?);
        let is_command = self.flag(command);
        let data_keys = [
            bytes, width, byte_order, count, stride, reset, fields, access, reset_by,
        ];
        if let Some(node) = data_keys
            .into_iter()
            .chain(value_keys)
            .flatten()
            .find(|_| is_command)
        {
            return self.error(
                node,
                format!("the command {name} has no data"),
                "remove this, or `command`",
            );
        }
        if let Some(node) = bytes.and(width.or(count).or(stride)) {
            return self.error(
                node,
                "`bytes` already gives the size".into(),
                "remove this, or `bytes`",
            );
        }
        if let Some(node) = command.filter(|_| is_command && device.pointer_bits == 0) {
            return self.error(
                node,
                "a command is a pointer, and the device has none".into(),
                "remove `command`",
            );
        }
        let address = self.require(
            address,
            key,
            name,
            "address",
            "add one, as in `address: 0x0A`",
        );

        let widths = [
            ("8", 8),
            ("16", 16),
            ("24", 24),
            ("32", 32),
            ("40", 40),
            ("48", 48),
            ("56", 56),
            ("64", 64),
        ];
        let bits = width.map_or(Some(8), |n| self.keyword(n, "a width in bits", &widths));
        let is_wide = bits.is_some_and(|bits| bits > 8);
        if is_wide {
            let help = "add `byte_order: big` if its high byte is sent first, or else `little`";
            self.require(byte_order, key, name, "byte_order", help);
        }
        let byte_order = byte_order.and_then(|n| self.keyword(n, "a byte order", &BYTE_ORDERS));
        let bits = bits.unwrap_or(64);
        let mut holder = EnclosingRegister {
            name,
            bits: if is_command { 1 } else { bits },
            has_reset: false,
            reset: None,
            access: if is_command {
                Some(Some(Access::Pulse))
            } else {
                access.map(|node| self.access(node))
            },
            reset_by: Vec::new(),
            is_fifo: matches!(port, [.., Some(_fifo), _busy]),
        };
        let errors = self.diagnostics.errors();
        let (fields, field_keys) = if let Some(fields) = fields {
            holder.has_reset = reset.is_some();
            holder.reset = reset.and_then(|node| self.register_reset(node, bits));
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
            port: RegisterAddressing {
                is_command,
                ..RegisterAddressing::default()
            },
        };
        let stray = holder.reset.unwrap_or_default().0 & !register.mask(|_| true);
        if let Some(node) = reset.filter(|_| stray != 0 && self.diagnostics.errors() == errors) {
            let message = format!("this sets bit {}, which is in no field", stray.ilog2());
            let help = "bits in no field read 0: add a field with `access: reserved` for it";
            self.report(node, message, help);
        }
        let address = address.filter(|address| {
            let placed = self.place(&mut register, address, [bytes, count, stride], device);
            placed.is_some()
        });
        Some(DeclaredRegister {
            register,
            address,
            field_keys,
            port,
        })
    }

    /// The power-on value of a whole register, and its unknown bits.
    fn register_reset(&mut self, node: &YamlNode, bits: u8) -> Option<(u64, u64)> {
        if let Some(pattern) = literal::with_unknown_bits(self.text(node)?, bits) {
            return self.accept(node, pattern);
        }
        let what = format!("a register of {bits} bits");
        Some((self.integer(node, &what, 0..=u64::MAX >> (64 - bits))?, 0))
    }

    fn place(
        &mut self,
        register: &mut Register,
        address_node: &YamlNode,
        [bytes, count_node, stride]: [Option<&YamlNode>; 3],
        device: &Map,
    ) -> Option<()> {
        let (last_pointer, each) = (
            device.last_pointer(),
            device.addresses_each(register) as u32,
        );
        if let (None, Some(stride)) = (count_node, stride) {
            let message = "only an array has a stride".into();
            self.report(stride, message, "add `count`, or remove `stride`");
        }
        let address = self.integer(address_node, "a register address", 0..=0xFFFF);
        let most = limits::REGISTERS as u32;
        let count_node = count_node.or(bytes);
        let count = count_node.map_or(Some(1), |node| self.integer(node, "a count", 1..=most));
        let stride = match stride {
            Some(node) => self.integer(
                node,
                "a stride",
                if device.byte_addressed { each } else { 0 }..=0xFFFF,
            ),
            None if bytes.is_some() && !device.byte_addressed => Some(0),
            None => Some(each),
        };
        let (address, count, stride) = (address?, count?, stride?);
        let last = u64::from(address + each - 1) + u64::from(count - 1) * u64::from(stride);
        if last > last_pointer.into() {
            let (name, bits) = (&register.name, last_pointer.count_ones());
            let message = format!("{name} reaches {last:#04X}, beyond the {bits}-bit pointer");
            let help = match bits {
                8 if device.pointer_bits == 8 => "correct it, or give the device `pointer: 16`",
                _ => "correct `address`, `count` or `stride`",
            };
            return self.error(count_node.unwrap_or(address_node), message, help);
        }
        (register.address, register.count) = (address as u16, count);
        register.stride = if count > 1 { stride as u16 } else { 1 };
        Some(())
    }
}
