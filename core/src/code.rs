//! Binary codes.
