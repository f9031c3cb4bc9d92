//! Questions about one graph, or about a pair of graphs.

pub(crate) mod diagram;
pub(crate) mod distances;
pub(crate) mod edges;
pub(crate) mod equivalence;
pub(crate) mod extension;
pub(crate) mod facts;
pub(crate) mod interlace;
pub(crate) mod measure;
pub(crate) mod minor;
pub(crate) mod orbit;
pub(crate) mod widths;
