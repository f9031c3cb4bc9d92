//! Finished levels: summing their shards, and recording them once their certificate holds.

use crate::records::{
    LEVEL, decode_level, encode_level, family_key, level_key, prefixes, split_key,
};
use crate::{Error, ShardRecord, Store};
use orbitgen_core::Kind;
use orbitgen_core::counting::{Certificate, LevelSum, LevelSummary, Lineage, ShardId, Tally};
use orbitgen_core::engine::{Family, Level};
use rocksdb::WriteBatch;
use std::collections::BTreeSet;

impl Store {
    /// The finished levels, from n = 1.
    pub fn levels(&self, family: impl Into<Family>) -> Result<Vec<LevelSummary>, Error> {
        let (family, mut levels) = (family.into(), Vec::new());
        self.scan(&family_key(LEVEL, family), |rest, value| {
            let level @ Level { n, .. } = family.at(levels.len() + 1);
            if rest != [n as u8] || level.checked().is_err() {
                return Err(Error::damaged(
                    self.path(),
                    format!("the record of {level} is missing"),
                ));
            }
            let summary =
                decode_level(n, value).map_err(|error| Error::damaged(self.path(), error))?;
            levels.push(LevelSummary { disputed: self.disputed(level)?, ..summary });
            Ok(())
        })?;
        Ok(levels)
    }

    /// The same, with the levels that their certificates rest on.
    pub fn lineage(&self, family: Family) -> Result<Lineage, Error> {
        Lineage::read(family, |family| self.levels(family))
    }

    /// A level's summary, if it is finished.
    pub fn summary(&self, level: Level) -> Result<Option<LevelSummary>, Error> {
        Ok(self.levels(level.family)?.into_iter().find(|summary| summary.n == level.n))
    }

    /// The whole families, and the others that have a finished level.
    pub fn families(&self) -> Result<BTreeSet<Family>, Error> {
        let (mut families, [_, prefix]) =
            (BTreeSet::from(Kind::ALL.map(Family::from)), prefixes(LEVEL));
        self.scan(&prefix, |rest, _| {
            families.extend(split_key(&[&prefix, rest].concat()).map(|(_, level, _)| level.family));
            Ok(())
        })?;
        Ok(families)
    }

    /// For each family with work that rests on a level, the lowest level that has any.
    pub(crate) fn resting_on(&self, level: Level) -> Result<Vec<Level>, Error> {
        let mut resting = Vec::new();
        for above in self.families()?.into_iter().filter_map(|family| level.first_above(family)) {
            if self.summary(above)?.is_some() || !self.committed(above)?.is_empty() {
                resting.push(above);
            }
        }
        Ok(resting)
    }

    /// Sums a level's shards, and records it as finished if its certificate holds.
    pub fn finish_level(&self, level: Level) -> Result<LevelSummary, Error> {
        let summary = self.certified_sum(level)?;
        self.put_level(level, &summary).map(|()| summary)
    }

    pub(crate) fn put_level(&self, level: Level, summary: &LevelSummary) -> Result<(), Error> {
        self.put(WriteBatch::default(), &level_key(LEVEL, level), &encode_level(summary))
    }

    /// Deletes the record that a level is finished, before one of its shards changes.
    pub(crate) fn reopen_level(&self, level: Level) -> Result<(), Error> {
        let mut batch = WriteBatch::default();
        batch.delete(level_key(LEVEL, level));
        self.delete(batch, |holdings| _ = holdings.levels.remove(&level))
    }

    /// The sum of a level's shards, if they are all there and their certificate holds.
    pub fn certified_sum(&self, level: Level) -> Result<LevelSummary, Error> {
        let summary = self.sum_shards(level)?;
        self.certify(level, &summary.tally).map(|()| summary)
    }

    /// Fails unless a level's certificate holds for this tally.
    pub fn certify(&self, level: Level, tally: &Tally) -> Result<(), Error> {
        let certificate = self.certificate(level, tally)?;
        if certificate.holds() {
            return Ok(());
        }
        Err(Error::Uncertified {
            path: self.path().into(),
            level,
            failures: certificate.to_string(),
        })
    }

    pub(crate) fn certificate(&self, level: Level, tally: &Tally) -> Result<Certificate, Error> {
        let (Level { family, n }, levels) = (level, self.levels(level.family)?);
        let below = levels.get(..n - 1).ok_or_else(|| self.not_finished(family.at(n - 1)))?;
        let connected: Vec<u64> = below.iter().map(|level| level.tally.connected()).collect();
        let parents = self.summary(level.parents())?.map(|parents| parents.tally);
        Ok(Certificate::of_family(family, &connected, tally, parents.as_ref()))
    }

    /// The sum of a level's shards, which must all be there.
    pub(crate) fn sum_shards(&self, level: Level) -> Result<LevelSummary, Error> {
        let summary = self.sum_records(level, |_, _| Ok(()))?;
        let complete = summary.shards == self.index(level.parents())?.0.block_count();
        if complete { Ok(summary) } else { Err(self.not_finished(level)) }
    }

    /// The sum of a level's committed shards, each of which is also shown to `visit`.
    pub(crate) fn sum_records(
        &self,
        level: Level,
        mut visit: impl FnMut(ShardId, &ShardRecord) -> Result<(), Error>,
    ) -> Result<LevelSummary, Error> {
        let mut sum = LevelSum::new(level);
        self.for_each_record(level, |id, record| {
            visit(id, &record)?;
            sum.add(record.content, &record.tally, record.keep, record.cpu_microseconds)
                .map_err(|error| self.damaged_shard(id, error))
        })?;
        Ok(sum.finish())
    }
}
