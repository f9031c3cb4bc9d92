//! An open store: reading and committing shards.

use crate::holdings::{Holdings, Item};
use crate::ledger::Ledger;
use crate::locate::Locators;
use crate::records::{
    BLOCK, DISPUTE, LEVEL, PARENTS, SHARD, ShardRecord, block_key, level_key, shard_key, take,
};
use crate::{Error, inspect};
use orbitgen_core::engine::{Block, Digest, Keep, Level, Shard, ShardId};
use rocksdb::{DB, DBIterator, IteratorMode, PrefixRange, ReadOptions, WriteBatch, WriteOptions};
use std::collections::BTreeMap;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A catalogue, or a worker's own store: they have one format.
pub struct Store {
    // Declared first, so that it closes before the lock goes.
    database: DB,
    path: PathBuf,
    writer: Option<Writer>,
    pub(crate) locators: Locators,
}

pub(crate) struct Writer {
    pub ledger: Mutex<Ledger>,
    pub _lock: File,
}

/// A shard to be committed.
#[derive(Clone, Copy)]
pub struct Commit<'a> {
    /// Which it is.
    pub id: ShardId,
    /// Its result.
    pub shard: &'a Shard,
    /// The blocks are stored just when this is [`Keep::All`].
    pub keep: Keep,
    /// The time that it took.
    pub cpu_microseconds: u64,
    /// The hash of its parents. A worker's store needs that, as it does not hold the level below.
    pub parents: Option<Digest>,
}

impl Store {
    pub(crate) fn new(database: DB, path: &Path, writer: Option<Writer>) -> Self {
        Self { database, path: path.into(), writer, locators: Locators::default() }
    }

    /// The folder.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether it was opened only for reading.
    pub fn is_read_only(&self) -> bool {
        self.writer.is_none()
    }

    /// The room left on its disk.
    pub fn free_bytes(&self) -> Result<u64, Error> {
        let disk = rustix::fs::statvfs(&self.path).map_err(|error| Error::io(&self.path, error))?;
        Ok(disk.f_bavail.saturating_mul(disk.f_frsize))
    }

    /// Commits one shard of a catalogue.
    pub fn commit(
        &self,
        id: ShardId,
        shard: &Shard,
        keep: Keep,
        cpu_microseconds: u64,
    ) -> Result<(), Error> {
        self.commit_all(&[Commit { id, shard, keep, cpu_microseconds, parents: None }])
    }

    /// Commits the blocks, tallies and digests of these shards in one synced write.
    pub fn commit_all(&self, commits: &[Commit]) -> Result<(), Error> {
        if commits.is_empty() {
            return Ok(());
        }
        let mut batch = WriteBatch::default();
        for &Commit { id, shard, keep, cpu_microseconds, parents } in commits {
            if keep == Keep::All {
                let missing = || self.damaged_shard(id, "its classes are missing");
                for (index, block) in (0..).zip(shard.blocks.as_ref().ok_or_else(missing)?) {
                    batch.put(block_key(id, index), block.bytes());
                }
            }
            parents.into_iter().for_each(|hash| batch.put(shard_key(PARENTS, id), hash.0));
            let record = ShardRecord::of(shard, keep, cpu_microseconds);
            batch.put(shard_key(SHARD, id), record.encode());
        }
        self.write(batch)?;
        let items = commits.iter().map(|commit| Item::Shard(commit.id, commit.keep));
        self.ledger()?.add(&items.collect::<Vec<_>>())
    }

    /// Whether the shard was committed with this hash of its parents.
    pub fn has_parents(&self, id: ShardId, parents: Digest) -> Result<bool, Error> {
        Ok(self.get(&shard_key(PARENTS, id))?.is_some_and(|stored| stored == parents.0))
    }

    /// A shard's record, if it is committed.
    pub fn record(&self, id: ShardId) -> Result<Option<ShardRecord>, Error> {
        let decode = |bytes: Vec<u8>| {
            ShardRecord::decode(&bytes).map_err(|error| self.damaged_shard(id, error))
        };
        self.get(&shard_key(SHARD, id))?.map(decode).transpose()
    }

    /// Calls `visit` with each committed shard of a level, in order.
    pub fn for_each_record(
        &self,
        level: Level,
        mut visit: impl FnMut(ShardId, ShardRecord) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.scan_shards(SHARD, level, |id, value| {
            visit(id, ShardRecord::decode(value).map_err(|error| self.damaged_shard(id, error))?)
        })
    }

    /// What is kept of each committed shard of a level, and its number of classes.
    pub fn committed(&self, level: Level) -> Result<BTreeMap<u64, (Keep, u64)>, Error> {
        let mut committed = BTreeMap::new();
        self.for_each_record(level, |id, record| {
            committed.insert(id.index, (record.keep, record.tally.total()));
            Ok(())
        })?;
        Ok(committed)
    }

    /// A committed shard, checked against its digest and tally.
    pub fn shard(&self, id: ShardId, record: &ShardRecord) -> Result<Shard, Error> {
        record.with_blocks(id, |block| self.block(id, block), |error| self.damaged_shard(id, error))
    }

    pub(crate) fn block(&self, id: ShardId, block: u64) -> Result<Block, Error> {
        match self.database.get(block_key(id, block)) {
            Ok(Some(bytes)) => Ok(Block::from_bytes(id.level.n, bytes)),
            Ok(None) => Err(self.damaged_shard(id, format!("block {block} is missing"))),
            // Writing the shard again mends a bad blob, but would leave a bad table in place.
            Err(error) if error.as_ref().contains(".sst") => Err(self.rocks(error)),
            Err(error) => Err(self.damaged_shard(id, error)),
        }
    }

    /// Deletes a level, and the higher ones of its family.
    pub fn forget_from(&self, first: Level) -> Result<(), Error> {
        let mut batch = WriteBatch::default();
        for table in [LEVEL, SHARD, BLOCK, DISPUTE, PARENTS] {
            batch.delete_range(
                level_key(table, first),
                level_key(table, first.family.at(usize::MAX)),
            );
        }
        let stays = |level: &Level| level.family != first.family || level.n < first.n;
        self.delete(batch, |holdings| {
            holdings.levels.retain(|level, _| stays(level));
            holdings.shards.retain(|id, _| stays(&id.level));
            holdings.disputes.retain(|id| stays(&id.level));
        })
    }

    pub(crate) fn get(&self, key: &[u8]) -> Result<Option<Vec<u8>>, Error> {
        self.database.get(key).map_err(|error| self.rocks(error))
    }

    /// Calls `visit` with the rest of each key that has this prefix, and its value.
    pub(crate) fn scan(
        &self,
        prefix: &[u8],
        mut visit: impl FnMut(&[u8], &[u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        entries(&self.database, prefix).try_for_each(|entry| {
            let (key, value) = entry.map_err(|error| self.rocks(error))?;
            visit(&key[prefix.len()..], &value)
        })
    }

    /// Calls `visit` with each shard of a level that has an entry in this table, and its value.
    pub(crate) fn scan_shards(
        &self,
        table: u8,
        level: Level,
        mut visit: impl FnMut(ShardId, &[u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.scan(&level_key(table, level), |mut rest, value| {
            let index = take(&mut rest).map_err(|error| Error::damaged(&self.path, error))?;
            visit(ShardId { level, index: u64::from_be_bytes(index) }, value)
        })
    }

    /// Writes an entry together with a batch, and then lists it in the ledger.
    pub(crate) fn put(&self, mut batch: WriteBatch, key: &[u8], value: &[u8]) -> Result<(), Error> {
        batch.put(key, value);
        self.write(batch)?;
        Item::of(key, value).map_or(Ok(()), |item| self.ledger()?.add(&[item]))
    }

    /// Writes a batch that deletes entries, after `remove` has taken them out of the ledger.
    pub(crate) fn delete(
        &self,
        batch: WriteBatch,
        remove: impl FnOnce(&mut Holdings),
    ) -> Result<(), Error> {
        let mut ledger = self.ledger()?;
        let mut holdings = inspect::holdings(&self.database, &self.path)?;
        remove(&mut holdings);
        *ledger = Ledger::write(&self.path, &holdings)?;
        self.write(batch)
    }

    fn ledger(&self) -> Result<MutexGuard<'_, Ledger>, Error> {
        let writer = self.writer.as_ref().ok_or_else(|| Error::ReadOnly(self.path.clone()))?;
        Ok(writer.ledger.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn write(&self, batch: WriteBatch) -> Result<(), Error> {
        if self.is_read_only() {
            return Err(Error::ReadOnly(self.path.clone()));
        }
        let mut synced = WriteOptions::default();
        synced.set_sync(true);
        self.database.write_opt(batch, &synced).map_err(|error| self.rocks(error))
    }

    fn rocks(&self, error: rocksdb::Error) -> Error {
        Error::rocks(&self.path, error).with_losses()
    }

    pub(crate) fn damaged_shard(&self, id: ShardId, cause: impl ToString) -> Error {
        Error::DamagedShard { path: self.path.clone(), id, cause: cause.to_string() }
    }

    pub(crate) fn not_finished(&self, level: Level) -> Error {
        Error::NotFinished { path: self.path.clone(), level }
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        // After a flush, readers need not replay the log. If it fails, the log still has everything.
        if !self.is_read_only() {
            let _ = self.database.flush();
        }
    }
}

/// The entries whose keys have this prefix, in order.
pub(crate) fn entries<'a>(database: &'a DB, prefix: &[u8]) -> DBIterator<'a> {
    let mut bounds = ReadOptions::default();
    bounds.set_iterate_range(PrefixRange(prefix));
    database.iterator_opt(IteratorMode::Start, bounds)
}
