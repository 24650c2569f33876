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
    /// Saves each failure that has steps in `folder`. It replaces none of `files`.
    /// `command` returns the command line that runs the scenario at a path.
    ///
    /// # Errors
    /// If a scenario cannot be written.
    #[doc(hidden)]
    pub fn save_failures(
        &self,
        folder: &Path,
        mut files: Files,
        command: impl Fn(&Failure, &Path) -> String,
    ) -> Result<Vec<Saved>, Error> {
        let numbered = (1..).zip(&self.failures);
        let with_steps = numbered.filter(|(_, failure)| !failure.scenario.is_empty());
        with_steps
            .map(|(number, failure)| self.save(number, failure, folder, &mut files, &command))
            .collect()
    }

    fn save(
        &self,
        number: usize,
        failure: &Failure,
        folder: &Path,
        files: &mut Files,
        command: impl Fn(&Failure, &Path) -> String,
    ) -> Result<Saved, Error> {
        std::fs::create_dir_all(folder)
            .map_err(|error| Error::new(format!("cannot make {}: {error}", folder.display())))?;
        let (device, Failure { suite, seed, .. }) = (regtwin_map::names::snake(&self.map), failure);
        let number = if number > 1 {
            format!("-{number}")
        } else {
            String::new()
        };
        let [scenario, waveform] = ["i2c", "vcd"]
            .map(|ending| folder.join(format!("{device}-{suite}-{seed}{number}.{ending}")));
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
        Ok(Saved {
            scenario: scenario.display().to_string(),
            waveform: (traced == Ok(true)).then(|| waveform.display().to_string()),
            command,
            waveform_error: traced.err(),
        })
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
