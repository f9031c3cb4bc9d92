//! Rechecking a stored level from its data.

use crate::parents::Recomputer;
use crate::{Error, ShardRecord, Store};
use orbitgen_core::engine::{Block, Certificate, Keep, Level, ShardId, Tally, recheck};
use rayon::prelude::*;
use std::collections::BTreeSet;

/// A shard that failed a check.
#[derive(Debug)]
pub struct Fault {
    /// The shard.
    pub id: ShardId,
    /// What is wrong with it.
    pub cause: String,
}

/// What a verification found.
#[derive(Debug)]
pub struct Verification {
    /// The number of shards in the level.
    pub shards: u64,
    /// The number of shards checked.
    pub checked: u64,
    /// The number of stored classes rechecked one by one.
    pub classes: u64,
    /// The shards that failed.
    pub faults: Vec<Fault>,
    /// Rebuilt from fresh tallies of the shards checked, and stored ones of any others.
    pub certificate: Certificate,
    /// Whether the level is recorded as finished, with just these shards.
    pub recorded: bool,
}

impl Verification {
    /// Whether nothing is wrong.
    pub fn passed(&self) -> bool {
        self.faults.is_empty() && self.certificate.holds() && self.recorded
    }
}

impl Store {
    /// Rechecks every class of a level, on all cores. With a `sample` of shards, rechecks only
    /// theirs, and also recomputes those shards. A disputed shard is always recomputed, and is a fault.
    /// `checked` is called after each shard.
    pub fn verify(
        &self,
        level: Level,
        sample: Option<&BTreeSet<u64>>,
        seed: u64,
        checked: &(dyn Fn() + Sync),
    ) -> Result<Verification, Error> {
        let parents = self.parents(level)?;
        let shards = parents.block_count();
        let summary = self.summary(level)?;
        let keep = self.kept(level)?;
        if sample.is_none() && keep != Keep::All {
            return Err(Error::NotKept { path: self.path().into(), level, keep });
        }
        let disputed = self.disputed(level)?;
        let check = |recomputer: &mut Recomputer, index: u64| {
            let id = ShardId { level, index };
            let chosen = sample.is_none_or(|sample| sample.contains(&index));
            let outcome = match chosen {
                _ if disputed.contains(&index) => {
                    let block = recomputer.block(self, &parents, index)?;
                    let cause = "it is disputed, though recomputing it confirms the stored result";
                    self.check_shard(id, &block, Some(recomputer), seed)
                        .and(Err(self.damaged_shard(id, cause)))
                }
                true => {
                    let block = recomputer.block(self, &parents, index)?;
                    self.check_shard(id, &block, sample.map(|_| recomputer), seed)
                }
                false => self.required_record(id).map(|record| (record.tally, 0)),
            };
            chosen.then(checked);
            match outcome {
                Ok(found) => Ok(Ok(found)),
                Err(Error::DamagedShard { cause, .. }) => Ok(Err(Fault { id, cause })),
                Err(error) => Err(error),
            }
        };
        let outcomes: Vec<_> = (0..shards)
            .into_par_iter()
            .map_init(Recomputer::default, check)
            .collect::<Result<_, Error>>()?;

        let (mut tally, mut classes, mut faults) = (Tally::default(), 0, Vec::new());
        for outcome in outcomes {
            match outcome {
                Ok((part, rechecked)) => {
                    tally.merge(&part).map_err(|error| Error::damaged(self.path(), error))?;
                    classes += rechecked;
                }
                Err(fault) => faults.push(fault),
            }
        }
        let sum = self.sum_shards(level).ok();
        let recorded = summary
            .zip(sum)
            .is_some_and(|(old, new)| old.digest == new.digest && old.tally == new.tally);
        let checked = sample.map_or(shards, |sample| sample.range(..shards).count() as u64);
        Ok(Verification {
            shards,
            checked,
            classes,
            faults,
            certificate: self.certificate(level, &tally)?,
            recorded,
        })
    }

    /// The least that the shards of a level keep. They must all be there.
    pub fn kept(&self, level: Level) -> Result<Keep, Error> {
        // A level with all its shards but no record has failed its certificate.
        let summary = self.summary(level)?;
        Ok(summary.map_or_else(|| self.sum_shards(level), Ok)?.keep)
    }

    /// A fresh tally, and the number of stored classes rechecked.
    fn check_shard(
        &self,
        id: ShardId,
        parents: &Block,
        recomputer: Option<&mut Recomputer>,
        seed: u64,
    ) -> Result<(Tally, u64), Error> {
        let record = self.required_record(id)?;
        let stored = self.shard(id, &record)?;
        if let Some(recomputer) = recomputer {
            let fresh = recomputer.shard(self, id, parents)?;
            if fresh.digest(id.level) != record.digest(id) {
                return Err(self.damaged_shard(id, "recomputing it gives another digest"));
            }
        }
        let Some(blocks) = stored.blocks else { return Ok((record.tally, 0)) };
        let tally = recheck(id.level.family, parents, &blocks, seed ^ id.index)
            .map_err(|cause| self.damaged_shard(id, cause))?;
        if tally != record.tally {
            return Err(self.damaged_shard(id, "its parents do not match its tally"));
        }
        let classes = tally.total();
        Ok((tally, classes))
    }

    fn required_record(&self, id: ShardId) -> Result<ShardRecord, Error> {
        self.record(id)?.ok_or_else(|| self.damaged_shard(id, "it is missing"))
    }
}
