//! Which register an address reaches: arrays, aliases, directions and banks.

use regtwin_map::tables::{Direction, WriteKind};
use regtwin_map::{Map, Register, View};

use super::banks::views;
use super::signals::{VerilogSignals, of};
use super::text::{all, any, put};

/// Whether one comparison of the address finds it, unless a bank hides it.
pub(super) fn is_plain(map: &Map, register: &Register) -> bool {
    let port = &register.port;
    !register.is_array()
        && map.addresses_each(register) == 1
        && port.direction == Direction::Both
        && port.when.is_empty()
        && port.aliases.is_empty()
}

/// Whether a simulator should be spared a comparison with each register's address in each clock.
pub(super) fn is_large(map: &Map) -> bool {
    map.registers.len() > 64
}

/// The term that says that a transfer has a direction.
pub(super) fn goes(direction: Direction) -> Option<String> {
    match direction {
        Direction::Both => None,
        Direction::Read => Some("_reading".into()),
        Direction::Write => Some("!_reading".into()),
    }
}

/// Writes the conditions of the banks, and which of them claim the address.
pub(super) fn banks(out: &mut String, signals: &VerilogSignals) {
    let banks = &signals.banks;
    if banks.numbers.is_empty() {
        return;
    }
    put!(out);
    put!(
        out,
        "    // ---- Banks. A register keeps its bank until its address is left."
    );
    for (when, n) in &banks.numbers {
        put!(out, "    reg _bank_was_{n};");
        let holds = all(&signals.holds(when));
        put!(
            out,
            "    assign _bank_{n} = _midway ? _bank_was_{n} : {holds};"
        );
        put!(out, "    always @(posedge clk) _bank_was_{n} <= _bank_{n};");
    }
    for &length in &banks.lengths {
        let claims = views(signals.map).filter(|(_, view)| view.when.len() == length);
        let claims = claims.map(|(register, view)| {
            let mut terms = covers(signals, register, &view);
            terms.extend(
                goes(view.direction)
                    .into_iter()
                    .chain(banks.holds(view.when)),
            );
            format!("({})", all(&terms))
        });
        let claims = Vec::from_iter(claims).join("\n        || ");
        put!(out, "    assign _claimed_{length} = {claims};");
    }
}

pub(super) fn declare(out: &mut String, signals: &VerilogSignals) {
    for n in signals.banks.numbers.values() {
        put!(out, "    wire _bank_{n};");
    }
    for length in &signals.banks.lengths {
        put!(out, "    wire _claimed_{length};");
    }
}

/// True where only a read finds a register, so that a pointer may name the address all the same.
pub(super) fn only_readable(signals: &VerilogSignals) -> String {
    let views = views(signals.map).filter(|(_, view)| view.direction == Direction::Read);
    let found = views.map(|(register, view)| {
        let mut terms = covers(signals, register, &view);
        terms.extend(signals.banks.holds(view.when));
        format!("({})", all(&terms))
    });
    any(&Vec::from_iter(found))
}

/// How far the address lies above that of a view.
fn distance(signals: &VerilogSignals, view: &View) -> String {
    match view.address {
        0 => "_address".to_owned(),
        first => format!("(_address - {})", signals.address(first)),
    }
}

/// The terms that say that the address is one of a view's.
fn covers(signals: &VerilogSignals, register: &Register, view: &View) -> Vec<String> {
    let span = signals.map.last_address(register) - register.address;
    if span == 0 {
        return vec![format!("_address == {}", signals.address(view.address))];
    }
    let (distance, mut terms) = (distance(signals, view), Vec::new());
    if u32::from(span) + 1 < 1 << signals.address_bits {
        terms.push(format!("{distance} <= {}", signals.address(span)));
    }
    let each = signals.map.addresses_each(register) as u16;
    if register.is_array() && register.stride > each {
        let (stride, each) = (signals.address(register.stride), signals.address(each));
        terms.push(format!("{distance} % {stride} < {each}"));
    }
    terms
}

/// True while a transfer reaches a register through a view.
pub(super) fn reaches(signals: &VerilogSignals, register: &Register, view: &View) -> String {
    let mut terms = covers(signals, register, view);
    terms.extend(goes(view.direction));
    terms.extend(signals.banks.wins(view.when));
    all(&terms)
}

/// Writes the wires that find a register. Gives what is true while it is addressed.
pub(super) fn register(out: &mut String, signals: &VerilogSignals, register: &Register) -> String {
    let mut terms = Vec::from_iter(
        register
            .views()
            .map(|view| reaches(signals, register, &view)),
    );
    if is_plain(signals.map, register) {
        return terms.remove(0);
    }
    if terms.len() > 1 {
        for (n, term) in terms.iter_mut().enumerate() {
            let name = of(&format!("view{n}"), register);
            put!(out, "    wire {name} = {term};");
            *term = name;
        }
    }
    let mut views = register.views().zip(&terms);
    let own = views.next().map(|(view, _)| distance(signals, &view));
    let distance = views.fold(own.unwrap_or_default(), |others, (view, term)| {
        format!("({term} ? {} : {others})", distance(signals, &view))
    });
    let (stride, padding) = (signals.address(register.stride), 32 - signals.address_bits);
    let mut addressed = any(&terms);
    if register.is_array() {
        let index = of("index", register);
        let element = match register.stride {
            0 => format!("{}'d0, _element", 32 - signals.element_bits),
            1 => format!("{padding}'d0, {distance}"),
            _ => format!("{padding}'d0, {distance} / {stride}"),
        };
        put!(out, "    wire [31:0] {index} = {{{element}}};");
        addressed = format!("({addressed}) && {index} < {}", register.count);
    }
    if signals.map.addresses_each(register) > 1 {
        let (byte, bytes) = (of("byte", register), register.bytes());
        let within = match register.is_array() {
            true => format!("{distance} % {stride}"),
            false => distance,
        };
        put!(out, "    wire [31:0] {byte} = {{{padding}'d0, {within}}};");
        addressed = format!("({addressed}) && {byte} < {bytes}");
    }
    put!(out, "    wire {} = {addressed};", of("at", register));
    of("at", register)
}

/// True while a register is addressed at an alias that writes in this way, if it has one.
pub(super) fn writes_as(register: &Register, kind: WriteKind) -> Option<String> {
    let views = register.views().enumerate();
    let terms = views.filter(|(_, view)| view.write == kind);
    let terms = Vec::from_iter(terms.map(|(n, _)| of(&format!("view{n}"), register)));
    (!terms.is_empty()).then(|| format!("({})", any(&terms)))
}
