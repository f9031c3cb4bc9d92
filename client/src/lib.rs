//! Calls a coordinator from code that is not async. It needs no RocksDB. Internal to orbitgen.

mod calls;
mod jobs;
mod levels;

pub use calls::{Client, Error, PATIENCE};
