//! RocksDB's write-ahead log (`db/log_format.h`, `db/write_batch.cc`).
//!
//! The file is cut into pages of 32 KiB, and each write into fragments that fit in a page. A
//! fragment is a checksum (4 bytes), its length (2), its place in the write (1), and its data.

use super::{masked_crc, take_number, u32_at};

const PAGE: usize = 32 << 10;
const HEADER: usize = 7;

const WHOLE: u8 = 1;
const FIRST: u8 = 2;
const LAST: u8 = 4;

pub(super) enum Change<'a> {
    Put(&'a [u8], &'a [u8]),
    Delete(&'a [u8]),
    DeleteRange(&'a [u8], &'a [u8]),
}

/// Shows `visit` the changes of every write that is whole.
pub(super) fn for_each(file: &[u8], mut visit: impl FnMut(Change)) {
    let mut write: Option<Vec<u8>> = None;
    for mut page in file.chunks(PAGE) {
        while page.len() >= HEADER {
            let Some((place, data)) = fragment(page) else {
                (write, page) = (None, &page[1..]);
                continue;
            };
            page = &page[HEADER + data.len()..];
            if matches!(place, WHOLE | FIRST) {
                write = Some(Vec::new());
            }
            write.iter_mut().for_each(|write| write.extend_from_slice(data));
            if let Some(write) = write.take_if(|_| matches!(place, WHOLE | LAST)) {
                // A write starts with its sequence number and its number of changes.
                let mut rest = write.get(12..).unwrap_or_default();
                std::iter::from_fn(|| take_change(&mut rest)).for_each(&mut visit);
            }
        }
    }
}

fn fragment(page: &[u8]) -> Option<(u8, &[u8])> {
    let (length, place) = (u16::from_le_bytes([page[4], page[5]]), page[6]);
    let data = page.get(HEADER..HEADER + usize::from(length))?;
    ((WHOLE..=LAST).contains(&place) && masked_crc(&[&[place], data]) == u32_at(page, 0)?)
        .then_some((place, data))
}

fn take_change<'a>(bytes: &mut &'a [u8]) -> Option<Change<'a>> {
    let tag = *bytes.split_off_first()?;
    let mut string = || take_number(bytes).and_then(|length| bytes.split_off(..length));
    match tag {
        0 => Some(Change::Delete(string()?)),
        1 => Some(Change::Put(string()?, string()?)),
        15 => Some(Change::DeleteRange(string()?, string()?)),
        _ => None,
    }
}
