//! The enumeration, as orbitgen's other crates use it. Not part of the stable interface.
//!
//! A level is a list of [`Block`]s of classes. Each block is the parents of one shard of the next
//! level, and a [`Shard`] is a pure function of its block.

mod augment;
mod block;
mod census;
mod certificate;
mod graph6_lines;
mod level;
mod mass;
mod memory;
mod shard;
mod tally;
pub mod timing;
mod verify;
mod walk;
mod writer;

pub use crate::simd::Backend;
pub use block::{Block, Class};
pub use census::{count_isodual, count_labelled_orbits, distances};
pub use certificate::{Certificate, Check, expected_classes};
pub use level::{Keep, LevelSummary, ShardId, certificates};
pub use mass::exponential_formula_holds;
pub use memory::MemoryLevels;
pub use shard::{Digest, Engine, Method, Shard};
pub(crate) use tally::Components;
pub use tally::{Bin, Tally};
pub use verify::recheck;
pub use walk::{WalkedOrbit, walk_level};

/// The CPU time that this thread has used.
pub fn thread_cpu_time() -> std::time::Duration {
    let time = rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime);
    time.try_into().unwrap_or_default()
}
