//! What `verify` and `mutate` show while they work.

use std::sync::mpsc::{Sender, channel};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use regtwin_cosim::Map;

use crate::output::{Result, tell};

/// With this many registers a build is long enough for a log to show its stages too.
const MANY_REGISTERS: usize = 500;

/// A spinner for the terminal, and where a build sends its stages.
pub fn building(map: &Map) -> Result<(ProgressBar, Sender<String>)> {
    let style = ProgressStyle::with_template("{spinner} {elapsed} building the RTL{msg}")?;
    let bar = ProgressBar::new_spinner().with_style(style);
    let bar = bar.with_finish(ProgressFinish::AndClear);
    bar.enable_steady_tick(Duration::from_millis(120));
    let is_logged = bar.is_hidden() && map.registers.len() >= MANY_REGISTERS;
    let ((sender, stages), shown) = (channel(), bar.downgrade());
    std::thread::spawn(move || {
        for stage in stages {
            if is_logged {
                tell(format_args!("building the RTL, {stage}"));
            } else if let Some(bar) = shown.upgrade() {
                bar.set_message(format!(", {stage}"));
            }
        }
    });
    Ok((bar, sender))
}

/// What turns the spinner into a bar that counts in `unit`.
pub fn running(bar: ProgressBar, unit: &str) -> Result<impl Fn(u64, u64) + use<>> {
    let template = format!("{{wide_bar}} {{pos}}/{{len}} {unit}, {{eta}} left");
    let style = ProgressStyle::with_template(&template)?;
    Ok(move |done, total| {
        if bar.length() != Some(total) {
            bar.set_style(style.clone());
            bar.set_length(total);
            bar.reset();
        }
        bar.set_position(done);
    })
}
