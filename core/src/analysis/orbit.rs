//! Listing the members of an orbit.

use crate::Error;
use crate::explore::Watcher;
use crate::gf2::bits::ones;
use crate::graph::moves::moves;
use crate::graph::{Graph, Kind, Move};
use crate::scheme::incidence::mix;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// When two graphs are the same member of an orbit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Labels {
    /// When they are isomorphic. Members come in a canonical labelling.
    Ignored,
    /// When they are equal.
    Kept,
}

impl Labels {
    #[doc(hidden)]
    pub fn kept_if(labelled: bool) -> Self {
        if labelled { Self::Kept } else { Self::Ignored }
    }

    /// The graph as an orbit lists it, and the new label of each vertex.
    pub(crate) fn member(self, graph: Graph) -> (Graph, [u8; Graph::MAX_VERTICES]) {
        match self {
            Self::Ignored => {
                label_by_colours(&graph).unwrap_or_else(|| graph.relabelled_by_nauty())
            }
            Self::Kept => (graph, std::array::from_fn(|v| v as u8)),
        }
    }
}

/// Labels the vertices by a hash of the degrees around them, if all the hashes differ. They do for
/// most members, and this is much faster than nauty. It succeeds for all isomorphic graphs or for
/// none, so the labels are still canonical.
fn label_by_colours(graph: &Graph) -> Option<(Graph, [u8; Graph::MAX_VERTICES])> {
    let n = graph.n();
    let mut colours = [0u32; Graph::MAX_VERTICES];
    for _ in 0..3 {
        let last = colours;
        for (colour, &row) in colours.iter_mut().zip(graph.rows()) {
            *colour =
                mix(ones(row).fold(colour.rotate_left(9), |sum, u| sum.wrapping_add(last[u] | 1)));
        }
    }
    let (mut names, mut rows, mut taken) =
        ([0; Graph::MAX_VERTICES], [0; Graph::MAX_VERTICES], 0u64);
    for (name, colour) in names.iter_mut().zip(&colours[..n]) {
        *name = colours[..n].iter().map(|other| u8::from(other < colour)).sum();
        taken |= 1 << *name;
    }
    if taken.count_ones() as usize != n {
        return None;
    }
    for (&name, &row) in names.iter().zip(graph.rows()) {
        rows[usize::from(name)] = ones(row).fold(0, |set, u| set | 1 << names[u]);
    }
    Some((Graph::from_rows(rows[..n].iter().copied()), names))
}

/// The members of a graph's orbit, from itself outwards. Where there would be more than `limit`,
/// the last item is [`Error::OrbitTooLarge`].
///
/// ```
/// use orbitgen_core::{Kind, Labels, orbit};
///
/// assert_eq!(orbit(Kind::Lc, &"C~".parse()?, Labels::Ignored, 100)?.count(), 2);
/// # Ok::<(), orbitgen_core::Error>(())
/// ```
pub fn orbit(
    kind: Kind,
    graph: &Graph,
    labels: Labels,
    limit: usize,
) -> Result<impl Iterator<Item = Result<Graph, Error>> + use<>, Error> {
    kind.check_graph(graph)?;
    let mut walk = Walk::new(kind, graph, labels);
    Ok((0..=limit).map_while(move |index| {
        let member = walk.member(index)?;
        Some(if index < limit { Ok(member) } else { Err(Error::OrbitTooLarge(limit)) })
    }))
}

/// The members with the fewest edges in an orbit of at most `limit`, with the graph's own labels.
pub(super) fn sparsest_by_walk(
    kind: Kind,
    graph: &Graph,
    labels: Labels,
    limit: usize,
    watcher: Watcher,
) -> Result<Vec<Graph>, Error> {
    let (mut walk, mut edges) = (Walk::new(kind, graph, labels), Vec::new());
    while let Some(member) = walk.member(edges.len()) {
        if walk.members.len() > limit {
            return Err(Error::OrbitTooLarge(limit));
        }
        if !watcher(edges.len() as f64 / limit as f64) {
            return Err(Error::Stopped);
        }
        edges.push(member.edge_count());
    }
    let fewest = edges.iter().min();
    let sparsest = (0..edges.len()).filter(|&index| Some(&edges[index]) == fewest);
    Ok(sparsest.map(|index| walk.retrace(graph, index)).collect())
}

struct Walk {
    kind: Kind,
    labels: Labels,
    members: Vec<Rc<[u64]>>,
    places: FxHashMap<Rc<[u64]>, usize>,
    /// For each member, a matrix of the moves that lead back to an expanded one. Every move is its
    /// own inverse, so this halves the calls to nauty.
    made: Vec<u64>,
    /// For each member but the first, the member and the move that it was first reached by.
    sources: Vec<(usize, Move)>,
    expanded: usize,
}

impl Walk {
    fn new(kind: Kind, graph: &Graph, labels: Labels) -> Self {
        let (members, places, made, sources) = Default::default();
        let mut walk = Self { kind, labels, members, places, made, sources, expanded: 0 };
        walk.place(&labels.member(graph.clone()).0);
        walk
    }

    /// Walks as far as this member, if there is one.
    fn member(&mut self, index: usize) -> Option<Graph> {
        while index >= self.members.len() && self.expanded < self.members.len() {
            self.expand();
        }
        Some(Graph::from_rows(self.members.get(index)?.iter().copied()))
    }

    /// A member as the moves make it from the first graph, without relabelling.
    fn retrace(&self, first: &Graph, index: usize) -> Graph {
        let source = |index: usize| self.sources.get(index.checked_sub(1)?);
        let back: Vec<_> =
            std::iter::successors(source(index), |&&(from, _)| source(from)).collect();
        back.into_iter().rev().fold(first.clone(), |graph, (_, step)| {
            let (names, mut own) = (self.labels.member(graph.clone()).1, [0; Graph::MAX_VERTICES]);
            (0..graph.n()).for_each(|v| own[usize::from(names[v])] = v);
            graph.after(step.renamed(|name| own[name]))
        })
    }

    fn place(&mut self, graph: &Graph) -> usize {
        if let Some(&place) = self.places.get(graph.rows()) {
            return place;
        }
        let rows: Rc<[u64]> = graph.rows().into();
        self.places.insert(rows.clone(), self.members.len());
        self.members.push(rows);
        self.made.resize(self.members.len() * graph.n(), 0);
        self.members.len() - 1
    }

    fn expand(&mut self) {
        let graph = Graph::from_rows(self.members[self.expanded].iter().copied());
        let n = graph.n();
        for step in moves(self.kind, &graph) {
            let (Move::Lc(u @ v) | Move::Pivot(u, v)) = step;
            if self.made[self.expanded * n + u] >> v & 1 == 0 {
                let (member, names) = self.labels.member(graph.after(step));
                let (place, [u, v]) = (self.place(&member), [u, v].map(|w| usize::from(names[w])));
                self.made[place * n + u.min(v)] |= 1 << u.max(v);
                if place > self.sources.len() {
                    self.sources.push((self.expanded, step));
                }
            }
        }
        self.expanded += 1;
    }
}
