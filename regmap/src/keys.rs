//! The keys of a map that say how storage is reached, as canonical text. `diff` and the
//! reference page both list them from here. A key that has its default is left out.

use regtwin_tables::{Check, Direction, Habits, Snapshot, WriteKind};

use crate::read::{BURSTS, DIRECTIONS, RESTS, SNAPSHOTS, WRITE_KINDS};
use crate::text::Scalar;
use crate::{
    Alias, BurstMode, BurstRule, Condition, FieldId, FifoSpec, Map, Register, RegisterAddressing,
};

/// Keys and their values, in YAML.
pub type Keys = Vec<(&'static str, String)>;

pub(crate) fn word<T: PartialEq>(known: &[(&'static str, T)], value: T) -> &'static str {
    known
        .iter()
        .find(|(_, each)| *each == value)
        .map_or("", |(word, _)| word)
}

fn given<const N: usize>(keys: [(&'static str, Option<String>); N]) -> Keys {
    keys.into_iter()
        .filter_map(|(key, value)| Some((key, value?)))
        .collect()
}

fn mapping<K: std::fmt::Display>(keys: impl IntoIterator<Item = (K, String)>) -> Option<String> {
    let entries: Vec<_> = keys
        .into_iter()
        .map(|(key, value)| format!("{key}: {value}"))
        .collect();
    (!entries.is_empty()).then(|| format!("{{{}}}", entries.join(", ")))
}

fn list(items: impl IntoIterator<Item = String>) -> Option<String> {
    let items: Vec<_> = items.into_iter().collect();
    (!items.is_empty()).then(|| format!("[{}]", items.join(", ")))
}

/// The word for a value, unless it is the default.
fn unless<T: PartialEq>(default: T, known: &[(&'static str, T)], value: T) -> Option<String> {
    (value != default).then(|| word(known, value).into())
}

fn only(direction: Direction) -> Option<String> {
    unless(Direction::Both, &DIRECTIONS, direction)
}

impl BurstMode {
    /// The word for it in a map.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Increment { .. } => "increment",
            other => word(&BURSTS, other),
        }
    }

    /// `burst` and its options.
    pub fn keys(self) -> Keys {
        let burst = ("burst", Some(self.keyword().into()));
        let Self::Increment {
            wrap_after,
            wrap_to,
            write_page,
            read_page,
        } = self
        else {
            return given([burst]);
        };
        given([
            burst,
            ("wrap_after", Some(format!("{wrap_after:#04X}"))),
            ("write_page", write_page.map(|size| size.to_string())),
            ("read_page", read_page.map(|size| size.to_string())),
            ("wrap_to", (wrap_to != 0).then(|| format!("{wrap_to:#04X}"))),
        ])
    }
}

#[doc(hidden)]
impl Map {
    /// A reference to a field, as a map has it: `REGISTER.FIELD`.
    pub fn link(&self, id: FieldId) -> String {
        let (register, field) = (&self.registers[id.register], self.field(id));
        Scalar(&format!("{}.{}", register.name, field.name)).to_string()
    }

    fn condition(&self, condition: &Condition) -> Option<String> {
        mapping(
            condition
                .iter()
                .map(|(id, codes)| (self.link(*id), codes.hex())),
        )
    }

    /// The keys of `device` beyond its name, address, `pointer`, `burst` and `undefined`.
    pub fn transfer_keys(&self) -> Keys {
        let Habits {
            after_write,
            after_read,
            stop_clears_pointer,
            takes_on_rise,
            reads_ahead,
        } = self.habits;
        let rest = given([
            (
                "write",
                unless(Habits::DEFAULT.after_write, &RESTS, after_write),
            ),
            (
                "read",
                unless(Habits::DEFAULT.after_read, &RESTS, after_read),
            ),
            ("stop", stop_clears_pointer.then(|| "zero".into())),
        ]);
        let check = match self.check {
            Check::None => None,
            Check::Pec => Some("pec".into()),
            Check::Crc {
                polynomial,
                initial,
                every,
            } => Some(format!(
                "{{polynomial: {polynomial:#04X}, initial: {initial:#04X}, every: {every}}}"
            )),
        };
        let is_masked = self.pointer_mask.count_ones() < self.pointer_bits.max(8).into();
        given([
            (
                "pointer_mask",
                is_masked.then(|| format!("{:#04X}", self.pointer_mask)),
            ),
            ("addressing", self.byte_addressed.then(|| "byte".into())),
            (
                "bursts",
                list(
                    self.burst_rules
                        .iter()
                        .filter_map(|rule| self.burst_rule(rule)),
                ),
            ),
            ("check", check),
            ("pointer_rest", mapping(rest)),
            ("commit_point", takes_on_rise.then(|| "rise".into())),
            ("read_ahead", reads_ahead.then(|| "true".into())),
        ])
    }

    fn burst_rule(&self, rule: &BurstRule) -> Option<String> {
        let BurstRule {
            addresses: (first, last),
            direction,
            pointer_flags,
            ref when,
            burst,
        } = *rule;
        let is_everywhere = (first, last) == (0, self.last_pointer());
        let bits = (0..16).filter(|bit| (pointer_flags >> bit) & 1 == 1);
        let tests = given([
            (
                "addresses",
                (!is_everywhere).then(|| format!("{first:#04X}..{last:#04X}")),
            ),
            ("only", only(direction)),
            ("pointer_bit", list(bits.map(|bit| bit.to_string()))),
            ("when", self.condition(when)),
        ]);
        mapping(tests.into_iter().chain(burst.keys()))
    }

    /// The keys of a register that make its [`RegisterAddressing`].
    pub fn port_keys(&self, register: &Register) -> Keys {
        let RegisterAddressing {
            direction,
            ref when,
            ref aliases,
            snapshot,
            byte_writes,
            is_command,
            ref lock,
            fifo,
            busy_micros,
        } = register.port;
        let usually_by_byte = self.byte_addressed && fifo.is_none() && self.check == Check::None;
        let locked = lock
            .as_ref()
            .filter(|lock| lock.mask != register.mask(|_| true))
            .map(|lock| {
                let fields = register
                    .fields
                    .iter()
                    .filter(|field| field.mask() & lock.mask != 0);
                list(fields.map(|field| Scalar(&field.name).to_string())).unwrap_or("[]".into())
            });
        given([
            ("command", is_command.then(|| "true".into())),
            ("only", only(direction).filter(|_| !is_command)),
            ("when", self.condition(when)),
            (
                "aliases",
                list(aliases.iter().filter_map(|alias| self.alias(alias))),
            ),
            ("snapshot", unless(Snapshot::Register, &SNAPSHOTS, snapshot)),
            (
                "atomic",
                (register.bits > 8 && byte_writes != usually_by_byte)
                    .then(|| (!byte_writes).to_string()),
            ),
            (
                "writable_when",
                lock.as_ref()
                    .and_then(|lock| self.condition(&lock.open_when)),
            ),
            ("locked", locked),
            ("fifo", fifo.and_then(|fifo| self.fifo(fifo))),
            (
                "busy",
                (busy_micros != 0).then(|| format!("{busy_micros}us")),
            ),
        ])
    }

    fn alias(
        &self,
        Alias {
            address,
            direction,
            write,
            when,
        }: &Alias,
    ) -> Option<String> {
        mapping(given([
            ("address", Some(format!("{address:#04X}"))),
            ("only", only(*direction)),
            ("write", unless(WriteKind::Store, &WRITE_KINDS, *write)),
            ("when", self.condition(when)),
        ]))
    }

    fn fifo(
        &self,
        FifoSpec {
            depth,
            overwrites,
            count,
            overflow,
        }: FifoSpec,
    ) -> Option<String> {
        mapping(given([
            ("depth", Some(depth.to_string())),
            (
                "when_full",
                Some(
                    if overwrites {
                        "drop_oldest"
                    } else {
                        "drop_newest"
                    }
                    .into(),
                ),
            ),
            ("count", count.map(|id| self.link(id))),
            ("overflow", overflow.map(|id| self.link(id))),
        ]))
    }
}
