//! Facts of a class.
