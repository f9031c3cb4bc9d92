//! Levels that are not stored. A block of one is a pure function of a block further down, so it can
//! be recomputed, for a small part of what its own children cost.

use super::{Block, Shard};
use crate::counting::{Digest, ShardId};

/// One step up from a block: compute its shard, and take one of that shard's blocks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Step {
    /// The shard.
    pub shard: ShardId,
    /// The hash that its blocks had when it was committed.
    pub content: Digest,
    /// Which of them to take, from 0.
    pub block: u64,
}

impl Step {
    /// The block, unless the recomputed shard differs from the committed one.
    pub fn take(&self, recomputed: &Shard) -> Option<Block> {
        let blocks = recomputed.blocks.as_ref().filter(|_| recomputed.content == self.content)?;
        blocks.get(usize::try_from(self.block).ok()?).cloned()
    }
}
