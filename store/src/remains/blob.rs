//! RocksDB's blob files (`db/blob/blob_log_format.h`), which hold the large values.
//!
//! Each record is a header, the key and the value. The header has their two lengths and an unused
//! time (8 bytes each), its own checksum, and that of the key and value (4 bytes each).

use super::{MAX_KEY, masked_crc, u32_at};
use crate::folder::DatabaseFile;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::sync::Arc;

const FILE_HEADER: u64 = 30;
const FILE_FOOTER: u64 = 32;
const HEADER: usize = 32;

/// The size of a whole file whose records take this many bytes.
pub(crate) fn size_of_blob_file(records: u64) -> u64 {
    records.saturating_add(FILE_HEADER + FILE_FOOTER)
}

/// Where a value is.
pub(super) struct Place {
    file: Arc<Path>,
    offset: u64,
    length: u64,
    checksum: u32,
}

impl Place {
    /// The value, if it is sound.
    pub fn read(&self, key: &[u8]) -> Option<Vec<u8>> {
        let mut value = vec![0; self.length.try_into().ok()?];
        File::open(&self.file).ok()?.read_exact_at(&mut value, self.offset).ok()?;
        (masked_crc(&[key, &value]) == self.checksum).then_some(value)
    }
}

/// Shows `visit` the key and place of every record whose header is sound, and that is not cut short.
pub(super) fn for_each(
    file: &DatabaseFile,
    mut visit: impl FnMut(Vec<u8>, Place),
) -> io::Result<()> {
    let path: Arc<Path> = file.path.as_path().into();
    let mut reader = BufReader::with_capacity(512, File::open(&path)?);
    let (mut offset, mut header) = (FILE_HEADER, [0; HEADER]);
    reader.seek_relative(offset as i64)?;
    while let Some(room) = file.bytes.checked_sub(offset + HEADER as u64) {
        reader.read_exact(&mut header)?;
        let [key_length, length] =
            [0, 1].map(|index| u64::from_le_bytes(header.as_chunks().0[index]));
        let sound = (1..=MAX_KEY as u64).contains(&key_length)
            && key_length.saturating_add(length) <= room
            && Some(masked_crc(&[&header[..24]])) == u32_at(&header, 24);
        let Some(checksum) = u32_at(&header, 28).filter(|_| sound) else {
            offset += 1;
            reader.seek_relative(1 - HEADER as i64)?;
            continue;
        };
        let mut key = vec![0; key_length as usize];
        reader.read_exact(&mut key)?;
        offset += HEADER as u64 + key_length;
        visit(key, Place { file: path.clone(), offset, length, checksum });
        offset += length;
        reader.seek_relative(length as i64)?;
    }
    Ok(())
}
