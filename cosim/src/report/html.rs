//! A report as one HTML page, with no script and no other file.

use std::fmt::{self, Display, Formatter};

use super::waveform::Waveform;
use super::{Outcome, Report, percent};
use crate::words::{counted, grouped};
use crate::{Coverage, Failure, Rule, Tally};

impl Report {
    /// The whole report as one HTML page: the verdict, each fault with its waveform, timing,
    /// coverage, waivers and what was not checked.
    pub fn html(&self) -> String {
        Page(self).to_string()
    }
}

/// A page for a run that gave no verdict.
pub fn error_html(reason: &str) -> String {
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><title>No verdict</title></head>\n\
         <body><h1>No verdict</h1><pre>{}</pre></body></html>\n",
        HtmlText(reason)
    )
}

/// Displays text escaped for HTML. All text from a map, an RTL or a user must go through it.
struct HtmlText<T>(T);

impl<T: Display> Display for HtmlText<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let is_unprintable = |c: char| c.is_control() && c != '\n';
        let text = self.0.to_string().replace(is_unprintable, " ");
        f.write_str(&quick_xml::escape::escape(text))
    }
}

struct Page<'a>(&'a Report);

impl Display for Page<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let report = self.0;
        write!(
            f,
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\
             <title>Verification of {name}</title>\n<style>\n{}</style></head>\n<body>\n\
             <h1>Verification of {name}</h1>\n<p class=\"verdict {}\">{}</p>\n",
            include_str!("report.css"),
            if report.passed { "good" } else { "bad" },
            HtmlText(report.verdict()),
            name = HtmlText(&report.map),
        )?;
        write!(
            f,
            "<p>Compared in lock-step: {}. Seed {}. regtwin {}.",
            HtmlText(report.compared.join(", ")),
            report.seed,
            env!("CARGO_PKG_VERSION"),
        )?;
        if let (index, count @ 2..) = report.shard {
            write!(
                f,
                " <strong>This is only shard {index} of {count}.</strong>"
            )?;
        }
        writeln!(f, "</p>")?;
        if !report.passed {
            writeln!(f, "<h2>Faults</h2>")?;
            let ports = report.wrong_ports.iter();
            items(
                f,
                ports.map(|port| format!("{port} (rule {})", Rule::PortShape)),
            )?;
            for (number, failure) in (1..).zip(&report.failures) {
                fault(f, number, failure)?;
            }
        }
        if !report.warnings.is_empty() {
            list(f, "Warnings", &report.warnings)?;
        }
        waivers(f, report)?;
        list(f, "Not checked", &report.not_checked)?;
        timing(f, report)?;
        writeln!(f, "<h2>Coverage</h2>")?;
        if report.coverage.is_some() && !report.failures.is_empty() {
            writeln!(
                f,
                "<p>What follows the first fault of a case does not count.</p>"
            )?;
        }
        match &report.coverage {
            Some(found) => coverage(f, found)?,
            None => writeln!(f, "<p>Not measured, because a fault stopped the run.</p>")?,
        }
        suites(f, report)?;
        list(f, "Notes", &report.notes)?;
        writeln!(f, "</body></html>")
    }
}

fn items(f: &mut Formatter<'_>, lines: impl IntoIterator<Item = impl Display>) -> fmt::Result {
    f.write_str("<ul>")?;
    for line in lines {
        writeln!(f, "<li>{}</li>", HtmlText(line))?;
    }
    writeln!(f, "</ul>")
}

fn list(f: &mut Formatter<'_>, heading: &str, lines: &[String]) -> fmt::Result {
    writeln!(f, "<h2>{heading}</h2>")?;
    match lines {
        [] => writeln!(f, "<p>Nothing.</p>"),
        _ => items(f, lines),
    }
}

/// Each row comes with whether it needs attention.
fn table<const N: usize>(
    f: &mut Formatter<'_>,
    headings: [&str; N],
    rows: impl IntoIterator<Item = ([String; N], bool)>,
) -> fmt::Result {
    f.write_str("<table><tr>")?;
    for heading in headings {
        write!(f, "<th>{}</th>", HtmlText(heading))?;
    }
    writeln!(f, "</tr>")?;
    for (cells, is_bad) in rows {
        f.write_str(if is_bad { "<tr class=\"bad\">" } else { "<tr>" })?;
        for cell in cells {
            write!(f, "<td>{}</td>", HtmlText(cell))?;
        }
        writeln!(f, "</tr>")?;
    }
    writeln!(f, "</table>")
}

fn fault(f: &mut Formatter<'_>, number: usize, failure: &Failure) -> fmt::Result {
    writeln!(
        f,
        "<section><h3>{number}. {}</h3>\n<p>",
        HtmlText(&failure.message)
    )?;
    if let Some(rule) = failure.rule {
        write!(f, "Rule <code>{rule}</code>. ")?;
    }
    writeln!(f, "Seen in {}.</p>", HtmlText(failure.count()))?;
    let alike = failure.alike.iter().map(|text| format!("likewise: {text}"));
    items(f, failure.details.iter().cloned().chain(alike))?;
    if !failure.scenario.is_empty() {
        let (seed, steps) = (failure.seed, HtmlText(&failure.scenario));
        writeln!(f, "<p>Steps, with seed {seed}:</p><pre>{steps}</pre>")?;
    }
    writeln!(f, "{}</section>", Waveform(&failure.trace))
}

fn waivers(f: &mut Formatter<'_>, report: &Report) -> fmt::Result {
    if report.waivers.is_empty() {
        return list(f, "Waived", &[]);
    }
    writeln!(f, "<h2>Waived</h2>")?;
    let rows = report.waivers.iter().map(|waiver| {
        let (rule, reason) = (waiver.rule, waiver.reason.as_str());
        let needed = match waiver.cases {
            0 => "unused".into(),
            cases => counted(cases, "case"),
        };
        let reason = if reason.is_empty() {
            "none given"
        } else {
            reason
        };
        (
            [rule.to_string(), rule.text().into(), needed, reason.into()],
            false,
        )
    });
    table(f, ["Rule", "It demands that", "Needed in", "Reason"], rows)
}

fn timing(f: &mut Formatter<'_>, report: &Report) -> fmt::Result {
    writeln!(f, "<h2>Timing</h2>")?;
    for measured in &report.timing {
        let rows = measured.rows.iter().map(|row| {
            let [figure, limit, result] = row.cells();
            ([row.name.clone(), figure, limit, result], !row.met)
        });
        table(
            f,
            [&measured.title(), "Measured", &measured.mode, "Result"],
            rows,
        )?;
    }
    match report.timing[..] {
        [] => writeln!(f, "<p>Not measured.</p>"),
        _ => writeln!(f, "<p>Pads and rise times are not included.</p>"),
    }
}

fn coverage(f: &mut Formatter<'_>, found: &Coverage) -> fmt::Result {
    let row = |name: String, covered, total| ([name, percent(covered, total)], false);
    let part = |prefix: &str, t: &Tally| row(format!("{prefix}{}", t.name), t.covered, t.total);
    let rows = [row("the whole map".into(), found.covered, found.total)].into_iter();
    let rows = rows.chain(found.map.iter().map(|tally| part("map: ", tally)));
    let rows = rows.chain(found.lines.iter().map(|tally| part("lines of the ", tally)));
    table(f, ["Points", "Covered"], rows)?;
    if found.lines.is_empty() {
        writeln!(
            f,
            "<p>Line coverage was not measured; <code>--coverage</code> adds it.</p>"
        )?;
    }
    for tally in found.map.iter().chain(&found.lines) {
        if let holes @ 1.. = tally.total.saturating_sub(tally.covered) {
            let (holes, name) = (counted(holes, "hole"), HtmlText(&tally.name));
            writeln!(f, "<details><summary>{holes} in {name}</summary>")?;
            items(f, &tally.holes)?;
            writeln!(f, "</details>")?;
        }
    }
    Ok(())
}

fn suites(f: &mut Formatter<'_>, report: &Report) -> fmt::Result {
    writeln!(f, "<h2>Suites</h2>")?;
    let rows = report.suites.iter().map(|suite| {
        let result = match suite.outcome {
            Outcome::Passed => "ok",
            Outcome::Failed => "FAILED",
            Outcome::NotRun => "not run",
        };
        let [transactions, bits] = [suite.transactions, suite.bits].map(grouped);
        let cells = [
            suite.name.clone(),
            result.into(),
            transactions,
            bits,
            suite.what.clone(),
        ];
        (cells, suite.outcome == Outcome::Failed)
    });
    let headings = [
        "Suite",
        "Result",
        "Transactions passed",
        "SDA bits",
        "Stimulus",
    ];
    table(f, headings, rows)
}
