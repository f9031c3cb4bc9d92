//! Whether measuring some vertices of one graph can leave another: vertex-minors for `lc`, and
//! otherwise pivot-minors.
//!
//! Every minor is equivalent to what is left after measuring one letter at each deleted vertex
//! (Bouchet). So the search chooses vertices and letters, and never walks an orbit.

mod search;
pub(crate) mod shape;
pub(crate) mod target;

use super::equivalence::{equivalent, equivalent_labelled};
use super::measure::Minor;
use crate::Error;
use crate::explore::Watcher;
use crate::graph::{Graph, Kind, MAX_CANON_VERTICES, SmallGraph};
use shape::without_twins;
use target::Target;

/// Finds `minor` in a graph with at most 24 vertices, on any of its vertices. The answer has been
/// replayed. Its moves are LC for `lc`, and pivots otherwise.
///
/// ```
/// use orbitgen_core::{Graph, Kind, find_minor};
///
/// let ring = Graph::from_edges(6, (0..6).map(|v| (v, (v + 1) % 6)))?;
/// let ghz = Graph::from_edges(4, [(0, 1), (0, 2), (0, 3)])?;
/// let found = find_minor(Kind::Lc, &ring, &ghz, &|_| true)?.expect("the ring holds that state");
/// assert_eq!(found.replay(&ring)?, ghz);
/// # Ok::<(), orbitgen_core::Error>(())
/// ```
pub fn find_minor(
    kind: Kind,
    graph: &Graph,
    minor: &Graph,
    watcher: Watcher,
) -> Result<Option<Minor>, Error> {
    find(kind, graph, minor, None, watcher)
}

/// As [`find_minor`], but the minor's vertex i must be the i-th of `vertices`.
pub fn find_minor_on(
    kind: Kind,
    graph: &Graph,
    minor: &Graph,
    vertices: &[usize],
    watcher: Watcher,
) -> Result<Option<Minor>, Error> {
    graph.set_of(vertices)?;
    if vertices.len() != minor.n() {
        let (named, n) = (vertices.len(), minor.n());
        return Err(Error::NotAllowed(format!(
            "the minor has {n} vertices, but {named} are named"
        )));
    }
    find(kind, graph, minor, Some(vertices), watcher)
}

fn find(
    kind: Kind,
    graph: &Graph,
    minor: &Graph,
    named: Option<&[usize]>,
    watcher: Watcher,
) -> Result<Option<Minor>, Error> {
    Error::check_size(graph.n(), MAX_CANON_VERTICES, "finding a minor")?;
    kind.check_graph(graph)?;
    kind.check_graph(minor)?;
    if minor.n() > graph.n() {
        return Ok(None);
    }
    // A graph without twins is far quicker to rule out. So what is left of the minor without its
    // twins goes first, unless that is so much smaller that it takes more measurements to reach.
    let core = without_twins(SmallGraph::of(kind, minor)?).to_graph();
    if named.is_none()
        && core.n() > 0
        && (1..=3).contains(&(minor.n() - core.n()))
        && search::measurements(&Target::new(kind, &core, false)?, graph, &[], watcher)?.is_none()
    {
        return Ok(None);
    }
    let target = Target::new(kind, minor, named.is_some())?;
    let Some(operations) =
        search::measurements(&target, graph, named.unwrap_or_default(), watcher)?
    else {
        return Ok(None);
    };

    // What the measurements leave is only equivalent to the minor. More moves make it equal.
    let failed = Error::SelfCheck("the moves found do not give the minor");
    let mut found = Minor::after(graph, &operations)?;
    found.vertices = named.map_or(found.vertices, Vec::from);
    let decide = if named.is_some() { equivalent_labelled } else { equivalent };
    let witness = decide(kind, &found.replay(graph)?, minor)?.ok_or(failed.clone())?;
    let mut vertices = found.vertices.clone();
    witness.permutation.iter().zip(&found.vertices).for_each(|(&place, &v)| vertices[place] = v);
    let further = witness.moves.iter().map(|step| step.renamed(|v| found.vertices[v]));
    let moves =
        found.moves.into_iter().chain(further).flat_map(|step| step.of_kind(kind)).collect();
    let found = Minor { moves, vertices };
    if found.replay(graph)? == *minor { Ok(Some(found)) } else { Err(failed) }
}
