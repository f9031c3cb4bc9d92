//! Equivalence with a witness.
