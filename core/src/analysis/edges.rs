//! The members of an orbit with the fewest edges. Each edge costs one two-qubit gate to prepare.

mod anneal;
mod bound;
mod search;

use super::equivalence::equivalent_labelled;
use super::orbit::{Labels, sparsest_by_walk};
use crate::Error;
use crate::explore::Watcher;
use crate::gf2::bits::ones;
use crate::graph::{Graph, Kind, MAX_CANON_VERTICES, Move};
use search::Members;
use std::time::Duration;

/// A member of a graph's orbit.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Member {
    /// It has the first graph's labels.
    pub graph: Graph,
    /// From the first graph to this one: LC for `lc`, and pivots otherwise. They have been replayed.
    pub moves: Vec<Move>,
}

impl Member {
    fn of(kind: Kind, first: &Graph, graph: Graph) -> Result<Self, Error> {
        let witness = equivalent_labelled(kind, first, &graph)?;
        let witness = witness.ok_or(Error::SelfCheck("the graph found is not in the orbit"))?;
        Ok(Self { graph, moves: witness.moves })
    }
}

/// All the members of a graph's orbit that have the fewest edges, in ascending order. If there are
/// more than `limit`, the error is [`Error::OrbitTooLarge`].
///
/// If a component has more than 24 vertices, the whole orbit is walked, and `limit` is for all its
/// members. Few such orbits are small enough; [`few_edges`] is for the others.
///
/// ```
/// use orbitgen_core::{Kind, Labels, fewest_edges};
///
/// let members = fewest_edges(Kind::Lc, &"C~".parse()?, Labels::Ignored, 100, &|_| true)?;
/// assert_eq!((members.len(), members[0].graph.edge_count()), (1, 3));
/// # Ok::<(), orbitgen_core::Error>(())
/// ```
pub fn fewest_edges(
    kind: Kind,
    graph: &Graph,
    labels: Labels,
    limit: usize,
    watcher: Watcher,
) -> Result<Vec<Member>, Error> {
    kind.check_graph(graph)?;
    let mut graphs =
        if graph.components().all(|set| set.count_ones() as usize <= MAX_CANON_VERTICES) {
            by_components(kind, graph, labels, limit, watcher)?
        } else {
            sparsest_by_walk(kind, graph, labels, limit, watcher)?
        };
    graphs.sort();
    let member =
        |found| if watcher(1.0) { Member::of(kind, graph, found) } else { Err(Error::Stopped) };
    graphs.into_iter().map(member).collect()
}

/// Moves keep components apart, so each is searched alone, and the results are combined.
fn by_components(
    kind: Kind,
    graph: &Graph,
    labels: Labels,
    limit: usize,
    watcher: Watcher,
) -> Result<Vec<Graph>, Error> {
    let mut whole = Members::new(labels, limit);
    whole.insert(graph.clone());
    for component in graph.components() {
        let parts = search::sparsest(kind, &graph.induced(component), labels, limit, watcher)?;
        let vertices: Vec<usize> = ones(component).collect();
        for before in std::mem::replace(&mut whole, Members::new(labels, limit)).into_graphs()? {
            for part in &parts {
                let mut rows = before.rows().to_vec();
                for (&v, &row) in vertices.iter().zip(part.rows()) {
                    rows[v] = ones(row).map(|u| 1 << vertices[u]).sum();
                }
                whole.insert(Graph::from_rows(rows));
            }
            if whole.is_over_limit() {
                break;
            }
        }
    }
    whole.into_graphs()
}

/// The member with the fewest edges that simulated annealing finds in this time, on all cores. It is
/// **not proved** to have the fewest. If the watcher stops the search, the best so far is returned.
///
/// The search is a sequence of rounds that depend only on the seed. The time decides how many run.
pub fn few_edges(
    kind: Kind,
    graph: &Graph,
    seed: u64,
    time: Duration,
    watcher: Watcher,
) -> Result<Member, Error> {
    kind.check_graph(graph)?;
    Member::of(kind, graph, anneal::for_a_time(kind, graph, seed, time, watcher))
}
