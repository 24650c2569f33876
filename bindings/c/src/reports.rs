//! The findings and the log.

use std::ffi::{c_char, c_int};

use crate::boundary::{Handle, Out, c_text};

#[unsafe(no_mangle)]
extern "C" fn regtwin_finding_count(twin: Handle, count: Out<usize>) -> c_int {
    twin.status(|instance| count.fill(|| Ok(instance.board.findings().len())))
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_findings(twin: Handle) -> *const c_char {
    twin.text(|instance| {
        let findings = instance.board.findings();
        let lines = findings.iter().map(|finding| format!("{finding}\n"));
        instance.findings = c_text(&lines.collect::<String>());
        Ok(&instance.findings)
    })
}

#[unsafe(no_mangle)]
extern "C" fn regtwin_log(twin: Handle) -> *const c_char {
    twin.text(|instance| {
        instance.log = c_text(&instance.board.log());
        Ok(&instance.log)
    })
}
