//! The findings and the log.

use std::ffi::{c_char, c_int};

use regtwin_model::{Finding, FindingKind};

use crate::boundary::{CText, Handle, HandleKind, Instance, Out, c_text};

/// A twin alone on its bus may be sent the traffic of other chips, which is no finding.
fn findings(instance: &Instance) -> Vec<Finding> {
    let mut findings = instance.board().findings();
    if let HandleKind::Twin(_) = instance.kind {
        findings.retain(|finding| finding.kind != FindingKind::NoDevice);
    }
    findings
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_allow(twin: Handle, finding: CText) -> c_int {
    twin.status(|instance| Ok(instance.board().allow(finding.get("finding")?)?))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_finding_count(twin: Handle, count: Out<usize>) -> c_int {
    twin.status(|instance| count.fill(|| Ok(findings(instance).len())))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_findings(twin: Handle) -> *const c_char {
    twin.text(|instance| {
        let findings = findings(instance);
        let lines = findings.iter().map(|finding| format!("{finding}\n"));
        instance.findings = c_text(&lines.collect::<String>());
        Ok(&instance.findings)
    })
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_log(twin: Handle) -> *const c_char {
    twin.text(|instance| {
        let log = instance.board().log();
        instance.log = c_text(&log);
        Ok(&instance.log)
    })
}
