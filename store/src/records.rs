//! Keys and values. Numbers are big-endian, so that keys sort in export order.

use orbitgen_core::engine::{
    Block, Digest, Family, Keep, Level, LevelSummary, Shard, ShardId, Tally,
};
use orbitgen_core::{Error, Kind};

pub(crate) const BLOCK: u8 = b'b';
pub(crate) const DISPUTE: u8 = b'd';
pub(crate) const JOB: u8 = b'j';
pub(crate) const LEVEL: u8 = b'l';
pub(crate) const PARENTS: u8 = b'p';
pub(crate) const SHARD: u8 = b's';

/// A family with restrictions has tables of its own, named in capitals. So a program that knows no
/// families sees none of its keys.
pub(crate) fn family_key(table: u8, family: Family) -> Vec<u8> {
    let name = family.name().as_bytes();
    if family.is_whole() {
        vec![table, name[0]]
    } else {
        [&[table.to_ascii_uppercase()], name, &[0]].concat()
    }
}

/// A table's first bytes, for whole families and for the others.
pub(crate) fn prefixes(table: u8) -> [[u8; 1]; 2] {
    [[table], [table.to_ascii_uppercase()]]
}

pub(crate) fn level_key(table: u8, Level { family, n }: Level) -> Vec<u8> {
    [family_key(table, family), vec![u8::try_from(n).unwrap_or(u8::MAX)]].concat()
}

pub(crate) fn shard_key(table: u8, id: ShardId) -> Vec<u8> {
    [&level_key(table, id.level)[..], &id.index.to_be_bytes()].concat()
}

pub(crate) fn block_key(id: ShardId, block: u64) -> Vec<u8> {
    [&shard_key(BLOCK, id)[..], &block.to_be_bytes()].concat()
}

/// The table and level of a key, and its shard if it has one.
pub(crate) fn split_key(mut key: &[u8]) -> Option<(u8, Level, Option<ShardId>)> {
    let [table] = take(&mut key).ok()?;
    let family: Family = if table.is_ascii_uppercase() {
        let name = key.split_off(..=key.iter().position(|&byte| byte == 0)?)?;
        str::from_utf8(name.split_last()?.1).ok()?.parse().ok()?
    } else {
        let [letter] = take(&mut key).ok()?;
        Kind::ALL.into_iter().find(|kind| kind.name().as_bytes()[0] == letter)?.into()
    };
    let [n] = take(&mut key).ok()?;
    let level = family.at(n.into()).checked().ok()?;
    let shard =
        take(&mut key).ok().map(|index| ShardId { level, index: u64::from_be_bytes(index) });
    Some((table.to_ascii_lowercase(), level, shard))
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
        Digest::of_shard(id.level, self.content, &self.tally)
    }

    pub(crate) fn block_count(&self, id: ShardId) -> u64 {
        self.tally.total().div_ceil(Block::capacity(id.level))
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
        shard.check(id.level).map(|()| shard).map_err(damaged)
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
