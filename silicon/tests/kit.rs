//! The conformance kit on the twin and on altered maps, on a faulty bus, in virtual time.

use std::collections::BTreeSet;
use std::time::Duration;

use gd30ws8663::Twin;
use gd30ws8663::enums::Ceb;
use gd30ws8663::fields::{CEB, IBUS_LIM, IDSG, VSYS_REG};
use gd30ws8663::twin::{Bus, Fault, Point};
use pretty_assertions::assert_eq;
use regtwin_model::Model;
use regtwin_silicon::RealBus;
use regtwin_silicon::gd30ws8663::{ConformanceReport, Consent, Kit, Verdict};

type Answer = Result<Option<Vec<u8>>, String>;
/// Stands between the kit and the bus. It gets the transaction's number and the bytes written.
type Hook<'a> = Box<dyn FnMut(usize, &[u8]) -> Option<Answer> + 'a>;

/// A host's view of a virtual bus.
struct Host<'a> {
    bus: Bus,
    hook: Hook<'a>,
    /// The bytes written in each transaction, and its length with address bytes.
    sent: Vec<(Vec<u8>, u32)>,
    /// The number of sleeps after which Ctrl-C comes.
    interrupt: Option<u32>,
}

impl<'a> Host<'a> {
    fn new(bus: Bus) -> Self {
        Self::with_hook(bus, |_, _| None)
    }

    fn with_hook(bus: Bus, hook: impl FnMut(usize, &[u8]) -> Option<Answer> + 'a) -> Self {
        Self {
            bus,
            hook: Box::new(hook),
            sent: Vec::new(),
            interrupt: None,
        }
    }

    fn run(&mut self, consent: Consent) -> ConformanceReport {
        Kit::run(self, consent, &mut |_| {}).unwrap()
    }

    fn data_writes(&self) -> usize {
        self.sent.iter().filter(|sent| sent.0.len() > 1).count()
    }
}

impl RealBus for Host<'_> {
    fn transact(&mut self, address: u8, write: Option<&[u8]>, reads: usize) -> Answer {
        let (bus, bytes) = (&self.bus, write.unwrap_or_default());
        let answer = (self.hook)(self.sent.len(), bytes);
        let length = write.map_or(0, |bytes| bytes.len() + 1) + reads + usize::from(reads > 0);
        self.sent.push((bytes.to_vec(), length as u32));
        answer.unwrap_or_else(|| {
            let acked = write.is_none_or(|bytes| {
                bus.start_probe(address, false).is_ok()
                    && bytes.iter().all(|&b| bus.write_byte(b).is_ok())
            }) && (reads == 0 || bus.start_probe(address, true).is_ok());
            let read = acked.then(|| (0..reads).map(|_| bus.read_byte().unwrap()).collect());
            bus.stop();
            Ok(read)
        })
    }

    fn sleep(&mut self, time: Duration) -> Result<(), String> {
        if self.interrupt.take_if(|left| *left == 0).is_some() {
            return Err("interrupted".into());
        }
        self.interrupt = self.interrupt.map(|left| left - 1);
        self.bus.clock().advance(time);
        Ok(())
    }

    fn now(&self) -> Duration {
        self.bus.clock().now()
    }
}

/// The bits of REG00H to REG0CH that section 6.6 of the datasheet marks r/w.
fn settings(bus: &Bus) -> Vec<u8> {
    let masks = [
        0xFF, 0xFF, 0x3F, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x60, 0xC0, 0xE0, 0xF7, 0x0D,
    ];
    let mut host = Host::new(bus.clone());
    let mut read = |at| {
        host.transact(7, Some(&[at]), 1)
            .unwrap()
            .expect("it is at 0x07")[0]
    };
    (0..).zip(masks).map(|(at, mask)| read(at) & mask).collect()
}

const DEFAULTS: [u8; 13] = [
    0x9F, 0xAC, 0x0F, 0x91, 0xA3, 0x7A, 0xC0, 0x37, 0, 0, 0xE0, 0x01, 0,
];

type Board = &'static [(&'static str, &'static str)];
const SUPPLY: Board = &[("vin", "5V")];
// In each of these, one step down of some limit cuts SYS.
const BATTERY: Board = &[("battery", "2000mAh 80%"), ("load", "1.9A")];
const NO_BATTERY: Board = &[("vin", "5V"), ("battery", "none"), ("load", "480mA")];
const WEAK_SUPPLY: Board = &[
    ("vin", "4.75V 0.25ohm"),
    ("battery", "none"),
    ("load", "480mA"),
];
const SUPPLEMENT: Board = &[("vin", "5V"), ("battery", "2000mAh 80%"), ("load", "2.4A")];

fn twin(board: Board) -> Twin {
    let twin = Twin::new();
    for (name, value) in board {
        twin.set(name, value).unwrap();
        twin.wait(Duration::from_millis(50));
    }
    assert_eq!(twin.sys_cuts(), 0);
    twin
}

fn write(bus: &Bus, bytes: [u8; 2]) {
    assert!(
        Host::new(bus.clone())
            .transact(7, Some(&bytes), 0)
            .unwrap()
            .is_some()
    );
}

/// The registers alone, from the bundled map with these edits.
fn altered(edits: &[(&str, &str)], has_supply: bool) -> Bus {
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
    model.drive(
        model.map().find_field("PG_STAT").unwrap(),
        has_supply.into(),
    );
    let bus = Bus::new();
    bus.connect(model);
    bus
}

fn names(report: &ConformanceReport, verdict: Verdict) -> BTreeSet<&'static str> {
    let results = report.results.iter().filter(|r| r.verdict == verdict);
    results.map(|result| result.name).collect()
}

fn words(names: BTreeSet<&str>) -> String {
    Vec::from_iter(names).join(" ")
}

/// Asserts the default settings, and that no watchdog expires later.
#[track_caller]
fn assert_at_rest(twin: &Twin, case: impl std::fmt::Debug) {
    assert_eq!(settings(&twin.bus()), DEFAULTS, "{case:?}");
    let expiries = twin.expiries();
    twin.wait(Duration::from_secs(400));
    assert_eq!(twin.expiries(), expiries, "{case:?}");
}

#[test]
fn the_twin_confirms_all_that_each_level_may_test() {
    for (consent, untested, flag) in [
        (Consent::Read, 23, "give --"),
        (Consent::Reset, 15, "give --cut-sys"),
        (Consent::CutSys, 0, ""),
    ] {
        let twin = twin(SUPPLY);
        let report = Host::new(twin.bus()).run(consent);
        let open = report
            .results
            .iter()
            .filter(|r| r.verdict != Verdict::Confirmed);
        assert!(open.clone().all(|r| r.evidence.contains(flag)), "{report}");
        assert_eq!(
            (open.count(), report.contradicted),
            (untested, 0),
            "{report}"
        );
        assert_at_rest(&twin, consent);
    }
    let twin = twin(BATTERY);
    let report = Host::new(twin.bus()).run(Consent::CutSys);
    assert_eq!(
        words(names(&report, Verdict::NotSettled)),
        "reset-stops",
        "{report}"
    );
    assert_eq!(report.contradicted, 0, "{report}");
    assert_at_rest(&twin, "on the battery");
}

#[test]
fn without_cut_sys_no_limit_moves_and_a_plain_run_writes_no_data() {
    for (board, consent, writes) in [
        (SUPPLY, Consent::Read, false),
        (BATTERY, Consent::Reset, false),
        (SUPPLEMENT, Consent::Reset, false),
        (NO_BATTERY, Consent::Reset, true),
    ] {
        let twin = twin(board);
        let mut host = Host::with_hook(twin.bus(), |_, _| {
            assert_eq!((twin.get(IBUS_LIM).0, twin.get(IDSG).0), (500, 2000));
            None
        });
        host.run(consent);
        assert_eq!((host.data_writes() > 0, twin.sys_cuts()), (writes, 0));
    }
}

/// Runs the kit once for each fault: a NACK and a flipped bit in every transaction that `is_swept`,
/// and if it writes data, in each byte and bit of it up to `most`.
fn sweep(board: Board, consent: Consent, most: usize, is_swept: impl Fn(usize, &[u8]) -> bool) {
    let mut clean = Host::new(twin(board).bus());
    let confirmed = names(&clean.run(consent), Verdict::Confirmed);
    let (mut runs, mut struck) = (0, 0);
    for (at, (bytes, length)) in clean
        .sent
        .iter()
        .enumerate()
        .filter(|(at, sent)| is_swept(*at, &sent.0))
    {
        let places = (0..*length).cycle().skip(at);
        let nacks = places
            .clone()
            .map(|byte| (Fault::Nack, byte.min(bytes.len() as u32)));
        let flips = (0..)
            .zip(places)
            .map(|(n, byte)| (Fault::FlipBit((n / length + at as u32 / 4) as u8 % 8), byte));
        let counts = match bytes.len() > 1 {
            true => [*length as usize, *length as usize * 8].map(|count| count.min(most)),
            false => [1, 1],
        };
        for (fault, byte) in nacks.take(counts[0]).chain(flips.take(counts[1])) {
            let (twin, case) = (twin(board), (at, bytes, byte, fault));
            let mut was_data = false;
            let mut host = Host::with_hook(twin.bus(), |now, bytes| {
                if now == at {
                    twin.bus().inject(fault, Point::transaction(0).byte(byte));
                }
                if std::mem::replace(&mut was_data, bytes.len() > 1) && consent < Consent::CutSys {
                    assert_eq!(
                        (twin.get(CEB), twin.get(VSYS_REG).0),
                        (Ceb::ChargeDisabled, 4550),
                        "{case:?}"
                    );
                    // Long enough for the protections to trip.
                    twin.wait(Duration::from_millis(1));
                }
                None
            });
            let report = host.run(consent);
            // The first reading of the fault cannot be repeated.
            let mut lost = &confirmed ^ &names(&report, Verdict::Confirmed);
            lost.remove("fault-start");
            assert!(
                lost.is_empty() && report.contradicted == 0 && report.error.is_none(),
                "{case:?}\n{report}"
            );
            (runs, struck) = (runs + 1, struck + twin.bus().faults_struck());
            assert_at_rest(&twin, case);
            assert!(
                consent == Consent::CutSys || twin.sys_cuts() == 0,
                "{case:?}"
            );
        }
    }
    // A few faults lie behind a NACK that is due anyway.
    assert!(struck > runs * 8 / 10, "{struck} of {runs}");
}

fn is_not_the_pointer_scan(_: usize, bytes: &[u8]) -> bool {
    !matches!(bytes, [0x0E..=0xFE])
}

#[test]
fn one_fault_in_any_transaction_does_no_harm() {
    sweep(NO_BATTERY, Consent::Reset, usize::MAX, |_, _| true);
}

#[test]
fn one_fault_does_no_harm_on_other_supplies_and_loads() {
    sweep(SUPPLY, Consent::Read, usize::MAX, is_not_the_pointer_scan);
    sweep(BATTERY, Consent::Reset, usize::MAX, is_not_the_pointer_scan);
    sweep(
        SUPPLEMENT,
        Consent::Reset,
        usize::MAX,
        is_not_the_pointer_scan,
    );
    sweep(WEAK_SUPPLY, Consent::Reset, usize::MAX, |_, bytes| {
        bytes.len() > 1
    });
}

#[test]
fn one_fault_with_cut_sys_changes_no_setting_and_no_verdict() {
    sweep(SUPPLY, Consent::CutSys, 1, |at, bytes| {
        at % if bytes.len() > 1 { 3 } else { 101 } == 0
    });
}

#[test]
fn an_error_that_no_trial_repeats_is_put_down_to_noise() {
    for is_repeated in [false, true] {
        let twin = twin(SUPPLY);
        let mut host = Host::with_hook(twin.bus(), |at, bytes| {
            let number = if is_repeated { 0 } else { at };
            (bytes == [0x80]).then(|| Err(format!("error {number}")))
        });
        let error = host.run(Consent::Read).error.expect("it ends early");
        assert_eq!(error.contains("noisy"), !is_repeated, "{error}");
    }
}

#[test]
fn each_check_fails_on_a_chip_without_its_property() {
    const ITERM: &str = "reset: 3mA, reset_by: [REG_RST, WTD]";
    const FAULT: &str = "WATCHDOG_FAULT: {bits: 7, access: latched, reset_by: [REG_RST],";
    const SPARE: &str = "      DIS_VDD: ";
    const NO_WATCHDOG: [(&str, &str); 2] = [
        ("  WTD: {watchdog: true}", "  WTD: {hardware: true}"),
        (
            "watchdog:\n  period: WATCHDOG\n  kick: WD_RST\n  fault: WATCHDOG_FAULT\n  start: write\n  counts_while: [PG_STAT, EN_WD_DISCHG]\n",
            "",
        ),
    ];
    const NO_STOP: (&str, &str) = (", stops_watchdog: true", "");
    const OTHER_KICK: [(&str, &str); 2] = [
        ("kick: WD_RST", "kick: OTHER"),
        (
            SPARE,
            "      OTHER: {bits: 7, access: pulse}\n      DIS_VDD: ",
        ),
    ];
    #[rustfmt::skip]
    let cases: &[(&[(&str, &str)], &str)] = &[
        (&[], ""),
        (&[("reset: 0b0000_1111", "reset: 0b0001_0000"), ("reset: 128mA", "reset: 136mA")], "defaults"),
        (&[("    reset: 0b0000_0000\n", ""), (SPARE, "      OTHER: {bits: 7, access: ro, reset: 1}\n      DIS_VDD: ")], "reserved-bits"),
        (&[("    reset: 0b0000_0000\n", ""), (FAULT, "WATCHDOG_FAULT: {bits: 7, access: ro, reset: 1,"), ("  fault: WATCHDOG_FAULT\n", "")], "fault-end fault-start"),
        (&[("burst: single", "burst: increment")], "burst-read burst-write pointer-read pointer-write"),
        (&[("burst: single", "burst: hold")], "burst-read burst-write"),
        (&[("undefined: nack", "undefined: 0x00")], "undefined-pointer"),
        (&[("undefined: nack", "undefined: nack\n  pointer_rest: {stop: zero}")], "pointer-read pointer-stop pointer-write"),
        (&[("  address_field: {field: ADDR, bits: 2:0}\n", "")], "address-field"),
        (&[("reset: 7,", "reset: 7, reset_by: [REG_RST],")], "address-kept"),
        (&[("bits: 1:0, access: ro,", "bits: 1:0, access: rw, reset_by: [REG_RST],")], "read-only"),
        (&[("EN_SHIPPING_DGL: {bits: 7:6, access: rw", "EN_SHIPPING_DGL: {bits: 7:6, access: ro"), ("reset: 1s, reset_by: [REG_RST],", "reset: 1s,")], "read-back reg09-writable"),
        (&[OTHER_KICK[0], OTHER_KICK[1]], "feed-kick"),
        (&[OTHER_KICK[0], OTHER_KICK[1], ("bits: 6, access: pulse", "bits: 6, access: rw, reset: 0")], "feed-kick kick-reads-0"),
        (&[("reset: 128mA, reset_by: [REG_RST, WTD]", "reset: 128mA, reset_by: [WTD]")], "reset-wins"),
        (&[(ITERM, "reset: 3mA, reset_by: [WTD]")], "reset-fields"),
        (&[(ITERM, "reset: 3mA, reset_by: [REG_RST]")], "watchdog-fields"),
        (&[("reset: 500mA, reset_by: [REG_RST]", "reset: 500mA, reset_by: [REG_RST, WTD]")], "watchdog-fields"),
        (&[("start: write", "start: kick")], "watchdog-start"),
        (&[("start: write", "start: write\n  fed_by: write")], "feed-write period-change"),
        (&[("start: write", "start: write\n  fed_by: access")], "feed-read feed-write period-change"),
        (&[("0b01: 40s", "0b01: 60s")], "watchdog-period"),
        (&[("[PG_STAT, EN_WD_DISCHG]", "[EN_WD_DISCHG]")], "watchdog-counts"),
        (&[("bits: 7, access: latched", "bits: 7, access: rc")], "fault-end"),
        (&[(FAULT, "WATCHDOG_FAULT: {bits: 7, access: latched,")], "reset-fault"),
        (&[NO_STOP], "reset-stops"),
        (&[NO_WATCHDOG[0], NO_WATCHDOG[1], NO_STOP], "feed-kick watchdog-counts watchdog-period"),
    ];
    let (mut failed, mut wrong) = (BTreeSet::new(), Vec::new());
    for &(edits, expected) in cases {
        let (bus, unused) = (altered(edits, true), altered(edits, true));
        let report = Host::new(bus.clone()).run(Consent::CutSys);
        let mut found = names(&report, Verdict::Contradicted);
        failed.extend(&found);
        // The registers alone have nothing that clears COLD_RESET.
        if !found.remove("cold-reset") || words(found.clone()) != expected {
            wrong.push(format!("{edits:?}: {found:?} {:?}", report.error));
        }
        let is_kick_shown = names(&report, Verdict::Confirmed).contains("feed-kick");
        assert!(!(is_kick_shown && expected.contains("feed-")), "{edits:?}");
        assert_eq!(settings(&bus), settings(&unused), "{edits:?}");
        assert_eq!(
            report.state.contains("started its watchdog"),
            expected == "reset-stops",
            "{edits:?}"
        );
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
    let on_battery: [&[_]; 2] = [
        &[NO_WATCHDOG[0], NO_WATCHDOG[1], NO_STOP],
        &[("  counts_while: [PG_STAT, EN_WD_DISCHG]\n", "")],
    ];
    for edits in on_battery {
        let report = Host::new(altered(edits, false)).run(Consent::CutSys);
        assert!(
            names(&report, Verdict::Contradicted).contains("watchdog-counts"),
            "{report}"
        );
    }

    // No map can describe these two: a NACKed pointer that clears the old one, and a REG_RST that
    // reads 1 once it has been written.
    let (bus, mut was_reset) = (twin(SUPPLY).bus(), false);
    let mut side = Host::new(bus.clone());
    let mut host = Host::with_hook(bus, |_, bytes| {
        was_reset |= matches!(bytes, [2, 0x80..=0xFF]);
        match bytes {
            [0xFF] => Some(side.transact(7, Some(&[0]), 0).map(|_| None)),
            [2] if was_reset => Some(Ok(Some(vec![0x8F]))),
            _ => None,
        }
    });
    let report = host.run(Consent::Reset);
    let found = names(&report, Verdict::Contradicted);
    failed.extend(&found);
    assert_eq!(words(found), "reset-reads-0 undefined-kept");

    // A pointer that is elsewhere may have been moved, so that check is never contradicted.
    let all = report.results.iter().map(|result| result.name);
    assert_eq!(words(&all.collect() - &failed), "pointer-start");
}

#[test]
fn one_fault_confirms_nothing_that_is_false() {
    let edits = [("burst: single", "burst: hold")];
    let mut clean = Host::new(altered(&edits, true));
    clean.run(Consent::Reset);
    for (at, _) in clean
        .sent
        .iter()
        .enumerate()
        .filter(|(_, sent)| sent.0.len() == 3)
    {
        let bus = altered(&edits, true);
        let mut host = Host::with_hook(bus.clone(), |now, _| {
            if now == at {
                bus.inject(Fault::Nack, Point::transaction(0).byte(3));
            }
            None
        });
        assert!(names(&host.run(Consent::Reset), Verdict::Contradicted).contains("burst-write"));
        assert_eq!(bus.faults_struck(), 1);
    }
}

#[test]
fn a_second_run_does_not_test_the_state_at_power_on() {
    let mut host = Host::new(twin(SUPPLY).bus());
    let [first, second] = [(); 2].map(|()| host.run(Consent::Reset));
    let lost = &names(&first, Verdict::Confirmed) - &names(&second, Verdict::Confirmed);
    assert_eq!(
        (&*words(lost), second.contradicted),
        ("defaults fault-start pointer-start", 0)
    );
}

#[test]
fn nothing_is_written_to_a_board_that_a_reset_could_harm() {
    for (bytes, consent, why) in [
        ([0x01, 0xA4], Consent::CutSys, "charging is enabled"),
        ([0x02, 0x01], Consent::CutSys, "low limit in ICC"),
        (
            [0x06, 0x40],
            Consent::Reset,
            "a reset of changed settings can cut SYS",
        ),
        (
            [0x00, 0xAF],
            Consent::Read,
            "it may have been configured: VBUS_MIN",
        ),
    ] {
        let mut host = Host::new(twin(SUPPLY).bus());
        write(&host.bus, bytes);
        let report = host.run(consent);
        assert!(report.to_string().contains(why), "{report}");
        assert_eq!((host.data_writes(), report.contradicted), (0, 0));
    }
    let mut host = Host::new(twin(SUPPLY).bus());
    write(&host.bus, [0x0A, 0x80]);
    let _second = Twin::on(&host.bus);
    assert!(
        host.run(Consent::CutSys)
            .to_string()
            .contains("0x04 is not free")
    );
    assert_eq!(host.data_writes(), 0);
}

#[test]
fn a_configured_chip_gets_its_settings_back_with_a_warning() {
    let bus = twin(SUPPLY).bus();
    for bytes in [[0x02, 0x10], [0x06, 0x40]] {
        write(&bus, bytes);
    }
    let before = settings(&bus);
    let report = Host::new(bus.clone()).run(Consent::CutSys);
    assert!(report.state.contains("started its watchdog"), "{report}");
    assert_eq!(
        (report.contradicted, settings(&bus)),
        (0, before),
        "{report}"
    );
}

#[test]
fn an_interrupt_at_any_time_leaves_the_chip_at_rest() {
    for sleeps in (0..).step_by(3) {
        let twin = twin(SUPPLY);
        let mut host = Host::new(twin.bus());
        host.interrupt = Some(sleeps);
        let error = host.run(Consent::CutSys).error;
        assert_at_rest(&twin, sleeps);
        match error {
            Some(error) => assert!(error.ends_with("interrupted"), "{error}"),
            None => return assert!(sleeps > 100),
        }
    }
}

#[test]
fn a_bus_that_fails_for_seconds_is_outlasted_and_a_dead_one_is_explained() {
    for (seconds, state) in [(5, "as it was found"), (1000, "NOT put back")] {
        let (twin, mut since) = (twin(SUPPLY), None);
        let mut host = Host::with_hook(twin.bus(), |_, bytes| {
            let now = twin.clock().now();
            let is_dead = since.is_some_and(|since| now < since + Duration::from_secs(seconds));
            since = since.or((bytes.len() > 1).then_some(now));
            is_dead.then(|| Err("timed out".into()))
        });
        let report = host.run(Consent::Reset);
        assert!(
            report.state.starts_with(state) && report.contradicted == 0,
            "{report}"
        );
        match report.error {
            Some(error) => {
                assert!(seconds > 5 && error.contains("remove the supply and the battery"))
            }
            None => assert_at_rest(&twin, seconds),
        }
    }
}

#[test]
fn a_watchdog_that_no_reset_stops_is_turned_off() {
    let twin = twin(SUPPLY);
    let ignores_reset =
        |_, bytes: &[u8]| matches!(bytes, [2, 0x80..=0xFF]).then_some(Ok(Some(Vec::new())));
    let report = Host::with_hook(twin.bus(), ignores_reset).run(Consent::Reset);
    assert!(
        report
            .error
            .unwrap()
            .contains("except that WATCHDOG is off")
    );
    twin.wait(Duration::from_secs(400));
    assert_eq!(twin.sys_cuts(), 0);
}
