//! Reading a finished level in export order: where each block is.

use crate::{Error, Store};
use orbitgen_core::engine::{Block, Digest, Keep, LevelSummary, Part, ShardId, Source, Step};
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
    kind: Kind,
    n: usize,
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
        let block = if self.n == 0 {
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
        ShardId { kind: self.kind, n: self.n, index: self.blocks[block as usize].shard }
    }
}

impl Store {
    /// The index of a finished level whose representatives are here. Level 0 always is.
    pub fn level(&self, kind: Kind, n: usize) -> Result<StoredLevel, Error> {
        match self.index(kind, n)? {
            (level, Keep::All) => Ok(level),
            (_, keep) => Err(Error::NotKept { path: self.path().into(), kind, n, keep }),
        }
    }

    /// The index of any finished level, and what is kept of it.
    pub(crate) fn index(&self, kind: Kind, n: usize) -> Result<(StoredLevel, Keep), Error> {
        let mut level = StoredLevel { kind, n, blocks: Vec::new(), contents: Vec::new(), total: 0 };
        if n == 0 {
            return Ok((
                StoredLevel { blocks: vec![Place::default()], total: 1, ..level },
                Keep::All,
            ));
        }
        let summary =
            self.levels(kind)?.into_iter().nth(n - 1).ok_or_else(|| self.not_finished(kind, n))?;
        if let Some(&index) = summary.disputed.first() {
            return Err(Error::Disputed {
                path: self.path().into(),
                id: ShardId { kind, n, index },
            });
        }
        let sum = self.sum_records(kind, n, |id, record| {
            if record.tally.total() > summary.tally.total() - level.total {
                return Err(self.damaged_shard(id, "it has more classes than its level"));
            }
            if id.index != level.contents.len() as u64 {
                let lost = ShardId { index: level.contents.len() as u64, ..id };
                return Err(self.damaged_shard(lost, "it is missing"));
            }
            level.contents.push(record.content);
            let first = |block: u64| level.total + block * Block::capacity(kind, n);
            let places = (0..record.block_count(id)).map(|block| Place {
                shard: id.index,
                block,
                first: first(block),
            });
            level.blocks.extend(places);
            level.total += record.tally.total();
            Ok(())
        })?;
        if sum.digest != summary.digest {
            let failures = "its shards no longer match its digest".into();
            return Err(Error::Uncertified { path: self.path().into(), kind, n, failures });
        }
        Ok((level, summary.keep))
    }
}

impl<E: From<Error>> Source<E> for Store {
    fn levels(&self, kind: Kind) -> Result<Vec<LevelSummary>, E> {
        Ok(self.levels(kind)?)
    }

    fn positions(&self, kind: Kind, representatives: &[Graph]) -> Result<Vec<Option<u64>>, E> {
        Ok(self.positions(kind, representatives)?)
    }

    fn for_each_part(
        &self,
        (kind, n): (Kind, usize),
        positions: Range<u64>,
        take: &mut dyn FnMut(Part) -> Result<(), E>,
    ) -> Result<(), E> {
        let level = self.level(kind, n)?;
        level.blocks_at(&positions).try_for_each(|index| take(level.part(self, index)?))
    }
}
