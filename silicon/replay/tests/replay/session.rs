//! sigrok sessions of every shape.

use std::io::Write;

use flate2::write::DeflateEncoder;
use rawzip::{CompressionMethod, ZipArchiveWriter};
use regtwin_replay::CaptureOptions;

use crate::wave::Wave;
use crate::{TRAFFIC, assert_refused, read, script};

type Files = Vec<(String, Vec<u8>)>;

/// Small files are stored and larger ones deflated, as libzip does.
fn zip(files: &Files) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut archive = ZipArchiveWriter::new(&mut bytes);
    for (name, data) in files {
        let is_small = data.len() < 20;
        let method = if is_small {
            CompressionMethod::STORE
        } else {
            CompressionMethod::DEFLATE
        };
        let (mut entry, config) = archive
            .new_file(name.as_str())
            .compression_method(method)
            .start()
            .unwrap();
        let packer: Box<dyn Write> = match is_small {
            true => Box::new(&mut entry),
            false => Box::new(DeflateEncoder::new(&mut entry, flate2::Compression::fast())),
        };
        let mut writer = config.wrap(packer);
        writer.write_all(data).unwrap();
        let descriptor = writer.finish().unwrap().1;
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap();
    bytes
}

fn files(unit: usize, bits: [usize; 2], chunk: usize) -> Files {
    let metadata = format!(
        "[global]\nsigrok version=0.5.2\n\n[device 1]\ncapturefile=logic-1\nsamplerate=2.5 MHz\n\
         total analog=1\nprobe{}=SCL\nprobe{}=SDA\nanalog99=SCL\nunitsize={unit}\n",
        bits[0] + 1,
        bits[1] + 1
    );
    let mut files = vec![
        ("version".into(), b"2".into()),
        ("metadata".into(), metadata.into()),
        ("analog-1-99-1".into(), vec![0x55; 64]),
    ];
    let samples = Wave::of(&format!("+1 {TRAFFIC}")).samples(unit, bits);
    for (index, chunk) in samples.chunks(chunk).enumerate().rev() {
        files.push((format!("logic-1-{}", index + 1), chunk.into()));
    }
    files
}

#[test]
fn any_unit_size_in_chunks_of_any_size_and_order() {
    for unit in [1, 2, 3, 4, 5, 8, 9, 16] {
        for chunk in [101 * unit + 1, 1 << 20] {
            let session = zip(&files(unit, [8 * unit - 1, 2], chunk));
            assert_eq!(
                script(&session),
                TRAFFIC,
                "{unit} bytes in chunks of {chunk}"
            );
            let first = &read(session, &CaptureOptions::default()).unwrap().0[0];
            assert_eq!(first.time_ns, Some(1004 * 400));
        }
    }
}

#[test]
fn version_1_has_one_file_and_may_lack_a_sample_rate() {
    let metadata = "[device 1]\r\ncapturefile = logic-1\r\nunitsize = 1\r\nprobe1 = SCL\r\nprobe2 = SDA\r\n trigger2 = 0\r\n";
    let session = zip(&vec![
        ("version".into(), b"1\n".into()),
        ("logic-1".into(), Wave::of(TRAFFIC).samples(1, [0, 1])),
        ("metadata".into(), metadata.into()),
    ]);
    assert_eq!(script(&session), TRAFFIC);
    assert_eq!(
        read(session, &CaptureOptions::default()).unwrap().0[0].time_ns,
        None
    );
}

#[test]
fn a_broken_session_is_refused_with_the_cause() {
    let edited = |edit: fn(&mut Files)| {
        let mut files = files(1, [0, 1], 500);
        edit(&mut files);
        zip(&files)
    };
    assert_refused(
        edited(|f| f.retain(|f| f.0 != "logic-1-2")),
        "`logic-1-2` are missing",
    );
    assert_refused(edited(|f| f[0].1 = b"3".into()), "version `3`");
    assert_refused(edited(|f| f[1].0 = "notes".into()), "lacks `metadata`");
    assert_refused(edited(|f| f[1].0 = "header".into()), "DSView session");
    assert_refused(edited(|f| f[1].0 = "meta.json".into()), "Logic 2 session");
    assert_refused(edited(|f| f[1].1.extend(b"unitsize=0")), "`unitsize=0`");
    assert_refused(
        edited(|f| f[1].1.extend(b"samplerate=fast")),
        "`samplerate=fast`",
    );
    assert_refused(
        edited(|f| f[1].1 = b"capturefile=logic-1\nunitsize=1\nprobe1=SCL\nprobe9=SDA".into()),
        "probe9 lies outside",
    );
    assert_refused(
        edited(|f| f[1].1 = b"[device 1]\nanalog1=SCL".into()),
        "no digital channels",
    );
    let whole = edited(|_| {});
    assert_refused(&whole[..whole.len() / 2], "cut short");
}

#[test]
fn a_changed_sample_fails_the_checksum() {
    let mut files = files(1, [0, 1], 1 << 20);
    files.push(("logic-1-2".into(), b"ssssssss".into()));
    let mut session = zip(&files);
    assert_eq!(script(&session), TRAFFIC);
    let at = session.windows(8).position(|bytes| bytes == b"ssssssss");
    session[at.unwrap()] = b'w';
    assert_refused(session, "chunk 2 of the samples is damaged");
}
