//! The compact graph that the scheme works on.

use crate::bits::ones;
use crate::graph::components;
use crate::letter::{MAX_CANON_VERTICES, X, Z};
use crate::words::Word;
use crate::{Error, Graph, Kind};

/// A graph with at most 24 vertices. Rows past the last vertex are zero.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub(crate) struct SmallGraph {
    pub n: usize,
    pub rows: [u32; MAX_CANON_VERTICES],
}

impl SmallGraph {
    /// Refuses a graph that is too large, or not of the kind.
    pub fn of(kind: Kind, graph: &Graph) -> Result<Self, Error> {
        Error::check_size(graph.n(), MAX_CANON_VERTICES, "classifying a graph")?;
        kind.check_graph(graph)?;
        let mut small = Self { n: graph.n(), ..Self::default() };
        for (slot, &row) in small.rows.iter_mut().zip(graph.rows()) {
            *slot = row as u32;
        }
        Ok(small)
    }

    pub fn to_graph(self) -> Graph {
        Graph::from_rows(self.rows().iter().map(|&row| row.into()))
    }

    #[inline]
    pub fn rows(&self) -> &[u32] {
        &self.rows[..self.n]
    }

    #[inline]
    pub fn vertices(&self) -> u32 {
        (1 << self.n) - 1
    }

    /// This graph plus one vertex, joined to the set `e`.
    #[inline]
    pub fn child(&self, e: u32) -> Self {
        let joined = |v: usize| if e & 1 << v == 0 { 0 } else { 1 << self.n };
        let mut rows = std::array::from_fn(|v| self.rows[v] | joined(v));
        rows[self.n] = e;
        Self { n: self.n + 1, rows }
    }

    /// The subgraph on the vertices `kept`, renumbered in order.
    pub fn induced(&self, kept: u32) -> Self {
        let mut graph = Self::default();
        for v in ones(kept) {
            graph.rows[graph.n] = self.rows[v] & kept;
            graph.n += 1;
        }
        for (gone, v) in ones(self.vertices() & !kept).enumerate() {
            let below = (1 << (v - gone)) - 1;
            graph.rows = graph.rows.map(|row| row & below | row >> 1 & !below);
        }
        graph
    }

    /// Each component as its two sides, which mean something only if it is bipartite.
    #[inline]
    pub fn components(&self) -> impl Iterator<Item = [u32; 2]> + '_ {
        components(self.rows()).map(|sides| sides.map(|side| side as u32))
    }

    pub fn isolated(&self) -> u32 {
        self.vertices() & !self.rows.iter().fold(0, |seen, row| seen | row)
    }

    /// The word with X at `v` and Z at its neighbours.
    #[inline]
    pub fn generator(&self, v: usize) -> Word {
        Word::new(1 << v, self.rows[v])
    }

    pub fn generators(&self, vertices: u32) -> Vec<Word> {
        ones(vertices).map(|v| self.generator(v)).collect()
    }

    /// The generators that a single letter anticommutes with.
    #[inline]
    pub fn syndrome(&self, v: usize, letter: usize) -> u32 {
        (if letter == X { 0 } else { 1 << v }) ^ (if letter == Z { 0 } else { self.rows[v] })
    }

    /// The syndrome of the letter with this index.
    #[inline]
    pub fn syndrome_of(&self, index: u8) -> u32 {
        self.syndrome(usize::from(index / 3), usize::from(index % 3))
    }
}
