//! The file of `--junit`, which never keeps the result of an earlier run.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use regtwin_cosim::error_junit;
use regtwin_output::{Files, is_stream, write};

use crate::output::{self, CommandOutcome, Result};

/// Runs `work`, which writes the report at `path`. Until it does, the report holds an error, so
/// that not even a run that is killed leaves an old pass. `inputs` lists what `work` reads.
pub fn guard(
    path: &Path,
    inputs: impl FnOnce(&mut Files) -> Result<()>,
    work: impl FnOnce() -> Result<CommandOutcome>,
) -> Result<CommandOutcome> {
    let mut files = Files::new();
    let listed = inputs(&mut files);
    files.outputs("--junit", [path])?;
    if let Err(error) = listed {
        // A broken file list may name this very file further down.
        if is_stream(path) || !path.exists() || is_xml_or_empty(path) {
            write_error(path, &error.to_string());
        }
        return Err(error);
    }
    if !is_stream(path) {
        write(path, error_junit("the run did not finish"))?;
    }
    work().inspect_err(|error| write_error(path, &error.to_string()))
}

/// Puts an error in the existing report that a refused command line names.
pub fn after_usage_error(message: &str) {
    let words: Vec<_> = std::env::args_os().skip(1).collect();
    if !words
        .first()
        .is_some_and(|w| w == "verify" || w == "mutate")
    {
        return;
    }
    let apart = words.windows(2).filter(|pair| pair[0] == "--junit");
    let joined = (words.iter()).filter_map(|word| word.to_str()?.strip_prefix("--junit="));
    let paths = apart.map(|pair| PathBuf::from(&pair[1]));
    for path in paths.chain(joined.map(PathBuf::from)) {
        if !is_stream(&path) && is_xml_or_empty(&path) {
            write_error(&path, message);
        }
    }
}

/// No map, RTL or file list starts as XML does.
fn is_xml_or_empty(path: &Path) -> bool {
    let mut first = [b'<'];
    let read = File::open(path).and_then(|mut file| file.read(&mut first));
    read.is_ok() && first == [b'<']
}

fn write_error(path: &Path, message: &str) {
    match write(path, error_junit(message)) {
        Err(error) if error.to_string() != message => {
            output::tell(format_args!("warning: {error}"));
        }
        _ => {}
    }
}
