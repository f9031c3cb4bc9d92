//! The exact search: a tree that fixes one vertex's letter of a transversal in each step.
//!
//! Each nonsingular transversal gives a member: the graph in which its letters have become Z. LC at a
//! vertex makes its Y the new Z. A pivot with a free neighbour does that for X, and without one, X is
//! singular. Neither changes the Z of a fixed vertex, so the leaves are just those transversals.

use super::anneal;
use super::bound::Bound;
use crate::Error;
use crate::analysis::orbit::Labels;
use crate::explore::{Tree, Watcher, explore};
use crate::gf2::bits::ones;
use crate::graph::{Graph, Kind, SmallGraph};
use crate::scheme::twins::twin_letters;
use crate::stabiliser::letter::{X, Y, Z};
use rustc_hash::FxHashMap;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

/// With fewer free vertices than this, trying their letters is quicker than the bound.
const WORTH_A_BOUND: u32 = 4;

/// Distinct members. Of those that count as the same, the least is kept.
pub(super) struct Members {
    labels: Labels,
    limit: usize,
    by_shape: FxHashMap<Box<[u64]>, Box<[u64]>>,
}

impl Members {
    pub fn new(labels: Labels, limit: usize) -> Self {
        Self { labels, limit, by_shape: FxHashMap::default() }
    }

    pub fn insert(&mut self, graph: Graph) {
        let shape = self.labels.member(graph.clone()).0;
        let known = self.by_shape.entry(shape.rows().into()).or_insert_with(|| graph.rows().into());
        if graph.rows() < known {
            known.copy_from_slice(graph.rows());
        }
    }

    pub fn is_over_limit(&self) -> bool {
        self.by_shape.len() > self.limit
    }

    pub fn into_graphs(self) -> Result<Vec<Graph>, Error> {
        if self.is_over_limit() {
            return Err(Error::OrbitTooLarge(self.limit));
        }
        Ok(self.by_shape.into_values().map(Graph::from_rows).collect())
    }
}

struct Search {
    kind: Kind,
    /// The most edges that a member may have, to be of interest.
    allowed: AtomicU32,
    /// The fewest edges so far, and the members found with that many.
    found: Mutex<(u32, Members)>,
}

/// The members with the fewest edges, of a graph with at most 24 vertices.
pub(super) fn sparsest(
    kind: Kind,
    graph: &Graph,
    labels: Labels,
    limit: usize,
    watcher: Watcher,
) -> Result<Vec<Graph>, Error> {
    // A good first bound saves much of the search.
    let start = anneal::round(kind, graph, (0, 0), 1 << (graph.n() / 2), &|| watcher(0.0));
    let (start, edges) = (SmallGraph::of(kind, &start)?, start.edge_count() as u32);
    let search =
        Search { kind, allowed: edges.into(), found: (edges, Members::new(labels, limit)).into() };
    explore(&search, (start, start.vertices()), watcher)?;
    search.found.into_inner().unwrap_or_else(PoisonError::into_inner).1.into_graphs()
}

impl Tree for Search {
    /// A member, and its vertices whose letters are still free.
    type Node = (SmallGraph, u32);
    type Scratch = Bound;

    #[inline(always)]
    fn expand(
        &self,
        &(ref graph, free): &Self::Node,
        bound: &mut Bound,
        children: &mut Vec<Self::Node>,
    ) -> bool {
        let allowed = self.allowed.load(Relaxed);
        let Some(v) = ones(free).next() else {
            let edges = graph.rows.iter().map(|row| row.count_ones()).sum::<u32>() / 2;
            if edges <= allowed {
                self.record(graph, edges);
            }
            return false;
        };
        if free.count_ones() >= WORTH_A_BOUND && bound.exceeds(graph, free, allowed) {
            return false;
        }
        // Exchanging the two other letters at each of two twins changes no graph. If that moves no
        // fixed letter, only one of those two need be tried here.
        let (twins, rest) = (twin_letters(graph, v), free ^ 1 << v);
        let has_partner = (twins.vertices() & rest | twins.0[Z] & !free) != 0;
        let skips = |letter: usize| has_partner && twins.contains(3 * v + letter);
        if !(skips(Y) || skips(Z) && self.kind == Kind::Lc)
            && let Some(u) = ones(graph.rows[v] & rest).next()
        {
            let mut next = *graph;
            next.pivot(u, v);
            children.push((next, rest));
        }
        if self.kind == Kind::Lc && !skips(X) {
            let mut next = *graph;
            next.local_complement(v);
            children.push((next, rest));
        }
        children.push((*graph, rest));
        false
    }
}

impl Search {
    #[inline(never)]
    fn record(&self, graph: &SmallGraph, edges: u32) {
        let (fewest, members) = &mut *self.found.lock().unwrap_or_else(PoisonError::into_inner);
        if edges < *fewest {
            *fewest = edges;
            members.by_shape.clear();
        }
        if edges == *fewest {
            members.insert(graph.to_graph());
            // Past the limit, only a member with fewer edges can change the answer.
            self.allowed.store(edges.saturating_sub(members.is_over_limit().into()), Relaxed);
        }
    }
}
