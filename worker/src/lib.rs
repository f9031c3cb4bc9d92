//! Leases shards, computes them, stores and reports them. Internal to orbitgen.

mod pool;
mod remote;
mod worker;

pub use remote::Remote;
pub use worker::{Error, Settings, work};
