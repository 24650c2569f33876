//! The keys of a register that say how it is reached: banks, aliases, locks, FIFOs and busy time.

use regtwin_tables::{Direction, Snapshot, WriteKind};

use super::links::Links;
use super::reader::{KeyValues, MapReader};
use crate::names::snake;
use crate::suggest::hint;
use crate::text::quote;
use crate::yaml::YamlNode;
use crate::{
    Access, Alias, CodeSet, Condition, Dimension, Field, FifoSpec, Register, RegisterAddressing,
    WriteLock, limits, literal,
};

/// The values of `only`, `when`, `aliases`, `snapshot`, `atomic`, `writable_when`, `locked`, `fifo`
/// and `busy`.
pub type RegisterAddressingKeys<'n> = KeyValues<'n, 9>;

pub const ALIAS_KEYS: [&str; 4] = ["address", "only", "write", "when"];
pub const FIFO_KEYS: [&str; 4] = ["depth", "when_full", "count", "overflow"];
pub const DIRECTIONS: [(&str, Direction); 2] =
    [("read", Direction::Read), ("write", Direction::Write)];
pub const WRITE_KINDS: [(&str, WriteKind); 4] = [
    ("store", WriteKind::Store),
    ("set", WriteKind::Set),
    ("clear", WriteKind::Clear),
    ("toggle", WriteKind::Toggle),
];
pub const SNAPSHOTS: [(&str, Snapshot); 4] = [
    ("register", Snapshot::Register),
    ("none", Snapshot::None),
    ("transfer", Snapshot::Transfer),
    ("held", Snapshot::Held),
];

impl MapReader<'_> {
    /// The port of a register whose fields have been read.
    pub fn port(
        &mut self,
        register: &Register,
        keys: RegisterAddressingKeys,
        links: Links,
    ) -> RegisterAddressing {
        let [
            only,
            when,
            aliases,
            snapshot,
            atomic,
            writable_when,
            locked,
            fifo,
            busy,
        ] = keys;
        let (map, is_command) = (links.map, register.port.is_command);
        let aliases = aliases.map_or(&[][..], YamlNode::items).iter();
        let is_wide = register.bits > 8;
        let is_atomic = atomic.map_or(!map.byte_addressed || fifo.is_some(), |node| {
            self.flag(Some(node))
        });
        let snapshot = snapshot.and_then(|node| self.keyword(node, "a snapshot rule", &SNAPSHOTS));
        let port = RegisterAddressing {
            direction: if is_command {
                Direction::Write
            } else {
                self.direction(only)
            },
            when: self.condition(when, links),
            aliases: aliases
                .filter_map(|node| self.alias(node, register, links))
                .collect(),
            // One byte cannot tear, so only the start of the transfer makes a difference to it.
            snapshot: snapshot
                .filter(|&s| is_wide || s == Snapshot::Transfer)
                .unwrap_or(Snapshot::Register),
            byte_writes: is_wide && !is_atomic,
            is_command,
            lock: self.lock(register, writable_when, locked, links),
            fifo: fifo.and_then(|node| self.fifo(node, register, links)),
            busy_micros: busy.and_then(|node| self.busy(node)).unwrap_or(0),
        };
        if let Some(node) = fifo.filter(|_| port.byte_writes || port.snapshot != Snapshot::Register)
        {
            let message = "the entries of a FIFO are read and written whole".into();
            self.report(node, message, "remove `snapshot` and `atomic`");
        }
        if let Some(node) =
            atomic.filter(|_| port.byte_writes && map.check != regtwin_tables::Check::None)
        {
            let message = "with check bytes, a register is stored only after its last".into();
            self.report(node, message, "remove `atomic`");
        }
        RegisterAddressing {
            byte_writes: port.byte_writes && map.check == regtwin_tables::Check::None,
            ..port
        }
    }

    pub fn direction(&mut self, only: Option<&YamlNode>) -> Direction {
        let only = only.and_then(|node| self.keyword(node, "a direction", &DIRECTIONS));
        only.unwrap_or(Direction::Both)
    }

    /// `{FIELD: value, ...}`.
    pub fn condition(&mut self, node: Option<&YamlNode>, links: Links) -> Condition {
        let entries = node.and_then(|node| self.entries(node, "a condition such as `{BANK: 1}`"));
        let mut kinds = Access::ALL.to_vec();
        kinds.retain(|kind| !matches!(kind, Access::Pulse | Access::Constant | Access::Reserved));
        let mut condition = Condition::new();
        for [key, value] in entries.unwrap_or_default() {
            let Some(id) = self.link(key, "part of a condition", &kinds, 64, links) else {
                continue;
            };
            if condition.iter().any(|&(other, _)| other == id) {
                let message = format!("{} is given twice", links.map.field(id).name);
                self.report(key, message, "a condition gives each field one value");
            }
            condition.extend(
                self.field_codes(links.map.field(id), value)
                    .map(|codes| (id, codes)),
            );
        }
        condition.sort_unstable();
        condition
    }

    /// The codes that a condition or a key accepts.
    pub fn field_codes(&mut self, field: &Field, node: &YamlNode) -> Option<CodeSet> {
        if let Some(codes) = node.text().and_then(|text| field.parse_code_set(text)) {
            return Some(codes);
        }
        let code = self.field_value(field, node)?;
        Some(field.codes_meant(node.text()?, code))
    }

    /// An address, or a mapping that has one.
    fn alias(&mut self, node: &YamlNode, register: &Register, links: Links) -> Option<Alias> {
        let [address, only, write, when] = match node.entries() {
            Some(_) => self.table(node, "an alias", &ALIAS_KEYS)?,
            None => [Some(node), None, None, None],
        };
        let address = self.require(
            address,
            node,
            "the alias",
            "address",
            "add one, as in `address: 0x0A`",
        )?;
        let room = links
            .map
            .last_address(register)
            .checked_sub(register.address)?;
        let highest = links.map.last_pointer().saturating_sub(room);
        let write = write.and_then(|node| self.keyword(node, "a way to write", &WRITE_KINDS));
        Some(Alias {
            address: self.integer(address, "the pointer", 0..=highest.into())? as u16,
            direction: if register.port.is_command {
                Direction::Write
            } else {
                self.direction(only)
            },
            write: write.unwrap_or(WriteKind::Store),
            when: self.condition(when, links),
        })
    }

    fn lock(
        &mut self,
        register: &Register,
        when: Option<&YamlNode>,
        locked: Option<&YamlNode>,
        links: Links,
    ) -> Option<WriteLock> {
        if let (None, Some(locked)) = (when, locked) {
            return self.error(
                locked,
                "nothing unlocks these fields".into(),
                "add `writable_when`",
            );
        }
        let open_when = self.condition(Some(when?), links);
        let mut mask = if locked.is_some() {
            0
        } else {
            register.mask(|_| true)
        };
        for node in locked.map_or(&[][..], YamlNode::items) {
            let name = self.text(node)?;
            let Some(field) = register
                .fields
                .iter()
                .find(|field| snake(&field.name) == snake(name))
            else {
                let message = format!("{} has no field {}", register.name, quote(name));
                return self.error(
                    node,
                    message,
                    hint(name, register.fields.iter().map(|f| f.name.as_str())),
                );
            };
            mask |= field.mask();
        }
        (!open_when.is_empty()).then_some(WriteLock { mask, open_when })
    }

    fn fifo(&mut self, node: &YamlNode, register: &Register, links: Links) -> Option<FifoSpec> {
        use Access::{
            ReadClear, ReadOnly, ReadWrite, Reserved, WriteOneClear, WriteOnly, WriteZeroClear,
        };
        let [depth, when_full, count, overflow] = self.table(node, "a FIFO", &FIFO_KEYS)?;
        let is_all = |kind| register.mask(|access| access != kind && access != Reserved) == 0;
        if register.is_array()
            || register.port.is_command
            || ![ReadOnly, WriteOnly, ReadWrite].into_iter().any(is_all)
        {
            let message = format!("{} cannot be a FIFO", register.name);
            return self.error(
                node,
                message,
                "a FIFO is no array, and its fields are all `ro`, all `wo` or all `rw`",
            );
        }
        let depth = self.require(
            depth,
            node,
            "the FIFO",
            "depth",
            "add the number of entries that it holds",
        );
        let help = "say which entry is lost: `when_full: drop_newest` or `drop_oldest`";
        let when_full = self.require(when_full, node, "the FIFO", "when_full", help);
        let losses = [("drop_newest", false), ("drop_oldest", true)];
        let flags = [ReadClear, WriteOneClear, WriteZeroClear];
        Some(FifoSpec {
            count: count.and_then(|n| self.link(n, "the count of a FIFO", &[ReadOnly], 32, links)),
            overflow: overflow
                .and_then(|n| self.link(n, "the overflow flag of a FIFO", &flags, 1, links)),
            depth: self.integer(depth?, "the depth of a FIFO", 1..=limits::FIFO_DEPTH)?,
            overwrites: self.keyword(when_full?, "a way to lose an entry", &losses)?,
        })
    }

    fn busy(&mut self, node: &YamlNode) -> Option<u32> {
        let time = self.parsed(node, literal::quantity)?;
        let is_whole = time.dimension == Dimension::Time && time.nanos % 1000 == 0;
        u32::try_from(time.nanos / 1000)
            .ok()
            .filter(|_| is_whole)
            .or_else(|| {
                let message = "a busy time must be a whole number of microseconds".into();
                self.error(node, message, "give a time from 1 µs to 1 h")
            })
    }
}
