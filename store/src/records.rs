//! Keys and values. Numbers are big-endian, so that keys sort in export order.

use orbitgen_core::engine::{Block, Digest, Keep, LevelSummary, Shard, ShardId, Tally};
use orbitgen_core::{Error, Kind};

pub(crate) const BLOCK: u8 = b'b';
pub(crate) const DISPUTE: u8 = b'd';
pub(crate) const JOB: u8 = b'j';
pub(crate) const LEVEL: u8 = b'l';
pub(crate) const PARENTS: u8 = b'p';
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

/// The table, kind and level of a key, and its shard if it has one.
pub(crate) fn split_key(mut key: &[u8]) -> Option<(u8, Kind, usize, Option<ShardId>)> {
    let [table, letter, n] = take(&mut key).ok()?;
    let kind = Kind::ALL.into_iter().find(|kind| kind.name().as_bytes()[0] == letter)?;
    let n = usize::from(n);
    kind.check_level(n).ok()?;
    let shard =
        take(&mut key).ok().map(|index| ShardId { kind, n, index: u64::from_be_bytes(index) });
    Some((table, kind, n, shard))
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

    /// The shard with this record, checked against its digest and tally. `block` reads a block, and
    /// is called only if the blocks are kept.
    pub(crate) fn with_blocks<E>(
        &self,
        id: ShardId,
        block: impl Fn(u64) -> Result<Block, E>,
        damaged: impl FnOnce(Error) -> E,
    ) -> Result<Shard, E> {
        let blocks =
            (self.keep == Keep::All).then(|| (0..self.block_count(id)).map(block).collect());
        let shard =
            Shard { blocks: blocks.transpose()?, content: self.content, tally: self.tally.clone() };
        shard.check(id.kind, id.n).map(|()| shard).map_err(damaged)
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
        Ok(Self {
            keep: take_keep(&mut bytes)?,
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
    Ok(LevelSummary { n, tally, digest, keep, shards, cpu_microseconds, disputed: Vec::new() })
}

pub(crate) fn take_keep(bytes: &mut &[u8]) -> Result<Keep, Error> {
    let [letter] = take(bytes)?;
    let keep = Keep::ALL.into_iter().find(|keep| keep.name().as_bytes()[0] == letter);
    keep.ok_or(Error::Damaged("a record does not say what was kept"))
}

pub(crate) fn take<const N: usize>(bytes: &mut &[u8]) -> Result<[u8; N], Error> {
    let (first, rest) = bytes.split_first_chunk().ok_or(Error::Damaged("a record is cut short"))?;
    *bytes = rest;
    Ok(*first)
}
