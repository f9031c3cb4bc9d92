//! Leases shards, computes them, stores and reports them. Internal to orbitgen.

mod link;
mod pool;
mod remote;
mod shards;
mod worker;

pub use link::Link;
pub use pool::{Compute, Computed, Pool, Turn};
pub use remote::Remote;
pub use worker::{Error, Settings, work};
