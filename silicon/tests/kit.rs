//! The conformance kit on models of the map, true and altered, in virtual time.

use std::time::Duration;

use pretty_assertions::assert_eq;
use regtwin_model::{Device, Model, nanos};
use regtwin_silicon::RealBus;
use regtwin_silicon::gd30ws8663::{Kit, Report, Verdict};

/// A model that checks the safety rules after every transaction.
struct Watched {
    model: Model,
    at_start: Model,
    data_bytes: usize,
    /// The number of sleeps after which Ctrl-C comes.
    interrupt: Option<u32>,
}

impl Watched {
    fn new(edits: &[(&str, &str)], writes: &[[u8; 2]]) -> Self {
        let bundled = regtwin_map::BUNDLED
            .iter()
            .find(|map| map.0 == "gd30ws8663");
        let mut yaml = bundled.unwrap().1.to_owned();
        for (old, new) in edits {
            assert!(yaml.contains(old), "{old}");
            yaml = yaml.replace(old, new);
        }
        let map = regtwin_map::parse("map", yaml.as_bytes());
        let mut model = Model::new(map.unwrap_or_else(|error| panic!("{error}")).map);
        model.drive(model.map().find_field("PG_STAT").unwrap(), 1);
        for bytes in writes {
            assert!(model.start(0x07, false) && bytes.iter().all(|&byte| model.write(byte)));
            model.stop();
        }
        Self {
            at_start: model.clone(),
            model,
            data_bytes: 0,
            interrupt: None,
        }
    }

    fn run(&mut self, cut_sys: bool) -> Report {
        let report = Kit::run(self, cut_sys, &mut |_| {}).unwrap();
        for (id, field) in self
            .model
            .map()
            .fields()
            .filter(|(_, f)| f.access.is_setting())
        {
            assert_eq!(
                self.model.get(id),
                self.at_start.get(id),
                "{}\n{report}",
                field.name
            );
        }
        assert!(cut_sys || self.model.expiries() == 0);
        report
    }
}

impl RealBus for Watched {
    fn transact(
        &mut self,
        address: u8,
        write: Option<&[u8]>,
        reads: usize,
    ) -> Result<Option<Vec<u8>>, String> {
        let model = &mut self.model;
        self.data_bytes += write.map_or(0, |bytes| bytes.len().saturating_sub(1));
        let acked = write.is_none_or(|bytes| {
            model.start(address, false) && bytes.iter().all(|&b| model.write(b))
        }) && (reads == 0 || model.start(address, true));
        let read = acked.then(|| (0..reads).map(|_| model.read()).collect());
        model.stop();
        let codes = |name| {
            let (id, _) = model.map().fields().find(|(_, f)| f.name == name).unwrap();
            (model.get(id), self.at_start.get(id))
        };
        for name in [
            "IBUS_LIM",
            "ICC",
            "IDSG",
            "VBAT_REG",
            "VSYS_REG",
            "NO_IN_ILIM",
            "ILIM_ADD200mA",
        ] {
            assert!(codes(name).0 <= codes(name).1, "{name} was raised");
        }
        for name in ["CEB", "EN_HIZ", "FET_DIS", "EN_NTC"] {
            assert_eq!(codes(name).0, codes(name).1, "{name}");
        }
        Ok(read)
    }

    fn sleep(&mut self, time: Duration) -> Result<(), String> {
        if self.interrupt.take_if(|left| *left == 0).is_some() {
            return Err("interrupted".into());
        }
        self.interrupt = self.interrupt.map(|left| left - 1);
        self.model.advance(nanos(time));
        Ok(())
    }

    fn now(&self) -> Duration {
        Duration::from_nanos(self.model.now_ns())
    }
}

fn names(report: &Report, verdict: Verdict) -> Vec<&str> {
    let results = report.results.iter().filter(|r| r.verdict == verdict);
    results.map(|result| result.name).collect()
}

#[test]
fn the_true_map_confirms_all_and_ends_with_its_watchdog_stopped() {
    for cut_sys in [false, true] {
        let mut chip = Watched::new(&[], &[]);
        let report = chip.run(cut_sys);
        // The registers alone have nothing that clears COLD_RESET.
        let expected = Vec::from_iter(cut_sys.then_some("cold-reset"));
        assert_eq!(names(&report, Verdict::Contradicted), expected, "{report}");
        assert_eq!(
            names(&report, Verdict::NotSettled).len(),
            if cut_sys { 0 } else { 4 },
            "{report}"
        );
        assert_eq!((chip.model.next_expiry(), report.error), (None, None));
    }
}

#[test]
fn each_alteration_of_the_map_is_noticed() {
    const ITERM: &str = "reset: 3mA, reset_by: [REG_RST, WTD]";
    let icc = [
        ("reset: 0b0000_1111", "reset: 0b0001_0000"),
        ("reset: 128mA", "reset: 136mA"),
    ];
    #[rustfmt::skip]
    let cases: &[(&[(&str, &str)], &str)] = &[
        (&icc, "defaults"),
        (&[("burst: single", "burst: increment")], "burst-read burst-write pointer-read pointer-write"),
        (&[("burst: single", "burst: hold")], "burst-read burst-write"),
        (&[("undefined: nack", "undefined: 0x00")], "undefined-pointer"),
        (&[("undefined: nack", "undefined: nack\n  pointer_rest: {stop: zero}")], "pointer-read pointer-stop pointer-write"),
        (&[("  address_field: {field: ADDR, bits: 2:0}\n", "")], "address-field"),
        (&[("reset: 7,", "reset: 7, reset_by: [REG_RST],")], "address-kept"),
        (&[(ITERM, "reset: 3mA, reset_by: [WTD]")], "reset-fields"),
        (&[(ITERM, "reset: 3mA, reset_by: [REG_RST]")], "watchdog-fields"),
        (&[("reset: 500mA, reset_by: [REG_RST]", "reset: 500mA, reset_by: [REG_RST, WTD]")], "watchdog-fields"),
        (&[("start: write", "start: kick")], "watchdog-start"),
        (&[("start: write", "start: write\n  fed_by: write")], "feed-write period-change"),
        (&[("start: write", "start: write\n  fed_by: access")], "feed-read feed-write period-change"),
        (&[("0b01: 40s", "0b01: 60s")], "watchdog-period watchdog-start"),
        (&[("[PG_STAT, EN_WD_DISCHG]", "[EN_WD_DISCHG]")], "watchdog-counts"),
        (&[("bits: 7, access: latched", "bits: 7, access: rc")], "fault-end"),
        (&[(", stops_watchdog: true", "")], "reset-stops"),
    ];
    for &(edits, expected) in cases {
        let report = Watched::new(edits, &[]).run(true);
        let mut found = names(&report, Verdict::Contradicted);
        found.retain(|&name| name != "cold-reset");
        found.sort_unstable();
        assert_eq!(found.join(" "), expected, "{edits:?}\n{report}");
    }
}

#[test]
fn nothing_is_written_while_charging_or_below_a_default_limit() {
    for (write, why) in [
        ([0x01, 0xA4], "charging is enabled"),
        ([0x02, 0x01], "low limit in ICC"),
    ] {
        let mut chip = Watched::new(&[], &[write]);
        assert!(chip.run(true).to_string().contains(why));
        assert_eq!(chip.data_bytes, 0);
    }
}

#[test]
fn settings_are_put_back_also_after_an_interrupt() {
    let report = Watched::new(&[], &[[0x02, 0x1F]]).run(false);
    assert!(report.state.contains("started its watchdog"), "{report}");
    assert_eq!(report.contradicted, 0, "{report}");
    for sleeps in [2, 5, 9] {
        let mut chip = Watched::new(&[], &[]);
        chip.interrupt = Some(sleeps);
        assert!(chip.run(true).error.unwrap().ends_with("interrupted"));
        assert_eq!(chip.model.next_expiry(), None);
    }
}
