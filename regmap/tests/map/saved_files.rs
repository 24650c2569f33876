use pretty_assertions::assert_eq;
use regtwin_map::text::decode;
use regtwin_map::{diff, parse};
use regtwin_tests::map_yaml::ToYaml;

use crate::{FROZEN, edited, errors, read};

#[test]
fn encodings_and_line_ends_make_no_difference() {
    let clean = edited("Control. => Ends in 10 µs – “at once”.");
    let expected = read(&clean);
    for end in ["\n", "\r\n", "\r"] {
        let text = clean.replace('\n', end);
        for text in [format!("\u{FEFF}{text}"), text.clone()] {
            let utf16 = || text.encode_utf16();
            let files: [Vec<u8>; 4] = [
                text.bytes().collect(),
                utf16().flat_map(u16::to_le_bytes).collect(),
                utf16().flat_map(u16::to_be_bytes).collect(),
                text.chars()
                    .flat_map(|c| u32::from(c).to_le_bytes())
                    .collect(),
            ];
            files
                .iter()
                .for_each(|file| assert_eq!(read(file), expected));
        }
        let windows_1252 = text.chars().map(|c| match c {
            '–' => 0x96,
            '“' => 0x93,
            '”' => 0x94,
            _ => u8::try_from(c).unwrap(),
        });
        assert_eq!(read(windows_1252.collect::<Vec<_>>()), expected);
    }
    assert_eq!(decode(b"\xC2\xB5s and \xB5s"), "µs and µs");
}

#[test]
fn spelling_and_order_make_no_difference() {
    let expected = read(FROZEN);
    for edits in [
        "access: rw => Access: RW;;burst: increment => BURST: Increment;;true => TRUE",
        "format: => Format:;;registers: => REGISTERS:;;start: kick => start: Kick",
        "kick: KICK => kick: ctrl.kick;;[PIN, SOFT] => [soft, pin];;reset: Fast => reset: FAST",
        "0x2A => 2AH;;0b0010_0100 => 36;;bits: 15:8 => bits: [15:8];;[5:4] => '[5:4]'",
        "bits: 7:4 => bits: [7: 4];;3.6V => 3600 mV;;1min => 60s;;1MHz => 1000kHz",
        "reset: 4.2V => reset: 40;;min: 3.9V => min: 0x14;;reset: -3 => reset: 0b1101",
        "[ENABLE, AWAKE] => [AWAKE, ENABLE];;0: Off, 1: 500ms => 1: 0.5s, 0: 'Off'",
        "  PIN: {hardware: true}\n => ;;resets:\n => resets:\n  PIN: {hardware: true}\n",
        "      EVENT: {bits: 6, access: rc}\n => ;;  LIMIT: =>       EVENT: {access: rc, bits: 6}\n  LIMIT:",
        "description: Control. => description: >\n      Control.",
        "  pointer: 16 => \u{A0}\u{A0}pointer:\u{A0}16",
        "format: 1 => ---\nformat: 1;;volatile: true} => volatile: true}\n...\n",
    ] {
        assert_eq!(read(edited(edits)), expected, "{edits}");
    }
    let (rest, last) = FROZEN.split_at(FROZEN.find("  LOG:").unwrap());
    let reordered = read(rest.replace("registers:\n", &format!("registers:\n{last}")));
    assert_eq!(diff::compare(&expected, &reordered), []);
}

#[test]
fn another_code_page_gets_a_warning() {
    let warnings = |description: &[u8]| {
        let (before, after) = FROZEN.split_once("Control.").unwrap();
        let file = [before.as_bytes(), description, after.as_bytes()].concat();
        parse("chip.yaml", &file).unwrap().warnings.to_string()
    };
    // "Ток" in Windows-1251, then "Größe" in Windows-1252.
    assert!(warnings(b"\xD2\xEE\xEA").contains("save the file as UTF-8"));
    // `100μs`, `60 ℃` and `±2` in GBK, then `100μs` in Shift-JIS, Big5 and code page 437.
    for text in [
        &b"100\xA6\xCCs"[..],
        b"60 \xA1\xE6",
        b"\xA1\xC02",
        b"100\x83\xCAs",
        b"100\xA3gs",
        b"100 \xE6s",
    ] {
        assert!(
            warnings(text).contains("save the file as UTF-8"),
            "{text:?}"
        );
    }
    assert_eq!(
        warnings(b"de 1 \xE0 2 \xB5s, \xB15\xB0C, 2 \xDCberg\xE4nge"),
        ""
    );
    assert_eq!(warnings(b"Gr\xF6\xDFe"), "");
    assert_eq!(warnings("Ток".as_bytes()), "");
}

#[test]
fn a_file_that_is_not_text_is_refused() {
    assert!(errors(b"PK\x03\x04\x14\0").contains("control character 0x03"));
    // A parser that took the null for the end of the file would lose a register.
    assert!(errors(edited("  LOG: => \0  LOG:")).contains("control character 0x00"));
}

#[test]
fn damaged_files_give_diagnostics_or_a_map_that_round_trips() {
    let mut rng = fastrand::Rng::with_seed(1);
    let scraps = "{ } [ ] : , - *flag &a << ? \" ' \n \t 0 9 H µ ~ | # . 4294967295 32";
    let scraps: Vec<_> = scraps.split(' ').collect();
    let mut valid = 0;
    for _ in 0..1500 {
        let mut bytes = FROZEN.as_bytes().to_vec();
        for _ in 0..rng.usize(1..3) {
            let at = rng.usize(..bytes.len() - 4);
            let scrap = rng.choice(&scraps).unwrap().bytes();
            bytes.splice(at..at + rng.usize(..4), scrap);
        }
        match parse("chip.yaml", &bytes) {
            Ok(checked) => {
                assert_eq!(read(checked.map.to_yaml()), checked.map);
                valid += 1;
            }
            Err(errors) => assert!(errors.to_string().contains("error: ")),
        }
    }
    assert!((50..1000).contains(&valid), "{valid}");
}
