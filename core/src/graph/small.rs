//! A graph with at most 24 vertices, which is cheap to copy. Classes are computed on these.

use super::components;
use crate::Error;
use crate::gf2::Echelon;
use crate::gf2::bits::ones;
use crate::graph::{Graph, Kind};

/// The most vertices that canonical forms and automorphism groups are computed for.
pub const MAX_CANON_VERTICES: usize = 24;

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

    /// The *child* for `e`: this graph plus one vertex, joined to the set `e`.
    #[inline]
    pub fn child(&self, e: u32) -> Self {
        let joined = |v: usize| if e & 1 << v == 0 { 0 } else { 1 << self.n };
        let mut rows = self.rows;
        rows.iter_mut().enumerate().for_each(|(v, row)| *row |= joined(v));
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

    /// Each component as two sets of vertices. If it is bipartite, they are its sides.
    #[inline]
    pub fn components(&self) -> impl Iterator<Item = [u32; 2]> + '_ {
        components(self.rows()).map(|sides| sides.map(|side| side as u32))
    }

    // These moves check nothing. Their loops have a fixed length, so that the compiler vectorises them.

    #[inline(always)]
    pub fn local_complement(&mut self, v: usize) {
        let near = self.rows[v];
        for (u, row) in self.rows.iter_mut().enumerate() {
            *row ^= if near & 1 << u == 0 { 0 } else { near ^ 1 << u };
        }
    }

    #[inline(always)]
    pub fn pivot(&mut self, u: usize, v: usize) {
        let (near_u, near_v) = (self.rows[u] | 1 << u, self.rows[v] | 1 << v);
        for (w, row) in self.rows.iter_mut().enumerate() {
            *row ^= if near_u & 1 << w == 0 { 0 } else { near_v };
            *row ^= if near_v & 1 << w == 0 { 0 } else { near_u };
        }
        (self.rows[u], self.rows[v]) = (near_v ^ 1 << u, near_u ^ 1 << v);
    }

    /// Deletes `v`, and gives its number to the last vertex.
    #[inline(always)]
    pub fn swap_remove(&mut self, v: usize) {
        let last = self.n - 1;
        let (moved, left) = (self.rows[last], (1 << last) - 1);
        for (u, row) in self.rows.iter_mut().enumerate() {
            let old = if u == v { moved } else { *row };
            *row = if u == last { 0 } else { (old & !(1 << v) | (old >> last) << v) & left };
        }
        self.n = last;
    }

    /// The rank of the matrix of the edges that leave a set.
    #[inline(always)]
    pub fn cut_rank(&self, set: u32) -> usize {
        let rows = ones(set).map(|v| self.rows[v] & !set);
        Echelon::<u32, MAX_CANON_VERTICES>::from_iter(rows).rank()
    }

    #[inline(always)]
    pub fn isolated(&self) -> u32 {
        self.vertices() & !self.rows.iter().fold(0, |seen, row| seen | row)
    }
}

/// The components of a graph. They show which of its children are connected or bipartite.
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

    /// Whether `e` meets every component, so that the child for `e` is connected.
    #[inline]
    pub fn all_meet(&self, e: u32) -> bool {
        let meets = |[near, far]: &[u32; 2]| e & (near | far) != 0;
        match self.sides() {
            [_] => e != 0,
            [first, second] => meets(first) & meets(second),
            sides => sides.iter().all(meets),
        }
    }

    pub fn is_bipartite(&self, parent: &SmallGraph) -> bool {
        self.sides().iter().flatten().all(|&side| ones(side).all(|v| parent.rows[v] & side == 0))
    }

    /// Whether the child for `e` of a bipartite parent is bipartite too.
    pub fn stays_bipartite(&self, e: u32) -> bool {
        self.sides().iter().all(|[near, far]| e & near == 0 || e & far == 0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::samples::random_graph;

    #[test]
    fn small_graphs_change_as_graphs_do() {
        let mut random = fastrand::Rng::with_seed(12);
        for n in (1..=MAX_CANON_VERTICES).cycle().take(500) {
            let (mut graph, v) = (random_graph(Kind::Lc, n, &mut random), random.usize(..n));
            let mut small = SmallGraph::of(Kind::Lc, &graph).unwrap();
            small.local_complement(v);
            graph.local_complement(v).unwrap();
            if let Some(u) = ones(graph.rows()[v]).next() {
                small.pivot(u, v);
                graph.pivot(u, v).unwrap();
            }
            assert_eq!(Ok(small), SmallGraph::of(Kind::Lc, &graph));
            small.swap_remove(v);
            let mut exchange = Vec::from_iter(0..n);
            exchange.swap(v, n - 1);
            let rest = graph.relabel(&exchange).unwrap().induced((1 << (n - 1)) - 1);
            assert_eq!(Ok(small), SmallGraph::of(Kind::Lc, &rest));
        }
    }
}
