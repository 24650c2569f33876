//! The keys of `device`. Where the manifest is silent, each gets the value that claims the least.

use crate::Notes;
use crate::imported::{DeviceKey, ImportedRegister};
use crate::manifest::{AddressMode, Manifest};

fn is_one_byte(address_type: &str) -> bool {
    matches!(address_type, "u8" | "i8")
}

fn pointer_type(manifest: &Manifest) -> Option<&str> {
    let (registers, commands) = (
        &manifest.register_address_type,
        &manifest.command_address_type,
    );
    registers.as_deref().or(commands.as_deref())
}

/// The highest address, and whether this kind of object has a pointer of the map's width.
pub fn pointer_range(manifest: &Manifest, is_command: bool) -> (u16, bool) {
    let is_narrow = pointer_type(manifest).is_some_and(is_one_byte);
    let own_type = manifest
        .command_address_type
        .as_deref()
        .filter(|_| is_command);
    let highest = if is_narrow { 0xFF } else { 0xFFFF };
    (
        highest,
        own_type.is_none_or(|own| is_one_byte(own) == is_narrow),
    )
}

/// How many addresses a register of this size takes.
pub fn addresses_taken(manifest: &Manifest, bytes: u32) -> u32 {
    match manifest.address_mode {
        Some(AddressMode::Mapped) => bytes.max(1),
        _ => 1,
    }
}

/// The keys of the map's `device`. It adds to `notes` what no manifest says.
pub fn settings(
    manifest: &Manifest,
    registers: &[ImportedRegister],
    notes: &mut Notes,
) -> Vec<DeviceKey> {
    let mut settings = Vec::new();
    let mut set = |key, value, unsaid: Option<&str>| {
        let is_assumed = unsaid.is_some();
        settings.push(DeviceKey {
            key,
            value,
            is_assumed,
        });
        if let Some(fact) = unsaid {
            notes.unsaid(fact, None);
        }
    };
    let is_wide = registers
        .iter()
        .any(|register| last_address(register) > 0xFF);
    match pointer_type(manifest) {
        Some("u8") => set("pointer", "8", None),
        Some("u16") => {
            let fact = "The order of the pointer's two bytes: the map sends the high one first";
            set("pointer", "16", Some(fact));
        }
        _ => {
            let fact = "The width of the pointer: the map has the least that fits, high byte first";
            set("pointer", if is_wide { "16" } else { "8" }, Some(fact));
        }
    }
    if manifest.address_mode == Some(AddressMode::Mapped) {
        set("addressing", "byte", None);
    } else if manifest.address_mode.is_none() && could_address_bytes(registers) {
        let fact = "Whether each byte of a wide register has an address, as the gaps suggest: if \
                    so, write `addressing: byte`";
        set("addressing", "register", Some(fact));
    }
    if manifest.address_mode.is_some() {
        set("burst", "increment", None);
    } else {
        let fact = "What follows a register in one transfer: the map refuses more; most chips \
                    have `burst: increment`";
        set("burst", "single", Some(fact));
    }
    let fact = "What an address without a register gets: the map leaves it open";
    set("undefined", "any", Some(fact));
    note_the_rest(registers, notes);
    settings
}

fn note_the_rest(registers: &[ImportedRegister], notes: &mut Notes) {
    if registers.iter().any(|register| register.is_command) {
        let fact = "The bytes of a command: the map sends its address as a pointer, then its data";
        notes.unsaid(fact, None);
    }
    let has_no_reset = |r: &&ImportedRegister| r.reset.is_none() && r.bytes > 0;
    let unknown = registers.iter().filter(has_no_reset).count();
    if unknown > 0 {
        let fact = format!(
            "The power-on value of {unknown} of {} registers: they have `reset: unknown`",
            registers.len()
        );
        notes.unsaid(&fact, None);
    }
    notes.unsaid(
        "Units, ranges, flags that clear, bits that fire, resets and a watchdog: the map has none, \
         so writing back what was read may clear a flag or fire a bit on the chip",
        None,
    );
}

fn last_address(register: &ImportedRegister) -> u32 {
    let last_offset = register
        .array
        .map_or(0, |array| (array.count - 1) * array.stride);
    u32::from(register.address) + last_offset
}

/// Whether there are wide registers, and each has room for its bytes before the next register.
fn could_address_bytes(registers: &[ImportedRegister]) -> bool {
    let mut places = Vec::new();
    for register in registers {
        let stride = register.array.map_or(1, |array| array.stride as usize);
        let starts = (register.address.into()..=last_address(register)).step_by(stride);
        places.extend(starts.map(|start| (start, register.bytes)));
    }
    places.sort_unstable();
    let has_room =
        |pair: &[(u32, u32)]| pair[0].0 == pair[1].0 || pair[0].0 + pair[0].1 <= pair[1].0;
    places.iter().any(|&(_, bytes)| bytes > 1) && places.windows(2).all(has_room)
}
