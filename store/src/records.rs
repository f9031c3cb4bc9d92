//! Keys and values. Numbers are big-endian, so that keys sort in export order.

use orbitgen_core::engine::{Block, Digest, Keep, LevelSummary, Shard, ShardId, Tally};
use orbitgen_core::{Error, Kind};

pub(crate) const BLOCK: u8 = b'b';
pub(crate) const JOB: u8 = b'j';
pub(crate) const LEVEL: u8 = b'l';
pub(crate) const SHARD: u8 = b's';

pub(crate) fn kind_key(table: u8, kind: Kind) -> Vec<u8> {
    vec![table, kind.name().as_bytes()[0]]
}

pub(crate) fn level_key(table: u8, kind: Kind, n: usize) -> Vec<u8> {
    [kind_key(table, kind), vec![u8::try_from(n).unwrap_or(u8::MAX)]].concat()
}

pub(crate) fn shard_key(table: u8, id: ShardId) -> Vec<u8> {
    [&level_key(table, id.kind, id.n)[..], &id.index.to_be_bytes()].concat()
}

pub(crate) fn block_key(id: ShardId, block: u64) -> Vec<u8> {
    [&shard_key(BLOCK, id)[..], &block.to_be_bytes()].concat()
}

/// What is known of a committed shard without reading its blocks.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ShardRecord {
    /// Where its blocks are.
    pub keep: Keep,
    /// The hash of its blocks.
    pub content: Digest,
    /// The time that it took.
    pub cpu_microseconds: u64,
    /// Its classes.
    pub tally: Tally,
}

impl ShardRecord {
    /// As [`Shard::digest`].
    pub fn digest(&self, id: ShardId) -> Digest {
        Digest::of_shard(id.kind, id.n, self.content, &self.tally)
    }

    pub(crate) fn block_count(&self, id: ShardId) -> u64 {
        self.tally.total().div_ceil(Block::capacity(id.kind, id.n))
    }

    pub(crate) fn of(shard: &Shard, keep: Keep, cpu_microseconds: u64) -> Self {
        Self { keep, content: shard.content, cpu_microseconds, tally: shard.tally.clone() }
    }

    pub(crate) fn encode(&self) -> Vec<u8> {
        let keep = [self.keep.name().as_bytes()[0]];
        [&keep[..], &self.content.0, &self.cpu_microseconds.to_be_bytes(), &self.tally.to_bytes()]
            .concat()
    }

    pub(crate) fn decode(mut bytes: &[u8]) -> Result<Self, Error> {
        let [letter] = take(&mut bytes)?;
        let keep = Keep::ALL.into_iter().find(|keep| keep.name().as_bytes()[0] == letter);
        Ok(Self {
            keep: keep.ok_or(Error::Damaged("a record does not say what was kept"))?,
            content: Digest(take(&mut bytes)?),
            cpu_microseconds: u64::from_be_bytes(take(&mut bytes)?),
            tally: Tally::from_bytes(bytes)?,
        })
    }
}

/// A level's record is its number of shards, then a shard's record for the whole.
pub(crate) fn encode_level(level: &LevelSummary) -> Vec<u8> {
    let LevelSummary { keep, digest: content, cpu_microseconds, shards, .. } = *level;
    let whole = ShardRecord { keep, content, cpu_microseconds, tally: level.tally.clone() };
    [&shards.to_be_bytes()[..], &whole.encode()].concat()
}

pub(crate) fn decode_level(n: usize, mut bytes: &[u8]) -> Result<LevelSummary, Error> {
    let shards = u64::from_be_bytes(take(&mut bytes)?);
    let ShardRecord { keep, content: digest, cpu_microseconds, tally } =
        ShardRecord::decode(bytes)?;
    Ok(LevelSummary { n, tally, digest, keep, shards, cpu_microseconds })
}

pub(crate) fn take<const N: usize>(bytes: &mut &[u8]) -> Result<[u8; N], Error> {
    let (first, rest) = bytes.split_first_chunk().ok_or(Error::Damaged("a record is cut short"))?;
    *bytes = rest;
    Ok(*first)
}
