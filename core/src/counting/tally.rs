//! Tallies: the histogram of |Aut| from which counts and masses follow.

use super::leb128::{read_number, write_number};
use crate::Error;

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

/// The parents of a family's level that have one order of group.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Extended {
    /// That order.
    pub aut_order: u128,
    /// Their number.
    pub parents: u64,
    /// The sum, over them, of the ways to extend one labelled state to a member of the family.
    pub extensions: u64,
}

/// In bytes, this number in place of a bin's shape starts an [`Extended`].
const EXTENDED: u128 = 256;

/// How many classes there are in each bin, and for a family what they were made from.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Tally {
    /// In order. A coordinator reads thousands of tallies a second, and a list is quickest to build.
    bins: Vec<(Bin, u64)>,
    total: u64,
    /// In order. Empty unless the classes are of a family with restrictions.
    extended: Vec<Extended>,
}

impl Tally {
    /// Counts more classes.
    #[inline]
    pub fn add(&mut self, bin: Bin, classes: u64) -> Result<(), Error> {
        if bin.aut_order == 0 {
            return Err(Error::Damaged("a group has order 0"));
        }
        self.total = self.total.checked_add(classes).ok_or(Error::Damaged("a count overflows"))?;
        let place = match self.bins.last() {
            Some((last, _)) if *last < bin => Err(self.bins.len()),
            _ => self.bins.binary_search_by_key(&bin, |&(bin, _)| bin),
        };
        match place {
            Ok(place) => self.bins[place].1 += classes,
            Err(place) if classes > 0 => self.bins.insert(place, (bin, classes)),
            Err(_) => {}
        }
        Ok(())
    }

    /// Counts more parents.
    pub fn add_extended(&mut self, more: Extended) -> Result<(), Error> {
        if more.aut_order == 0 {
            return Err(Error::Damaged("a group has order 0"));
        }
        match self.extended.binary_search_by_key(&more.aut_order, |entry| entry.aut_order) {
            Ok(place) => {
                let Extended { parents, extensions, .. } = &mut self.extended[place];
                let sums =
                    parents.checked_add(more.parents).zip(extensions.checked_add(more.extensions));
                (*parents, *extensions) = sums.ok_or(Error::Damaged("a count overflows"))?;
            }
            Err(place) => self.extended.insert(place, more),
        }
        Ok(())
    }

    /// The parents, by the order of their groups.
    pub fn extended(&self) -> &[Extended] {
        &self.extended
    }

    /// Counts the classes and parents of another tally too.
    pub fn merge(&mut self, other: &Self) -> Result<(), Error> {
        other.extended.iter().try_for_each(|&more| self.add_extended(more))?;
        other.bins().try_for_each(|(bin, classes)| self.add(bin, classes))
    }

    /// The bins in use, in order, each with its number of classes.
    pub fn bins(&self) -> impl Iterator<Item = (Bin, u64)> + '_ {
        self.bins.iter().copied()
    }

    /// The number of classes.
    pub fn total(&self) -> u64 {
        self.total
    }

    /// The number of connected classes.
    pub fn connected(&self) -> u64 {
        self.bins().filter(|(bin, _)| bin.connected).map(|(_, classes)| classes).sum()
    }

    /// Three LEB128 numbers for each bin: 2 × side + connected, |Aut|, and its number of classes.
    /// Four for each order of parents' groups follow.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(8 * self.bins.len());
        for (bin, classes) in self.bins() {
            let shape = 2 * u128::from(bin.side) + u128::from(bin.connected);
            [shape, bin.aut_order, classes.into()]
                .into_iter()
                .for_each(|number| write_number(&mut bytes, number));
        }
        for &Extended { aut_order, parents, extensions } in &self.extended {
            let numbers = [EXTENDED, aut_order, parents.into(), extensions.into()];
            numbers.into_iter().for_each(|number| write_number(&mut bytes, number));
        }
        bytes
    }

    /// The inverse of [`Self::to_bytes`].
    pub fn from_bytes(mut bytes: &[u8]) -> Result<Self, Error> {
        let out_of_range = |_| Error::Damaged("a tally is out of range");
        let mut tally = Self::default();
        while !bytes.is_empty() {
            let (shape, aut_order) = (read_number(&mut bytes)?, read_number(&mut bytes)?);
            let mut count = || read_number(&mut bytes)?.try_into().map_err(out_of_range);
            if shape == EXTENDED {
                tally.add_extended(Extended {
                    aut_order,
                    parents: count()?,
                    extensions: count()?,
                })?;
            } else {
                let shape = u8::try_from(shape).map_err(out_of_range)?;
                tally
                    .add(Bin { connected: shape % 2 == 1, side: shape / 2, aut_order }, count()?)?;
            }
        }
        Ok(tally)
    }
}
