//! Says what a file is that could not be read as a manifest.

use std::path::Path;

use regtwin_map::{Diagnostic, SourceFile};

const WRITE_A_MAP: &str = "`import` reads only device-driver's manifests; write this chip's map \
    yourself, as docs/reference/maps.md describes";

struct OtherFormat {
    what: &'static str,
    help: &'static str,
    extensions: &'static [&'static str],
    /// Whether a line, without its indentation, shows this format.
    shows: fn(&str) -> bool,
}

const FORMATS: [OtherFormat; 7] = [
    OtherFormat {
        what: "the DSL of device-driver 1.x",
        help: "write the same objects as a YAML, TOML or JSON manifest, or as DDSL of \
            device-driver 2.x, and import that",
        extensions: &[],
        shows: |line| {
            ["dsl: {", "config {", "const SIZE_BITS"]
                .iter()
                .any(|start| line.starts_with(start))
                || line.starts_with("register ") && line.contains("const ADDRESS")
        },
    },
    OtherFormat {
        what: "Rust source",
        help: "if it calls a macro of device-driver, import the manifest that the call names",
        extensions: &["rs"],
        shows: |line| line.starts_with("device_driver::"),
    },
    OtherFormat {
        what: "SystemRDL",
        help: WRITE_A_MAP,
        extensions: &["rdl"],
        shows: |line| line.starts_with("addrmap ") || line.starts_with("regfile "),
    },
    OtherFormat {
        what: "XML, such as SVD or IP-XACT",
        help: WRITE_A_MAP,
        extensions: &["xml", "svd"],
        shows: |line| line.starts_with("<?xml"),
    },
    OtherFormat {
        what: "C source",
        help: WRITE_A_MAP,
        extensions: &["h", "c", "hpp", "cpp"],
        shows: |line| line.starts_with("#define ") || line.starts_with("#include <"),
    },
    OtherFormat {
        what: "a table",
        help: WRITE_A_MAP,
        extensions: &["csv", "tsv"],
        shows: |_| false,
    },
    OtherFormat {
        what: "KDL",
        help: "write the same objects as DDSL of device-driver 2.x, and import that",
        extensions: &["kdl"],
        shows: |_| false,
    },
];

/// The error for a file of another format, if it is one that can be told.
pub fn refusal(source: &SourceFile) -> Option<Diagnostic> {
    let extension = Path::new(source.name()).extension().unwrap_or_default();
    let extension = extension.to_string_lossy().to_lowercase();
    // A description in a manifest may quote anything, and its mistakes need their own errors.
    if ["yaml", "yml", "json", "toml"].contains(&&*extension) {
        return None;
    }
    let format = FORMATS.iter().find(|format| {
        let mut lines = source.text().lines().map(str::trim_start);
        format.extensions.contains(&&*extension) || lines.any(format.shows)
    })?;
    let message = format!(
        "`{}` is {}, which cannot be imported",
        source.name(),
        format.what
    );
    Some(Diagnostic::of_file(source.name(), message).with_help(format.help))
}
