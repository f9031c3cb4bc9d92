//! Counts, and the evidence for them. Not part of the stable interface.
//!
//! Nothing here lists a class. The certificate compares two formulas with a [`Tally`], which says how
//! many classes of a level have each order of group.

mod certificate;
mod codes;
mod digest;
pub mod evidence;
pub(crate) mod formula;
pub mod leb128;
mod level;
mod lineage;
mod mass;
mod tally;

pub use certificate::{Certificate, Check, expected_classes};
pub use codes::{CodeCounts, LengthCounts};
pub use digest::Digest;
pub use level::{Keep, LevelSum, LevelSummary, ShardId, certificates};
pub use lineage::Lineage;
pub use mass::exponential_formula_holds;
pub use tally::{Bin, Extended, Tally};
