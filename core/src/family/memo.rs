//! The admissible neighbourhoods of smaller members, which all threads share in bounded memory.

use super::Family;
use crate::graph::{MAX_CANON_VERTICES, SmallGraph};
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, PoisonError, RwLock};

/// The most that a memo holds. Past that it forgets the largest graphs, which are the most numerous
/// and the least often asked for.
const MAX_BYTES: usize = 256 << 20;

/// About what an entry takes besides its set, in a hash table that may be half empty.
const ENTRY_BYTES: usize = 300;

/// A set of neighbourhoods, in whichever form is smaller.
pub(super) enum Set {
    Bitmap(Box<[u64]>),
    List(Box<[u32]>),
}

impl Set {
    /// Takes an ascending list of subsets of `n` vertices.
    pub fn new(n: usize, list: Vec<u32>) -> Self {
        if 32 * list.len() < 1 << n {
            return Self::List(list.into());
        }
        let mut words = vec![0; (1usize << n).div_ceil(64)];
        list.iter().for_each(|&e| words[e as usize / 64] |= 1 << (e % 64));
        Self::Bitmap(words.into())
    }

    #[inline]
    pub fn contains(&self, e: u32) -> bool {
        match self {
            Self::Bitmap(words) => words[e as usize / 64] >> (e % 64) & 1 == 1,
            Self::List(list) => list.binary_search(&e).is_ok(),
        }
    }

    pub fn to_list(&self) -> Vec<u32> {
        match self {
            Self::Bitmap(words) => {
                (0..64 * words.len() as u32).filter(|&e| self.contains(e)).collect()
            }
            Self::List(list) => list.to_vec(),
        }
    }

    fn bytes(&self) -> usize {
        match self {
            Self::Bitmap(words) => size_of_val(&**words),
            Self::List(list) => size_of_val(&**list),
        }
    }
}

/// The graphs of one size.
#[derive(Default)]
struct Table {
    sets: FxHashMap<SmallGraph, Arc<Set>>,
    bytes: usize,
}

#[derive(Default)]
pub(super) struct Memo(RwLock<[Table; MAX_CANON_VERTICES]>);

impl Memo {
    /// The memo of a family. The last one asked for is kept, for other threads and the next level.
    pub fn of(family: Family) -> Arc<Self> {
        static LAST: Mutex<Option<(Family, Arc<Memo>)>> = Mutex::new(None);
        let mut last = LAST.lock().unwrap_or_else(PoisonError::into_inner);
        last.take_if(|(other, _)| *other != family);
        last.get_or_insert_with(|| (family, Arc::default())).1.clone()
    }

    pub fn get(&self, graph: &SmallGraph) -> Option<Arc<Set>> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)[graph.n].sets.get(graph).cloned()
    }

    pub fn insert(&self, graph: &SmallGraph, set: Arc<Set>) {
        let mut tables = self.0.write().unwrap_or_else(PoisonError::into_inner);
        if tables.iter().map(|table| table.bytes).sum::<usize>() > MAX_BYTES
            && let Some(largest) = tables.iter_mut().rfind(|table| table.bytes > 0)
        {
            *largest = Table::default();
        }
        tables[graph.n].bytes += ENTRY_BYTES + set.bytes();
        tables[graph.n].sets.insert(*graph, set);
    }
}
