//! Saleae's tables, and the text of sigrok's decoder.

use std::process::Command;

use pretty_assertions::assert_eq;
use regtwin_replay::CaptureOptions;

use crate::wave::Wave;
use crate::{TRAFFIC, assert_refused, map, pasted, read, replay_text, script, script_with};

const FRAMES: &str = include_str!("../../../../tests/fuzz/seeds/saleae-frames.csv");
const PACKETS: &str = include_str!("../../../../tests/fuzz/seeds/saleae-packets.csv");
const HEADER: &str = "Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK\n";

fn sigrok(traffic: &str, arguments: &[&str]) -> String {
    let vcd = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&vcd, Wave::of(traffic).vcd()).unwrap();
    let mut command = Command::new("sigrok-cli");
    command.args(["-I", "vcd", "-i"]).arg(vcd.path());
    let output = command.args(arguments).output().expect("needs sigrok-cli");
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn every_table_gives_the_same_traffic_however_it_is_pasted() {
    let results = "Time [s], Analyzer Name, Decoded Protocol Result\n\
        0.1,I2C,Setup Write to [0xD0] + ACK\n0.2,I2C,0x00 + ACK\n0.25,Async Serial,0x41\n\
        0.3,I2C,Setup Read to [0xD1] + ACK\n0.4,I2C,0x30 + ACK\n0.5,I2C,0x35 + NAK\n\
        0.6,I2C,Setup Write to [0x42] + NAK\n";
    let text = sigrok(TRAFFIC, &["-P", "i2c:scl=SCL:sda=SDA"]);
    let pulseview = text.replace("i2c-1:", "10-20 I²C: Address/Data:");
    for table in [FRAMES, PACKETS, results, &text, &pulseview] {
        assert_eq!(script(table), TRAFFIC, "{table}");
        for file in pasted(table) {
            assert_eq!(script(&file), TRAFFIC, "{file}");
        }
    }
    let spreadsheet = FRAMES
        .replace(',', ";")
        .replace('.', ",")
        .replace("true", "TRUE");
    assert_eq!(script(spreadsheet), TRAFFIC);
}

#[test]
fn sigrok_with_any_choice_of_annotations() {
    let with = |options: &str, shown: &str| {
        let decoder = format!("i2c:scl=SCL:sda=SDA{options}");
        sigrok(
            TRAFFIC,
            &["-P", &decoder, "-A", shown, "--protocol-decoder-samplenum"],
        )
    };
    assert_eq!(
        script(with(":address_format=unshifted", "i2c=addr-data")),
        TRAFFIC
    );
    let bare = with("", "i2c=address-read:address-write:data-read:data-write");
    assert_eq!(script(&bare), "S D0? 00? S D1? 30? 35? P S 42? P");
    replay_text(&map("ds1307", &[]), &bare)
        .says("compared 0 ACKs")
        .says("lacks ACKs")
        .says("has no times")
        .says("shows no STOPs");
    assert_refused(with("", "i2c=data-write"), "data but no addresses");
}

#[test]
fn data_is_compared_without_acks() {
    let file = |read: &str| {
        format!(
            "i2c-1: Address write: 07\ni2c-1: Data write: 02\ni2c-1: Data write: 1F\n\
             i2c-1: Address read: 07\ni2c-1: Data read: {read}\n"
        )
    };
    let gd = map("gd30ws8663", &[]);
    replay_text(&gd, &file("1F")).agrees().bits([8, 0, 0]);
    replay_text(&gd, &file("1E")).differs(1);
}

#[test]
fn saleae_in_every_radix() {
    for [address, first, second, third] in [
        ["0x37", "0x05", "0x35", "0x2C"],
        ["55", "5", "53", "44"],
        [
            "0b  011  0111",
            "0b  0000  0101",
            "0b00110101",
            "0b  0010  1100",
        ],
        ["7", "'5'", "5", "COMMA"],
        ["7 (0x37)", "'5' (0x05)", "5 (0x35)", "COMMA (0x2C)"],
    ] {
        let rows = [second, first, third].map(|data| format!("0.1,0,{address},{data},Write,ACK\n"));
        assert_eq!(
            script(HEADER.to_owned() + &rows.concat()),
            "S 6E 35 05 2C P"
        );
    }
}

#[test]
fn the_width_of_addresses_comes_from_the_traffic_or_the_device() {
    let table = |write: &str, read: &str| {
        format!("{HEADER}0.1,0,{write},0x02,Write,ACK\n0.2,1,{read},0x1F,Read,NAK\n")
    };
    assert_eq!(script(table("0x07", "0x07")), "S 0E 02 S 0F 1F- P");
    assert_eq!(script(table("0x0E", "0x0F")), "S 0E 02 S 0F 1F- P");
    assert_eq!(script(table("0x80", "0x80")), "S 80 02 S 81 1F- P");
    let only_write = format!("{HEADER}0.1,0,0x0E,0x02,Write,ACK\n");
    assert_eq!(script(&only_write), "S 1C 02 P");
    let device = CaptureOptions {
        address: Some(0x07),
        ..CaptureOptions::default()
    };
    assert_eq!(script_with(&only_write, &device), "S 0E 02 P");
    assert_refused(table("0x07", "0xD1"), "line 2: both 7-bit and 8-bit");
}

#[test]
fn equal_packet_ids_are_told_apart_by_time() {
    let row = |(micros, data)| format!("0.{micros:06},0,0x07,{data},Write,ACK\n");
    let rows = [(0, "0x02"), (90, "0x1F"), (290, "0x03"), (380, "0x91")].map(row);
    let table = HEADER.to_owned() + &rows.concat();
    assert_eq!(script(&table), "S 0E 02 1F P S 0E 03 91 P");
    replay_text(&map("gd30ws8663", &[]), &table).says("told apart by their times");
}

#[test]
fn other_analyzers_are_passed_over_and_a_second_bus_must_be_chosen() {
    let serial = "\"Async Serial\",\"data\",9,1e-05,,,,0x41\n";
    assert_eq!(script(FRAMES.to_owned() + serial), TRAFFIC);
    let two = FRAMES.to_owned() + "\"Panel\",\"start\",9,1e-08,,,,\n";
    assert_refused(&two, "several buses, `I2C`, `Panel`; choose one with --bus");
    let on = |bus: &str| CaptureOptions {
        bus: Some(bus.into()),
        ..CaptureOptions::default()
    };
    assert_eq!(script_with(&two, &on("i2c")), TRAFFIC);
    assert!(
        read(&two, &on("3"))
            .unwrap_err()
            .contains("no bus is named `3`")
    );
}

#[test]
fn damage_is_refused_with_its_line_and_an_omission_is_a_gap() {
    assert_refused(
        PACKETS.replace("0x30", "0x3G"),
        "line 3: `0x3G` is not a byte",
    );
    assert_refused(
        PACKETS.replace("0x30,Read,", ""),
        "line 3: the row has 4 cells",
    );
    assert_refused(
        PACKETS.replace("0.2503", "0.1"),
        "line 3: its time is earlier",
    );
    assert_refused(
        FRAMES.replace("true,0x68,true", "true,0x68,"),
        "`read` is empty",
    );
    assert_refused(
        "i2c-1: Start\ni2c-1: Data read: 1\n\n",
        "line 2: `1` is not a byte",
    );
    let omitted = PACKETS.replace("0.2510", "[...]\n0.2510");
    assert!(read(omitted, &CaptureOptions::default()).unwrap().0[1].after_gap);
}

#[test]
fn columns_may_have_any_ordinary_label() {
    let rows = PACKETS.split_once('\n').unwrap().1;
    for header in [
        "Time [s],Packet ID,Address,Data,Read/Write,ACK",
        "Time(s),PacketID,Addr,Data,R/W,ACK/NACK",
        "time_s,packet_id,slave_address,data,direction,acked",
    ] {
        assert_eq!(script(format!("{header}\n{rows}")), TRAFFIC, "{header}");
    }
    let short = rows
        .replace("Write", "W")
        .replace("Read", "rd")
        .replace("NAK", "NACK");
    assert_eq!(script(HEADER.to_owned() + &short), TRAFFIC);
    assert_eq!(
        script(
            FRAMES
                .replace("start_time", "Start Time")
                .replace("\"ack\"", "ACK/NAK")
        ),
        TRAFFIC
    );
    let micros = format!("{}7,0,0x20,0x01,Write,ACK\n", HEADER.replace("[s]", "[µs]"));
    assert_eq!(
        read(micros, &CaptureOptions::default()).unwrap().0[0].time_ns,
        Some(7000)
    );
    let without_acks = PACKETS
        .replace(",ACK/NAK", "")
        .replace(",ACK", "")
        .replace(",NAK", "");
    assert_eq!(script(without_acks), "S D0 00? S D1 30? 35? P S 42? P");
}

#[test]
fn columns_that_are_not_understood_are_refused() {
    for (table, old, new, cause) in [
        (
            PACKETS,
            "ACK/NAK",
            "Status",
            "line 1: the table has no column `ack/nak`, and `Status`",
        ),
        (PACKETS, "Packet ID", "Row", "no column `packet id`"),
        (
            PACKETS,
            "Data",
            "Addr",
            "several columns could be `address`",
        ),
        (
            PACKETS,
            "Time [s]",
            "Time",
            "the unit of the times is unknown",
        ),
        (PACKETS, ",ACK\n", ",0\n", "`0` is neither `ack` nor `nak`"),
        (PACKETS, "0x00", "00", "`00` is not a byte"),
        (FRAMES, "\"ack\"", "nack", "`nack` is not understood"),
        (FRAMES, "type", "kind", "no column `type`"),
        (
            FRAMES,
            "start\",0.25,",
            "begin\",0.25,",
            "line 2: `begin` is no type",
        ),
        (FRAMES, "name", "bus", "no column `name`"),
    ] {
        assert_refused(table.replace(old, new), cause);
    }
}

#[test]
fn other_text_within_a_table_is_a_gap() {
    let frame = "i2c-1: Start\ni2c-1: Address write: 20\ni2c-1: ACK\ni2c-1: Stop\n";
    let prompt = "pi@host:~ $ tail bus.txt\n";
    for file in [
        format!("{frame}{prompt}{frame}"),
        FRAMES.replace(
            "\"I2C\",\"start\",0.251",
            "and later:\n\"I2C\",\"start\",0.251",
        ),
        PACKETS.replace("0.2510", &format!("{prompt}0.2510")),
    ] {
        assert!(
            read(&file, &CaptureOptions::default()).unwrap().0[1].after_gap,
            "{file}"
        );
    }
    // The byte after the gap must not be taken for a pointer.
    let cut = format!(
        "{HEADER}0.1,0,0x20,0x01,Write,ACK\n...\n0.2,1,0x20,0xAA,Write,ACK\n\
         0.3,1,0x20,0xBB,Write,ACK\n0.4,2,0x20,0x02,Write,ACK\n"
    );
    assert_eq!(script(cut), "S 40 01 S 40 02 P");
}
