//! Reading a finished level in export order: where each block is, and where a class is.

use crate::{Error, Store};
use orbitgen_core::engine::{Block, Digest, Keep, LevelSummary, Part, ShardId, Source};
use orbitgen_core::{Graph, Kind};
use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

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

    /// The place of a representative in the export.
    fn position(&self, store: &Store, representative: &Graph) -> Result<Option<u64>, Error> {
        let (mut low, mut high) = (0, self.block_count());
        while high - low > 1 {
            let middle = (low + high) / 2;
            let first = self.part(store, middle)?.block.classes().next().transpose();
            let first = first.map_err(|error| store.damaged_shard(self.shard_of(middle), error))?;
            if first.is_some_and(|class| class.graph <= *representative) {
                low = middle
            } else {
                high = middle
            }
        }
        let part = self.part(store, low)?;
        for (position, class) in part.positions.zip(part.block.classes()) {
            if class.map_err(|error| store.damaged_shard(self.shard_of(low), error))?.graph
                == *representative
            {
                return Ok(Some(position));
            }
        }
        Ok(None)
    }

    fn shard_of(&self, block: u64) -> ShardId {
        ShardId { kind: self.kind, n: self.n, index: self.blocks[block as usize].shard }
    }
}

/// The indexes that look-ups have made, each with its level's digest. A level that is repaired to
/// other classes gets another digest, so an outdated index is never used.
pub(crate) type Indexes = Mutex<HashMap<(Kind, usize), (Digest, Arc<StoredLevel>)>>;

impl Store {
    /// The index of a finished level whose representatives are here. Level 0 always is.
    pub fn level(&self, kind: Kind, n: usize) -> Result<StoredLevel, Error> {
        let mut level = StoredLevel { kind, n, blocks: Vec::new(), total: 0 };
        if n == 0 {
            return Ok(StoredLevel { blocks: vec![Place::default()], total: 1, ..level });
        }
        let summary =
            self.levels(kind)?.into_iter().nth(n - 1).ok_or_else(|| self.not_finished(kind, n))?;
        if let Some(&index) = summary.disputed.first() {
            return Err(Error::Disputed {
                path: self.path().into(),
                id: ShardId { kind, n, index },
            });
        }
        if summary.keep != Keep::All {
            return Err(Error::NotKept { path: self.path().into(), kind, n, keep: summary.keep });
        }
        let sum = self.sum_records(kind, n, |id, record| {
            if record.tally.total() > summary.tally.total() - level.total {
                return Err(self.damaged_shard(id, "it has more classes than its level"));
            }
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
        Ok(level)
    }

    /// The place of a representative in the export, if its level's representatives are here.
    pub fn position(&self, kind: Kind, representative: &Graph) -> Result<Option<u64>, Error> {
        let n = representative.n();
        let stored = |level: &LevelSummary| level.n == n && level.keep == Keep::All;
        let Some(summary) = self.levels(kind)?.into_iter().find(stored) else { return Ok(None) };
        let mut indexes = self.indexes.lock().unwrap_or_else(PoisonError::into_inner);
        let level = match indexes.get(&(kind, n)) {
            Some((digest, level)) if *digest == summary.digest => level.clone(),
            _ => Arc::new(self.level(kind, n)?),
        };
        indexes.insert((kind, n), (summary.digest, level.clone()));
        drop(indexes);
        level.position(self, representative)
    }
}

impl<E: From<Error>> Source<E> for Store {
    fn levels(&self, kind: Kind) -> Result<Vec<LevelSummary>, E> {
        Ok(self.levels(kind)?)
    }

    fn position(&self, kind: Kind, representative: &Graph) -> Result<Option<u64>, E> {
        Ok(self.position(kind, representative)?)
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
