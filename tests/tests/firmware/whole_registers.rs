//! The model takes a whole register in a single step. That must change nothing.

use embedded_hal::i2c::Operation::{Read, Write};
use pretty_assertions::assert_eq;
use regtwin_model::engine::EngineOwner;
use regtwin_model::{Device, Model};
use regtwin_tests::random_map::{random_addressing_map, random_map};

/// A model with only the byte-level calls, which so gets the trait's own `transaction`.
struct Bytewise(Model);

impl Device for Bytewise {
    fn advance_to(&mut self, ns: u64) {
        self.0.advance_to(ns);
    }

    fn start(&mut self, address: u8, read: bool) -> bool {
        self.0.start(address, read)
    }

    fn write(&mut self, byte: u8) -> bool {
        self.0.write(byte)
    }

    fn read(&mut self) -> u8 {
        self.0.read()
    }

    fn stop(&mut self) {
        self.0.stop();
    }
}

#[test]
fn a_transaction_does_what_its_bytes_do() {
    for seed in 0..160 {
        // Most mixed maps have a habit, and then no register is taken in one step.
        let usual = |line: &&str| {
            !["pointer_rest", "commit_point", "read_ahead"]
                .iter()
                .any(|key| line.contains(key))
        };
        let text = match seed % 3 {
            0 => random_map(seed),
            1 => random_addressing_map(seed),
            _ => Vec::from_iter(random_addressing_map(seed).lines().filter(usual)).join("\n"),
        };
        let map = regtwin_map::parse("random", text.as_bytes()).unwrap().map;
        let (mut whole, mut bytewise) =
            (Model::new(map.clone()), Bytewise(Model::new(map.clone())));
        let (mut rng, mut now) = (fastrand::Rng::with_seed(seed), 0);
        let fields: Vec<_> = map.fields().map(|(id, _)| id).collect();
        for _ in 0..300 {
            let (field, code) = (fields[rng.usize(..fields.len())], rng.u64(..));
            whole.drive(field, code);
            bytewise.0.drive(field, code);
            now += rng.u64(..3) * 1_000_000;

            // Each part is now and then off by one.
            let mut slip = || usize::from(rng.u8(..6) == 0);
            let (stranger, gap, more, fewer, mixed) = (slip(), slip(), slip(), slip(), slip());
            let register = &map.registers[rng.usize(..map.registers.len())];
            let pointer = register.address_of(rng.u32(..register.count));
            let pointer = pointer.wrapping_add(gap as u16).to_be_bytes();
            let mut sent = pointer[2 - usize::from(map.pointer_bits / 8)..].to_vec();
            let (length, reads) = (
                register.bytes() + more * rng.usize(1..9) - fewer,
                rng.bool(),
            );
            sent.extend((0..if reads { mixed } else { length }).map(|_| rng.u8(..)));

            let address = whole.address() + stranger as u8;
            let [found, expected] = [&mut whole as &mut dyn Device, &mut bytewise].map(|device| {
                let mut reply = vec![0; length];
                let operations = &mut [Write(&sent), Read(&mut reply)][..1 + usize::from(reads)];
                (device.transaction(now, address, operations), reply)
            });
            assert_eq!(found, expected, "seed {seed}");
            let state = |model: &Model| (model.pointer(), model.next_expiry());
            assert_eq!(state(&whole), state(&bytewise.0), "seed {seed}");
        }
        let state = |model: &Model| {
            (
                format!("{:?}", model.state()),
                model.log(),
                model.findings(),
            )
        };
        assert_eq!(state(&whole), state(&bytewise.0), "seed {seed}");
    }
}
