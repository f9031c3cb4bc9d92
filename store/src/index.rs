//! Reading a finished level in export order: where each block is.

use crate::{Error, Store};
use orbitgen_core::engine::{
    Block, Digest, Family, Keep, Level, LevelSummary, Part, ShardId, Source, Step,
};
use orbitgen_core::{Graph, Kind};
use std::ops::Range;

#[derive(Clone, Copy, Default)]
struct Place {
    shard: u64,
    block: u64,
    /// The position of its first class in the export.
    first: u64,
}

/// Where each block of a level is.
pub struct StoredLevel {
    level: Level,
    blocks: Vec<Place>,
    /// The hash of each shard's blocks.
    contents: Vec<Digest>,
    total: u64,
}

impl StoredLevel {
    /// The number of classes.
    pub fn total(&self) -> u64 {
        self.total
    }

    /// The number of blocks, and so of the next level's shards.
    pub fn block_count(&self) -> u64 {
        self.blocks.len() as u64
    }

    /// The blocks that hold these positions.
    pub fn blocks_at(&self, positions: &Range<u64>) -> Range<u64> {
        if positions.start >= positions.end.min(self.total) {
            return 0..0;
        }
        let up_to = |end: u64| self.blocks.partition_point(|place| place.first < end) as u64;
        up_to(positions.start + 1) - 1..up_to(positions.end)
    }

    /// Reads a block, whose index must be below [`Self::block_count`].
    pub fn part(&self, store: &Store, index: u64) -> Result<Part, Error> {
        let place = self.blocks[index as usize];
        let end = self.blocks.get(index as usize + 1).map_or(self.total, |next| next.first);
        let block = if self.level.n == 0 {
            Block::root()
        } else {
            store.block(self.shard_of(index), place.block)?
        };
        Ok(Part { block, positions: place.first..end })
    }

    /// The step that recomputes a block.
    pub(crate) fn step_to(&self, index: u64) -> Step {
        let Place { shard, block, .. } = self.blocks[index as usize];
        Step { shard: self.shard_of(index), content: self.contents[shard as usize], block }
    }

    pub(crate) fn shard_of(&self, block: u64) -> ShardId {
        ShardId { level: self.level, index: self.blocks[block as usize].shard }
    }
}

impl Store {
    /// The index of a finished level whose representatives are here. Level 0 always is.
    pub fn level(&self, level: Level) -> Result<StoredLevel, Error> {
        match self
            .summary(level)?
            .filter(|summary| summary.disputed.is_empty())
            .map(|summary| summary.keep)
        {
            None | Some(Keep::All) => Ok(self.index(level)?.0),
            Some(keep) => Err(Error::NotKept { path: self.path().into(), level, keep }),
        }
    }

    /// The index of any finished level, and what is kept of it.
    pub(crate) fn index(&self, level: Level) -> Result<(StoredLevel, Keep), Error> {
        let mut stored = StoredLevel { level, blocks: Vec::new(), contents: Vec::new(), total: 0 };
        if level.n == 0 {
            return Ok((
                StoredLevel { blocks: vec![Place::default()], total: 1, ..stored },
                Keep::All,
            ));
        }
        let summary = self.summary(level)?.ok_or_else(|| self.not_finished(level))?;
        if let Some(&index) = summary.disputed.first() {
            return Err(Error::Disputed { path: self.path().into(), id: ShardId { level, index } });
        }
        let sum = self.sum_records(level, |id, record| {
            if record.tally.total() > summary.tally.total() - stored.total {
                return Err(self.damaged_shard(id, "it has more classes than its level"));
            }
            if id.index != stored.contents.len() as u64 {
                let lost = ShardId { index: stored.contents.len() as u64, ..id };
                return Err(self.damaged_shard(lost, "it is missing"));
            }
            stored.contents.push(record.content);
            let first = |block: u64| stored.total + block * Block::capacity(level);
            let places = (0..record.block_count(id)).map(|block| Place {
                shard: id.index,
                block,
                first: first(block),
            });
            stored.blocks.extend(places);
            stored.total += record.tally.total();
            Ok(())
        })?;
        if sum.digest != summary.digest {
            let failures = "its shards no longer match its digest".into();
            return Err(Error::Uncertified { path: self.path().into(), level, failures });
        }
        Ok((stored, summary.keep))
    }
}

impl<E: From<Error>> Source<E> for Store {
    fn levels(&self, family: Family) -> Result<Vec<LevelSummary>, E> {
        Ok(self.levels(family)?)
    }

    fn families(&self, kind: Kind) -> Result<Vec<Family>, E> {
        let families = self.families()?.into_iter();
        Ok(families.filter(|family| family.kind == kind && !family.is_whole()).collect())
    }

    fn positions(&self, kind: Kind, representatives: &[Graph]) -> Result<Vec<Option<u64>>, E> {
        Ok(self.positions(kind, representatives)?)
    }

    fn for_each_part(
        &self,
        level: Level,
        positions: Range<u64>,
        take: &mut dyn FnMut(Part) -> Result<(), E>,
    ) -> Result<(), E> {
        let level = self.level(level)?;
        level.blocks_at(&positions).try_for_each(|index| take(level.part(self, index)?))
    }
}
