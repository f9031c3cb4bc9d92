//! Graphs under local complementation (LC) and pivot.

pub mod anf;
pub mod code;
pub mod draw;
pub mod equivalence;
pub mod facts;
pub mod input;
pub mod labelled;
pub mod orbit;
pub mod tables;

mod bits;
mod error;
mod graph;
mod graph6;
mod kind;
mod letter;

pub use error::Error;
pub use graph::Graph;
pub use kind::Kind;
pub use letter::{Letter, LetterMap, MAX_CANON_VERTICES};
