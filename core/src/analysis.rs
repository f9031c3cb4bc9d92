//! Questions about one graph, or about a pair of graphs.

pub(crate) mod distances;
pub(crate) mod equivalence;
pub(crate) mod extension;
pub(crate) mod facts;
pub(crate) mod interlace;
pub(crate) mod orbit;
