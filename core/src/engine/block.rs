//! Blocks: runs of classes in export order, at one or two bytes a class.
//!
//! A graph is its *columns*: each vertex's lower neighbours, as a number. A block is a sequence of
//! LEB128 numbers:
//!
//! - 0 starts a new parent. There follow how many columns it shares with the previous parent, and
//!   its other columns.
//! - Any other number is a child of that parent: twice the step from the previous child's last
//!   column (from −1 for the first child), plus 1 if |Aut| > 1. Then |Aut| follows, if so.

use crate::Error;
use crate::counting::leb128::read_number;
use crate::family::Level;
use crate::gf2::bits::ones;
use crate::graph::{Graph, Kind, MAX_CANON_VERTICES, SmallGraph};
use crate::simd::Backend;

/// A class, as it is stored and generated.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Class {
    /// The representative.
    pub graph: Graph,
    /// The order of its automorphism group.
    pub aut_order: u128,
}

/// Classes of one level. The bytes are checked as they are read.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Block {
    n: usize,
    bytes: Vec<u8>,
}

impl Block {
    /// Level 0: the graph without vertices, the parent of level 1.
    pub fn root() -> Self {
        Self::from_bytes(0, Vec::new())
    }

    /// Takes the bytes of a block of level `n`.
    pub fn from_bytes(n: usize, bytes: Vec<u8>) -> Self {
        Self { n, bytes }
    }

    /// The number of vertices of its graphs.
    pub fn n(&self) -> usize {
        self.n
    }

    /// The encoded form.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Gives up the encoded form.
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    /// The number of classes in a full block. Each block becomes a shard of the next level. There
    /// should be enough shards to share out evenly, and each should take much longer to compute than
    /// to lease and commit. These numbers are part of the digests, so they cannot change.
    pub fn capacity(Level { family, n }: Level) -> u64 {
        let (first, exponents): (usize, &[u8]) = match family.kind {
            _ if !family.is_whole() => (12, &[8, 10, 10, 10, 10, 8]),
            Kind::Lc => (9, &[4, 5, 8, 11, 13]),
            Kind::Pivot => (8, &[6, 7, 10, 13, 15, 16]),
            Kind::Bipartite => (12, &[7, 8, 10, 12, 14, 16]),
        };
        1 << exponents[n.saturating_sub(first).min(exponents.len() - 1)]
    }

    /// The classes, in order. Nothing follows an error.
    pub fn classes(&self) -> impl Iterator<Item = Result<Class, Error>> + '_ {
        let mut reader = Some(self.reader());
        std::iter::from_fn(move || {
            let current = reader.as_mut()?;
            let entry = current.next().transpose()?;
            let class = entry.map(|entry| Class {
                graph: current.graph(&entry).to_graph(),
                aut_order: entry.aut_order,
            });
            if class.is_err() {
                reader = None;
            }
            Some(class)
        })
    }

    pub(crate) fn reader(&self) -> Reader<'_> {
        Reader { n: self.n, rest: &self.bytes, parent: SmallGraph::default(), next_e: None }
    }
}

/// A class, as a child of the reader's current parent.
pub(crate) struct Entry {
    pub e: u32,
    pub aut_order: u128,
    /// Whether the parent has just changed.
    pub first_child: bool,
}

pub(crate) struct Reader<'a> {
    n: usize,
    rest: &'a [u8],
    pub parent: SmallGraph,
    /// The least e that the next child can have, once there is a parent.
    next_e: Option<u32>,
}

impl Reader<'_> {
    #[inline(always)]
    pub fn next(&mut self) -> Result<Option<Entry>, Error> {
        self.short_entry().map_or_else(|| self.any_entry(), |entry| Ok(Some(entry)))
    }

    /// Reads the usual entry quickly: a valid child in at most three bytes, which is not its parent's
    /// first. The lengths of its numbers are too random to branch on.
    #[inline(always)]
    pub fn short_entry(&mut self) -> Option<Entry> {
        let (bytes, next_e) = (u32::from_le_bytes(*self.rest.first_chunk()?), self.next_e?);
        let long = bytes >> 7 & 1;
        let head = bytes & 0x7f | (bytes >> 1 & 0x7f80) & long.wrapping_neg();
        let order = if head & 1 == 1 { bytes >> (8 + 8 * long) & 0xff } else { 1 };
        let e = (next_e + head / 2).wrapping_sub(1);
        if !((2..1 << 14).contains(&head)
            & (1..0x80).contains(&order)
            & (e <= self.parent.vertices()))
        {
            return None;
        }
        (self.rest, self.next_e) = (&self.rest[(1 + long + (head & 1)) as usize..], Some(e + 1));
        Some(Entry { e, aut_order: order.into(), first_child: false })
    }

    #[inline(never)]
    fn any_entry(&mut self) -> Result<Option<Entry>, Error> {
        if self.rest.is_empty() {
            let root = self.n == 0 && self.next_e.replace(0).is_none();
            return Ok(root.then_some(Entry { e: 0, aut_order: 1, first_child: true }));
        }
        let mut head = self.number()?;
        let first_child = head == 0;
        if first_child {
            self.read_parent()?;
            head = self.number()?;
        }
        let next_e = self.next_e.ok_or(Error::Damaged("a block starts without a parent"))?;
        let step = u32::try_from(head / 2).ok().and_then(|step| step.checked_sub(1));
        let e =
            step.and_then(|step| step.checked_add(next_e)).filter(|&e| e <= self.parent.vertices());
        let e = e.ok_or(Error::Damaged("a neighbourhood is out of range"))?;
        self.next_e = Some(e + 1);
        let aut_order = if head % 2 == 1 { self.number()? } else { 1 };
        if aut_order == 0 {
            return Err(Error::Damaged("a group has order 0"));
        }
        Ok(Some(Entry { e, aut_order, first_child }))
    }

    /// Passes over the rest of this parent's children, and says how many there were. It checks nothing.
    pub fn skip_children(&mut self) -> u64 {
        // No byte of a child is 0. The states say which number the next byte is in, and each is also
        // the place, in a row of the table, of the state that follows it.
        const START: u32 = 0;
        const EVEN_HEAD: u32 = 8;
        const ODD_HEAD: u32 = 16;
        const ORDER: u32 = 24;
        const FOLLOWS: [u32; 256] = {
            let (mut rows, mut byte) = ([0; 256], 0);
            while byte < 256 {
                let [even, odd, order] =
                    if byte < 0x80 { [START, ORDER, START] } else { [EVEN_HEAD, ODD_HEAD, ORDER] };
                let start = if byte % 2 == 0 { even } else { odd };
                rows[byte] = start << START | even << EVEN_HEAD | odd << ODD_HEAD | order << ORDER;
                byte += 1;
            }
            rows
        };
        let bytes = self.rest;
        let (count, length) = Backend::detect().plain(
            #[inline(always)]
            || {
                let (mut state, mut count, mut length) = (START, 0, 0);
                for &byte in bytes.iter().take_while(|&&byte| byte != 0) {
                    state = FOLLOWS[usize::from(byte)].wrapping_shr(state);
                    count += u64::from(state as u8 == START as u8);
                    length += 1;
                }
                (count, length)
            },
        );
        self.rest = &bytes[length..];
        count
    }

    /// The number of bytes that are left.
    pub fn unread(&self) -> usize {
        self.rest.len()
    }

    pub fn graph(&self, entry: &Entry) -> SmallGraph {
        if self.n == 0 { self.parent } else { self.parent.child(entry.e) }
    }

    fn read_parent(&mut self) -> Result<(), Error> {
        let shared = self.number()?;
        if !(1..=MAX_CANON_VERTICES).contains(&self.n) || shared > self.parent.n as u128 {
            return Err(Error::Damaged("a parent does not fit its level"));
        }
        let parent = &mut self.parent;
        parent.n = shared as usize;
        let kept = parent.vertices();
        parent.rows = std::array::from_fn(|v| if v < parent.n { parent.rows[v] & kept } else { 0 });
        for v in self.parent.n..self.n - 1 {
            let column = self.number()?;
            if column >> v != 0 {
                return Err(Error::Damaged("a parent's column is out of range"));
            }
            self.parent.rows[v] = column as u32;
            ones(column as u32).for_each(|u| self.parent.rows[u] |= 1 << v);
        }
        self.parent.n = self.n - 1;
        self.next_e = Some(0);
        Ok(())
    }

    #[inline]
    fn number(&mut self) -> Result<u128, Error> {
        read_number(&mut self.rest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_entries_are_read_as_any_entry_is() {
        let mut random = fastrand::Rng::with_seed(7);
        let mut short = 0;
        for _ in 0..100_000 {
            let bytes = (random.u32(..) & random.u32(..)).to_le_bytes();
            let (parent, next_e) = (
                SmallGraph { n: random.usize(1..14), ..SmallGraph::default() },
                Some(random.u32(..99)),
            );
            let [mut fast, mut slow] =
                [(); 2].map(|()| Reader { n: parent.n + 1, rest: &bytes, parent, next_e });
            if let Some(entry) = fast.short_entry() {
                let expected = slow.any_entry().unwrap().unwrap();
                assert_eq!(
                    (entry.e, entry.aut_order, fast.rest),
                    (expected.e, expected.aut_order, slow.rest)
                );
                short += 1;
            }
        }
        assert!(short > 10_000);
    }
}
