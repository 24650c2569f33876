//! Waivers, runs that keep going, and their reports.

use pretty_assertions::assert_eq;
use regtwin_cosim::{Report, Rule, Waiver};

use crate::assert_says;
use crate::habits::*;

#[test]
fn a_waiver_removes_one_rule_and_nothing_else() {
    let whole = bench(0, 0).run().unwrap().coverage.unwrap().covered;
    for (habits, bugs, rule) in [
        (STOP_CLEARS, 0, Rule::PointerRest),
        (ON_RISE, 0, Rule::CommitPoint),
        (NO_FILTER, 0, Rule::Spikes),
        (0, LATE_SDA, Rule::DataValid),
        (0, SECOND_ADDRESS, Rule::Ack),
    ] {
        let run = |more| {
            let bench = bench(habits, bugs | more).waive(Rule::OpenDrain, "");
            bench.waive(rule, "known").run().unwrap()
        };
        assert_eq!(
            bench(habits, bugs).run().unwrap().failure.unwrap().rule,
            Some(rule)
        );
        let report = run(0);
        report.assert_passed();
        let covered = report.coverage.as_ref().unwrap().covered;
        assert!(covered * 100 >= whole * 98, "{report}");
        for text in [report.to_string(), report.junit()] {
            assert_says(&text, &format!("waived: `{rule}`, needed in "));
            assert_says(&text, "unused waiver: `open-drain`");
        }
        assert_eq!(
            run(STUCK_BIT).failure.unwrap().field.as_deref(),
            Some("DELTA")
        );
    }
}

#[test]
fn a_locked_bus_cannot_be_waived() {
    let error = bench(0, LOCKS).waive(Rule::BusLock, "").run().unwrap_err();
    assert_says(error, "cannot be waived");
    let others = Rule::ALL.iter().filter(|rule| !rule.is_fatal());
    let bench = others.fold(bench(0, LOCKS), |bench, &rule| bench.waive(rule, ""));
    assert_eq!(
        bench.run().unwrap().failure.unwrap().rule,
        Some(Rule::BusLock)
    );
}

#[test]
fn a_file_of_waivers_needs_rules_and_reasons() {
    let text =
        "\u{FEFF}# ours\r\nspikes: the pad filters\r\n  them: see its data\r\n\r\nack : shared\r\n";
    let waivers = Waiver::parse(text.as_bytes(), "w").unwrap();
    let expected = [
        (Rule::Spikes, "the pad filters them: see its data"),
        (Rule::Ack, "shared"),
    ];
    assert_eq!(
        waivers,
        expected.map(|(rule, why)| Waiver::new(rule, why).unwrap())
    );
    for (text, says) in [
        (&b"spikes"[..], "w:1: give a reason"),
        (b"\nspike: x", "w:2: there is no rule `spike`"),
        (b"# ours\r\rspike: x", "w:3: there is no rule `spike`"),
        (b"spikes because", "expected `RULE: reason`"),
        (b"ack: a\nack: b", "waived twice"),
        (b"halt: no", "cannot be waived"),
        (b"ack: \xE9", "UTF-8"),
        (&[b'#'; 70_000], "64 KiB"),
    ] {
        assert_says(Waiver::parse(text, "w").unwrap_err(), says);
    }
}

fn faults(report: &Report) -> Vec<String> {
    let fault = |f: &regtwin_cosim::Failure| match (f.rule.unwrap(), &f.field) {
        (Rule::ReadData, Some(field)) => field.clone(),
        (rule, _) => rule.to_string(),
    };
    let mut faults: Vec<_> = report.failures.iter().map(fault).collect();
    faults.sort();
    faults
}

#[test]
fn keeping_going_lists_each_fault_once() {
    let bugs = WRONG_RESET | STUCK_BIT | LATE_SDA | SECOND_ADDRESS;
    let run = |jobs| {
        bench(STOP_CLEARS, bugs)
            .keep_going()
            .jobs(jobs)
            .run()
            .unwrap()
    };
    let report = run(1);
    let expected = ["BETA", "DELTA", "ack", "data-valid", "pointer-rest"];
    assert_eq!(faults(&report), expected, "{report}");
    assert!(
        report
            .failures
            .iter()
            .all(|f| f.scenario.lines().count() <= 6)
    );
    assert!(report.failures[0].cases > 10);
    assert_says(&report, "FAILED: 5 distinct faults");
    assert_eq!(
        report.junit().matches("<testcase name=\"fault: ").count(),
        5
    );
    assert_eq!(report.html().matches("<svg").count(), 5);
    assert_eq!(report.to_string(), run(3).to_string());
}

#[test]
fn shards_merge_into_the_report_of_the_whole_run() {
    let reason = "<script>&";
    let bench = |bugs| {
        bench(STOP_CLEARS, bugs)
            .keep_going()
            .waive(Rule::PointerRest, reason)
    };
    let shard = |bugs, index| {
        let json = serde_json::to_vec(&bench(bugs).shard(index, 2).run().unwrap());
        Report::parse(&json.unwrap()).unwrap()
    };
    let (first, second) = (shard(STUCK_BIT, 1), shard(STUCK_BIT, 2));
    let merged = Report::merge([second.clone(), first.clone()]).unwrap();
    assert_eq!(merged.html(), bench(STUCK_BIT).run().unwrap().html());
    assert!(!merged.passed && !merged.html().contains("<script"));
    assert_says(merged.html(), "&lt;script&gt;&amp;");
    for (shards, says) in [
        (vec![first.clone()], "shard 2/2 is missing"),
        (vec![first.clone(), first.clone(), second], "given twice"),
        (vec![first, shard(0, 2)], "from another run"),
    ] {
        assert_says(Report::merge(shards).unwrap_err(), says);
    }
}

#[test]
fn only_the_chosen_suites_run() {
    let report = bench(0, SECOND_ADDRESS)
        .only("fields")
        .only("bursts")
        .run()
        .unwrap();
    let names: Vec<_> = report.suites.iter().map(|s| s.name.as_str()).collect();
    assert_eq!((report.passed, names), (true, vec!["fields", "bursts"]));
    assert_says(report, "not checked: every suite but fields, bursts");
    assert_says(
        bench(0, 0).only("field").run().unwrap_err(),
        "no suite `field`",
    );
}
