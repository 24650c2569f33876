//! Mutants of the whole device: addresses, byte order, bursts, reset domains and the watchdog.

use std::collections::HashSet;

use regtwin_map::{Access, BurstMode, ByteOrder, Field, Map, Period, Undefined, WatchdogStart};

use super::pending::{PendingMutant, PendingMutants};
use super::visible::{Bit, bits, is_triggered};
use crate::dut::DutAccess;
use crate::stimulus::periods;

const NO_TIME: &str = "the RTL lacks a port that the watchdog needs";
const HIDDEN_GATE: &str = "the watchdog may count anyway, through a field that has no input";

pub fn changes(dut: &DutAccess) -> Vec<PendingMutant> {
    let mut changes = PendingMutants::default();
    for make in [
        addresses,
        registers,
        bursts,
        domains,
        watchdog,
        super::addressing::changes,
    ] {
        make(dut, &mut changes);
    }
    changes.0
}

fn addresses(dut: &DutAccess, changes: &mut PendingMutants) {
    let map = &dut.map;
    let from_field = map
        .address_field
        .map_or(0, |a| map.field(a.field).max_code() << a.lsb);
    for bit in (0..7).filter(|bit| from_field >> bit & 1 == 0) {
        let text = format!("the bus address is 0x{:02X}", map.address ^ 1 << bit);
        changes.add("bus address", text, None, move |map| {
            map.address ^= 1 << bit
        });
    }
    if let Some(address) = map.address_field {
        let field = map.field(address.field);
        let moves =
            field.access.is_setting() || dut.can_drive(address.field) || dut.is_tied(address.field);
        let excuse = (!moves).then_some("the RTL has no input for the address pins");
        let text = format!("the bus address ignores {}", field.name);
        changes.add("bus address", text, excuse, |map| map.address_field = None);
    }
}

fn registers(dut: &DutAccess, changes: &mut PendingMutants) {
    let map = &dut.map;
    let each = |r: &regtwin_map::Register| {
        let firsts = r.views().flat_map(|view| {
            (0..r.count).map(move |e| view.address + (r.address_of(e) - r.address))
        });
        Vec::from_iter(firsts.flat_map(|first| first..=first + (map.addresses_each(r) as u16 - 1)))
    };
    let used: HashSet<u16> = map.registers.iter().flat_map(each).collect();
    let is_free = |first: u16, r: &regtwin_map::Register| {
        let last = first
            .checked_add(map.addresses_each(r) as u16 - 1)
            .filter(|&last| last <= map.last_pointer());
        last.is_some_and(|last| (first..=last).all(|address| !used.contains(&address)))
    };
    // Where the map leaves an address open, a register that has moved there is never asked for.
    let free = (0..=map.last_pointer())
        .find(|pointer| !used.contains(pointer) && map.undefined != Undefined::Any);
    for (index, register) in map.registers.iter().enumerate() {
        let (name, visible) = (&register.name, bits(dut, index, register));
        let fill = |value: u8| (0..8).map(move |bit| Bit::Fixed(value >> bit & 1 == 1));
        let blank =
            matches!(map.undefined, Undefined::Reads(value) if fill(value).eq(visible.clone()));
        let excuse = blank.then_some("the register behaves as an undefined address does");
        if register.is_array() {
            let next = register
                .address_of(register.count - 1)
                .checked_add(register.stride);
            if free.is_some() && next.is_some_and(|next| is_free(next, register)) {
                let text = format!("{name}: has {} elements", register.count + 1);
                changes.add("register", text, excuse, move |map| {
                    map.registers[index].count += 1
                });
            }
        } else if let Some(free) = free.filter(|&free| is_free(free, register)) {
            let text = format!("{name}: at 0x{free:02X}, not 0x{:02X}", register.address);
            changes.add("register", text, excuse, move |map| {
                map.registers[index].address = free
            });
        }
        if register.bits > 8 {
            let alike = visible.chunks(8).eq(visible.chunks(8).rev());
            let excuse = alike.then_some("its bytes behave alike, and no port tells them apart");
            let big = register.byte_order == ByteOrder::Big;
            let order = if big {
                ByteOrder::Little
            } else {
                ByteOrder::Big
            };
            let text = format!("{name}: the other byte order");
            changes.add("register", text, excuse, move |map| {
                map.registers[index].byte_order = order
            });
        }
    }
    let others = match map.undefined {
        Undefined::Nack => [Undefined::Reads(0x00), Undefined::Reads(0xFF)],
        Undefined::Reads(value) => [Undefined::Nack, Undefined::Reads(value ^ 1)],
        Undefined::Any => return,
    };
    for undefined in others.into_iter().filter(|_| free.is_some()) {
        let text = match undefined {
            Undefined::Nack => "an undefined register is NACKed".into(),
            Undefined::Any => continue,
            Undefined::Reads(value) => format!("an undefined register reads 0x{value:02X}"),
        };
        changes.add("register", text, None, move |map| map.undefined = undefined);
    }
}

fn bursts(dut: &DutAccess, changes: &mut PendingMutants) {
    let (was, last) = (dut.map.burst, dut.map.last_pointer());
    let wrap_to = match was {
        BurstMode::Increment { wrap_to, .. } => wrap_to,
        _ => 0,
    };
    let increment = |wrap_after, write_page, read_page| BurstMode::Increment {
        wrap_after,
        wrap_to,
        write_page,
        read_page,
    };
    let mut others = vec![
        ("is single".into(), BurstMode::Single),
        ("holds".into(), BurstMode::Hold),
    ];
    match was {
        BurstMode::Increment {
            wrap_after: wrap,
            write_page: write,
            read_page: read,
            ..
        } => {
            // With pages in both directions, the wrap is never used.
            let wraps = [
                wrap.checked_sub(1),
                wrap.checked_add(1).filter(|&next| next <= last),
            ];
            for wrap in wraps
                .into_iter()
                .flatten()
                .filter(|_| write.and(read).is_none())
            {
                others.push((
                    format!("wraps after 0x{wrap:02X}"),
                    increment(wrap, write, read),
                ));
            }
            let sizes = |page: Option<u32>| page.into_iter().flat_map(|size| [size / 2, size * 2]);
            let fits = |size: &u32| (1..=u32::from(last) + 1).contains(size);
            for size in sizes(write).filter(fits) {
                others.push((
                    format!("writes in pages of {size}"),
                    increment(wrap, Some(size), read),
                ));
            }
            for size in sizes(read).filter(fits) {
                others.push((
                    format!("reads in pages of {size}"),
                    increment(wrap, write, Some(size)),
                ));
            }
        }
        _ => others.push(("increments".into(), increment(last, None, None))),
    }
    for (text, burst) in others.into_iter().filter(|other| other.1 != was) {
        changes.add(
            "burst policy",
            format!("a burst {text}"),
            None,
            move |map| map.burst = burst,
        );
    }
}

fn domains(dut: &DutAccess, changes: &mut PendingMutants) {
    let map = &dut.map;
    let registers = map.registers.iter().enumerate();
    let visible: Vec<_> = registers
        .flat_map(|(index, register)| bits(dut, index, register))
        .collect();
    for (index, domain) in map.domains.iter().enumerate() {
        let resets = |bit: &Bit| matches!(bit, Bit::Live { state: Some((_, by)), .. } if by.contains(&index));
        let acts = visible.iter().any(resets) || domain.stops_watchdog && dut.runs_watchdog;
        let idle = (!acts && is_triggered(dut, index, true))
            .then_some("the domain resets nothing that can be seen");
        let mut add =
            |text: &str, excuse: Option<&str>, edit: fn(&mut regtwin_map::ResetDomain)| {
                let text = format!("{} {text}", domain.name);
                changes.add("reset domain", text, excuse, move |map| {
                    edit(&mut map.domains[index])
                });
            };
        if domain.field.is_some() {
            add("is not triggered by its field", idle, |domain| {
                domain.field = None
            });
        }
        if domain.hardware {
            let excuse = (!dut.can_reset(index)).then_some("the RTL has no port for the domain");
            add("is not triggered by hardware", excuse.or(idle), |domain| {
                domain.hardware = false
            });
        }
        if map.watchdog.is_some() {
            let no_time = (!dut.runs_watchdog).then_some(NO_TIME);
            let covered = expiry_does_it_anyway(map, index)
                .then_some("expiry resets the same fields through other domains");
            let verb = if domain.watchdog { "is not" } else { "is" };
            add(
                &format!("{verb} triggered by the watchdog"),
                no_time.or(idle).or(covered),
                |d| d.watchdog ^= true,
            );
            let only_expiry = !is_triggered(dut, index, false);
            let excuse = only_expiry
                .then_some("only expiry triggers the domain, and that stops the watchdog anyway");
            let text = if domain.stops_watchdog {
                "does not stop the watchdog"
            } else {
                "stops the watchdog"
            };
            let hidden = stopping_is_hidden(dut, index).then_some(HIDDEN_GATE);
            add(text, no_time.or(excuse).or(hidden), |domain| {
                domain.stops_watchdog ^= true
            });
        }
    }
}

/// Whether a domain's stop of the watchdog would show only through a gate without an input. The
/// domain closes all others, and the write that opens one again starts the watchdog in any case.
fn stopping_is_hidden(dut: &DutAccess, domain: usize) -> bool {
    let (map, hidden) = (&dut.map, &dut.hidden_gates);
    let closes = |field: &Field| {
        field.access.is_setting() && field.reset == 0 && field.reset_by.contains(&domain)
    };
    let all_closed = map.watchdog.iter().all(|watchdog| {
        let mut gates = watchdog.counts_while.iter();
        watchdog.start != WatchdogStart::Kick
            && gates.all(|&id| hidden.contains(&id) || closes(map.field(id)))
    });
    !hidden.is_empty() && !dut.can_reset(domain) && all_closed
}

/// Whether expiry leaves the same state with a domain as without it. It stops the watchdog and
/// sets the fault in any case.
fn expiry_does_it_anyway(map: &Map, domain: usize) -> bool {
    let fault = map.watchdog.as_ref().and_then(|watchdog| watchdog.fault);
    map.fields().all(|(id, field)| {
        let by_another = |&other: &usize| other != domain && map.domains[other].watchdog;
        let holds_state = field.access != Access::Pulse && Some(id) != fault;
        !(holds_state && field.reset_by.contains(&domain)) || field.reset_by.iter().any(by_another)
    })
}

fn watchdog(dut: &DutAccess, changes: &mut PendingMutants) {
    let (map, excuse) = (&dut.map, (!dut.runs_watchdog).then_some(NO_TIME));
    let Some(watchdog) = &map.watchdog else {
        return;
    };
    let mut add =
        |kind, text: String, edit: Box<dyn Fn(&mut regtwin_map::WatchdogSpec) + Send + Sync>| {
            let text = format!("the watchdog {text}");
            changes.add(kind, text, excuse, move |map| {
                map.watchdog.iter_mut().for_each(&edit)
            });
        };
    let longest = periods(map).iter().copied().max().unwrap_or(1);
    for (code, &was) in periods(map).iter().enumerate() {
        let others = if was == 0 {
            vec![longest]
        } else {
            vec![was - 1, was.saturating_add(1), 0]
        };
        let show = |millis: u32| {
            if millis == 0 {
                "off".into()
            } else {
                format!("{millis} ms")
            }
        };
        for millis in others.into_iter().skip(usize::from(was == 1)) {
            let text = format!("is {} at code {code}, not {}", show(millis), show(was));
            let edit = move |watchdog: &mut regtwin_map::WatchdogSpec| match &mut watchdog.period {
                Period::Fixed(fixed) => *fixed = millis,
                Period::Field { millis: all, .. } => all[code] = millis,
            };
            add("watchdog period", text, Box::new(edit));
        }
    }
    let starts = [
        WatchdogStart::PowerOn,
        WatchdogStart::Write,
        WatchdogStart::Kick,
    ];
    for start in starts.into_iter().filter(|&start| start != watchdog.start) {
        let text = format!("starts at `{}`", start.keyword());
        add(
            "watchdog rule",
            text,
            Box::new(move |watchdog| watchdog.start = start),
        );
    }
    if watchdog.fault.is_some() {
        add(
            "watchdog rule",
            "sets no fault".into(),
            Box::new(|watchdog| watchdog.fault = None),
        );
    }
    let excuse = excuse.or((!dut.hidden_gates.is_empty()).then_some(HIDDEN_GATE));
    for (place, &gate) in watchdog.counts_while.iter().enumerate() {
        let text = format!("the watchdog ignores {}", map.field(gate).name);
        changes.add("watchdog rule", text, excuse, move |map| {
            let watchdog = map.watchdog.iter_mut();
            watchdog.for_each(|watchdog| _ = watchdog.counts_while.remove(place));
        });
    }
}
