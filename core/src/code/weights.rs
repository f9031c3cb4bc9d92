//! The weights of a code's words.

use super::Code;
use crate::Error;
use crate::budget::Budget;
use crate::gf2::bits::ones;
use crate::simd::Backend;
use crate::symmetry::distance::least_weight;

/// The largest dimension at which all words are listed. It takes under a second.
const MAX_LISTED: usize = 28;

impl Code {
    /// The number of codewords of each weight from 0 to n. The code or its dual must have dimension at
    /// most 28.
    pub fn weight_enumerator(&self) -> Result<Vec<u64>, Error> {
        let smaller = self.smaller();
        Error::check_limit(
            smaller.k(),
            "dimensions",
            MAX_LISTED,
            "listing the words of a code or its dual",
        )?;
        let counts = smaller.count_weights();
        Ok(if smaller.k() == self.k() { counts } else { macwilliams(&counts, smaller.k()) })
    }

    /// The minimum distance, within the default [`Budget`]. The zero code has none.
    pub fn distance(&self) -> Result<Option<usize>, Error> {
        self.distance_within(Budget::default())
    }

    /// The minimum distance. The zero code has none.
    pub fn distance_within(&self, budget: Budget) -> Result<Option<usize>, Error> {
        least_weight(&self.span(), budget)
    }

    fn count_weights(&self) -> Vec<u64> {
        let (mut counts, mut word) = (vec![0; self.n + 1], 0);
        Backend::detect().plain(
            #[inline(always)]
            || {
                for step in 0..1u64 << self.k() {
                    // In Gray-code order each word is one row away from the last.
                    word ^= ones(step).next().map_or(0, |row| self.rows[row]);
                    counts[word.count_ones() as usize] += 1;
                }
            },
        );
        counts
    }
}

/// The dual's enumerator, by MacWilliams's identity: 2^−k Σ counts\[w\] (1 − t)^w (1 + t)^(n − w).
fn macwilliams(counts: &[u64], k: usize) -> Vec<u64> {
    let mut sums = vec![0; counts.len()];
    for (weight, &count) in counts.iter().enumerate() {
        let mut term = vec![0; counts.len()];
        term[0] = i128::from(count);
        for factor in 1..counts.len() {
            let sign = if factor <= weight { -1 } else { 1 };
            (1..=factor).rev().for_each(|power| term[power] += sign * term[power - 1]);
        }
        sums.iter_mut().zip(term).for_each(|(sum, term)| *sum += term);
    }
    sums.into_iter().map(|sum: i128| (sum >> k) as u64).collect()
}
