//! An inventory of a store. Comparing two of them shows what has been lost.

use crate::jobs::job_id;
use crate::records::{DISPUTE, JOB, LEVEL, SHARD, decode_level, split_key, take_keep};
use orbitgen_core::engine::{Keep, Level, ShardId};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

/// What an inventory knows of a finished level.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Finished {
    pub shards: u64,
    pub keep: Keep,
    /// In hex.
    pub digest: String,
}

/// One thing that a store holds.
pub(crate) enum Item {
    Shard(ShardId, Keep),
    Level(Level, Finished),
    Job(Level),
    Dispute(ShardId),
}

impl Item {
    /// The tables whose entries are items.
    pub const TABLES: [u8; 4] = [DISPUTE, JOB, LEVEL, SHARD];

    /// The item that an entry of the database stands for, if any.
    pub fn of(key: &[u8], mut value: &[u8]) -> Option<Self> {
        Some(match split_key(key)? {
            (SHARD, .., Some(id)) => Self::Shard(id, take_keep(&mut value).ok()?),
            (DISPUTE, .., Some(id)) => Self::Dispute(id),
            (JOB, level, None) => Self::Job(level),
            (LEVEL, level, None) => {
                let summary = decode_level(level.n, value).ok()?;
                let digest = summary.digest.to_string();
                Self::Level(level, Finished { shards: summary.shards, keep: summary.keep, digest })
            }
            _ => return None,
        })
    }
}

#[derive(Default, PartialEq, Eq)]
pub(crate) struct Holdings {
    pub levels: BTreeMap<Level, Finished>,
    pub shards: BTreeMap<ShardId, Keep>,
    pub jobs: BTreeSet<Level>,
    pub disputes: BTreeSet<ShardId>,
}

impl Holdings {
    /// Of two items for one shard or level, the one that keeps more counts.
    pub fn add(&mut self, item: Item) {
        match item {
            Item::Shard(id, keep) => {
                self.shards.entry(id).and_modify(|old| *old = keep.max(*old)).or_insert(keep);
            }
            Item::Level(level, finished) => {
                if self.levels.get(&level).is_none_or(|old| old.keep <= finished.keep) {
                    self.levels.insert(level, finished);
                }
            }
            Item::Job(level) => _ = self.jobs.insert(level),
            Item::Dispute(id) => _ = self.disputes.insert(id),
        }
    }

    /// The items, without the shards that follow from their finished level.
    pub fn items(&self) -> impl Iterator<Item = Item> {
        let implied = |id: &ShardId, keep: Keep| {
            self.levels.get(&id.level).is_some_and(|level| level.keep >= keep)
        };
        let levels =
            self.levels.iter().map(|(&level, finished)| Item::Level(level, finished.clone()));
        let shards = self.shards.iter().filter(move |&(id, &keep)| !implied(id, keep));
        levels
            .chain(shards.map(|(&id, &keep)| Item::Shard(id, keep)))
            .chain(self.jobs.iter().map(|&level| Item::Job(level)))
            .chain(self.disputes.iter().map(|&id| Item::Dispute(id)))
    }

    /// Adds the shards of the finished levels.
    pub fn with_implied_shards(mut self) -> Self {
        for (level, finished) in self.levels.clone() {
            (0..finished.shards)
                .for_each(|index| self.add(Item::Shard(ShardId { level, index }, finished.keep)));
        }
        self
    }

    /// The levels of which it has anything but a job.
    pub fn touched_levels(&self) -> BTreeSet<Level> {
        self.levels.keys().copied().chain(self.shards.keys().map(|id| id.level)).collect()
    }

    /// The committed shards of one level.
    pub fn shards_of(&self, level: Level) -> impl Iterator<Item = (ShardId, Keep)> {
        let [first, last] = [0, u64::MAX].map(|index| ShardId { level, index });
        self.shards.range(first..=last).map(|(&id, &keep)| (id, keep))
    }

    /// What this inventory has and `found` lacks.
    pub fn missing_from(&self, found: &Self) -> Self {
        let mut missing = Self {
            levels: self.levels.clone(),
            shards: self.shards.clone(),
            jobs: &self.jobs - &found.jobs,
            disputes: &self.disputes - &found.disputes,
        };
        missing.levels.retain(|key, level| {
            found
                .levels
                .get(key)
                .is_none_or(|found| found.keep < level.keep || found.digest != level.digest)
        });
        missing.shards.retain(|id, keep| found.shards.get(id).is_none_or(|found| found < keep));
        missing
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

/// As in "all of lc 1-9; 3 shards of pivot 9 (4, 7-8)".
impl fmt::Display for Holdings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts = Vec::new();
        for levels in Vec::from_iter(self.touched_levels()).chunk_by(|a, b| a.family == b.family) {
            let (family, mut whole) = (levels[0].family, Vec::new());
            for &level in levels {
                let shards: Vec<u64> = self.shards_of(level).map(|(id, _)| id.index).collect();
                match (self.levels.get(&level), shards.len()) {
                    (Some(finished), count) if count as u64 == finished.shards => {
                        whole.push(level.n as u64)
                    }
                    (_, 0) => parts.push(format!("the record of {level}")),
                    (_, 1) => parts.push(format!("shard {} of {level}", shards[0])),
                    (_, count) => {
                        parts.push(format!("{count} shards of {level} ({})", ranges(&shards)))
                    }
                }
            }
            let all = || {
                format!(
                    "all of {} {}{}",
                    family.kind,
                    ranges(&whole),
                    family.restrictions().flags()
                )
            };
            parts.extend((!whole.is_empty()).then(all));
        }
        parts.extend(self.jobs.iter().map(|&level| format!("the job {}", job_id(level))));
        parts.extend(self.disputes.iter().map(|id| format!("the dispute over {id}")));
        f.write_str(&parts.join("; "))
    }
}

/// Ascending numbers as "1-4, 7", cut short if that is long.
fn ranges(numbers: &[u64]) -> String {
    const SHOWN: usize = 8;
    let runs = numbers.chunk_by(|a, b| a + 1 == *b).enumerate().map(|(index, run)| match run {
        _ if index == SHOWN => "…".into(),
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    runs.take(SHOWN + 1).collect::<Vec<_>>().join(", ")
}
