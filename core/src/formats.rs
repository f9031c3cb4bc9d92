//! Reading, writing and drawing.
//!
//! A reader recognises a format, parses it with that format's grammar, and then accounts for every
//! token: each is used, is known to be harmless, or is an error.

pub(crate) mod anf;
pub(crate) mod code;
pub(crate) mod cycles;
pub(crate) mod draw;
mod graph6;
pub(crate) mod graph6_lines;
pub mod input;
mod syntax;
pub mod text;
