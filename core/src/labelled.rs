//! Labelled orbits.
