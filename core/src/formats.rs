//! Reading, writing and drawing.

mod anf;
mod code;
pub(crate) mod draw;
mod graph6;
mod graph6_lines;
pub mod input;
pub mod text;
