//! Saves a failure as a scenario and a waveform.

use std::fmt::{self, Display, Formatter};
use std::path::Path;

use regtwin_output::Files;
use serde::Serialize;

use crate::{Error, Failure, Report};

/// The files that a failure was saved in.
#[derive(Debug, Serialize)]
pub struct Saved {
    scenario: String,
    waveform: Option<String>,
    command: String,
    /// Why the waveform could not be written, if it could not.
    #[serde(skip)]
    pub waveform_error: Option<Error>,
}

impl Report {
    /// Saves the failure in `folder`, if there is one with steps. It replaces none of `files`.
    /// `command` returns the command line that runs the scenario at a path.
    ///
    /// # Errors
    /// If the scenario cannot be written.
    #[doc(hidden)]
    pub fn save_failure(
        &self,
        folder: &Path,
        mut files: Files,
        command: impl FnOnce(&Failure, &Path) -> String,
    ) -> Result<Option<Saved>, Error> {
        let Some(failure) = self.failure.as_ref().filter(|f| !f.scenario.is_empty()) else {
            return Ok(None);
        };
        std::fs::create_dir_all(folder)
            .map_err(|error| Error::new(format!("cannot make {}: {error}", folder.display())))?;
        let (device, Failure { suite, seed, .. }) = (regtwin_map::names::snake(&self.map), failure);
        let [scenario, waveform] =
            ["i2c", "vcd"].map(|ending| folder.join(format!("{device}-{suite}-{seed}.{ending}")));
        files
            .outputs("--save", [&scenario, &waveform])
            .map_err(Error::new)?;

        let command = command(failure, &scenario);
        let heading = format!(
            "{}\nFound by the suite `{suite}` of a run with --seed {}.\n{command}",
            failure.message, self.seed
        );
        let comment = |line: &str| format!("# {}\n", line.replace(char::is_control, " "));
        let heading: String = heading.lines().map(comment).collect();
        regtwin_output::write(&scenario, heading + &failure.scenario).map_err(Error::new)?;
        let traced = failure.write_waveform(&waveform);
        Ok(Some(Saved {
            scenario: scenario.display().to_string(),
            waveform: (traced == Ok(true)).then(|| waveform.display().to_string()),
            command,
            waveform_error: traced.err(),
        }))
    }
}

impl Display for Saved {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "scenario: {}", self.scenario)?;
        if let Some(path) = &self.waveform {
            writeln!(f, "waveform: {path}")?;
        }
        writeln!(f, "run it again: {}", self.command)
    }
}
