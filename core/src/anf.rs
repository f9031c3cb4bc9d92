//! Boolean functions.
