//! Formats that cannot be read, each with the export that can.

use std::path::Path;

const LOGIC_2: &str = "this is a Logic 2 session (.sal), which cannot be read; open it there and \
    use File > Export Raw Data with CSV, or export the I2C analyzer's data table";
const LOGIC_1: &str = "this is a Logic 1 session (.logicdata), which cannot be read; open it there \
    and export the data as CSV or VCD, or the I2C analyzer's table as text/csv";
const DSVIEW: &str = "this is a DSView session (.dsl), which cannot be read; open it there and \
    export it as VCD or CSV";
const SPREADSHEET: &str = "this is a spreadsheet; save it as CSV";

/// Zip archives, by a file that they hold.
pub(super) const IN_ZIP: &[(&str, &str)] = &[
    ("meta.json", LOGIC_2),
    ("header", DSVIEW),
    ("xl/workbook.xml", SPREADSHEET),
    ("content.xml", SPREADSHEET),
];

/// What a file that begins with `head` is, if it cannot be read.
pub(super) fn by_content(head: &[u8]) -> Option<&'static str> {
    Some(match head {
        [b'<', b'S', b'A', b'L', b'E', b'A', b'E', b'>', ..] => {
            "this is a binary export of Logic 2; export the raw data as CSV instead"
        }
        [0x1F, 0x8B, ..] => "this is a gzip file; decompress it first",
        [0x17, 0x08, 0x44, b't', b'r', b'a', b'c', ..] => {
            "this is trace-cmd's binary file; save the output of `trace-cmd report`"
        }
        [0x7F, rest @ ..] if rest.windows(9).take(16).any(|w| w == b"Data save") => LOGIC_1,
        _ => return None,
    })
}

/// What a file of this name is, and which export to use, if its format cannot be read.
pub fn unreadable_format(path: &Path) -> Option<&'static str> {
    Some(match &*path.extension()?.to_str()?.to_lowercase() {
        "sal" => LOGIC_2,
        "logicdata" => LOGIC_1,
        "dsl" => DSVIEW,
        "kvdat" => "this is a KingstVIS session, which cannot be read; export its data as CSV",
        "fst" | "ghw" | "fsdb" | "wlf" => "this simulator's format cannot be read; dump a VCD",
        "xls" | "xlsx" | "ods" => SPREADSHEET,
        _ => return None,
    })
}
