//! A cell's curve from CSV.

use pretty_assertions::assert_eq;
use regtwin_power::prelude::*;

use crate::toy::toy;

#[test]
fn every_layout_gives_the_same_curve() {
    let points = [(0.0, 3.0), (50.0, 3.8), (100.0, 4.2)];
    let expected = Curve::new(points.map(|(p, v)| (Percent(p), Volts(v))));
    for text in [
        "0,3\n50,3.8\n100,4.2",
        "100,4.2\n50,3.8\n0,3\n",
        "4.2,100\n3.8,50\n3.0,0\n",
        "4200,1\r3800,0.5\r3000,0\r",
        "\u{feff}SOC (%);OCV (V)\r\n0;3,0\r\n\r\n50;3,8\r\n100;4,2\r\n;\r\n",
        "Cell 7\n# measured at 25 C\n0%\t3 V\n50%\t3800mV\n100%\t4.2V\n",
        "time,\"Voltage, V\",soc\n1,4.2,100\n2,3.8,50\n2,3.8,50\n3,\"3,0\",0\n",
        "soc,ocv\n-,V\n0,3\n50,3800\n100,4.2\n",
        "DoD,volts\n0,4.2\n50,3.8\n100,3\n",
    ] {
        assert_eq!(Curve::from_csv(text), expected, "{text}");
        let utf16 = text.trim_start_matches('\u{feff}').encode_utf16();
        let bytes = [0xFEFF].into_iter().chain(utf16).flat_map(u16::to_le_bytes);
        assert_eq!(Curve::from_csv(bytes.collect::<Vec<_>>()), expected);
    }
}

#[test]
fn a_bad_table_is_refused_with_its_line() {
    let (long, large) = ("0,3\n".repeat(10_001), " ".repeat((1 << 20) + 1));
    for (text, reason) in [
        ("", "two or more rows"),
        (
            "soc,v\n0,3\n\n\n50,x\n100,4.2",
            "line 5: expected a voltage",
        ),
        ("0,3\n50\n100,4.2", "line 2: expected a voltage"),
        ("0,3\n50,2.9\n100,4.2", "line 2: a curve must rise"),
        ("0,4.2\n100,3", "line 2: a curve must rise"),
        ("0,6\n100,8.4", "line 1: a cell's voltage must be"),
        ("5,3\n100,4.2", "line 1: a curve must start at 0%"),
        ("0,3,1\n100,4.2,1", "needs a header"),
        (
            "soc,v\n0,3\n50,3,8\n100,4",
            "line 3: the row has more columns",
        ),
        (&long, "10,000 rows"),
        (&large, "1 MiB"),
    ] {
        let error = Curve::from_csv(text).unwrap_err().to_string();
        assert!(error.contains(reason), "{reason}: {error}");
    }
}

#[test]
fn a_setting_names_a_file_in_a_folder() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("my curve.csv");
    std::fs::write(&file, "100,4\n0,3\n").unwrap();
    let (bench, value) = (toy(""), "1Ah 25% 0.1ohm curve my curve.csv");
    let error = bench.set("battery", value).unwrap_err().to_string();
    assert!(error.starts_with("battery: my curve.csv: "), "{error}");
    let controls = bench.in_folder(&folder);
    assert_eq!(controls.file_of_setting("battery", value), Some(file));
    controls.set("battery", value).unwrap();
    assert_eq!(bench.read().vbat, Millivolts(3250));
}
