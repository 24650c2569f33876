//! How a driver reaches each register, worked out once for Rust and C.
//!
//! The `regtwin` crate's `route` module describes the tables that this becomes. Where the map leaves
//! a driver no safe way, a register gets no route, and the driver returns an error.

mod bursts;
mod modes;
mod notes;
mod views;

use regtwin_map::tables::{Check, Feed, Snapshot};
use regtwin_map::{Access, BurstMode, Map, Register, WatchdogStart};

use crate::masks::DriverMasks;
pub use bursts::{PlannedBurst, PlannedStep};
pub use modes::{SelectorPattern, SelectorSource, Selectors};
pub use notes::notes;
pub use views::{PlannedRoute, RouteKind};

// The ways to reach a register, as bits.
pub const READ: u8 = 1;
pub const STORE: u8 = 2;
pub const SET: u8 = 4;
pub const CLEAR: u8 = 8;

// The traits of a register, as bits. Both runtimes have the same, and say what they mean.
const CONSUMED: u16 = 0x01;
const STEERS: u16 = 0x02;
const SPLIT_READ: u16 = 0x04;
const SPLIT_WRITE: u16 = 0x08;
const TEARS: u16 = 0x10;
const BYTEWISE: u16 = 0x20;
pub const BLIND: u16 = 0x40;
const SETS: u16 = 0x80;
const CLEARS: u16 = 0x100;
const NO_STORE: u16 = 0x200;
const COMMAND: u16 = 0x400;

/// The data bytes that one transaction has room for: at least the first, and up to the second for
/// FIFOs and arrays, or the third for a block at one address.
const ROOM: [usize; 3] = [64, 256, 1024];

/// How one register is reached.
pub struct RegisterAccess {
    /// Empty if it is read and stored at its own address, and that is all.
    pub routes: Vec<PlannedRoute>,
    pub traits: u16,
    /// If one plain transaction always reaches it: the flags in its pointer.
    pub direct: Option<u16>,
    /// For each byte, the bits to keep and the bits to set for a write that changes nothing. It is
    /// empty if there is no such write, or the driver needs none.
    pub refill: Vec<(u8, u8)>,
    pub masks: DriverMasks,
}

/// How `kick_watchdog` feeds a watchdog that has no kick field.
#[derive(Clone, Copy)]
pub enum Feeder {
    /// It reads this register.
    Read(usize),
    /// It writes this register's settings back.
    WriteBack(usize),
}

pub struct AccessPlan {
    pub ports: Vec<RegisterAccess>,
    pub rules: Vec<PlannedBurst>,
    pub modes: Selectors,
    /// Without a pointer: the registers and elements that a read passes, and those that a write does.
    pub order: [Vec<(usize, u32)>; 2],
    /// Whether the driver must remember modes, or its last command.
    pub remembers: bool,
    /// The size of the buffer for one transaction.
    pub frame: usize,
    pub feeder: Option<Feeder>,
}

impl AccessPlan {
    pub fn new(map: &Map) -> Self {
        let places = views::ViewRanges::new(map);
        let modes = Selectors::new(map, &places);
        let rules = bursts::rules(map, &modes);
        let port = |index| port(map, index, places.routes(index, &modes), &modes, &rules);
        let mut ports: Vec<RegisterAccess> = (0..map.registers.len()).map(port).collect();
        // Any transaction moves the pointer off a command, so all must be seen.
        let mut routes = ports.iter().flat_map(|port| &port.routes);
        let follows_commands = routes.any(|route| matches!(route.kind, RouteKind::After(_)));
        for port in ports.iter_mut().filter(|_| follows_commands) {
            port.direct = None;
        }
        Self {
            order: [READ, STORE].map(|way| order(map, way)),
            remembers: follows_commands || !modes.selectors.is_empty(),
            frame: frame(map),
            feeder: feeder(map, &ports),
            ports,
            rules,
            modes,
        }
    }

    /// Whether a single register needs more than a plain transaction.
    pub fn is_routed(&self) -> bool {
        self.ports.iter().any(|port| port.direct.is_none())
    }
}

impl RegisterAccess {
    /// The ways in which it can be reached, in some mode.
    fn ways(routes: &[PlannedRoute]) -> u8 {
        routes.iter().fold(0, |all, route| all | route.ways)
    }

    fn can(&self, way: u8) -> bool {
        self.routes.is_empty() || Self::ways(&self.routes) & way != 0
    }
}

fn port(
    map: &Map,
    index: usize,
    mut routes: Vec<PlannedRoute>,
    modes: &Selectors,
    rules: &[PlannedBurst],
) -> RegisterAccess {
    let register = &map.registers[index];
    let ways = RegisterAccess::ways(&routes);
    let masks = DriverMasks::new(register, ways & READ != 0);
    let traits = traits(map, index, ways, &masks, modes);

    let used = if masks.is_writable() {
        READ | STORE
    } else {
        READ
    };
    let is_at_home = |way| {
        let mut own = routes.iter().filter(|route| route.ways & way != 0);
        let first = own.next().map(|route| (route.when, route.kind));
        used & way == 0 || first == Some((SelectorPattern::ALWAYS, RouteKind::At(register.address)))
    };
    let is_plain = map.check == Check::None
        && map.pointer_bits > 0
        && register.stride > 0
        && traits & (COMMAND | BLIND | SETS | CLEARS | BYTEWISE) == 0
        && register.bits <= 32
        && is_at_home(READ)
        && is_at_home(STORE);
    let direct = is_plain
        .then(|| bursts::flags(map, register, used, rules))
        .flatten();

    if routes == [PlannedRoute::at(READ | STORE, register.address)] {
        routes.clear();
    } else if routes.is_empty() {
        routes.push(PlannedRoute::at(0, register.address));
    }
    let is_passed = map.pointer_bits == 0 || register.stride == 0;
    let selector = modes
        .selectors
        .iter()
        .find(|s| s.field.register == index && s.is_settable);
    let has_refill = selector.is_some() || (is_passed && masks.write_only == 0);
    let bytes = (0..register.bytes()).filter(|_| has_refill).map(|byte| {
        let shift = 8 * match register.byte_order {
            regtwin_map::ByteOrder::Little => byte,
            regtwin_map::ByteOrder::Big => register.bytes() - 1 - byte,
        };
        let idle = (register.reset() & masks.fixed) | masks.cleared_by_zero;
        ((masks.settings >> shift) as u8, (idle >> shift) as u8)
    });
    RegisterAccess {
        routes,
        traits,
        direct,
        refill: bytes.collect(),
        masks,
    }
}

fn traits(map: &Map, index: usize, ways: u8, masks: &DriverMasks, modes: &Selectors) -> u16 {
    let (register, port) = (&map.registers[index], &map.registers[index].port);
    let triggers = map.domains.iter().filter_map(|domain| domain.field);
    let selectors = modes.selectors.iter().map(|selector| selector.field);
    let mut steering = triggers
        .chain(selectors)
        .chain(map.address_field.map(|a| a.field));
    let steers = steering.any(|id| id.register == index);
    let consumed = masks.cleared_by_read != 0 || port.fifo.is_some();

    let has_addresses = map.addresses_each(register) > 1 && map.pointer_bits > 0;
    let changes = |field: &regtwin_map::Field| {
        field.volatile || field.access.has_level_input() || field.access.has_strobe_input()
    };
    let tears = has_addresses
        && matches!(port.snapshot, Snapshot::Register | Snapshot::Transfer)
        && register
            .fields
            .iter()
            .any(|f| changes(f) && !f.access.is_cleared_by_read() && f.lsb / 8 != f.msb() / 8);
    let splits_read =
        has_addresses && map.check == Check::None && port.fifo.is_none() && !(tears && consumed);
    let splits_write = has_addresses && port.byte_writes && port.busy_micros == 0;
    let mut conditions = map.burst_rules.iter().flat_map(|rule| &rule.when);
    let chooses_burst = conditions.any(|(id, _)| id.register == index);
    let flips =
        !steers && port.fifo.is_none() && masks.write_only | (register.reset() & masks.fixed) == 0;
    let traits = [
        (CONSUMED, consumed),
        (STEERS, steers),
        (SPLIT_READ, splits_read),
        (SPLIT_WRITE, splits_write),
        (TEARS, tears),
        (BYTEWISE, splits_write && chooses_burst),
        (
            BLIND,
            masks.is_writable() && (ways & READ == 0 || port.fifo.is_some()),
        ),
        (SETS, flips && ways & SET != 0),
        (CLEARS, flips && ways & CLEAR != 0),
        (
            NO_STORE,
            ways & !READ == SET | CLEAR && port.busy_micros == 0,
        ),
        (COMMAND, port.is_command),
    ];
    traits
        .iter()
        .filter(|(_, has)| *has)
        .fold(0, |all, (bit, _)| all | bit)
}

/// The registers from address 0 up to the first gap, for a chip without a pointer.
fn order(map: &Map, way: u8) -> Vec<(usize, u32)> {
    let (mut order, mut address) = (Vec::new(), 0);
    while map.pointer_bits == 0 && order.len() < ROOM[1] {
        let found = map
            .registers
            .iter()
            .enumerate()
            .find_map(|(index, register)| {
                let mut views = register.views().filter(|view| views::ways(view) & way != 0);
                let offset = views.find_map(|view| {
                    let offset = u32::checked_sub(address, view.address.into())?;
                    (0..register.count)
                        .find(|element| element * u32::from(register.stride) == offset)
                })?;
                Some((index, register, offset))
            });
        let Some((index, register, element)) = found else {
            break;
        };
        let end = if register.stride == 0 {
            register.count
        } else {
            element + 1
        };
        order.extend((element..end).map(|element| (index, element)));
        address += map.addresses_each(register) as u32;
    }
    order
}

fn frame(map: &Map) -> usize {
    let size = |register: &Register| {
        let depth = register.port.fifo.map_or(1, |fifo| fifo.depth);
        register.bytes() * register.count as usize * depth as usize
    };
    let [least, arrays, block] = ROOM;
    let all = map.registers.iter().map(size).sum::<usize>();
    let many = map
        .registers
        .iter()
        .filter(|r| r.is_array() || r.port.fifo.is_some());
    let blocks = map.registers.iter().filter(|register| register.stride == 0);
    let data = (all.clamp(8, least))
        .max(many.map(size).sum::<usize>().min(arrays))
        .max(blocks.map(size).max().unwrap_or(0).min(block));
    let pointer = usize::from(map.pointer_bits / 8);
    let has_pairs = map
        .burst_rules
        .iter()
        .any(|rule| rule.burst == BurstMode::Pairs);
    pointer + data * (1 + usize::from(map.check != Check::None) + usize::from(has_pairs) * pointer)
}

/// A write also starts a stopped watchdog and ends its fault, so it is preferred where that matters.
fn feeder(map: &Map, ports: &[RegisterAccess]) -> Option<Feeder> {
    let watchdog = map.watchdog.as_ref().filter(|w| w.kick.is_none())?;
    let find = |test: &dyn Fn(&Register, &RegisterAccess) -> bool| {
        let mut registers = map.registers.iter().zip(ports);
        registers.position(|(register, port)| {
            let is_simple = register.port.fifo.is_none() && register.port.when.is_empty();
            is_simple && port.can(READ) && test(register, port)
        })
    };
    let written = find(&|register, port| {
        let changes = register
            .fields
            .iter()
            .any(|f| f.volatile || f.access == Access::HardwareClear);
        let is_free = register.port.lock.is_none() && register.port.busy_micros == 0;
        port.can(STORE)
            && port.masks.settings != 0
            && port.masks.write_only == 0
            && is_free
            && !changes
    });
    let read = find(&|_, _| watchdog.feed == Feed::Access).map(Feeder::Read);
    match watchdog.start == WatchdogStart::PowerOn && watchdog.fault.or(watchdog.status).is_none() {
        true => read.or(written.map(Feeder::WriteBack)),
        false => written.map(Feeder::WriteBack).or(read),
    }
}
