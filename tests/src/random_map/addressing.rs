//! Random maps that use the keys of docs/reference/addressing.md, in any mix.

use std::fmt::Write;

use fastrand::Rng;

use super::pick;

struct Generator {
    rng: Rng,
    byte_addressed: bool,
    has_pointer: bool,
    has_check: bool,
    /// The lowest address that is still free.
    next: u32,
    registers: String,
}

/// The YAML of a valid map. The same seed always gives the same map.
pub fn random_addressing_map(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let generator = Generator {
        byte_addressed: rng.bool(),
        has_pointer: rng.u8(..8) != 0,
        has_check: rng.u8(..4) == 0,
        next: 2,
        registers: String::new(),
        rng,
    };
    generator.map()
}

impl Generator {
    fn map(mut self) -> String {
        let has_fifo = self.rng.bool();
        for number in 0..self.rng.usize(3..7) {
            self.register(&format!("R{number}"), has_fifo && number == 1);
        }
        let mut resets = "  SOFT: {field: RESET, key: KEY}\n"
            .replace("KEY", pick(&mut self.rng, &["0x0B", "Restart"]));
        if self.has_pointer && self.rng.bool() {
            let (address, busy) = (self.take(1), self.some(&[", busy: 2ms"]));
            _ = writeln!(
                self.registers,
                "  GO: {{address: {address}, command: true{busy}}}"
            );
            resets += "  ORDERED: {field: GO}\n";
        }
        let watchdog = self.some(&[
            "watchdog: {period: 7ms, fed_by: access, start: power_on, status: EXPIRED}\n",
            "watchdog: {period: 9ms, fed_by: write, start: write, status: EXPIRED, expired_at_power_on: true}\n",
        ]);
        let device = self.device();
        let [open_mode, bank_mode] =
            [(); 2].map(|()| self.some(&[", mode: true", ", mode: false"]));
        let registers = self.registers;
        format!(
            "format: 1\ndevice:\n  name: mixed\n  address: 0x2A\n{device}resets:\n{resets}{watchdog}registers:
  CONTROL:
    address: 0
    fields:
      RESET: {{bits: 7:4, access: pulse, values: {{0: Idle, 6|9..11: Restart}}}}
      OPEN: {{bits: 3, access: rw{open_mode}, reset: 0, reset_by: SOFT}}
      STEP: {{bits: 2, access: rw, reset: 0}}
      BANK: {{bits: 1:0, access: rw{bank_mode}, reset: 0, reset_by: SOFT, values: {{0|3: Outer, 1..2: Inner}}}}
  STATUS:
    address: 1
    fields:
      EXPIRED: {{bits: 7, access: ro}}
      LOST: {{bits: 4, access: rc}}
      LEVEL: {{bits: 2:0, access: ro}}
{registers}"
        )
    }

    /// One of some texts, or as often nothing.
    fn some(&mut self, choices: &[&'static str]) -> &'static str {
        if self.rng.bool() {
            pick(&mut self.rng, choices)
        } else {
            ""
        }
    }

    fn device(&mut self) -> String {
        let (mut keys, last) = (Vec::<String>::new(), self.next - 1);
        let burst = pick(
            &mut self.rng,
            &["single", "hold", "increment", "increment", "increment"],
        );
        keys.push(format!(
            "burst: {}",
            if self.has_pointer { burst } else { "increment" }
        ));
        keys.push(format!(
            "undefined: {}",
            pick(&mut self.rng, &["nack", "0x5A", "any"])
        ));
        keys.extend(self.byte_addressed.then(|| "addressing: byte".into()));
        let checks = [
            "check: pec",
            "check: {polynomial: 0x31, initial: 0xFF, every: 2}",
        ];
        keys.extend(self.has_check.then(|| pick(&mut self.rng, &checks).into()));
        let reads_ahead = self.rng.u8(..4) == 0;
        keys.extend(reads_ahead.then(|| "read_ahead: true".into()));
        keys.push(self.some(&["commit_point: rise"]).into());
        if !self.has_pointer {
            keys.push("pointer: none".into());
        } else {
            keys.push(self.some(&["pointer: 16"]).into());
            let rests = ["next", "next", "last", "first", "ahead"];
            let (write, read) = (
                pick(&mut self.rng, &rests[..4]),
                pick(&mut self.rng, &rests[..4 + usize::from(reads_ahead)]),
            );
            let stop = pick(&mut self.rng, &["keep", "keep", "zero"]);
            keys.push(format!(
                "pointer_rest: {{write: {write}, read: {read}, stop: {stop}}}"
            ));
            let mut rules = vec![
                "{pointer_bit: 7, burst: increment}".to_owned(),
                "{when: {STEP: 1}, burst: hold}".into(),
                "{when: {BANK: Inner}, burst: hold}".into(),
                "{only: write, when: {STEP: 0}, burst: pairs}".into(),
                "{only: read, when: {STEP: 1, BANK: 1}, burst: increment, read_page: 2}".into(),
                format!(
                    "{{addresses: 2..{last}, burst: increment, wrap_after: {last}, wrap_to: 2}}"
                ),
            ];
            self.rng.shuffle(&mut rules);
            rules.retain(|rule| last < 0x80 || !rule.contains("pointer_bit"));
            rules.truncate(self.rng.usize(..3));
            keys.extend((!rules.is_empty()).then(|| format!("bursts: [{}]", rules.join(", "))));
        }
        keys.iter()
            .filter(|key| !key.is_empty())
            .fold(String::new(), |all, key| all + "  " + key + "\n")
    }

    /// Takes some addresses, now and then after a gap, and gives the first.
    fn take(&mut self, addresses: u32) -> u32 {
        self.next += addresses + u32::from(self.has_pointer && self.rng.u8(..6) == 0);
        self.next - addresses
    }

    fn register(&mut self, name: &str, is_fifo: bool) {
        let bytes = pick(&mut self.rng, &[1, 1, 1, 2, 2, 3, 6, 8]);
        let each = if self.byte_addressed { bytes } else { 1 };
        let is_block = !is_fifo && bytes == 1 && self.rng.u8(..4) == 0;
        let addresses = if is_block && self.byte_addressed {
            3
        } else {
            each
        };
        let address = self.take(addresses);
        let mut keys = match is_block {
            true => ", bytes: 3".into(),
            false => format!(
                ", width: {}, byte_order: {}",
                8 * bytes,
                pick(&mut self.rng, &["big", "little"])
            ),
        };
        if is_fifo {
            let (depth, loss) = (
                self.rng.u32(1..6),
                pick(&mut self.rng, &["oldest", "newest"]),
            );
            _ = write!(
                keys,
                ", fifo: {{depth: {depth}, when_full: drop_{loss}, count: LEVEL, overflow: LOST}}"
            );
        } else {
            keys += self.some(&[
                ", snapshot: none",
                ", snapshot: transfer",
                ", snapshot: held",
            ]);
            keys += self
                .some(&[", atomic: true", ", atomic: false"][..2 - usize::from(self.has_check)]);
            keys += self.some(&[
                ", writable_when: {OPEN: 1}",
                ", writable_when: {BANK: Outer}",
                ", busy: 1500us",
            ]);
        }
        if self.has_pointer && self.rng.u8(..3) == 0 {
            let ways = [
                ", write: set",
                ", write: clear",
                ", write: toggle",
                ", only: read",
                ", when: {BANK: 2}",
            ];
            let (alias, way) = (
                self.take(addresses),
                self.some(&ways[if is_fifo { 3 } else { 0 }..]),
            );
            _ = write!(keys, ", aliases: [{{address: {alias}{way}}}]");
        }
        let pairs = [
            ["when: {BANK: 0}", "when: {BANK: 1}"],
            ["when: {BANK: Outer}", "when: {BANK: Inner}"],
            ["when: {BANK: Inner}", "when: {BANK: 2, OPEN: 1}"],
            ["only: read", "only: write"],
            ["", "when: {BANK: 3}"],
        ];
        let shares = self.has_pointer && !is_fifo && self.rng.u8(..3) == 0;
        let places = if shares {
            pick(&mut self.rng, &pairs).to_vec()
        } else {
            vec![""]
        };
        for (index, place) in places.into_iter().enumerate() {
            let keys = if index == 0 { &keys } else { "" };
            let fields = self.fields(if index == 0 { 8 * bytes } else { 8 }, is_fifo);
            let comma = if place.is_empty() { "" } else { ", " };
            _ = writeln!(
                self.registers,
                "  {name}_{index}: {{address: {address}{keys}{comma}{place}, fields: {{{fields}}}}}"
            );
        }
    }

    /// Two halves.
    fn fields(&mut self, bits: u32, is_fifo: bool) -> String {
        let of_fifo = pick(&mut self.rng, &["ro", "ro", "rw", "wo"]);
        let mut half = |name: &str, lsb: u32| {
            let kinds = [
                "rw", "rw", "rw", "ro", "ro", "wo", "rc", "latched", "w1c", "w0c", "hw_clear",
            ];
            let access = if is_fifo {
                of_fifo
            } else {
                pick(&mut self.rng, &kinds)
            };
            let reset = match access {
                "rw" | "wo" if !is_fifo && self.rng.u8(..4) == 0 => "unknown".into(),
                _ => self.rng.u8(..16).to_string(),
            };
            let domain = if access == "ro" {
                ""
            } else {
                self.some(&[", reset_by: SOFT"])
            };
            format!(
                "{name}: {{bits: \"{}:{lsb}\", access: {access}, reset: {reset}{domain}}}",
                lsb + bits / 2 - 1
            )
        };
        format!("{}, {}", half("HIGH", bits / 2), half("LOW", 0))
    }
}
