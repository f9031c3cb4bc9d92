//! Enumeration without a store.

use super::{Block, Engine, Part, Shard, Source};
use crate::Error;
use crate::counting::{Keep, LevelSum, LevelSummary, Tally};
use crate::family::{Family, Level};
use crate::graph::{Graph, Kind};
use rayon::prelude::*;
use std::ops::Range;

/// Computes whole levels from n = 1 in memory, on all cores, for checks and benchmarks.
pub struct MemoryLevels {
    kind: Kind,
    summaries: Vec<LevelSummary>,
    /// The blocks of each level below the last, from level 0.
    below: Vec<Vec<Block>>,
    /// The blocks of the last level.
    pub blocks: Vec<Block>,
}

impl MemoryLevels {
    /// Starts below level 1.
    pub fn new(kind: Kind) -> Self {
        Self { kind, summaries: Vec::new(), below: Vec::new(), blocks: vec![Block::root()] }
    }

    /// Computes the levels 1 to `n`. `keep` says what becomes of the last one's classes.
    pub fn up_to(kind: Kind, n: usize, keep: Keep) -> Result<Self, Error> {
        let mut levels = Self::new(kind);
        for level in 1..=n {
            levels.advance(if level < n { Keep::All } else { keep })?;
        }
        Ok(levels)
    }

    /// The levels so far, from n = 1.
    pub fn summaries(&self) -> &[LevelSummary] {
        &self.summaries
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
        let mut sum = LevelSum::new(Level::new(kind, n));
        shards.iter().try_for_each(|shard| sum.add(shard.content, &shard.tally, keep, 0))?;
        let summary = sum.finish();
        let blocks = shards.into_iter().flat_map(|shard| shard.blocks.unwrap_or_default());
        self.below.push(std::mem::replace(&mut self.blocks, blocks.collect()));
        self.summaries.push(summary.clone());
        Ok(summary)
    }

    /// The blocks of a level, if it is here and was kept.
    fn blocks_of(&self, Level { family, n }: Level) -> Option<&Vec<Block>> {
        let blocks = self.below.iter().chain([&self.blocks]).nth(n);
        blocks.filter(|blocks| family == self.kind.into() && n > 0 && !blocks.is_empty())
    }
}

impl<E: From<Error>> Source<E> for MemoryLevels {
    fn levels(&self, family: Family) -> Result<Vec<LevelSummary>, E> {
        Ok(if family == self.kind.into() { self.summaries.clone() } else { Vec::new() })
    }

    fn families(&self, _: Kind) -> Result<Vec<Family>, E> {
        Ok(Vec::new())
    }

    fn positions(&self, kind: Kind, representatives: &[Graph]) -> Result<Vec<Option<u64>>, E> {
        let position = |graph: &Graph| {
            let blocks = self.blocks_of(Level::new(kind, graph.n())).into_iter().flatten();
            let mut classes = (0..).zip(blocks.flat_map(Block::classes).flatten());
            classes.find(|(_, class)| class.graph == *graph).map(|(position, _)| position)
        };
        Ok(representatives.iter().map(position).collect())
    }

    fn for_each_part(
        &self,
        level: Level,
        wanted: Range<u64>,
        take: &mut dyn FnMut(Part) -> Result<(), E>,
    ) -> Result<(), E> {
        let absent = || Error::NotAllowed(format!("the classes of {level} are not in memory"));
        let mut positions = 0..0;
        for block in self.blocks_of(level).ok_or_else(absent)? {
            positions = positions.end..positions.end + Tally::of_block(self.kind, block)?.total();
            if positions.start.max(wanted.start) < positions.end.min(wanted.end) {
                take(Part { block: block.clone(), positions: positions.clone() })?;
            }
        }
        Ok(())
    }
}
