//! Finding classes in a block, without building a graph for each one that is passed.

use super::Block;
use crate::Error;
use crate::graph::{Graph, MAX_CANON_VERTICES};
use std::cmp::Ordering;

/// A graph's columns. The keys of one level are ordered as its export is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    /// All the columns but the last.
    parent: [u32; MAX_CANON_VERTICES],
    e: u32,
}

impl Key {
    /// Nothing for a graph that is too small or too large to be in a level.
    pub fn of(graph: &Graph) -> Option<Self> {
        let (&e, parent) = graph.rows().split_last().filter(|_| graph.n() <= MAX_CANON_VERTICES)?;
        Some(Self { parent: columns(parent), e: e as u32 })
    }
}

fn columns<T: Copy + Into<u64>>(rows: &[T]) -> [u32; MAX_CANON_VERTICES] {
    std::array::from_fn(|v| rows.get(v).map_or(0, |&row| row.into() as u32 & ((1 << v) - 1)))
}

impl Block {
    /// The key of its first class.
    pub fn first_key(&self) -> Result<Key, Error> {
        let mut reader = self.reader();
        let entry = reader.next()?.ok_or(Error::Damaged("a block is empty"))?;
        Ok(Key { parent: columns(reader.parent.rows()), e: entry.e })
    }

    /// The index in the block of each of these keys, which must ascend.
    pub fn find(&self, keys: impl IntoIterator<Item = Key>) -> Result<Vec<Option<u64>>, Error> {
        let mut reader = self.reader();
        let (mut entry, mut index) = (reader.next()?, 0);
        let find = |key: Key| {
            let mut order = columns(reader.parent.rows()).cmp(&key.parent);
            while let Some(e) = entry.as_ref().map(|entry| entry.e) {
                match order.then(e.cmp(&key.e)) {
                    Ordering::Less => {
                        index += 1 + if order.is_lt() { reader.skip_children() } else { 0 };
                        entry = reader.next()?;
                    }
                    Ordering::Equal => return Ok(Some(index)),
                    Ordering::Greater => break,
                }
                if entry.as_ref().is_some_and(|entry| entry.first_child) {
                    order = columns(reader.parent.rows()).cmp(&key.parent);
                }
            }
            Ok(None)
        };
        keys.into_iter().map(find).collect()
    }
}
