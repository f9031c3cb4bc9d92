//! Vectors over GF(2), held as bits, and Gaussian elimination on them.

pub(crate) mod bits;
mod echelon;
mod slice;

pub(crate) use echelon::{Echelon, Row};
pub(crate) use slice::Slice;
