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

/// How many classes there are in each bin.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Tally {
    /// In order. A coordinator reads thousands of tallies a second, and a list is quickest to build.
    bins: Vec<(Bin, u64)>,
    total: u64,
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

    /// Counts the classes of another tally too.
    pub fn merge(&mut self, other: &Self) -> Result<(), Error> {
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
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(8 * self.bins.len());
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
