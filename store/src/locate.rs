//! Where classes are in the export.

use crate::{Error, Store, StoredLevel};
use orbitgen_core::engine::{Digest, Keep, Key, Level, LevelSummary};
use orbitgen_core::{Graph, Kind};
use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// The locators that look-ups have made.
pub(crate) type Locators = Mutex<HashMap<(Kind, usize), Arc<Locator>>>;

pub(crate) struct Locator {
    /// A level that is repaired to other classes gets another digest, and so a new locator.
    digest: Digest,
    level: StoredLevel,
    /// The first key of each block that a search has read.
    first_keys: Vec<OnceLock<Box<Key>>>,
}

impl Locator {
    /// The only block that can hold a key.
    fn block_of(&self, store: &Store, key: &Key) -> Result<u64, Error> {
        let (mut low, mut high) = (0, self.level.block_count());
        while high - low > 1 {
            let middle = (low + high) / 2;
            if self.first_key(store, middle)? <= key { low = middle } else { high = middle }
        }
        Ok(low)
    }

    fn first_key(&self, store: &Store, block: u64) -> Result<&Key, Error> {
        let known = &self.first_keys[block as usize];
        if let Some(key) = known.get() {
            return Ok(key);
        }
        let key = self.level.part(store, block)?.block.first_key();
        let key = key.map_err(|error| store.damaged_shard(self.level.shard_of(block), error))?;
        Ok(known.get_or_init(|| key.into()))
    }
}

impl Store {
    /// The place of each representative in the export, if its level's representatives are here.
    pub fn positions(&self, kind: Kind, graphs: &[Graph]) -> Result<Vec<Option<u64>>, Error> {
        let mut positions = vec![None; graphs.len()];
        for summary in self.levels(kind)?.iter().filter(|level| level.keep == Keep::All) {
            let of_level = graphs.iter().zip(0..).filter(|(graph, _)| graph.n() == summary.n);
            let mut keys: Vec<(Key, usize)> =
                of_level.filter_map(|(graph, place)| Some((Key::of(graph)?, place))).collect();
            if keys.is_empty() {
                continue;
            }
            // In order, each block is read once.
            keys.sort_unstable();
            let locator = self.locator(kind, summary)?;
            let with_block = |(key, place)| Ok((locator.block_of(self, &key)?, key, place));
            let wanted: Vec<_> = keys.into_iter().map(with_block).collect::<Result<_, Error>>()?;
            for group in wanted.chunk_by(|one, next| one.0 == next.0) {
                let block = group[0].0;
                let part = locator.level.part(self, block)?;
                let found = part.block.find(group.iter().map(|&(_, key, _)| key));
                let damaged = |error| self.damaged_shard(locator.level.shard_of(block), error);
                for (&(.., place), index) in group.iter().zip(found.map_err(damaged)?) {
                    positions[place] = index.map(|index| part.positions.start + index);
                }
            }
        }
        Ok(positions)
    }

    fn locator(&self, kind: Kind, summary: &LevelSummary) -> Result<Arc<Locator>, Error> {
        let &LevelSummary { n, digest, .. } = summary;
        let mut locators = self.locators.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(locator) = locators.get(&(kind, n)).filter(|known| known.digest == digest) {
            return Ok(locator.clone());
        }
        let level = self.level(Level::new(kind, n))?;
        let first_keys = (0..level.block_count()).map(|_| OnceLock::new()).collect();
        let locator = Arc::new(Locator { digest, level, first_keys });
        locators.insert((kind, n), locator.clone());
        Ok(locator)
    }
}
