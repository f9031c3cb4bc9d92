//! Pictures of graphs and orbits.
