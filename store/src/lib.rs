//! The RocksDB catalogue of classes. Internal to orbitgen; `docs/formats.md` gives the format.

mod error;
mod folder;
mod index;
mod jobs;
mod level;
mod merge;
mod records;
mod repair;
mod store;
mod verify;

pub use error::Error;
pub use folder::{FORMAT, write_private};
pub use index::StoredLevel;
pub use jobs::{JobRecord, JobState};
pub use merge::Merged;
pub use records::ShardRecord;
pub use store::Store;
pub use verify::{Fault, Verification};
