//! Made-up shards of level 13. They share out its true histogram, so the level is certified, and
//! level 14 gets about its true number of shards.

use crate::{BETWEEN, Outcome, STORED};
use orbitgen_core::Kind;
use orbitgen_core::counting::evidence::Evidence;
use orbitgen_core::engine::{Block, Digest, Level, Shard, Tally};
use orbitgen_store::Store;
use std::path::Path;

pub struct MadeUp {
    pub shards: Vec<Shard>,
}

impl MadeUp {
    /// These shards are real, and the others share what is left.
    pub fn new(store: &Path, kind: Kind, real: &[(u64, Shard)]) -> Outcome<Self> {
        let store = Store::read(store)?;
        if store.levels(kind)?.len() != STORED {
            return Err(format!("the store must have {kind} {STORED}, and no more").into());
        }
        let file = format!("{}/../results/{kind}.json", env!("CARGO_MANIFEST_DIR"));
        let evidence = Evidence::parse(&std::fs::read_to_string(file)?)?;
        let mut taken = Tally::default();
        real.iter().try_for_each(|(_, shard)| taken.merge(&shard.tally))?;
        let count = store.level(Level::new(kind, STORED))?.block_count() - real.len() as u64;
        let mut tallies = vec![Tally::default(); count as usize];
        for (bin, classes) in evidence.tally(BETWEEN).ok_or("the results lack level 13")?.bins() {
            let left =
                classes - taken.bins().find(|taken| taken.0 == bin).map_or(0, |taken| taken.1);
            for (index, tally) in (0..).zip(&mut tallies) {
                tally.add(bin, left * (index + 1) / count - left * index / count)?;
            }
        }
        let made_up = (0u64..).zip(tallies).map(|(index, tally)| {
            let capacity = Block::capacity(Level::new(kind, BETWEEN));
            let sizes = (0..tally.total())
                .step_by(capacity as usize)
                .map(|first| capacity.min(tally.total() - first));
            let content = Digest::of_blocks(&[block(index)]);
            Shard { blocks: Some(sizes.map(block).collect()), content, tally }
        });
        let mut shards: Vec<Shard> = made_up.collect();
        real.iter().for_each(|(index, shard)| shards.insert(*index as usize, shard.clone()));
        Ok(Self { shards })
    }
}

/// A made-up block holds only the number of its classes.
fn block(classes: u64) -> Block {
    Block::from_bytes(BETWEEN, classes.to_be_bytes().into())
}

pub fn classes_in(block: &Block) -> u64 {
    block.bytes().try_into().map_or(0, u64::from_be_bytes)
}
