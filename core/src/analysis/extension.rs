//! The extension sets of Riera, Danielsen and Parker.

use crate::Error;
use crate::gf2::bits::subsets;
use crate::graph::{Components, Graph, Kind, MAX_CANON_VERTICES, SmallGraph};

/// The bipartite graphs made by joining one new vertex to a non-empty set of vertices.
///
/// A connected graph with sides a and b has 2^a + 2^b − 2. Those of one graph from each connected
/// class on n − 1 vertices form the set E_n, which meets every connected class on n.
pub fn bipartite_extensions(graph: &Graph) -> Result<impl Iterator<Item = Graph> + use<>, Error> {
    Error::check_size(graph.n(), MAX_CANON_VERTICES - 1, "listing extensions")?;
    let parent = SmallGraph::of(Kind::Bipartite, graph)?;
    let components = Components::of(&parent);
    let allowed =
        subsets(parent.vertices()).skip(1).filter(move |&e| components.stays_bipartite(e));
    Ok(allowed.map(move |e| parent.child(e).to_graph()))
}
