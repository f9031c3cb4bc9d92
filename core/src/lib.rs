//! Graphs under local complementation (LC) and pivot.

#[doc(hidden)]
pub mod engine;
#[doc(hidden)]
pub mod samples;

mod bits;
mod canon;
mod error;
mod extension;
mod graph;
mod graph6;
mod kind;
mod letter;
mod moves;
mod nauty;
mod scheme;
mod simd;
mod small;
mod words;

pub use canon::{Canonical, canon};
pub use error::Error;
pub use extension::bipartite_extensions;
pub use graph::Graph;
pub use kind::Kind;
pub use letter::MAX_CANON_VERTICES;
pub use moves::Move;
pub use scheme::SCHEME;
