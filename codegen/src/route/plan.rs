//! The plan for a whole map, and what it says of each register.

use regtwin_map::tables::{Check, Feed, Snapshot};
use regtwin_map::{Access, BurstMode, Map, Register, WatchdogStart};

use super::bits::{
    BLIND, BYTEWISE, CLEAR, CLEARS, COMMAND, CONSUMED, LOCKED, NO_STORE, PAGED, READ, SET, SETS,
    SPLIT_READ, SPLIT_WRITE, STEERS, STORE, TEARS,
};
use super::bursts::{self, PlannedBurst};
use super::guards::{self, PlannedGuard};
use super::pages;
use super::routes::{PlannedRoute, RouteKind};
use super::selectors::{SelectorPattern, Selectors};
use super::views;
use crate::masks::DriverMasks;

/// A transaction has room for all registers of the map together, up to this many data bytes.
const MAX_RUN_BYTES: usize = 64;
/// A transaction has room for the map's arrays and FIFOs, up to this many data bytes.
const MAX_ARRAY_BYTES: usize = 256;
/// A transaction has room for the largest block at one address, up to this many data bytes.
const MAX_BLOCK_BYTES: usize = 1024;

/// How one register is reached.
pub struct RegisterAccess {
    /// Empty if it is read and stored at its own address, and that is all.
    pub routes: Vec<PlannedRoute>,
    /// A set of the trait bits in `bits.rs`.
    pub traits: u16,
    /// If one plain transaction always reaches it: the flags in its pointer.
    pub direct: Option<u16>,
    /// For each byte, the bits to keep and the bits to set for a write that changes nothing. It is
    /// empty if there is no such write, or the driver needs none.
    pub write_back: Vec<(u8, u8)>,
    pub masks: DriverMasks,
    /// With the trait `LOCKED`: the bits that a write can change while the lock is shut.
    pub unlocked: u64,
}

/// How `kick_watchdog` feeds a watchdog that has no kick field.
#[derive(Clone, Copy)]
pub enum Feeder {
    /// It reads this register.
    Read(usize),
    /// It writes this register's settings back.
    WriteBack(usize),
}

/// All that a driver must know to reach the registers of one map.
pub struct AccessPlan {
    /// One entry for each of [`Map::registers`].
    pub registers: Vec<RegisterAccess>,
    /// The burst rules. The first that applies is taken.
    pub rules: Vec<PlannedBurst>,
    pub selectors: Selectors,
    pub guards: Vec<PlannedGuard>,
    /// Without a pointer: the registers and elements that a read passes, and those that a write does.
    pub order: [Vec<(usize, u32)>; 2],
    /// Whether the driver must remember the mode word, or its last command.
    pub remembers: bool,
    /// The size of the buffer for one transaction.
    pub frame: usize,
    pub feeder: Option<Feeder>,
}

impl AccessPlan {
    pub fn new(map: &Map) -> Self {
        let ranges = views::ViewRanges::new(map);
        let selectors = Selectors::new(map, &ranges);
        let rules = bursts::rules(map, &ranges, &selectors);
        let access = |index| {
            register_access(
                map,
                index,
                ranges.routes(index, &selectors),
                &selectors,
                &rules,
            )
        };
        let mut registers: Vec<RegisterAccess> = (0..map.registers.len()).map(access).collect();
        // Any transaction moves the pointer off a command, so none may bypass the tables.
        let mut routes = registers.iter().flat_map(|access| &access.routes);
        let follows_commands = routes.any(|route| matches!(route.kind, RouteKind::After(_)));
        for access in registers.iter_mut().filter(|_| follows_commands) {
            access.direct = None;
        }
        let mut plan = Self {
            order: [READ, STORE].map(|operation| order(map, operation)),
            remembers: follows_commands || !selectors.all.is_empty(),
            guards: guards::guards(&ranges, &selectors),
            frame: frame(map),
            feeder: None,
            registers,
            rules,
            selectors,
        };
        // A feeder that cannot work keeps the function's name alive, and gives it a warning.
        plan.feeder = feeder(map, &plan, true).or_else(|| feeder(map, &plan, false));
        plan
    }

    /// Whether a write to some array is split at the ends of pages.
    #[cfg(feature = "all")]
    pub fn has_pages(&self) -> bool {
        self.registers
            .iter()
            .any(|access| access.traits & PAGED != 0)
    }

    /// Whether any register needs more than a plain transaction.
    pub fn is_routed(&self) -> bool {
        self.registers.iter().any(|access| access.direct.is_none())
    }
}

impl RegisterAccess {
    /// The operations that some of these routes serve.
    fn operations(routes: &[PlannedRoute]) -> u8 {
        routes.iter().fold(0, |all, route| all | route.operations)
    }

    /// Whether some route serves one of these operations.
    pub fn can(&self, operation: u8) -> bool {
        self.routes.is_empty() || Self::operations(&self.routes) & operation != 0
    }
}

fn register_access(
    map: &Map,
    index: usize,
    mut routes: Vec<PlannedRoute>,
    selectors: &Selectors,
    rules: &[PlannedBurst],
) -> RegisterAccess {
    let register = &map.registers[index];
    let operations = RegisterAccess::operations(&routes);
    let masks = DriverMasks::new(register, operations & READ != 0);
    let traits = traits(map, index, operations, &masks, selectors);
    if bursts::loses_entries(map, index) {
        routes
            .iter_mut()
            .for_each(|route| route.operations &= !READ);
        routes.retain(|route| route.operations != 0);
    }

    let used = if masks.is_writable() {
        READ | STORE
    } else {
        READ
    };
    let is_at_own_address = |operation| {
        let mut own = routes
            .iter()
            .filter(|route| route.operations & operation != 0);
        let first = own.next().map(|route| (route.when, route.kind));
        used & operation == 0
            || first == Some((SelectorPattern::ALWAYS, RouteKind::At(register.address)))
    };
    let is_plain = map.check == Check::None
        && map.pointer_bits > 0
        && register.stride > 0
        && traits & (COMMAND | BLIND | SETS | CLEARS | BYTEWISE | LOCKED) == 0
        && register.bits <= 32
        && is_at_own_address(READ)
        && is_at_own_address(STORE);
    let direct = is_plain
        .then(|| bursts::flags(map, register, used, rules))
        .flatten();

    if routes == [PlannedRoute::at(READ | STORE, register.address)] {
        routes.clear();
    } else if routes.is_empty() {
        routes.push(PlannedRoute::at(0, register.address));
    }
    // Without a pointer, or in a block, a write passes the registers before the one that it is for.
    // The driver writes them back unchanged, as it does the other fields beside a selector.
    let is_passed = map.pointer_bits == 0 || register.stride == 0;
    let selector = selectors
        .all
        .iter()
        .find(|s| s.field.register == index && s.is_settable);
    let has_write_back = selector.is_some() || (is_passed && masks.write_only == 0);
    let bytes = (0..register.bytes())
        .filter(|_| has_write_back)
        .map(|byte| {
            let shift = 8 * match register.byte_order {
                regtwin_map::ByteOrder::Little => byte,
                regtwin_map::ByteOrder::Big => register.bytes() - 1 - byte,
            };
            let idle = (register.reset() & masks.fixed) | masks.cleared_by_zero;
            ((masks.settings >> shift) as u8, (idle >> shift) as u8)
        });
    let flags = masks.cleared_by_one | masks.cleared_by_zero;
    let writable = masks.settings | masks.write_only | masks.pulse | flags;
    // An entry of a FIFO has no old value to compare its locked bits with.
    let lock = (register.port.lock.as_ref()).filter(|_| register.port.fifo.is_none());
    RegisterAccess {
        unlocked: lock.map_or(0, |lock| writable & !lock.mask),
        routes,
        traits,
        direct,
        write_back: bytes.collect(),
        masks,
    }
}

fn traits(
    map: &Map,
    index: usize,
    operations: u8,
    masks: &DriverMasks,
    selectors: &Selectors,
) -> u16 {
    let (register, port) = (&map.registers[index], &map.registers[index].port);
    let triggers = map.domains.iter().filter_map(|domain| domain.field);
    let is_locked = guards::lock(map, selectors, index).is_some();
    let is_followed = selectors.followed().any(|s| s.field.register == index);
    let selectors = selectors.all.iter().filter(|selector| !selector.only_locks);
    let selectors = selectors.map(|selector| selector.field);
    let mut steering = triggers
        .chain(selectors)
        .chain(map.address_field.map(|a| a.field));
    let steers = steering.any(|id| id.register == index);
    let consumed = masks.cleared_by_read != 0 || port.fifo.is_some();

    let has_addresses = map.addresses_each(register) > 1 && map.pointer_bits > 0;
    let changes = |field: &regtwin_map::Field| {
        field.volatile || field.access.has_level_input() || field.access.has_strobe_input()
    };
    // Hardware can change a field that spans bytes, so separate reads could give a torn value.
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
    let can_use_aliases = !steers
        && !is_followed
        && port.fifo.is_none()
        && masks.write_only | (register.reset() & masks.fixed) == 0;
    let traits = [
        (CONSUMED, consumed),
        (STEERS, steers),
        (SPLIT_READ, splits_read),
        (SPLIT_WRITE, splits_write),
        (TEARS, tears),
        (BYTEWISE, splits_write && chooses_burst),
        (
            BLIND,
            masks.is_writable() && (operations & READ == 0 || port.fifo.is_some()),
        ),
        (SETS, can_use_aliases && operations & SET != 0),
        (CLEARS, can_use_aliases && operations & CLEAR != 0),
        (NO_STORE, operations & !READ == SET | CLEAR),
        (COMMAND, port.is_command),
        (PAGED, masks.is_writable() && pages::is_paged(map, register)),
        (LOCKED, is_locked),
    ];
    traits
        .iter()
        .filter(|(_, has)| *has)
        .fold(0, |all, (bit, _)| all | bit)
}

/// The registers from address 0 up to the first gap, for a chip without a pointer.
fn order(map: &Map, operation: u8) -> Vec<(usize, u32)> {
    let (mut order, mut address) = (Vec::new(), 0);
    while map.pointer_bits == 0 && order.len() < MAX_ARRAY_BYTES {
        let found = map
            .registers
            .iter()
            .enumerate()
            .find_map(|(index, register)| {
                let mut views = register
                    .views()
                    .filter(|view| views::operations(view) & operation != 0);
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

/// The size of the buffer for one transaction: pointer, data and check bytes.
fn frame(map: &Map) -> usize {
    let size = |register: &Register| {
        let depth = register.port.fifo.map_or(1, |fifo| fifo.depth);
        register.bytes() * register.count as usize * depth as usize
    };
    let all = map.registers.iter().map(size).sum::<usize>();
    let many = map
        .registers
        .iter()
        .filter(|r| r.is_array() || r.port.fifo.is_some());
    let blocks = map.registers.iter().filter(|register| register.stride == 0);
    let data = (all.clamp(8, MAX_RUN_BYTES))
        .max(many.map(size).sum::<usize>().min(MAX_ARRAY_BYTES))
        .max(blocks.map(size).max().unwrap_or(0).min(MAX_BLOCK_BYTES));
    let pointer = usize::from(map.pointer_bits / 8);
    let has_pairs = map
        .burst_rules
        .iter()
        .any(|rule| rule.burst == BurstMode::Pairs);
    pointer + data * (1 + usize::from(map.check != Check::None) + usize::from(has_pairs) * pointer)
}

/// The register that `kick_watchdog` uses if there is no kick field.
///
/// A write also starts a stopped watchdog and ends its fault, so it is preferred where that matters.
fn feeder(map: &Map, plan: &AccessPlan, must_work: bool) -> Option<Feeder> {
    let watchdog = map.watchdog.as_ref().filter(|w| w.kick.is_none())?;
    let find = |operations: &[u8], test: &dyn Fn(&Register, &RegisterAccess) -> bool| {
        (0..map.registers.len()).find(|&index| {
            let (register, access) = (&map.registers[index], &plan.registers[index]);
            let is_simple = register.port.fifo.is_none() && register.port.when.is_empty();
            let needs_no_command = |route: &PlannedRoute| {
                route.operations & READ != 0 && matches!(route.kind, RouteKind::At(_))
            };
            let works = || {
                (access.routes.is_empty() || access.routes.iter().any(needs_no_command))
                    && operations
                        .iter()
                        .all(|&operation| plan.obstacle(map, index, operation).is_none())
            };
            is_simple && access.can(READ) && test(register, access) && (!must_work || works())
        })
    };
    let written = find(&[READ, STORE], &|register, access| {
        let changes = register
            .fields
            .iter()
            .any(|f| f.volatile || f.access == Access::HardwareClear);
        let is_free = register.port.lock.is_none() && register.port.busy_micros == 0;
        access.can(STORE)
            && access.masks.settings != 0
            && access.masks.write_only == 0
            && is_free
            && !changes
    });
    let read = find(&[READ], &|_, _| watchdog.feed == Feed::Access).map(Feeder::Read);
    match watchdog.start == WatchdogStart::PowerOn && watchdog.fault.or(watchdog.status).is_none() {
        true => read.or(written.map(Feeder::WriteBack)),
        false => written.map(Feeder::WriteBack).or(read),
    }
}
