//! `I2C_SMBUS`, carried as I2C messages, as the kernel does it for a plain I2C adapter.

use regtwin_model::Bus;

use crate::adapter::{self, BLOCK_MAX, Client, Message, MessageDirection};
use crate::{Errno, Input};

// The values of `size`, from <linux/i2c.h>.
const QUICK: u64 = 0;
const BYTE: u64 = 1;
const BYTE_DATA: u64 = 2;
const WORD_DATA: u64 = 3;
const PROC_CALL: u64 = 4;
const BLOCK_DATA: u64 = 5;
/// The older `I2C_BLOCK_DATA`, whose reads are always 32 bytes long.
const I2C_BLOCK_BROKEN: u64 = 6;
const BLOCK_PROC_CALL: u64 = 7;
const I2C_BLOCK_DATA: u64 = 8;

/// What a command reads.
#[derive(Clone, Copy)]
enum SmbusAnswer {
    Bytes(usize),
    Word,
    /// A count from the slave, and that many bytes.
    Block,
    /// This many bytes, handed over as if they had come with a count.
    Uncounted(usize),
}

/// Runs one command, and gives the bytes for the caller's `i2c_smbus_data`.
pub fn run(client: Client, size: u64, input: Input<'_>, bus: &Bus) -> Result<Vec<u8>, Errno> {
    let (written, answer) = plan(size, input)?;
    let write = written.map(|bytes| client.message(MessageDirection::Write, bytes));
    let read = answer.map(|answer| match answer {
        SmbusAnswer::Bytes(n) | SmbusAnswer::Uncounted(n) => {
            client.message(MessageDirection::Read, vec![0; n])
        }
        SmbusAnswer::Word => client.message(MessageDirection::Read, vec![0; 2]),
        SmbusAnswer::Block => client.message(MessageDirection::ReadCounted, vec![0]),
    });
    let mut messages: Vec<_> = write.into_iter().chain(read).collect();
    let last = messages.len() - 1;

    let checked = client.pec && !matches!(size, QUICK | I2C_BLOCK_BROKEN | I2C_BLOCK_DATA);
    if checked {
        // In a read, this only makes room for the slave's.
        let code = pec(&messages);
        messages[last].bytes.push(code);
    }
    adapter::transfer(bus, &mut messages)?;
    let Some(answer) = answer else {
        return Ok(Vec::new());
    };
    if checked && messages[last].bytes.pop() != Some(pec(&messages)) {
        return Err(Errno::EBADMSG);
    }
    let bytes = messages.swap_remove(last).bytes;
    Ok(match answer {
        SmbusAnswer::Bytes(_) | SmbusAnswer::Block => bytes,
        SmbusAnswer::Word => (u16::from_le_bytes([bytes[0], bytes[1]]).to_ne_bytes()).into(),
        SmbusAnswer::Uncounted(count) => [vec![count as u8], bytes].concat(),
    })
}

/// What a command writes, and what it then reads. It does at least one of them.
fn plan(size: u64, mut input: Input<'_>) -> Result<(Option<Vec<u8>>, Option<SmbusAnswer>), Errno> {
    let (read_write, command, has_data) = (input.byte()?, input.byte()?, input.byte()? != 0);
    let reading = match read_write {
        0 | 1 => read_write == 1,
        _ => return Err(Errno::EINVAL),
    };
    let count = |input: &mut Input<'_>| match usize::from(input.byte()?) {
        count @ ..=BLOCK_MAX => Ok(count),
        _ => Err(Errno::EINVAL),
    };
    let (data, answer) = match (size, reading) {
        (QUICK, false) => return Ok((Some(Vec::new()), None)),
        (QUICK, true) => return Ok((None, Some(SmbusAnswer::Bytes(0)))),
        (BYTE, false) => (Vec::new(), None),
        _ if !has_data => return Err(Errno::EINVAL),
        (BYTE, true) => return Ok((None, Some(SmbusAnswer::Bytes(1)))),
        (BYTE_DATA, true) => (Vec::new(), Some(SmbusAnswer::Bytes(1))),
        (BYTE_DATA, false) => (vec![input.byte()?], None),
        (WORD_DATA, true) => (Vec::new(), Some(SmbusAnswer::Word)),
        (WORD_DATA, false) => (input.word()?.to_le_bytes().into(), None),
        (PROC_CALL, _) => (input.word()?.to_le_bytes().into(), Some(SmbusAnswer::Word)),
        (BLOCK_DATA, true) => (Vec::new(), Some(SmbusAnswer::Block)),
        (BLOCK_DATA, false) | (BLOCK_PROC_CALL, _) => {
            let count = count(&mut input)?;
            let block = [&[count as u8], input.take(count)?].concat();
            (
                block,
                (size == BLOCK_PROC_CALL).then_some(SmbusAnswer::Block),
            )
        }
        (I2C_BLOCK_BROKEN, true) => (Vec::new(), Some(SmbusAnswer::Uncounted(BLOCK_MAX))),
        (I2C_BLOCK_DATA, true) => (Vec::new(), Some(SmbusAnswer::Uncounted(count(&mut input)?))),
        (I2C_BLOCK_BROKEN | I2C_BLOCK_DATA, false) => {
            let count = count(&mut input)?;
            (input.take(count)?.to_vec(), None)
        }
        _ => return Err(Errno::EINVAL),
    };
    Ok((Some([vec![command], data].concat()), answer))
}

/// The packet error code: CRC-8 with x⁸ + x² + x + 1 over every byte, addresses included.
fn pec(messages: &[Message]) -> u8 {
    let on_wire = |m: &Message| [&[m.address_byte()], &m.bytes[..]].concat();
    let shift = |crc: u8, _| crc << 1 ^ if crc & 0x80 == 0 { 0 } else { 0x07 };
    let bytes = messages.iter().flat_map(on_wire);
    bytes.fold(0, |crc, byte| (0..8).fold(crc ^ byte, shift))
}
