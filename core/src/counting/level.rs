//! Names and summaries of levels and their shards.

use super::{Certificate, Digest, Tally};
use crate::Error;
use crate::family::Level;
use crate::graph::Kind;
use std::fmt;

/// What becomes of representatives, from the least kept to the most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Keep {
    /// They are counted and hashed, then dropped.
    Counts,
    /// They stay in the workers' own stores.
    Workers,
    /// They are stored in the catalogue.
    All,
}

impl Keep {
    /// Every value, in order.
    pub const ALL: [Self; 3] = [Self::Counts, Self::Workers, Self::All];

    /// The name used in commands and files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Counts => "counts",
            Self::Workers => "workers",
            Self::All => "all",
        }
    }

    /// The value with this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|keep| keep.name() == name)
    }
}

/// The children of one block of parents.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ShardId {
    /// The level of the children.
    pub level: Level,
    /// The block's place in its level.
    pub index: u64,
}

impl fmt::Display for ShardId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "shard {} of {}", self.index, self.level)
    }
}

/// A level whose shards are all there.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct LevelSummary {
    /// The number of vertices.
    pub n: usize,
    /// The sum of the shards' tallies.
    pub tally: Tally,
    /// The hash of the shards' digests.
    pub digest: Digest,
    /// The least that any shard keeps.
    pub keep: Keep,
    /// The number of shards.
    pub shards: u64,
    /// The time that they took.
    pub cpu_microseconds: u64,
    /// The shards of which two computations have differed, until a third settles which is right.
    pub disputed: Vec<u64>,
}

/// Adds up the shards of a level.
pub struct LevelSum {
    level: Level,
    tally: Tally,
    digests: Vec<Digest>,
    keep: Keep,
    cpu_microseconds: u64,
}

impl LevelSum {
    /// Starts with no shard.
    pub fn new(level: Level) -> Self {
        let (tally, digests) = Default::default();
        Self { level, tally, digests, keep: Keep::All, cpu_microseconds: 0 }
    }

    /// Adds the next shard in order. `content` is the hash of its blocks.
    pub fn add(
        &mut self,
        content: Digest,
        tally: &Tally,
        keep: Keep,
        cpu_microseconds: u64,
    ) -> Result<(), Error> {
        self.tally.merge(tally)?;
        self.digests.push(Digest::of_shard(self.level, content, tally));
        self.keep = self.keep.min(keep);
        self.cpu_microseconds = self.cpu_microseconds.saturating_add(cpu_microseconds);
        Ok(())
    }

    /// The level that these shards make.
    pub fn finish(self) -> LevelSummary {
        let Self { level: Level { n, .. }, tally, digests, keep, cpu_microseconds } = self;
        let shards = digests.len() as u64;
        let digest = Digest::of_level(digests);
        LevelSummary { n, tally, digest, keep, shards, cpu_microseconds, disputed: Vec::new() }
    }
}

/// The certificate of each whole level, given in order from n = 1. A disputed shard fails those of its own
/// level and of all that rest on it.
pub fn certificates(kind: Kind, levels: &[LevelSummary]) -> Vec<Certificate> {
    let connected: Vec<u64> = levels.iter().map(|level| level.tally.connected()).collect();
    let mut disputed = 0;
    let certificate = |(index, level): (usize, &LevelSummary)| {
        disputed += level.disputed.len();
        Certificate::new(kind, &connected[..index], &level.tally).with_disputes(disputed)
    };
    levels.iter().enumerate().map(certificate).collect()
}
