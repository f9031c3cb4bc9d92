//! The hashes by which two computations of a shard or a level are compared.

use super::Tally;
use crate::family::Level;
use crate::scheme::SCHEME;
use std::fmt;

/// A BLAKE3 hash.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Digest(pub [u8; 32]);

impl Digest {
    /// The hash of a name.
    pub fn of_text(text: &str) -> Self {
        Self(blake3::hash(text.as_bytes()).into())
    }

    /// The digest of a level, from those of its shards in order.
    pub fn of_level(shards: impl IntoIterator<Item = Self>) -> Self {
        let mut hasher = blake3::Hasher::new();
        for shard in shards {
            hasher.update(&shard.0);
        }
        Self(hasher.finalize().into())
    }

    /// The digest of a shard, from the hash of its blocks and its tally.
    pub fn of_shard(Level { family, n }: Level, content: Self, tally: &Tally) -> Self {
        let mut hasher = blake3::Hasher::new();
        hasher.update(format!("orbitgen {SCHEME} {} {n}\n", family.name()).as_bytes());
        Self(hasher.update(&content.0).update(&tally.to_bytes()).finalize().into())
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&blake3::Hash::from(self.0).to_hex())
    }
}
