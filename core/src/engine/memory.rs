//! Enumeration without a store.

use super::{Block, Digest, Engine, Keep, LevelSummary, Shard, Tally};
use crate::{Error, Kind};
use rayon::prelude::*;

/// Computes the levels from n = 1 in memory, on all cores, for checks and benchmarks.
pub struct MemoryLevels {
    kind: Kind,
    /// The last level computed.
    pub blocks: Vec<Block>,
}

impl MemoryLevels {
    /// Starts below level 1.
    pub fn new(kind: Kind) -> Self {
        Self { kind, blocks: vec![Block::root()] }
    }

    /// Computes the next level. Unless it is kept, none can follow.
    pub fn advance(&mut self, keep: Keep) -> Result<LevelSummary, Error> {
        let (kind, n) = (self.kind, self.blocks.first().map_or(0, |block| block.n() + 1));
        kind.check_level(n)?;
        let compute = |engine: &mut Engine, parents| {
            let mut shard = engine.compute_all(kind, parents)?;
            shard.blocks.take_if(|_| keep != Keep::All);
            Ok(shard)
        };
        let shards: Vec<Shard> = self
            .blocks
            .par_iter()
            .map_init(Engine::default, compute)
            .collect::<Result<_, Error>>()?;
        let mut tally = Tally::default();
        shards.iter().try_for_each(|shard| tally.merge(&shard.tally))?;
        let digest = Digest::of_level(shards.iter().map(|shard| shard.digest(kind, n)));
        let summary = LevelSummary {
            n,
            tally,
            digest,
            keep,
            shards: shards.len() as u64,
            cpu_microseconds: 0,
        };
        self.blocks =
            shards.into_iter().flat_map(|shard| shard.blocks.unwrap_or_default()).collect();
        Ok(summary)
    }
}
