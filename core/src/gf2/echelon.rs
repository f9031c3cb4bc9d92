//! Gaussian elimination, one row at a time.

use super::Slice;

/// A vector of bits. It may carry more than its bits, as a Pauli string carries a sign.
pub(crate) trait Row: Copy + Default {
    fn plus(self, other: Self) -> Self;
    /// Whether the entry in this column is 1.
    fn has(self, column: usize) -> bool;
    /// The first column whose entry is 1.
    fn lead(self) -> Option<usize>;
}

macro_rules! integer_row {
    ($integer:ty) => {
        impl Row for $integer {
            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self ^ other
            }

            #[inline(always)]
            fn has(self, column: usize) -> bool {
                self & 1 << column != 0
            }

            #[inline(always)]
            fn lead(self) -> Option<usize> {
                (self != 0).then(|| self.trailing_zeros() as usize)
            }
        }
    };
}

integer_row!(u32);
integer_row!(u64);

/// A basis, for rows with `N` columns, in which no two rows have the same lead.
#[derive(Clone)]
pub(crate) struct Echelon<R, const N: usize> {
    /// For each column, the row that has it as its lead, or zero.
    rows: [R; N],
    rank: usize,
}

impl<R: Row, const N: usize> Echelon<R, N> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { rows: [R::default(); N], rank: 0 }
    }

    #[inline(always)]
    pub fn rank(&self) -> usize {
        self.rank
    }

    /// The leads of the rows, in ascending order. They depend only on the span.
    #[inline(always)]
    pub fn leads(&self) -> impl Iterator<Item = usize> {
        (0..N).filter(|&column| self.rows[column].has(column)).take(self.rank)
    }

    /// Adds rows of the basis to `row` until it is zero or has a new lead, and in that case puts it
    /// in the basis. Returns what is left of it.
    #[inline(always)]
    pub fn insert(&mut self, mut row: R) -> R {
        while let Some(lead) = row.lead() {
            if !self.rows[lead].has(lead) {
                self.rows[lead] = row;
                self.rank += 1;
                break;
            }
            row = row.plus(self.rows[lead]);
        }
        row
    }

    /// The reduced row echelon form: the rows in the order of their leads, each 0 at all other leads.
    pub fn into_reduced(self) -> Vec<R> {
        let mut rows: Vec<R> = self.leads().map(|lead| self.rows[lead]).collect();
        for (index, lead) in self.leads().enumerate() {
            clear_column(&mut rows[..index], self.rows[lead], lead);
        }
        rows
    }
}

/// Adds `pivot` to those of `rows` that are 1 in this column.
#[inline(always)]
pub(crate) fn clear_column<R: Row>(rows: &mut [R], pivot: R, column: usize) {
    for row in rows {
        // Adding zero in place of a branch lets the compiler vectorise the loop.
        *row = row.plus(if row.has(column) { pivot } else { R::default() });
    }
}

impl<R: Row, const N: usize> FromIterator<R> for Echelon<R, N> {
    fn from_iter<I: IntoIterator<Item = R>>(rows: I) -> Self {
        let mut basis = Self::new();
        for row in rows {
            basis.insert(row);
        }
        basis
    }
}

impl Echelon<Slice, 256> {
    /// Takes the rows as equations in the given unknowns, and returns a basis of their solutions.
    pub fn solutions(self, unknowns: Slice) -> Vec<Slice> {
        let free = self.leads().fold(unknowns, |free, lead| free & !Slice::unit(lead));
        let equations = self.into_reduced();
        let solution = |unknown: usize| {
            let forced = equations.iter().filter(|row| row.has(unknown)).flat_map(|row| row.lead());
            forced.fold(Slice::unit(unknown), |sum, lead| sum ^ Slice::unit(lead))
        };
        (0..256).filter(|&unknown| free.has(unknown)).map(solution).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    fn span(rows: &[u64]) -> BTreeSet<u64> {
        let grown =
            |span: BTreeSet<u64>, row: &u64| span.iter().flat_map(|&v| [v, v ^ row]).collect();
        rows.iter().fold(BTreeSet::from([0]), grown)
    }

    #[test]
    fn elimination_matches_listing_the_span() {
        let mut random = fastrand::Rng::with_seed(8);
        for _ in 0..500 {
            let rows: Vec<u64> =
                (0..random.usize(..10)).map(|_| random.u64(..256) & random.u64(..)).collect();
            let (basis, all) = (Echelon::<u64, 8>::from_iter(rows.clone()), span(&rows));
            assert_eq!(1 << basis.rank(), all.len());

            assert!((0..256).all(|row| (basis.clone().insert(row) == 0) == all.contains(&row)));

            let leads = basis.leads().fold(0, |set, lead| set | 1 << lead);
            let reduced = basis.into_reduced();
            assert_eq!(span(&reduced), all);
            assert!(reduced.iter().all(|row| row & leads == 1 << row.trailing_zeros()));
            assert!(reduced.is_sorted_by_key(|row| row.trailing_zeros()));

            // Two bits in each word, so that the equations cross the words of a slice.
            let wide = |row: u64| Slice(std::array::from_fn(|i| row >> (2 * i) & 3));
            let narrow = |row: Slice| (0..4).fold(0, |bits, i| bits | row.0[i] << (2 * i));
            let solutions =
                Echelon::from_iter(rows.iter().map(|&row| wide(row))).solutions(wide(255));
            let solves = |v: &u64| rows.iter().all(|row| (row & v).count_ones().is_multiple_of(2));
            let solutions: Vec<u64> = solutions.into_iter().map(narrow).collect();
            assert_eq!(span(&solutions), (0..256).filter(solves).collect());
            assert_eq!(solutions.len(), 8 - reduced.len());
        }
    }
}
