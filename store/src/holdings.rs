//! An inventory of a store. Comparing two of them shows what has been lost.

use crate::records::{DISPUTE, JOB, LEVEL, SHARD, decode_level, split_key, take_keep};
use orbitgen_core::Kind;
use orbitgen_core::engine::{Keep, ShardId};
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
    Level(Kind, usize, Finished),
    Job(Kind, usize),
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
            (JOB, kind, n, None) => Self::Job(kind, n),
            (LEVEL, kind, n, None) => {
                let level = decode_level(n, value).ok()?;
                let digest = level.digest.to_string();
                Self::Level(kind, n, Finished { shards: level.shards, keep: level.keep, digest })
            }
            _ => return None,
        })
    }
}

#[derive(Default, PartialEq, Eq)]
pub(crate) struct Holdings {
    pub levels: BTreeMap<(Kind, usize), Finished>,
    pub shards: BTreeMap<ShardId, Keep>,
    pub jobs: BTreeSet<(Kind, usize)>,
    pub disputes: BTreeSet<ShardId>,
}

impl Holdings {
    /// Of two items for one shard or level, the one that keeps more counts.
    pub fn add(&mut self, item: Item) {
        match item {
            Item::Shard(id, keep) => {
                self.shards.entry(id).and_modify(|old| *old = keep.max(*old)).or_insert(keep);
            }
            Item::Level(kind, n, level) => {
                if self.levels.get(&(kind, n)).is_none_or(|old| old.keep <= level.keep) {
                    self.levels.insert((kind, n), level);
                }
            }
            Item::Job(kind, n) => _ = self.jobs.insert((kind, n)),
            Item::Dispute(id) => _ = self.disputes.insert(id),
        }
    }

    /// The items, without the shards that follow from their finished level.
    pub fn items(&self) -> impl Iterator<Item = Item> {
        let implied = |id: &ShardId, keep: Keep| {
            self.levels.get(&(id.kind, id.n)).is_some_and(|level| level.keep >= keep)
        };
        let levels =
            self.levels.iter().map(|(&(kind, n), level)| Item::Level(kind, n, level.clone()));
        let shards = self.shards.iter().filter(move |&(id, &keep)| !implied(id, keep));
        levels
            .chain(shards.map(|(&id, &keep)| Item::Shard(id, keep)))
            .chain(self.jobs.iter().map(|&(kind, n)| Item::Job(kind, n)))
            .chain(self.disputes.iter().map(|&id| Item::Dispute(id)))
    }

    /// Adds the shards of the finished levels.
    pub fn with_implied_shards(mut self) -> Self {
        for ((kind, n), level) in self.levels.clone() {
            (0..level.shards)
                .for_each(|index| self.add(Item::Shard(ShardId { kind, n, index }, level.keep)));
        }
        self
    }

    /// The committed shards of one level.
    pub fn shards_of(&self, kind: Kind, n: usize) -> impl Iterator<Item = (ShardId, Keep)> {
        let [first, last] = [0, u64::MAX].map(|index| ShardId { kind, n, index });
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
        for kind in Kind::ALL {
            let mut whole = Vec::new();
            for n in 1..=kind.max_level() {
                let shards: Vec<u64> = self.shards_of(kind, n).map(|(id, _)| id.index).collect();
                match (self.levels.get(&(kind, n)), shards.len()) {
                    (Some(level), count) if count as u64 == level.shards => whole.push(n as u64),
                    (Some(_), 0) => parts.push(format!("the record of {kind} {n}")),
                    (None, 0) => {}
                    (_, 1) => parts.push(format!("shard {} of {kind} {n}", shards[0])),
                    (_, count) => {
                        parts.push(format!("{count} shards of {kind} {n} ({})", ranges(&shards)))
                    }
                }
            }
            parts.extend((!whole.is_empty()).then(|| format!("all of {kind} {}", ranges(&whole))));
        }
        parts.extend(self.jobs.iter().map(|(kind, n)| format!("the job {kind}-{n}")));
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
