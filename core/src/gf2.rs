//! Vectors over GF(2), held as bits, and Gaussian elimination on them.

pub(crate) mod bits;
mod echelon;
mod slice;

pub(crate) use echelon::{Echelon, Row, clear_column};
pub(crate) use slice::Slice;
