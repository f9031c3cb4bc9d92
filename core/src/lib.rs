//! Graphs under local complementation (LC) and pivot.
//!
//! A *class* is an orbit under the moves of a [`Kind`] and relabelling. [`canon`] names a graph's
//! class, [`equivalent`] gives the moves between two graphs, and [`orbit`] lists the members.
//!
//! ```
//! use orbitgen_core::{Graph, Kind, equivalent};
//!
//! let star = Graph::from_edges(4, [(0, 1), (0, 2), (0, 3)])?;
//! let clique: Graph = "C~".parse()?;
//! let witness = equivalent(Kind::Lc, &star, &clique)?.expect("both are the GHZ state");
//! assert_eq!(witness.replay(&star)?, clique);
//! assert!(equivalent(Kind::Pivot, &star, &clique)?.is_none());
//! # Ok::<(), orbitgen_core::Error>(())
//! ```
//!
//! What is documented here is stable. Hidden modules serve orbitgen's other crates, and may change.

pub mod anf;
pub mod code;
pub mod input;

#[doc(hidden)]
pub mod engine;
#[doc(hidden)]
pub mod samples;
#[doc(hidden)]
pub mod text;

mod bits;
mod canon;
mod clifford;
mod draw;
mod equivalence;
mod error;
mod extension;
mod facts;
mod graph;
mod graph6;
mod interlace;
mod kind;
mod letter;
mod linear;
mod local;
mod moves;
mod nauty;
mod orbit;
mod scheme;
mod simd;
mod small;
mod transversals;
mod words;

pub use canon::{Canonical, canon};
pub use clifford::Clifford;
pub use draw::{Picture, PictureFormat};
pub use equivalence::{Witness, equivalent, equivalent_labelled};
pub use error::Error;
pub use extension::bipartite_extensions;
pub use facts::{StateFacts, labelled_orbit_size};
pub use graph::Graph;
pub use interlace::interlace_polynomial;
pub use kind::Kind;
pub use letter::MAX_CANON_VERTICES;
pub use moves::Move;
pub use orbit::{Labels, orbit};
pub use scheme::SCHEME;
pub use text::ParseError;
