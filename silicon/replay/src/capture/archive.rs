//! The zip archive around a sigrok session.

use std::cell::RefCell;
use std::fmt::Display;
use std::io::{self, Read, Seek};

use flate2::CrcReader;
use flate2::read::DeflateDecoder;
use rawzip::{CompressionMethod, ReaderAt, ZipArchive, ZipArchiveEntryWayfinder};

use super::time;
use crate::error::{CaptureError, CaptureResult, quote};

const MAX_TEXT_BYTES: u64 = 1 << 20;

pub(super) struct Archive<R>(ZipArchive<Seeker<R>>);

struct Seeker<R>(RefCell<R>);

impl<R: Read + Seek> ReaderAt for Seeker<R> {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        let mut input = self.0.borrow_mut();
        input.seek(io::SeekFrom::Start(offset))?;
        input.read(buffer)
    }
}

/// A file in the archive.
#[derive(Clone, Copy)]
pub(super) struct ArchiveEntry {
    place: ZipArchiveEntryWayfinder,
    method: CompressionMethod,
    crc: u32,
}

impl<R: Read + Seek> Archive<R> {
    pub fn open(mut input: R) -> CaptureResult<Self> {
        let from_pipe = |_| CaptureError::new("a sigrok session cannot be read from a pipe");
        let end = input.seek(io::SeekFrom::End(0)).map_err(from_pipe)?;
        let input = Seeker(RefCell::new(input));
        let mut buffer = vec![0; rawzip::RECOMMENDED_BUFFER_SIZE];
        let found = rawzip::ZipLocator::new().locate_in_reader(input, &mut buffer, end);
        found.map(Self).map_err(|(_, error)| damaged(error))
    }

    pub fn find(&self, name: &str) -> CaptureResult<Option<ArchiveEntry>> {
        let mut found = None;
        self.each(|path, entry| found = found.or((path == name.as_bytes()).then_some(entry)))?;
        Ok(found)
    }

    /// A small text file.
    pub fn text(&self, name: &str) -> CaptureResult<Option<String>> {
        let Some(entry) = self.find(name)? else {
            return Ok(None);
        };
        let mut bytes = Vec::new();
        let mut file = self.unzip(entry).map_err(damaged)?.take(MAX_TEXT_BYTES + 1);
        if file.read_to_end(&mut bytes).map_err(damaged)? as u64 > MAX_TEXT_BYTES {
            return Err(CaptureError::new(format!("`{name}` is larger than 1 MiB")));
        }
        Ok(Some(String::from_utf8_lossy(&bytes).into_owned()))
    }

    /// The file `name`, or else its chunks `name-1`, `name-2` and so on, in order.
    pub fn chunks(&self, name: &str) -> CaptureResult<Vec<ArchiveEntry>> {
        if let Some(whole) = self.find(name)? {
            return Ok(vec![whole]);
        }
        let prefix = format!("{name}-");
        let mut chunks = Vec::new();
        self.each(|path, entry| {
            let number = path.strip_prefix(prefix.as_bytes()).and_then(time::whole);
            chunks.extend(number.map(|number| (number, entry)));
        })?;
        chunks.sort_by_key(|chunk| chunk.0);
        let is_there = |&at: &usize| chunks.get(at).is_some_and(|c| c.0 == at as i64 + 1);
        if let Some(at) = (0..chunks.len().max(1)).find(|at| !is_there(at)) {
            let name = quote(format!("{prefix}{}", at + 1));
            return Err(CaptureError::new(format!(
                "the samples in {name} are missing"
            )));
        }
        Ok(chunks.into_iter().map(|chunk| chunk.1).collect())
    }

    pub fn unzip(&self, entry: ArchiveEntry) -> io::Result<impl Read> {
        let packed = self.0.get_entry(entry.place).map_err(io::Error::other)?;
        let plain: Box<dyn Read> = match entry.method {
            CompressionMethod::STORE => Box::new(packed.reader()),
            CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(packed.reader())),
            other => return Err(io::Error::other(format!("its compression is {other}"))),
        };
        Ok(CrcChecked {
            plain: CrcReader::new(plain),
            crc: entry.crc,
        })
    }

    fn each(&self, mut visit: impl FnMut(&[u8], ArchiveEntry)) -> CaptureResult<()> {
        let mut buffer = vec![0; rawzip::RECOMMENDED_BUFFER_SIZE];
        let mut entries = self.0.entries(&mut buffer);
        while let Some(record) = entries.next_entry().map_err(damaged)? {
            let entry = ArchiveEntry {
                place: record.wayfinder(),
                method: record.compression_method(),
                crc: record.crc32(),
            };
            visit(record.file_path().as_ref(), entry);
        }
        Ok(())
    }
}

fn damaged(error: impl Display) -> CaptureError {
    CaptureError::new(format!("the zip archive is damaged or cut short: {error}"))
}

/// Checks the CRC with flate2's vector code; rawzip's own would take longer than inflating.
struct CrcChecked<R> {
    plain: CrcReader<R>,
    crc: u32,
}

impl<R: Read> Read for CrcChecked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.plain.read(buffer)?;
        if count == 0 && !buffer.is_empty() && self.plain.crc().sum() != self.crc {
            return Err(io::Error::other("its checksum is wrong"));
        }
        Ok(count)
    }
}
