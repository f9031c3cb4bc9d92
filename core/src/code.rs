//! Binary linear codes, as bipartite graphs.
//!
//! The code with generator matrix (I | P) is the graph whose sides are joined by P, and so is its
//! dual. Pivots lead from one information set to another (Riera, Danielsen and Parker).

mod class;
mod list;
pub(crate) mod stabiliser;
mod symmetry;
mod weights;

#[doc(hidden)]
pub use crate::counting::{CodeCounts, LengthCounts};
pub use class::CodeClass;
pub(crate) use class::exchanging_map;
#[doc(hidden)]
pub use list::codes_of_class;

use crate::Error;
use crate::gf2::Echelon;
use crate::gf2::bits::{first, ones};
use crate::graph::{Graph, MAX_CANON_VERTICES, Move};
use crate::stabiliser::pauli::Pauli;
use crate::stabiliser::span::Span;
use crate::stabiliser::transversals::{Choice, count_nonsingular};

/// A binary linear code of length at most 64. In a row or a set of columns, bit j is column j.
///
/// Its [class](Self::class) and its information sets are limited to length 24.
///
/// ```
/// use orbitgen_core::code::Code;
///
/// let hamming = Code::read(&b"11110000\n00111100\n00001111\n01010101"[..])?;
/// assert_eq!((hamming.class()?.aut_order, hamming.information_set_count()?), (1344, 56));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Code {
    n: usize,
    /// In reduced echelon form, so that equal codes have equal rows.
    rows: Vec<u64>,
}

impl Code {
    /// The span of the rows, which may be dependent. Bits past column n − 1 are ignored.
    pub fn new(n: usize, rows: impl IntoIterator<Item = u64>) -> Result<Self, Error> {
        Error::check_limit(n, "columns", Graph::MAX_VERTICES, "a code")?;
        Ok(Self::spanned(n, rows))
    }

    fn spanned(n: usize, rows: impl IntoIterator<Item = u64>) -> Self {
        let rows = rows.into_iter().map(|row| row & first(n));
        Self { n, rows: Echelon::<u64, { Graph::MAX_VERTICES }>::from_iter(rows).into_reduced() }
    }

    /// The code of a bipartite graph, with the lowest vertex of each component in the information set.
    pub fn from_graph(graph: &Graph) -> Result<Self, Error> {
        Ok(Self::of_side(graph, graph.bipartition().ok_or(Error::NotBipartite)?))
    }

    fn of_side(graph: &Graph, side: u64) -> Self {
        Self::spanned(graph.n(), ones(side).map(|v| graph.rows()[v] | 1 << v))
    }

    /// The length.
    pub fn n(&self) -> usize {
        self.n
    }

    /// The dimension.
    pub fn k(&self) -> usize {
        self.rows.len()
    }

    /// The generator matrix in reduced echelon form.
    pub fn rows(&self) -> &[u64] {
        &self.rows
    }

    /// The rows of that matrix as strings of digits. The zero code gets one row of zeros, so that its
    /// length still shows.
    pub fn row_strings(&self) -> Vec<String> {
        let digits =
            |row: &u64| (0..self.n).map(|j| if row >> j & 1 == 1 { '1' } else { '0' }).collect();
        if self.rows.is_empty() { vec![digits(&0)] } else { self.rows.iter().map(digits).collect() }
    }

    /// The first information set.
    pub fn information_set(&self) -> u64 {
        self.rows.iter().fold(0, |set, row| set | 1 << row.trailing_zeros())
    }

    /// The graph on the columns that joins the first information set to the rest.
    pub fn graph(&self) -> Graph {
        let edges = self
            .rows
            .iter()
            .flat_map(|&row| ones(row).skip(1).map(move |v| (row.trailing_zeros() as usize, v)));
        Graph::from_edges(self.n, edges).expect("a code has at most 64 columns")
    }

    /// The dual code.
    pub fn dual(&self) -> Self {
        Self::of_side(&self.graph(), first(self.n) & !self.information_set())
    }

    /// Whether the code equals its dual.
    pub fn is_self_dual(&self) -> bool {
        *self == self.dual()
    }

    /// The equivalent code with generator matrix (I | P), and the permutation that gives it: column
    /// i becomes `permutation[i]`.
    pub fn standard_form(&self) -> (Self, Vec<usize>) {
        let information = self.information_set();
        let mut permutation = vec![0; self.n];
        for (place, column) in
            ones(information).chain(ones(first(self.n) & !information)).enumerate()
        {
            permutation[column] = place;
        }
        (self.permuted(&permutation), permutation)
    }

    fn permuted(&self, permutation: &[usize]) -> Self {
        Self::spanned(
            self.n,
            self.rows.iter().map(|&row| ones(row).fold(0, |moved, j| moved | 1 << permutation[j])),
        )
    }

    /// The number of information sets.
    pub fn information_set_count(&self) -> Result<u64, Error> {
        self.check_length()?;
        count_nonsingular(&self.graph(), Choice::Xz, &|_, _| ())
    }

    /// Every information set once, found by pivoting.
    pub fn information_sets(&self) -> Result<impl Iterator<Item = u64> + use<>, Error> {
        self.check_length()?;
        // An entry is a graph, its information set, and a number of columns. Only the columns below
        // that number may still enter or leave the set.
        let mut open = vec![(self.graph(), self.information_set(), self.n)];
        Ok(std::iter::from_fn(move || {
            let (graph, set, unsettled) = open.pop()?;
            for v in (0..unsettled).rev() {
                if let Some(u) = ones(graph.rows()[v] & first(v)).next() {
                    open.push((graph.after(Move::Pivot(u, v)), set ^ (1 << u | 1 << v), v));
                }
            }
            Some(set)
        }))
    }

    /// The codewords as strings of X and I.
    fn span(&self) -> Span {
        Span::new(first(self.n), self.rows.iter().map(|&row| Pauli::new(row, 0, false)))
    }

    /// The code or its dual, whichever has fewer words.
    fn smaller(&self) -> Self {
        if 2 * self.k() > self.n { self.dual() } else { self.clone() }
    }

    fn check_length(&self) -> Result<(), Error> {
        Error::check_limit(self.n, "columns", MAX_CANON_VERTICES, "analysing a code")
    }
}
