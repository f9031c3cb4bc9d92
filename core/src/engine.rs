//! The enumeration, as orbitgen's other crates use it. Not part of the stable interface.
//!
//! A level is a list of [`Block`]s of classes. Each block is the parents of one shard of the next
//! level, and a [`Shard`] is a pure function of its block.

mod augment;
mod block;
pub mod census;
mod counter;
mod descent;
mod extend;
mod filter;
pub(crate) mod generate;
mod memory;
mod piece;
mod plan;
mod sample;
mod search;
mod shard;
mod singly;
mod source;
pub(crate) mod stream;
mod ties;
pub mod timing;
mod verify;
mod walk;
mod writer;

pub use crate::counting::{
    Bin, Certificate, Check, Digest, Extended, Keep, LevelSummary, Lineage, ShardId, Tally,
    certificates, expected_classes, exponential_formula_holds,
};
pub use crate::family::{Family, Level};
pub use crate::simd::Backend;
pub use block::{Block, Class};
pub use census::{count_isodual, count_labelled_orbits, distances};
pub use descent::Step;
pub(crate) use extend::Sink;
pub use filter::Filter;
pub use memory::MemoryLevels;
pub use piece::Piece;
pub use plan::Plan;
pub use sample::Sample;
pub use search::Key;
pub use shard::{Engine, Method, Shard};
pub use source::{Part, ScanProgress, Source, WHOLE};
pub use verify::recheck;
pub use walk::{WalkedOrbit, walk_level};
pub(crate) use writer::{Child, Order};

/// The CPU time that this thread has used.
pub fn thread_cpu_time() -> std::time::Duration {
    let time = rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime);
    time.try_into().unwrap_or_default()
}
