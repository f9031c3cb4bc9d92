//! Whole levels: finishing them with a certificate, and reading them in export order.

use crate::records::{LEVEL, decode_level, encode_level, kind_key, level_key};
use crate::{Error, Store};
use orbitgen_core::engine::{Block, Certificate, Digest, Keep, LevelSummary, ShardId, Tally};
use orbitgen_core::{Graph, Kind};
use rocksdb::WriteBatch;
use std::ops::Range;

impl Store {
    /// The finished levels, from n = 1.
    pub fn levels(&self, kind: Kind) -> Result<Vec<LevelSummary>, Error> {
        let mut levels = Vec::new();
        self.scan(&kind_key(LEVEL, kind), |rest, value| {
            let n = levels.len() + 1;
            if rest != [n as u8] || n > kind.max_level() {
                return Err(Error::damaged(
                    self.path(),
                    format!("the record of {kind} {n} is missing"),
                ));
            }
            levels
                .push(decode_level(n, value).map_err(|error| Error::damaged(self.path(), error))?);
            Ok(())
        })?;
        Ok(levels)
    }

    /// Sums a level's shards, and records it as finished if its certificate holds.
    pub fn finish_level(&self, kind: Kind, n: usize) -> Result<LevelSummary, Error> {
        let level = self.certified_sum(kind, n)?;
        let mut batch = WriteBatch::default();
        batch.put(level_key(LEVEL, kind, n), encode_level(&level));
        self.write(batch)?;
        Ok(level)
    }

    pub(crate) fn certified_sum(&self, kind: Kind, n: usize) -> Result<LevelSummary, Error> {
        let level = self.sum_shards(kind, n)?;
        let certificate = self.certificate(kind, n, &level.tally)?;
        if certificate.holds() {
            Ok(level)
        } else {
            Err(Error::Uncertified { kind, n, failures: certificate.to_string() })
        }
    }

    pub(crate) fn certificate(
        &self,
        kind: Kind,
        n: usize,
        tally: &Tally,
    ) -> Result<Certificate, Error> {
        let levels = self.levels(kind)?;
        let below = levels.get(..n - 1).ok_or(Error::NotFinished { kind, n: n - 1 })?;
        let connected: Vec<u64> = below.iter().map(|level| level.tally.connected()).collect();
        Ok(Certificate::new(kind, &connected, tally))
    }

    pub(crate) fn sum_shards(&self, kind: Kind, n: usize) -> Result<LevelSummary, Error> {
        let shards = self.level(kind, n - 1)?.block_count();
        let (mut tally, mut keep, mut cpu_microseconds) = (Tally::default(), Keep::All, 0u64);
        let mut digests = Vec::new();
        self.for_each_record(kind, n, |id, record| {
            tally.merge(&record.tally).map_err(|error| Error::shard(id, error))?;
            keep = keep.min(record.keep);
            cpu_microseconds = cpu_microseconds.saturating_add(record.cpu_microseconds);
            digests.push(record.digest(id));
            Ok(())
        })?;
        if digests.len() as u64 != shards {
            return Err(Error::NotFinished { kind, n });
        }
        Ok(LevelSummary {
            n,
            tally,
            digest: Digest::of_level(digests),
            keep,
            shards,
            cpu_microseconds,
        })
    }

    /// The index of a finished level whose representatives are here. Level 0 always is.
    pub fn level(&self, kind: Kind, n: usize) -> Result<StoredLevel, Error> {
        let mut level = StoredLevel { kind, n, blocks: Vec::new(), total: 0 };
        if n == 0 {
            return Ok(StoredLevel { blocks: vec![Place::default()], total: 1, ..level });
        }
        let summary =
            self.levels(kind)?.into_iter().nth(n - 1).ok_or(Error::NotFinished { kind, n })?;
        if summary.keep != Keep::All {
            return Err(Error::NotKept { kind, n, keep: summary.keep });
        }
        let mut digests = Vec::new();
        self.for_each_record(kind, n, |id, record| {
            if record.tally.total() > summary.tally.total() - level.total {
                return Err(Error::shard(id, "it has more classes than its level"));
            }
            let first = |block: u64| level.total + block * Block::capacity(kind, n);
            let places = (0..record.block_count(id)).map(|block| Place {
                shard: id.index,
                block,
                first: first(block),
            });
            level.blocks.extend(places);
            level.total += record.tally.total();
            digests.push(record.digest(id));
            Ok(())
        })?;
        if Digest::of_level(digests) != summary.digest {
            let failures = "its shards no longer match its digest".into();
            return Err(Error::Uncertified { kind, n, failures });
        }
        Ok(level)
    }
}

#[derive(Clone, Copy, Default)]
struct Place {
    shard: u64,
    block: u64,
    /// The position of its first class in the export.
    first: u64,
}

/// Where each block of a level is.
pub struct StoredLevel {
    kind: Kind,
    n: usize,
    blocks: Vec<Place>,
    total: u64,
}

/// A block, and its place in the export.
pub struct Part {
    /// The classes.
    pub block: Block,
    /// Their positions.
    pub positions: Range<u64>,
}

impl Part {
    /// The indices, in the block, of the classes at these positions.
    pub fn indices(&self, wanted: &Range<u64>) -> Range<u64> {
        let index =
            |position: u64| position.min(self.positions.end).saturating_sub(self.positions.start);
        index(wanted.start)..index(wanted.end)
    }
}

impl StoredLevel {
    /// The number of classes.
    pub fn total(&self) -> u64 {
        self.total
    }

    /// The number of blocks, and so of the next level's shards.
    pub fn block_count(&self) -> u64 {
        self.blocks.len() as u64
    }

    /// The blocks that hold these positions.
    pub fn blocks_at(&self, positions: &Range<u64>) -> Range<u64> {
        if positions.start >= positions.end.min(self.total) {
            return 0..0;
        }
        let up_to = |end: u64| self.blocks.partition_point(|place| place.first < end) as u64;
        up_to(positions.start + 1) - 1..up_to(positions.end)
    }

    /// Reads a block, whose index must be below [`Self::block_count`].
    pub fn part(&self, store: &Store, index: u64) -> Result<Part, Error> {
        let place = self.blocks[index as usize];
        let end = self.blocks.get(index as usize + 1).map_or(self.total, |next| next.first);
        let block = if self.n == 0 {
            Block::root()
        } else {
            store.block(self.shard_of(index), place.block)?
        };
        Ok(Part { block, positions: place.first..end })
    }

    /// The place of a representative in the export.
    fn position(&self, store: &Store, representative: &Graph) -> Result<Option<u64>, Error> {
        let (mut low, mut high) = (0, self.block_count());
        while high - low > 1 {
            let middle = (low + high) / 2;
            let first = self.part(store, middle)?.block.classes().next().transpose();
            let first = first.map_err(|error| Error::shard(self.shard_of(middle), error))?;
            if first.is_some_and(|class| class.graph <= *representative) {
                low = middle
            } else {
                high = middle
            }
        }
        let part = self.part(store, low)?;
        for (position, class) in part.positions.zip(part.block.classes()) {
            if class.map_err(|error| Error::shard(self.shard_of(low), error))?.graph
                == *representative
            {
                return Ok(Some(position));
            }
        }
        Ok(None)
    }

    fn shard_of(&self, block: u64) -> ShardId {
        ShardId { kind: self.kind, n: self.n, index: self.blocks[block as usize].shard }
    }
}

impl Store {
    /// The place of a representative in the export, if its level's representatives are here.
    pub fn position(&self, kind: Kind, representative: &Graph) -> Result<Option<u64>, Error> {
        match self.level(kind, representative.n()) {
            Ok(level) if representative.n() > 0 => level.position(self, representative),
            Ok(_) | Err(Error::NotFinished { .. } | Error::NotKept { .. }) => Ok(None),
            Err(error) => Err(error),
        }
    }
}
