//! Finished levels: summing their shards, and recording them once their certificate holds.

use crate::records::{LEVEL, decode_level, encode_level, kind_key, level_key};
use crate::{Error, ShardRecord, Store};
use orbitgen_core::Kind;
use orbitgen_core::counting::{Certificate, LevelSum, LevelSummary, ShardId, Tally};
use rocksdb::WriteBatch;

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
            let level =
                decode_level(n, value).map_err(|error| Error::damaged(self.path(), error))?;
            levels.push(LevelSummary { disputed: self.disputed(kind, n)?, ..level });
            Ok(())
        })?;
        Ok(levels)
    }

    /// Sums a level's shards, and records it as finished if its certificate holds.
    pub fn finish_level(&self, kind: Kind, n: usize) -> Result<LevelSummary, Error> {
        let level = self.certified_sum(kind, n)?;
        self.put_level(kind, &level).map(|()| level)
    }

    pub(crate) fn put_level(&self, kind: Kind, level: &LevelSummary) -> Result<(), Error> {
        self.put(WriteBatch::default(), &level_key(LEVEL, kind, level.n), &encode_level(level))
    }

    /// Deletes the record that a level is finished, before one of its shards changes.
    pub(crate) fn reopen_level(&self, kind: Kind, n: usize) -> Result<(), Error> {
        let mut batch = WriteBatch::default();
        batch.delete(level_key(LEVEL, kind, n));
        self.delete(batch, |holdings| _ = holdings.levels.remove(&(kind, n)))
    }

    /// The sum of a level's shards, if they are all there and their certificate holds.
    pub fn certified_sum(&self, kind: Kind, n: usize) -> Result<LevelSummary, Error> {
        let level = self.sum_shards(kind, n)?;
        let certificate = self.certificate(kind, n, &level.tally)?;
        if certificate.holds() {
            Ok(level)
        } else {
            Err(Error::Uncertified {
                path: self.path().into(),
                kind,
                n,
                failures: certificate.to_string(),
            })
        }
    }

    pub(crate) fn certificate(
        &self,
        kind: Kind,
        n: usize,
        tally: &Tally,
    ) -> Result<Certificate, Error> {
        let levels = self.levels(kind)?;
        let below = levels.get(..n - 1).ok_or_else(|| self.not_finished(kind, n - 1))?;
        let connected: Vec<u64> = below.iter().map(|level| level.tally.connected()).collect();
        Ok(Certificate::new(kind, &connected, tally))
    }

    /// The sum of a level's shards, which must all be there.
    pub(crate) fn sum_shards(&self, kind: Kind, n: usize) -> Result<LevelSummary, Error> {
        let level = self.sum_records(kind, n, |_, _| Ok(()))?;
        let complete = level.shards == self.index(kind, n - 1)?.0.block_count();
        if complete { Ok(level) } else { Err(self.not_finished(kind, n)) }
    }

    /// The sum of a level's committed shards, each of which is also shown to `visit`.
    pub(crate) fn sum_records(
        &self,
        kind: Kind,
        n: usize,
        mut visit: impl FnMut(ShardId, &ShardRecord) -> Result<(), Error>,
    ) -> Result<LevelSummary, Error> {
        let mut sum = LevelSum::new(kind, n);
        self.for_each_record(kind, n, |id, record| {
            visit(id, &record)?;
            sum.add(record.content, &record.tally, record.keep, record.cpu_microseconds)
                .map_err(|error| self.damaged_shard(id, error))
        })?;
        Ok(sum.finish())
    }
}
