//! Gathering the representatives that workers kept.

use crate::folder::database_files;
use crate::remains::Remains;
use crate::{Error, ShardRecord, Store};
use orbitgen_core::engine::{Keep, Level, Shard, ShardId};
use std::path::{Path, PathBuf};

/// What a merge did for one level.
#[derive(Debug)]
pub struct Merged {
    /// The level.
    pub level: Level,
    /// The number of shards copied.
    pub copied: u64,
    /// The shards whose representatives are still not in the catalogue.
    pub missing: Vec<u64>,
    /// Copies that were refused, and why.
    pub refused: Vec<String>,
}

/// What a merge took from one folder.
#[derive(Debug)]
pub struct MergedSource {
    /// The folder.
    pub path: PathBuf,
    /// The number of shards copied from it.
    pub copied: u64,
    /// Why it could not be read, or only in part.
    pub problem: Option<String>,
}

/// What a merge did.
#[derive(Debug)]
pub struct Merge {
    /// Each level that had shards with workers.
    pub levels: Vec<Merged>,
    /// Each folder that was given.
    pub sources: Vec<MergedSource>,
}

enum Source {
    Healthy(Store),
    Damaged(Remains),
}

impl Source {
    /// Opens as much of a folder as can be read.
    fn open(path: &Path) -> (Self, MergedSource) {
        let (source, problem) = match Store::read(path) {
            Ok(store) => (Self::Healthy(store), None),
            Err(Error::Damaged { cause, .. }) => {
                let remains = Remains::of(&database_files(path)).unwrap_or_default();
                (
                    Self::Damaged(remains),
                    Some(format!("it is damaged, so only its sound shards were read: {cause}")),
                )
            }
            Err(Error::Missing(_) | Error::BeingCreated(_) | Error::NotAStore(_)) => {
                (Self::Damaged(Remains::default()), Some("it holds no store".into()))
            }
            Err(error) => (Self::Damaged(Remains::default()), Some(error.to_string())),
        };
        (source, MergedSource { path: path.into(), copied: 0, problem })
    }

    /// Its copy of a shard's blocks, if it has one, or what is wrong with that copy.
    fn shard(&self, id: ShardId) -> Result<Option<Shard>, String> {
        let has_blocks = |record: &ShardRecord| record.keep == Keep::All;
        match self {
            Self::Healthy(store) => {
                let read = |record: Option<ShardRecord>| {
                    record.filter(has_blocks).map(|record| store.shard(id, &record)).transpose()
                };
                store.record(id).and_then(read).map_err(|error| match error {
                    Error::DamagedShard { cause, .. } | Error::Damaged { cause, .. } => cause,
                    error => error.to_string(),
                })
            }
            Self::Damaged(remains) => {
                let read =
                    |record| remains.shard(id, &record).ok_or_else(|| "a block is lost".into());
                remains.record(id).filter(has_blocks).map(read).transpose()
            }
        }
    }
}

impl Store {
    /// Copies in every shard that this catalogue has counted but not stored, from the first folder
    /// whose copy matches the catalogue's digest. The folders are only read, and one that is empty
    /// or damaged does not stop the merge.
    pub fn merge(&self, folders: &[PathBuf]) -> Result<Merge, Error> {
        let mut sources: Vec<_> = folders.iter().map(|path| Source::open(path)).collect();
        let mut levels = Vec::new();
        for family in self.families()? {
            let finished = self.levels(family)?;
            for level @ Level { n, .. } in (1..=finished.len() + 1).map(|n| family.at(n)) {
                let mut merged =
                    Merged { level, copied: 0, missing: Vec::new(), refused: Vec::new() };
                let mut left_with_workers = false;
                self.for_each_record(level, |id, record| {
                    left_with_workers |= record.keep == Keep::Workers;
                    if record.keep != Keep::All
                        && !self.gather(id, &record, &mut sources, &mut merged)?
                    {
                        merged.missing.push(id.index);
                    }
                    Ok(())
                })?;
                // This also completes a merge that was cut off between its last copy and here.
                if finished.get(n - 1).is_some_and(|level| level.keep != Keep::All)
                    && merged.missing.is_empty()
                {
                    self.finish_level(level)?;
                }
                if left_with_workers || merged.copied > 0 {
                    levels.push(merged);
                }
            }
        }
        Ok(Merge { levels, sources: sources.into_iter().map(|(_, report)| report).collect() })
    }

    /// Says whether a copy was found.
    fn gather(
        &self,
        id: ShardId,
        record: &ShardRecord,
        sources: &mut [(Source, MergedSource)],
        merged: &mut Merged,
    ) -> Result<bool, Error> {
        for (source, report) in sources {
            let fault = match source.shard(id) {
                Ok(None) => continue,
                Ok(Some(shard)) if shard.digest(id.level) == record.digest(id) => {
                    self.commit(id, &shard, Keep::All, record.cpu_microseconds)?;
                    merged.copied += 1;
                    report.copied += 1;
                    return Ok(true);
                }
                Ok(Some(_)) => "differs from the catalogue's digest".into(),
                Err(cause) => format!("is damaged ({cause})"),
            };
            merged.refused.push(format!("{id} in {} {fault}", report.path.display()));
        }
        Ok(false)
    }
}
