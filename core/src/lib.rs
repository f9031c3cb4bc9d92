//! Graphs under local complementation (LC) and pivot.
//!
//! A *class* is an orbit under the moves of a [`Kind`] and relabelling. [`canon`] names a graph's
//! class, [`equivalent`] gives the moves between two graphs, and [`orbit`] lists the members.
//! [`generate`] lists the classes, and [`count_by_formula`] counts them. [`find_minor`], [`Widths`] and [`fewest_edges`] answer
//! questions about one graph state. [`StabiliserCode`] and [`code::Code`] are codes, and
//! [`automorphisms`] gives a graph's group.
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

// The modules are listed from the lowest up, and each uses only those before it.
mod error;

mod gf2;
mod nauty;
mod simd;

mod explore;

mod budget;

mod graph;

mod stabiliser;

mod symmetry;

mod scheme;

mod analysis;

pub mod anf;
pub mod code;

mod family;

#[doc(hidden)]
pub mod counting;

#[doc(hidden)]
pub mod engine;

mod formats;

pub use analysis::edges::{Member, few_edges, fewest_edges};
pub use analysis::equivalence::{
    Witness, automorphisms, equivalent, equivalent_labelled, equivalent_within,
};
pub use analysis::extension::bipartite_extensions;
pub use analysis::facts::{StateFacts, labelled_orbit_size};
pub use analysis::interlace::interlace_polynomial;
pub use analysis::measure::{Minor, Operation};
pub use analysis::minor::{find_minor, find_minor_on};
pub use analysis::orbit::{Labels, orbit};
pub use analysis::widths::{Decomposition, Widths, cut_rank};
pub use budget::Budget;
pub use code::stabiliser::{Isometry, StabiliserCode};
#[doc(inline)]
pub use counting::formula::{
    FormulaCodeCounts, FormulaCounts, MAX_FORMULA_VERTICES, count_by_formula,
};
#[doc(inline)]
pub use engine::Class;
#[doc(inline)]
pub use engine::generate::{Classes, Selection, generate};
pub use error::Error;
pub use explore::Watcher;
pub use family::Restrictions;
pub use formats::cycles::cycles;
pub use formats::draw::{Picture, PictureFormat};
pub use formats::input;
pub use formats::text::ParseError;
pub use graph::{Graph, Kind, MAX_CANON_VERTICES, Move};
pub use scheme::SCHEME;
pub use scheme::canon::{Canonical, canon};
pub use stabiliser::clifford::Clifford;
pub use stabiliser::linear::Gates;
pub use symmetry::Group;

#[doc(hidden)]
pub use {
    analysis::facts::ClassFacts, formats::graph6_lines::generate_lines, formats::text,
    graph::samples,
};
