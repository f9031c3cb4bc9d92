//! Tallies: the histogram of |Aut| from which counts and masses follow.

use super::block::{Block, read_number, write_number};
use super::writer::Child;
use crate::bits::ones;
use crate::letter::MAX_CANON_VERTICES;
use crate::small::SmallGraph;
use crate::{Error, Kind};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// The classes that a tally counts together.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bin {
    /// Whether the graphs are connected.
    pub connected: bool,
    /// For connected `bipartite` classes the size of the smaller side, otherwise 0.
    pub side: u8,
    /// The order of the automorphism group.
    pub aut_order: u128,
}

/// How many classes there are in each bin.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Tally {
    bins: BTreeMap<Bin, u64>,
    total: u64,
}

impl Tally {
    /// Counts more classes.
    pub fn add(&mut self, bin: Bin, classes: u64) -> Result<(), Error> {
        if bin.aut_order == 0 {
            return Err(Error::Damaged("a group has order 0"));
        }
        self.total = self.total.checked_add(classes).ok_or(Error::Damaged("a count overflows"))?;
        if classes > 0 {
            *self.bins.entry(bin).or_default() += classes;
        }
        Ok(())
    }

    /// Counts the classes of another tally too.
    pub fn merge(&mut self, other: &Self) -> Result<(), Error> {
        other.bins().try_for_each(|(bin, classes)| self.add(bin, classes))
    }

    /// The bins in use, in order, each with its number of classes.
    pub fn bins(&self) -> impl Iterator<Item = (Bin, u64)> + '_ {
        self.bins.iter().map(|(&bin, &classes)| (bin, classes))
    }

    /// The number of classes.
    pub fn total(&self) -> u64 {
        self.total
    }

    /// The number of connected classes.
    pub fn connected(&self) -> u64 {
        self.bins().filter(|(bin, _)| bin.connected).map(|(_, classes)| classes).sum()
    }

    /// Counts the classes of a block, taking |Aut| as stored.
    pub fn of_block(kind: Kind, block: &Block) -> Result<Self, Error> {
        let mut counter = Counter::default();
        let mut components = Components::default();
        let mut reader = block.reader();
        while let Some(entry) = reader.next()? {
            if entry.first_child {
                components = Components::of(&reader.parent);
            }
            counter.count(components.bin(kind, entry.e, entry.aut_order));
        }
        counter.finish()
    }

    /// LEB128 triples: 2 × side + connected, |Aut|, and the number of classes.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        for (bin, classes) in self.bins() {
            let shape = 2 * u128::from(bin.side) + u128::from(bin.connected);
            [shape, bin.aut_order, classes.into()]
                .into_iter()
                .for_each(|number| write_number(&mut bytes, number));
        }
        bytes
    }

    /// The inverse of [`Self::to_bytes`].
    pub fn from_bytes(mut bytes: &[u8]) -> Result<Self, Error> {
        let out_of_range = |_| Error::Damaged("a tally is out of range");
        let mut tally = Self::default();
        while !bytes.is_empty() {
            let shape = u8::try_from(read_number(&mut bytes)?).map_err(out_of_range)?;
            let bin = Bin {
                connected: shape % 2 == 1,
                side: shape / 2,
                aut_order: read_number(&mut bytes)?,
            };
            tally.add(bin, read_number(&mut bytes)?.try_into().map_err(out_of_range)?)?;
        }
        Ok(tally)
    }
}

/// Builds a tally one class at a time, with an array for the common bins.
#[derive(Default)]
pub(crate) struct Counter {
    /// Connected classes, by side and |Aut|.
    common: [[u64; 32]; MAX_CANON_VERTICES / 2 + 1],
    rare: FxHashMap<Bin, u64>,
}

impl Counter {
    #[inline]
    pub fn count(&mut self, bin: Bin) {
        if bin.connected && bin.aut_order < 32 {
            self.common[usize::from(bin.side)][bin.aut_order as usize] += 1;
        } else {
            self.count_rare(bin);
        }
    }

    #[inline(never)]
    pub fn count_children(&mut self, kind: Kind, parent: &Components, children: &[Child]) {
        // A connected parent's children are connected, but for e = 0.
        let is_plain = parent.count == 1 && kind != Kind::Bipartite;
        for &Child { e, aut_order } in children {
            if is_plain && e != 0 && aut_order < 32 {
                self.common[0][aut_order as usize] += 1;
            } else {
                self.count(parent.bin(kind, e, aut_order.into()));
            }
        }
    }

    #[cold]
    fn count_rare(&mut self, bin: Bin) {
        *self.rare.entry(bin).or_default() += 1;
    }

    pub fn finish(self) -> Result<Tally, Error> {
        let mut tally = Tally::default();
        for (side, by_order) in (0..).zip(self.common) {
            for (aut_order, classes) in (0..).zip(by_order).filter(|&(_, classes)| classes > 0) {
                tally.add(Bin { connected: true, side, aut_order }, classes)?;
            }
        }
        self.rare.into_iter().try_for_each(|(bin, classes)| tally.add(bin, classes))?;
        Ok(tally)
    }
}

/// A parent's components, from which each child's shape follows.
#[derive(Default)]
pub(crate) struct Components {
    sides: [[u32; 2]; MAX_CANON_VERTICES],
    count: usize,
}

impl Components {
    pub fn of(parent: &SmallGraph) -> Self {
        let mut components = Self::default();
        for sides in parent.components() {
            components.sides[components.count] = sides;
            components.count += 1;
        }
        components
    }

    #[inline]
    pub fn sides(&self) -> &[[u32; 2]] {
        &self.sides[..self.count]
    }

    /// Whether the child `e` is connected.
    #[inline]
    pub fn all_meet(&self, e: u32) -> bool {
        let meets = |[near, far]: &[u32; 2]| e & (near | far) != 0;
        if self.count == 1 { e != 0 } else { self.sides().iter().all(meets) }
    }

    pub fn is_bipartite(&self, parent: &SmallGraph) -> bool {
        self.sides().iter().flatten().all(|&side| ones(side).all(|v| parent.rows[v] & side == 0))
    }

    /// Whether the child `e` of a bipartite parent is bipartite.
    pub fn stays_bipartite(&self, e: u32) -> bool {
        self.sides().iter().all(|[near, far]| e & near == 0 || e & far == 0)
    }

    #[inline(always)]
    pub fn bin(&self, kind: Kind, e: u32, aut_order: u128) -> Bin {
        let connected = self.all_meet(e);
        let mut sizes = [0, 1];
        if connected && kind == Kind::Bipartite {
            for &[near, far] in self.sides() {
                let (joined, beside) = if e & near != 0 { (near, far) } else { (far, near) };
                sizes = [sizes[0] + joined.count_ones(), sizes[1] + beside.count_ones()];
            }
        }
        Bin { connected, side: sizes[0].min(sizes[1]) as u8, aut_order }
    }
}
