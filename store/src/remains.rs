//! What can still be read from a database's files, without RocksDB.
//!
//! RocksDB cannot read a file that its manifest has lost, or one that is cut short, and its own
//! repair does not know blob files. So the three sorts of file are read here. Every piece has a
//! checksum, and after a damaged piece the readers search for the next sound one.

mod blob;
mod log;
mod table;

pub(crate) use blob::size_of_blob_file;
pub(crate) use table::is_whole_table;

use crate::folder::{DatabaseFile, Sort};
use crate::holdings::{Holdings, Item};
use crate::records::{SHARD, block_key, shard_key};
use crate::{Error, ShardRecord};
use orbitgen_core::engine::{Block, Keep, Shard, ShardId};
use std::collections::BTreeMap;
use std::io::{self, ErrorKind};

/// The error number of a disk that cannot read a sector.
const EIO: i32 = 5;

/// No key is longer, not even with the longest name of a family.
const MAX_KEY: usize = 2048;

enum Value {
    Bytes(Vec<u8>),
    /// A large value, which stays in its file until it is wanted.
    Blob(blob::Place),
}

/// Every key that was found, with each of its values. A key that was written twice may have two.
#[derive(Default)]
pub(crate) struct Remains(BTreeMap<Vec<u8>, Vec<Value>>);

impl Remains {
    /// Reads the files, which must be in order.
    pub fn of(files: &[DatabaseFile]) -> Result<Self, Error> {
        let mut remains = Self::default();
        for file in files {
            match remains.read(file) {
                // Such a file is damaged too. Other failures, such as a refused permission, are not.
                Err(error)
                    if error.kind() == ErrorKind::NotFound || error.raw_os_error() == Some(EIO) => {
                }
                outcome => outcome.map_err(|error| Error::io(&file.path, error))?,
            }
        }
        Ok(remains)
    }

    fn read(&mut self, file: &DatabaseFile) -> io::Result<()> {
        match file.sort {
            Sort::Table => {
                for (key, value) in table::entries(&std::fs::read(&file.path)?) {
                    self.add(key, Value::Bytes(value.into()));
                }
            }
            Sort::Blob => blob::for_each(file, |key, place| self.add(key, Value::Blob(place)))?,
            Sort::Log => log::for_each(&std::fs::read(&file.path)?, |change| match change {
                log::Change::Put(key, value) => self.add(key.into(), Value::Bytes(value.into())),
                log::Change::Delete(key) => _ = self.0.remove(key),
                log::Change::DeleteRange(start, end) => {
                    self.0.retain(|key, _| !(start..end).contains(&&key[..]))
                }
            }),
        }
        Ok(())
    }

    fn add(&mut self, key: Vec<u8>, value: Value) {
        self.0.entry(key).or_default().push(value);
    }

    /// The sound values of a key, the likeliest to be the latest first.
    pub fn values(&self, key: &[u8]) -> impl Iterator<Item = Vec<u8>> {
        self.0.get(key).into_iter().flatten().rev().filter_map(move |value| match value {
            Value::Bytes(bytes) => Some(bytes.clone()),
            Value::Blob(place) => place.read(key),
        })
    }

    /// What seems to be here. It does not read the blocks, but only sees that they are present.
    pub fn holdings(&self) -> Holdings {
        let mut holdings = Holdings::default();
        for key in self.0.keys().filter(|key| {
            key.first().is_some_and(|table| Item::TABLES.contains(&table.to_ascii_lowercase()))
        }) {
            self.values(key)
                .filter_map(|value| Item::of(key, &value))
                .for_each(|item| holdings.add(item));
        }
        for (&id, keep) in holdings.shards.iter_mut().filter(|(_, keep)| **keep == Keep::All) {
            let present = |block| self.0.contains_key(&block_key(id, block));
            if self.record(id).is_none_or(|record| !(0..record.block_count(id)).all(present)) {
                *keep = Keep::Counts;
            }
        }
        holdings
    }

    /// A shard's record, unless it has several that differ.
    pub fn record(&self, id: ShardId) -> Option<ShardRecord> {
        let key = shard_key(SHARD, id);
        let records: Vec<_> =
            self.values(&key).filter_map(|value| ShardRecord::decode(&value).ok()).collect();
        let agree = records.iter().all(|record| record.digest(id) == records[0].digest(id));
        records.into_iter().max_by_key(|record| record.keep).filter(|_| agree)
    }

    /// The shard with this record, if all of it is sound.
    pub fn shard(&self, id: ShardId, record: &ShardRecord) -> Option<Shard> {
        let block = |block| {
            let bytes = self.values(&block_key(id, block)).next();
            bytes.map(|bytes| Block::from_bytes(id.level.n, bytes)).ok_or(())
        };
        record.with_blocks(id, block, drop).ok()
    }
}

/// The CRC-32C of these pieces in order, masked as RocksDB stores it.
fn masked_crc(pieces: &[&[u8]]) -> u32 {
    let crc = pieces.iter().fold(0, |crc, piece| crc32c::crc32c_append(crc, piece));
    crc.rotate_right(15).wrapping_add(0xa282_ead8)
}

/// The little-endian number at this offset.
fn u32_at(bytes: &[u8], offset: usize) -> Option<u32> {
    Some(u32::from_le_bytes(*bytes.get(offset..)?.first_chunk()?))
}

/// Takes a number in LEB128, which RocksDB calls a varint.
fn take_number(bytes: &mut &[u8]) -> Option<usize> {
    orbitgen_core::counting::leb128::read_number(bytes).ok()?.try_into().ok()
}
