//! The members of an orbit.
