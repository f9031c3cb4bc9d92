//! The enumeration, as orbitgen's other crates use it. Not part of the stable interface.
//!
//! A level is a list of [`Block`]s of classes. Each block is the parents of one shard of the next
//! level, and a [`Shard`] is a pure function of its block.

mod augment;
mod block;
mod certificate;
mod graph6_lines;
pub(crate) mod mass;
mod shard;
mod tally;
mod verify;
mod walk;

pub use crate::simd::Backend;
pub use block::{Block, Class};
pub use certificate::{Certificate, Check, expected_classes};
pub use shard::{Digest, Engine, Method, Shard};
pub(crate) use tally::Components;
pub use tally::{Bin, Tally};
pub use verify::recheck;
pub use walk::{WalkedOrbit, walk_level};
