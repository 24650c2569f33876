//! Crates outside the workspace that depend on `regtwin`, as a user's would.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::tools::root;

/// One such crate. All share a target folder, so that their dependencies are compiled once.
pub struct UserCrate(PathBuf);

impl UserCrate {
    /// Makes it under `scratch`. `options` go in the dependency on `regtwin`, and `more` continues
    /// the manifest from its `[dependencies]`.
    pub fn new(scratch: &str, name: &str, options: &str, more: &str) -> Self {
        let this = Self(Path::new(scratch).join("user-crates").join(name));
        fs::create_dir_all(this.path("src")).unwrap();
        let host = root().join("host");
        let manifest = format!(
            "[workspace]\n[package]\nname = '{name}'\nedition = '2024'\n\
             [dependencies]\nregtwin = {{ path = {host:?}, {options} }}\n\
             embedded-hal = '1'\n{more}"
        );
        this.write("Cargo.toml", &manifest);
        fs::copy(root().join("Cargo.lock"), this.path("Cargo.lock")).unwrap();
        this
    }

    /// A path within it.
    pub fn path(&self, name: &str) -> PathBuf {
        self.0.join(name)
    }

    /// Where what it builds goes.
    pub fn target(&self) -> PathBuf {
        self.0.with_file_name("target")
    }

    /// Writes one of its files, unless that would only cause a rebuild.
    pub fn write(&self, name: &str, text: &str) -> &Self {
        if !fs::read_to_string(self.path(name)).is_ok_and(|old| old == text) {
            fs::write(self.path(name), text).unwrap();
        }
        self
    }

    /// A cargo command in it; `arguments` are split at spaces.
    pub fn cargo(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO"));
        command.args(arguments.split(' ')).current_dir(&self.0);
        command.env("CARGO_TARGET_DIR", self.target());
        command.env("CARGO_PROFILE_DEV_DEBUG", "false");
        command.env("CARGO_INCREMENTAL", "0");
        command.env("CARGO_TERM_COLOR", "never");
        command
    }
}
