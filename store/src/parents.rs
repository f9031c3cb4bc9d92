//! The parents of a level's shards: read from the level below, or recomputed if that is not stored.

use crate::{Error, Store, StoredLevel};
use orbitgen_core::engine::{Block, Engine, Keep, Level, Shard, ShardId, Step};
use std::collections::HashMap;

/// The level below another, whose blocks are that one's shards.
pub struct Parents {
    /// The highest stored level below.
    stored: StoredLevel,
    /// The levels from there up, which are not stored.
    between: Vec<StoredLevel>,
}

impl Parents {
    /// The number of blocks, and so of shards.
    pub fn block_count(&self) -> u64 {
        self.last().block_count()
    }

    /// The number of parents.
    pub fn total(&self) -> u64 {
        self.last().total()
    }

    /// The block that holds the parent at a position below [`Self::total`].
    pub fn block_at(&self, position: u64) -> u64 {
        self.last().blocks_at(&(position..position + 1)).start
    }

    fn last(&self) -> &StoredLevel {
        self.between.last().unwrap_or(&self.stored)
    }

    /// The number of levels that must be recomputed to get a block.
    pub fn steps(&self) -> usize {
        self.between.len()
    }

    /// The index of the stored block that a block descends from, and the steps from there. The
    /// block's own index must be below [`Self::block_count`].
    pub fn descent(&self, mut index: u64) -> (u64, Vec<Step>) {
        let mut steps = Vec::new();
        for level in self.between.iter().rev() {
            steps.insert(0, level.step_to(index));
            index = steps[0].shard.index;
        }
        (index, steps)
    }

    /// Reads the block that a descent starts from.
    pub fn stored_block(&self, store: &Store, index: u64) -> Result<Block, Error> {
        Ok(self.stored.part(store, index)?.block)
    }
}

/// Computes a store's shards on one thread.
#[derive(Default)]
pub struct Recomputer {
    /// What computes them.
    pub engine: Engine,
    /// For each level that is not stored, the last shard recomputed. Neighbours need the same one.
    recent: HashMap<usize, Shard>,
}

impl Recomputer {
    /// The parents of the shard with this index.
    pub fn block(&mut self, store: &Store, parents: &Parents, index: u64) -> Result<Block, Error> {
        let (start, steps) = parents.descent(index);
        steps.iter().try_fold(parents.stored_block(store, start)?, |block, step| {
            let id = step.shard;
            if let Some(next) = self.recent.get(&id.level.n).and_then(|shard| step.take(shard)) {
                return Ok(next);
            }
            let shard = self.shard(store, id, &block)?;
            let next = step.take(&shard);
            self.recent.insert(id.level.n, shard);
            next.ok_or_else(|| store.damaged_shard(id, "recomputing it gives another digest"))
        })
    }

    pub(crate) fn shard(
        &mut self,
        store: &Store,
        id: ShardId,
        parents: &Block,
    ) -> Result<Shard, Error> {
        self.engine
            .compute_all(id.level.family, parents)
            .map_err(|error| store.damaged_shard(id, error))
    }
}

impl Store {
    /// The parents of a level. All the levels that it descends from must be finished.
    pub fn parents(&self, level: Level) -> Result<Parents, Error> {
        let (mut between, mut below) = (Vec::new(), level);
        loop {
            below = below.parents();
            match self.index(below) {
                Ok((stored, Keep::All)) => return Ok(Parents { stored, between }),
                Ok((unstored, _)) => between.insert(0, unstored),
                Err(Error::NotFinished { .. }) => return Err(self.not_finished(level)),
                Err(error) => return Err(error),
            }
        }
    }
}
