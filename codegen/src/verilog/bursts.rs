//! What follows when a transfer leaves an address.

use regtwin_map::{BurstMode, BurstRule, Map};

use super::decoder::goes;
use super::signals::VerilogSignals;
use super::text::{all, put, range};

/// Whether there is a FIFO on which a burst stays.
pub(super) fn stays_on_fifos(map: &Map) -> bool {
    map.burst != BurstMode::Single && map.registers.iter().any(|r| r.port.fifo.is_some())
}

/// Whether what follows an address can be changed by the byte before.
pub(super) fn depends_on_fields(signals: &VerilogSignals) -> bool {
    let has_banks = !signals.banks.numbers.is_empty();
    signals
        .map
        .burst_rules
        .iter()
        .any(|rule| !rule.when.is_empty())
        || (has_banks && stays_on_fifos(signals.map))
}

/// Writes the logic that drives `_after`, `_ends` and `_pairs`.
pub(super) fn logic(out: &mut String, signals: &VerilogSignals) {
    let map = signals.map;
    let rules = map.burst_rules.iter();
    let mut choices = Vec::from_iter(rules.map(|r| (applies(signals, r), step(signals, r.burst))));
    if stays_on_fifos(map) {
        let again = match signals.has_byte_offsets() {
            true => format!(
                "_last_byte ? _address - {{{}'d0, _offset}} : _address + {}",
                signals.address_bits - 3,
                signals.address(1)
            ),
            false => "_address".to_owned(),
        };
        choices.push(("_queued".to_owned(), format!("{{2'b00, {again}}}")));
    }
    put!(out);
    put!(out, "    // ---- What follows an address");
    put!(out, "    wire _ends, _pairs;");
    put!(out, "    wire {}_after;", range(signals.address_bits));
    put!(out, "    assign {{_ends, _pairs, _after}} =");
    for (applies, step) in choices {
        put!(out, "        {applies} ? {step} :");
    }
    put!(out, "        {};", step(signals, map.burst));
}

fn applies(signals: &VerilogSignals, rule: &BurstRule) -> String {
    let (low, high) = rule.addresses;
    let mut terms = Vec::from_iter(goes(rule.direction));
    if low > 0 {
        terms.push(format!("_address >= {}", signals.address(low)));
    }
    if high < signals.map.last_pointer() {
        terms.push(format!("_address <= {}", signals.address(high)));
    }
    let flags = (0..16).filter(|bit| rule.pointer_flags >> bit & 1 == 1);
    terms.extend(flags.map(|bit| format!("_flags[{bit}]")));
    terms.extend(signals.holds(&rule.when));
    all(&terms)
}

fn step(signals: &VerilogSignals, burst: BurstMode) -> String {
    match burst {
        BurstMode::Single => "{2'b10, _address}".to_owned(),
        BurstMode::Hold => "{2'b00, _address}".to_owned(),
        BurstMode::Pairs => "{2'b01, _address}".to_owned(),
        BurstMode::Increment {
            wrap_after,
            wrap_to,
            write_page,
            read_page,
        } => {
            let [read, write] =
                [read_page, write_page].map(|page| increment(signals, wrap_after, wrap_to, page));
            match read == write {
                true => format!("{{2'b00, {read}}}"),
                false => format!("{{2'b00, _reading ? ({read}) : ({write})}}"),
            }
        }
    }
}

fn increment(signals: &VerilogSignals, wrap_after: u16, wrap_to: u16, page: Option<u32>) -> String {
    let last = signals.map.last_pointer();
    let mut next = format!("_address + {}", signals.address(1));
    if let Some(size) = page {
        let within = signals.address((size - 1) as u16 & last);
        return format!("(_address & ~{within}) | (({next}) & {within})");
    }
    if u32::from(last) + 1 < 1 << signals.address_bits {
        next = format!("({next}) & {}", signals.address(last));
    }
    if wrap_after >= last && wrap_to == 0 {
        return next;
    }
    let (wrap_after, wrap_to) = (signals.address(wrap_after), signals.address(wrap_to));
    format!("_address == {wrap_after} ? {wrap_to} : {next}")
}
