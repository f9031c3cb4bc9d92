//! Counts the classes of a shard or a block into a tally.

use super::block::{Block, Entry};
use super::writer::{Child, Order};
use crate::Error;
use crate::counting::{Bin, Tally};
use crate::graph::{Components, Kind, MAX_CANON_VERTICES};
use rustc_hash::FxHashMap;

impl Tally {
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
            // A coordinator does this for every class that it is sent. Only a first child can have
            // the empty set.
            if components.has_plain_children(kind) {
                while let Some(Entry { aut_order, .. }) = reader.short_entry() {
                    counter.count(Bin { connected: true, side: 0, aut_order });
                }
            }
        }
        counter.finish()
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
    pub fn count_children(
        &mut self,
        kind: Kind,
        parent: &Components,
        children: &[Child<impl Order>],
    ) {
        let is_plain = parent.has_plain_children(kind);
        for &Child { e, aut_order } in children {
            let aut_order: u128 = aut_order.into();
            if is_plain && e != 0 && aut_order < 32 {
                self.common[0][aut_order as usize] += 1;
            } else {
                self.count(parent.bin(kind, e, aut_order));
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

impl Components {
    /// Whether the bin of every child, but the one for the empty set, is connected and has no side.
    #[inline(always)]
    fn has_plain_children(&self, kind: Kind) -> bool {
        self.sides().len() == 1 && kind != Kind::Bipartite
    }

    /// The bin of the child for `e`.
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
