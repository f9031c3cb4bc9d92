//! Opening the database, and reading and committing shards.

use crate::index::Indexes;
use crate::records::{
    BLOCK, LEVEL, SHARD, ShardRecord, block_key, kind_key, level_key, shard_key, take,
};
use crate::{Error, folder};
use orbitgen_core::Kind;
use orbitgen_core::engine::{Block, Keep, Shard, ShardId};
use rocksdb::{
    DB, DBCompressionType, Direction, IteratorMode, LogLevel, Options, WriteBatch, WriteOptions,
};
use std::collections::BTreeMap;
use std::fs::File;
use std::path::{Path, PathBuf};

/// A catalogue, or a worker's own store: they have one format.
pub struct Store {
    // Declared first, so that it closes before the lock or the scratch folder goes.
    database: DB,
    path: PathBuf,
    role: Role,
    pub(crate) indexes: Indexes,
}

enum Role {
    Writer { _lock: File },
    Reader { _scratch: tempfile::TempDir },
}

impl Store {
    /// Opens a store for writing, and makes it if the folder is absent or empty.
    pub fn create(path: &Path) -> Result<Self, Error> {
        folder::is_store(path)?;
        let lock = folder::lock(path)?;
        // Asked again, as another process may have made it before we had the lock.
        let new = !folder::is_store(path)?;
        let mut options = options();
        options.create_if_missing(new);
        let database = DB::open(&options, path.join(folder::DATABASE))
            .map_err(|error| Error::rocks(path, error))?;
        if new {
            if database.iterator(IteratorMode::Start).next().is_some() {
                return Err(Error::unmarked(path));
            }
            folder::write_marker(path)?;
        }
        Ok(Self {
            database,
            path: path.into(),
            role: Role::Writer { _lock: lock },
            indexes: Indexes::default(),
        })
    }

    /// Opens a store that exists for writing.
    pub fn edit(path: &Path) -> Result<Self, Error> {
        require(path)?;
        Self::create(path)
    }

    /// Opens a store as it is now, for reading, even while another process writes to it.
    pub fn read(path: &Path) -> Result<Self, Error> {
        require(path)?;
        // A secondary instance is RocksDB's one safe way to read beside a writer. It wants a folder.
        let scratch =
            tempfile::tempdir().map_err(|error| Error::io(&std::env::temp_dir(), error))?;
        let open = || {
            let database = DB::open_as_secondary(
                &options(),
                path.join(folder::DATABASE).as_path(),
                scratch.path(),
            )?;
            database.try_catch_up_with_primary().map(|()| database)
        };
        // The writer may retire a file between our listing it and opening it.
        let database = open()
            .or_else(|_| open())
            .or_else(|_| open())
            .map_err(|error| Error::rocks(path, error))?;
        Ok(Self {
            database,
            path: path.into(),
            role: Role::Reader { _scratch: scratch },
            indexes: Indexes::default(),
        })
    }

    /// The folder.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The room left on its disk.
    pub fn free_bytes(&self) -> Result<u64, Error> {
        let disk = rustix::fs::statvfs(&self.path).map_err(|error| Error::io(&self.path, error))?;
        Ok(disk.f_bavail.saturating_mul(disk.f_frsize))
    }

    /// Commits a shard's blocks, tally and digest in one synced write. The blocks are stored just
    /// when `keep` is [`Keep::All`].
    pub fn commit(
        &self,
        id: ShardId,
        shard: &Shard,
        keep: Keep,
        cpu_microseconds: u64,
    ) -> Result<(), Error> {
        let mut batch = WriteBatch::default();
        if keep == Keep::All {
            let blocks =
                shard.blocks.as_ref().ok_or_else(|| Error::shard(id, "its classes are missing"))?;
            for (index, block) in (0..).zip(blocks) {
                batch.put(block_key(id, index), block.bytes());
            }
        }
        batch.put(shard_key(SHARD, id), ShardRecord::of(shard, keep, cpu_microseconds).encode());
        self.write(batch)
    }

    /// A shard's record, if it is committed.
    pub fn record(&self, id: ShardId) -> Result<Option<ShardRecord>, Error> {
        let bytes = self
            .database
            .get(shard_key(SHARD, id))
            .map_err(|error| Error::rocks(&self.path, error))?;
        bytes
            .map(|bytes| ShardRecord::decode(&bytes).map_err(|error| Error::shard(id, error)))
            .transpose()
    }

    /// Calls `visit` with each committed shard of a level, in order.
    pub fn for_each_record(
        &self,
        kind: Kind,
        n: usize,
        mut visit: impl FnMut(ShardId, ShardRecord) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.scan(&level_key(SHARD, kind, n), |mut rest, value| {
            let index = take(&mut rest).map_err(|error| Error::damaged(&self.path, error))?;
            let id = ShardId { kind, n, index: u64::from_be_bytes(index) };
            visit(id, ShardRecord::decode(value).map_err(|error| Error::shard(id, error))?)
        })
    }

    /// What is kept of each committed shard of a level, and its number of classes.
    pub fn committed(&self, kind: Kind, n: usize) -> Result<BTreeMap<u64, (Keep, u64)>, Error> {
        let mut committed = BTreeMap::new();
        self.for_each_record(kind, n, |id, record| {
            committed.insert(id.index, (record.keep, record.tally.total()));
            Ok(())
        })?;
        Ok(committed)
    }

    /// A committed shard, checked against its digest and tally.
    pub fn shard(&self, id: ShardId, record: &ShardRecord) -> Result<Shard, Error> {
        let blocks = || {
            (0..record.block_count(id)).map(|block| self.block(id, block)).collect::<Result<_, _>>()
        };
        let blocks = (record.keep == Keep::All).then(blocks).transpose()?;
        let shard = Shard { blocks, content: record.content, tally: record.tally.clone() };
        shard.check(id.kind, id.n).map_err(|error| Error::shard(id, error))?;
        Ok(shard)
    }

    pub(crate) fn block(&self, id: ShardId, block: u64) -> Result<Block, Error> {
        match self.database.get(block_key(id, block)) {
            Ok(Some(bytes)) => Ok(Block::from_bytes(id.n, bytes)),
            Ok(None) => Err(Error::shard(id, format!("block {block} is missing"))),
            Err(error) => Err(Error::shard(id, error)),
        }
    }

    /// Deletes level `n` and those above it.
    pub fn forget_from(&self, kind: Kind, n: usize) -> Result<(), Error> {
        let mut batch = WriteBatch::default();
        for table in [LEVEL, SHARD, BLOCK] {
            batch.delete_range(
                level_key(table, kind, n),
                [kind_key(table, kind), vec![u8::MAX]].concat(),
            );
        }
        self.write(batch)
    }

    /// Calls `visit` with the rest of each key that has this prefix, and its value.
    pub(crate) fn scan(
        &self,
        prefix: &[u8],
        mut visit: impl FnMut(&[u8], &[u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut bounds = rocksdb::ReadOptions::default();
        bounds.set_iterate_range(rocksdb::PrefixRange(prefix));
        for entry in
            self.database.iterator_opt(IteratorMode::From(prefix, Direction::Forward), bounds)
        {
            let (key, value) = entry.map_err(|error| Error::rocks(&self.path, error))?;
            visit(&key[prefix.len()..], &value)?;
        }
        Ok(())
    }

    pub(crate) fn write(&self, batch: WriteBatch) -> Result<(), Error> {
        let mut synced = WriteOptions::default();
        synced.set_sync(true);
        self.database.write_opt(batch, &synced).map_err(|error| Error::rocks(&self.path, error))
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        // After a flush, readers need not replay the log. If it fails, the log still has everything.
        if matches!(self.role, Role::Writer { .. }) {
            let _ = self.database.flush();
        }
    }
}

fn require(path: &Path) -> Result<(), Error> {
    match folder::is_store(path)? {
        true => Ok(()),
        false if path.join(folder::DATABASE).exists() => Err(Error::unmarked(path)),
        false => Err(Error::Missing(path.into())),
    }
}

fn options() -> Options {
    let mut options = Options::default();
    // Blocks are dense already. In blob files they are written once and never compacted, and damage
    // to one does not spread to its neighbours.
    options.set_compression_type(DBCompressionType::None);
    options.set_enable_blob_files(true);
    options.set_min_blob_size(1024);
    options.set_write_buffer_size(64 << 20);
    options.set_max_open_files(-1);
    options.set_max_file_opening_threads(1);
    options.set_log_level(LogLevel::Warn);
    options.set_keep_log_file_num(2);
    options.set_stats_dump_period_sec(0);
    options
}
