//! The numbers of classes of codes, from the tallies of bipartite levels.

use super::Tally;
use crate::Error;

/// The classes of codes of one length.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct LengthCounts {
    /// The indecomposable codes of each dimension. As in the literature, the zero code of length 1 is not among them.
    pub indecomposable: Vec<u64>,
    /// The indecomposable ones that are equivalent to their duals.
    pub isodual: u64,
    /// All codes of each dimension.
    pub all: Vec<u64>,
}

/// Counts for the lengths from 1 on.
#[derive(Debug, Clone, Default)]
pub struct CodeCounts(Vec<LengthCounts>);

impl CodeCounts {
    /// The lengths so far.
    pub fn lengths(&self) -> &[LengthCounts] {
        &self.0
    }

    /// Adds the next length, given its `bipartite` tally and its number of isodual classes. Each
    /// connected class stands for a code and its dual, which are one class of codes if it is isodual.
    pub fn push(&mut self, tally: &Tally, isodual: u64) -> Result<(), Error> {
        let n = self.0.len() + 1;
        let classes = |k: usize| -> u128 {
            tally
                .bins()
                .filter(|(bin, _)| bin.connected && usize::from(bin.side) == k.min(n - k))
                .map(|(_, count)| u128::from(count))
                .sum()
        };
        let codes = |k: usize| {
            if 2 * k == n { (2 * classes(k)).checked_sub(isodual.into()) } else { Some(classes(k)) }
        };
        let narrow = |count: Option<u128>| {
            count
                .and_then(|count| count.try_into().ok())
                .ok_or(Error::Damaged("a count of codes is out of range"))
        };
        let mut indecomposable: Vec<u64> =
            (0..=n).map(codes).map(narrow).collect::<Result<_, _>>()?;
        indecomposable[0] = 0;
        self.0.push(LengthCounts { indecomposable, isodual, all: Vec::new() });
        self.0[n - 1].all = self
            .direct_sums()
            .into_iter()
            .map(|count| narrow(Some(count)))
            .collect::<Result<_, _>>()?;
        Ok(())
    }

    /// All codes of the last length, by dimension: the Euler transform in two variables.
    fn direct_sums(&self) -> Vec<u128> {
        let longest = self.0.len();
        // Zero columns alone make one code of each length.
        let mut all: Vec<Vec<u128>> =
            (0..=longest).map(|n| (0..=n).map(|k| u128::from(k == 0)).collect()).collect();
        for (length, counts) in (1..).zip(&self.0) {
            for (dimension, &sorts) in counts.indecomposable.iter().enumerate() {
                for n in (length..=longest).rev() {
                    let mut multisets = 1u128;
                    for copies in 1..=n / length {
                        multisets = multisets
                            .saturating_mul(u128::from(sorts) + copies as u128 - 1)
                            / copies as u128;
                        for k in 0..=n - copies * length {
                            let more = multisets.saturating_mul(all[n - copies * length][k]);
                            all[n][k + copies * dimension] =
                                all[n][k + copies * dimension].saturating_add(more);
                        }
                    }
                }
            }
        }
        all.swap_remove(longest)
    }
}
