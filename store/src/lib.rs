//! The RocksDB catalogue of classes. Internal to orbitgen; `docs/formats.md` gives the format.

mod disputes;
mod error;
mod folder;
mod holdings;
mod index;
mod inspect;
mod jobs;
mod ledger;
mod level;
mod locate;
mod merge;
mod open;
mod parents;
mod records;
mod remains;
mod repair;
mod salvage;
mod store;
mod verify;

pub use disputes::{Challenge, Ruling};
pub use error::{Error, command, shell_word};
pub use folder::{FORMAT, write_private};
pub use index::StoredLevel;
pub use jobs::{JobRecord, JobState};
pub use merge::{Merge, Merged, MergedSource};
pub use parents::{Parents, Recomputer};
pub use records::ShardRecord;
pub use salvage::{Salvage, Salvaged, SalvagedLevel};
pub use store::{Commit, Store};
pub use verify::{Fault, Verification};
