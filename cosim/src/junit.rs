//! Reports as JUnit XML, which CI systems display.

use crate::mutate::MutantResult;
use crate::{Mutation, Outcome, Report};

/// A failure or a skip, with its message and its body.
enum Verdict {
    Passed,
    Failed(String, String),
    Skipped(String),
    Error(String),
}

/// Text for an attribute or a body. XML 1.0 has no way to write most control characters.
fn escape(text: &str) -> String {
    let escaped = |c: char| match c {
        '&' | '<' | '>' | '"' | '\'' | '\n' => format!("&#{};", u32::from(c)),
        '\0'..' ' | '\u{FFFE}' | '\u{FFFF}' => char::REPLACEMENT_CHARACTER.into(),
        _ => c.into(),
    };
    text.chars().map(escaped).collect()
}

fn document(name: &str, cases: &[(String, Verdict)]) -> String {
    let count = |test: fn(&Verdict) -> bool| cases.iter().filter(|case| test(&case.1)).count();
    let (name, tests) = (escape(name), cases.len());
    let failures = count(|verdict| matches!(verdict, Verdict::Failed(..)));
    let skipped = count(|verdict| matches!(verdict, Verdict::Skipped(_)));
    let errors = count(|verdict| matches!(verdict, Verdict::Error(_)));
    let totals =
        format!(r#"name="{name}" tests="{tests}" failures="{failures}" errors="{errors}""#);
    let mut xml = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {totals}>\n  \
         <testsuite {totals} skipped=\"{skipped}\">\n"
    );
    for (case, verdict) in cases {
        let inside = match verdict {
            Verdict::Passed => String::new(),
            Verdict::Failed(message, body) => {
                format!(
                    r#"<failure message="{}">{}</failure>"#,
                    escape(message),
                    escape(body)
                )
            }
            Verdict::Error(text) => {
                let message = escape(text.lines().next().unwrap_or_default());
                format!(r#"<error message="{message}">{}</error>"#, escape(text))
            }
            Verdict::Skipped(message) => format!(r#"<skipped message="{}"/>"#, escape(message)),
        };
        let case = escape(case);
        xml += &format!("    <testcase classname=\"{name}\" name=\"{case}\">{inside}</testcase>\n");
    }
    xml + "  </testsuite>\n</testsuites>\n"
}

/// JUnit XML for a run that gave no verdict.
pub fn error_junit(reason: &str) -> String {
    document("regtwin", &[("run".into(), Verdict::Error(reason.into()))])
}

impl Report {
    /// JUnit XML with a test for each suite, and a skipped one for each thing not checked.
    pub fn junit(&self) -> String {
        let suites = self.suites.iter().map(|suite| {
            let verdict = match (suite.outcome, &self.failure) {
                (Outcome::Passed, _) => Verdict::Passed,
                (Outcome::Failed, Some(why)) => {
                    Verdict::Failed(why.message.clone(), why.to_string())
                }
                _ => Verdict::Skipped("not run".into()),
            };
            (suite.name.clone(), verdict)
        });
        let ports = self.wrong_ports.first().map(|first| {
            (
                "ports".to_owned(),
                Verdict::Failed(first.clone(), self.wrong_ports.join("\n")),
            )
        });
        let gaps = self.not_checked.iter();
        let gaps = gaps.map(|gap| (format!("not checked: {gap}"), Verdict::Skipped(gap.clone())));
        let name = match self.shard {
            (_, 1) => format!("regtwin.verify.{}", self.map),
            (index, count) => format!("regtwin.verify.{}.shard{index}of{count}", self.map),
        };
        document(&name, &suites.chain(ports).chain(gaps).collect::<Vec<_>>())
    }
}

impl Mutation {
    /// JUnit XML with a test for each mutant, or the unchanged map's report if that failed.
    pub fn junit(&self) -> String {
        if !self.baseline.passed {
            return self.baseline.junit();
        }
        let cases = self.mutants.iter().map(|mutant| {
            let verdict = match &mutant.fate {
                MutantResult::Killed { .. } => Verdict::Passed,
                MutantResult::Survived => Verdict::Failed("survived".into(), mutant.change.clone()),
                MutantResult::Unobservable { reason } => Verdict::Skipped(reason.clone()),
            };
            (mutant.change.clone(), verdict)
        });
        document(
            &format!("regtwin.mutate.{}", self.baseline.map),
            &cases.collect::<Vec<_>>(),
        )
    }
}
