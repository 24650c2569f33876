//! Our driver of the imported map, beside the one that device-driver makes of the manifest.

use pretty_assertions::{assert_eq, assert_ne};
use regtwin_tests::tools::run;
use regtwin_tests::user_crate::UserCrate;

use crate::{LAMPS, import};

const DEVICE_DRIVER: &str =
    "device-driver = { version = '=1.0.9', default-features = false, features = ['yaml'] }";

#[test]
fn both_drivers_send_the_same_bytes() {
    let scratch = env!("CARGO_TARGET_TMPDIR");
    let user = UserCrate::new(scratch, "two-drivers", "features = []", DEVICE_DRIVER);
    let (file, manifest) = LAMPS[0];
    let map = import(file, manifest).yaml;
    user.write("src/main.rs", include_str!("../two_drivers/program.rs"))
        .write(file, manifest)
        .write("map.yaml", &map)
        .write("wrong.yaml", &map.replace("order: big", "order: little"));
    let output = run(&mut user.cargo("run -q"));
    let logs: Vec<_> = output.trim().split("\n\n").collect();
    let [theirs, ours, wrong] = logs[..] else {
        panic!("{output}");
    };
    assert!(theirs.contains("write [01, F6, A5]"), "{theirs}");
    assert_eq!(ours, theirs);
    assert_ne!(wrong, theirs);
}
