//! Reports as JUnit XML, which CI systems display.

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use crate::{MutantResult, Mutation, Outcome, Report, Rule};

fn problem(kind: NonSuccessKind, text: &str, rule: Option<Rule>) -> TestCaseStatus {
    let mut status = TestCaseStatus::non_success(kind);
    status.set_message(printable(text.lines().next().unwrap_or_default()));
    status.set_description(printable(text));
    if let Some(rule) = rule {
        status.set_type(rule.name());
    }
    status
}

fn skipped(reason: &str) -> TestCaseStatus {
    let mut status = TestCaseStatus::skipped();
    status.set_message(printable(reason));
    status
}

/// XML 1.0 has no way to write these two. quick-junit removes only the control characters.
fn printable(text: &str) -> String {
    text.replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}

fn document(name: &str, cases: impl IntoIterator<Item = (String, TestCaseStatus)>) -> String {
    let name = printable(name);
    let mut suite = TestSuite::new(&name);
    for (case, status) in cases {
        let mut case = TestCase::new(printable(&case), status);
        case.set_classname(&name);
        suite.add_test_case(case);
    }
    let mut report = quick_junit::Report::new(&name);
    report.add_test_suite(suite);
    report.to_string().expect("writing to a string cannot fail")
}

/// JUnit XML for a run that gave no verdict.
pub fn error_junit(reason: &str) -> String {
    document(
        "regtwin",
        [("run".into(), problem(NonSuccessKind::Error, reason, None))],
    )
}

impl Report {
    /// JUnit XML with a test for each suite, and a skipped one for each waiver, warning and thing
    /// not checked. Of several faults, each is a test too. The type of a failure is its [`Rule`].
    pub fn junit(&self) -> String {
        let suites = self.suites.iter().map(|suite| {
            let failure = self
                .failures
                .iter()
                .find(|f| f.suites.contains(&suite.name));
            let status = match (suite.outcome, failure) {
                (Outcome::Passed, _) => TestCaseStatus::success(),
                (Outcome::Failed, Some(why)) => {
                    problem(NonSuccessKind::Failure, &why.to_string(), why.rule)
                }
                _ => skipped("not run"),
            };
            (suite.name.clone(), status)
        });
        let ports = (!self.wrong_ports.is_empty()).then(|| {
            let text = self.wrong_ports.join("\n");
            (
                "ports".to_owned(),
                problem(NonSuccessKind::Failure, &text, Some(Rule::PortShape)),
            )
        });
        let gaps = self.not_checked.iter();
        let gaps = gaps.map(|gap| (format!("not checked: {gap}"), skipped(gap)));
        let faults = self.failures.iter().filter(|_| self.failures.len() > 1);
        let faults = faults.map(|fault| {
            let text = format!("{fault}\n  seen in {}", fault.count());
            let status = problem(NonSuccessKind::Failure, &text, fault.rule);
            (format!("fault: {}", fault.message), status)
        });
        let waivers = self.waivers.iter();
        let waivers = waivers.map(|w| (format!("waiver: {}", w.rule), skipped(&w.to_string())));
        let warnings = self.warnings.iter();
        let warnings = warnings.map(|text| (format!("warning: {text}"), skipped(text)));
        let name = match self.shard {
            (_, 1) => format!("regtwin.verify.{}", self.map),
            (index, count) => format!("regtwin.verify.{}.shard{index}of{count}", self.map),
        };
        document(
            &name,
            suites
                .chain(ports)
                .chain(faults)
                .chain(waivers)
                .chain(warnings)
                .chain(gaps),
        )
    }
}

impl Mutation {
    /// JUnit XML with a test for each mutant, or the unchanged map's report if that failed.
    pub fn junit(&self) -> String {
        if !self.baseline.passed {
            return self.baseline.junit();
        }
        let cases = self.mutants.iter().map(|mutant| {
            let status = match &mutant.fate {
                MutantResult::Killed { .. } => TestCaseStatus::success(),
                MutantResult::Survived => problem(
                    NonSuccessKind::Failure,
                    &format!("survived\n{}", mutant.change),
                    None,
                ),
                MutantResult::Unobservable { reason } => skipped(reason),
            };
            (mutant.change.clone(), status)
        });
        document(&format!("regtwin.mutate.{}", self.baseline.map), cases)
    }
}
