//! Simple graphs held as bits, the moves on them, and the three kinds of class.

mod kind;
pub(crate) mod moves;
pub mod samples;
mod small;

pub use kind::Kind;
pub use moves::Move;
pub use small::MAX_CANON_VERTICES;
pub(crate) use small::{Components, SmallGraph};

use crate::gf2::bits::{first, ones};
use crate::{Error, nauty};
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

/// A labelled simple graph on the vertices 0, …, n − 1.
///
/// Sets of vertices are `u64` masks in which bit v stands for vertex v. Graphs parse from and
/// display as graph6. They are ordered as in an export: by n, then by the lower neighbours of
/// vertex 1, 2, … as numbers.
#[derive(Clone)]
pub struct Graph {
    n: usize,
    rows: [u64; Self::MAX_VERTICES],
}

impl Graph {
    /// The most vertices a graph can have.
    pub const MAX_VERTICES: usize = 64;

    /// The graph with `n` vertices and no edge.
    pub fn empty(n: usize) -> Result<Self, Error> {
        Error::check_size(n, Self::MAX_VERTICES, "a graph")?;
        Ok(Self { n, rows: [0; Self::MAX_VERTICES] })
    }

    /// The graph with `n` vertices and these edges.
    pub fn from_edges(
        n: usize,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self, Error> {
        let mut graph = Self::empty(n)?;
        edges.into_iter().try_for_each(|(u, v)| graph.add_edge(u, v))?;
        Ok(graph)
    }

    /// Checks nothing: there must be at most 64 rows, of a symmetric matrix with a zero diagonal.
    pub(crate) fn from_rows(rows: impl IntoIterator<Item = u64>) -> Self {
        let mut graph = Self { n: 0, rows: [0; Self::MAX_VERTICES] };
        for row in rows {
            graph.rows[graph.n] = row;
            graph.n += 1;
        }
        graph
    }

    /// The number of vertices.
    #[inline]
    pub fn n(&self) -> usize {
        self.n
    }

    /// Each vertex's set of neighbours.
    #[inline]
    pub fn rows(&self) -> &[u64] {
        &self.rows[..self.n]
    }

    /// Whether `u` and `v` are vertices joined by an edge.
    #[inline]
    pub fn has_edge(&self, u: usize, v: usize) -> bool {
        u < self.n && v < self.n && self.rows[u] >> v & 1 == 1
    }

    /// Joins `u` and `v`, if they are not joined yet.
    pub fn add_edge(&mut self, u: usize, v: usize) -> Result<(), Error> {
        self.check_vertex(u.max(v))?;
        if u == v {
            return Err(Error::Loop(u));
        }
        self.rows[u] |= 1 << v;
        self.rows[v] |= 1 << u;
        Ok(())
    }

    /// The edges (u, v) with u < v, in ascending order.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        (0..self.n).flat_map(|u| ones(self.rows[u] & !first(u)).map(move |v| (u, v)))
    }

    /// The number of edges.
    #[inline]
    pub fn edge_count(&self) -> usize {
        self.rows().iter().map(|row| row.count_ones() as usize).sum::<usize>() / 2
    }

    /// Complements the subgraph on the neighbours of `v`.
    #[inline]
    pub fn local_complement(&mut self, v: usize) -> Result<(), Error> {
        self.check_vertex(v)?;
        let neighbours = self.rows[v];
        for u in ones(neighbours) {
            self.rows[u] ^= neighbours ^ 1 << u;
        }
        Ok(())
    }

    /// Pivots on the edge `uv`. This is LC at u, v and u, so it includes the swap of u and v.
    #[inline]
    pub fn pivot(&mut self, u: usize, v: usize) -> Result<(), Error> {
        self.check_vertex(u.max(v))?;
        if !self.has_edge(u, v) {
            return Err(Error::NoSuchEdge(u, v));
        }
        let (near_u, near_v) = (self.rows[u] | 1 << u, self.rows[v] | 1 << v);
        for w in ones(near_u) {
            self.rows[w] ^= near_v;
        }
        for w in ones(near_v) {
            self.rows[w] ^= near_u;
        }
        (self.rows[u], self.rows[v]) = (near_v ^ 1 << u, near_u ^ 1 << v);
        Ok(())
    }

    /// The graph in which vertex i has become `permutation[i]`.
    pub fn relabel(&self, permutation: &[usize]) -> Result<Self, Error> {
        let images = permutation.iter().filter(|&&v| v < self.n).fold(0, |set, &v| set | 1u64 << v);
        if permutation.len() != self.n || images != first(self.n) {
            return Err(Error::NotAPermutation(self.n));
        }
        let mut rows = [0; Self::MAX_VERTICES];
        for (&row, &image) in self.rows().iter().zip(permutation) {
            rows[image] = ones(row).fold(0, |set, v| set | 1 << permutation[v]);
        }
        Ok(Self { n: self.n, rows })
    }

    /// The relabelling that nauty picks for all graphs isomorphic to this one, and the new label of
    /// each vertex.
    pub(crate) fn relabelled_by_nauty(&self) -> (Self, [u8; Self::MAX_VERTICES]) {
        let (rows, labels) = nauty::canonical_labelling(self.rows());
        (Self { n: self.n, rows }, labels)
    }

    /// The connected components, in the order of their lowest vertices.
    pub fn components(&self) -> impl Iterator<Item = u64> + '_ {
        components(self.rows()).map(|[near, far]| near | far)
    }

    /// The subgraph on a set of vertices, renumbered in order.
    pub(crate) fn induced(&self, vertices: u64) -> Self {
        let renumbered =
            |row: u64| ones(vertices).enumerate().fold(0, |set, (i, v)| set | (row >> v & 1) << i);
        Self::from_rows(ones(vertices).map(|v| renumbered(self.rows[v])))
    }

    /// Whether there is at most one component.
    pub fn is_connected(&self) -> bool {
        self.components().nth(1).is_none()
    }

    /// The side that holds the lowest vertex of every component, if the graph is bipartite.
    pub fn bipartition(&self) -> Option<u64> {
        let side = components(self.rows()).fold(0, |side, [near, _]| side | near);
        let own_side = |v: usize| if side >> v & 1 == 1 { side } else { !side };
        (0..self.n).all(|v| self.rows[v] & own_side(v) == 0).then_some(side)
    }

    /// The set of these vertices, which must be the graph's, and all differ.
    pub(crate) fn set_of(&self, vertices: &[usize]) -> Result<u64, Error> {
        vertices.iter().try_fold(0, |set, &v| {
            self.check_vertex(v)?;
            if set >> v & 1 == 1 { Err(Error::RepeatedVertex(v)) } else { Ok(set | 1 << v) }
        })
    }

    #[inline]
    pub(crate) fn check_vertex(&self, vertex: usize) -> Result<(), Error> {
        if vertex < self.n { Ok(()) } else { Err(Error::NoSuchVertex { vertex, n: self.n }) }
    }

    fn lower_neighbours(&self) -> impl Iterator<Item = u64> + '_ {
        self.rows().iter().enumerate().map(|(v, row)| row & first(v))
    }
}

/// Each component as two sets: the vertices at an even distance from its lowest one, and the rest.
#[inline]
pub(crate) fn components<T: Copy + Into<u64>>(rows: &[T]) -> impl Iterator<Item = [u64; 2]> + '_ {
    let mut unseen = first(rows.len());
    std::iter::from_fn(move || {
        let mut frontier = 1 << ones(unseen).next()?;
        let mut sides = [0; 2];
        let mut parity = 0;
        while frontier != 0 {
            sides[parity] |= frontier;
            unseen &= !frontier;
            frontier = ones(frontier).fold(0, |set, v| set | rows[v].into()) & unseen;
            parity ^= 1;
        }
        Some(sides)
    })
}

impl PartialEq for Graph {
    fn eq(&self, other: &Self) -> bool {
        self.rows() == other.rows()
    }
}

impl Eq for Graph {}

impl Hash for Graph {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.rows().hash(state);
    }
}

impl Ord for Graph {
    fn cmp(&self, other: &Self) -> Ordering {
        self.n.cmp(&other.n).then_with(|| self.lower_neighbours().cmp(other.lower_neighbours()))
    }
}

impl PartialOrd for Graph {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
