//! Recomputing the shards that failed a verification.

use crate::parents::Recomputer;
use crate::{Error, Parents, Store, Verification};
use orbitgen_core::engine::{Keep, Level, ShardId, thread_cpu_time};
use rayon::prelude::*;

impl Store {
    /// Recomputes the shards that `found` blames, and all the level's shards if that is not enough.
    /// Returns the shards that were recomputed.
    pub fn repair(&self, level: Level, found: &Verification) -> Result<Vec<u64>, Error> {
        for fault in &found.faults {
            tracing::warn!("recomputing {}: {}", fault.id, fault.cause);
        }
        let blamed: Vec<u64> = found.faults.iter().map(|fault| fault.id.index).collect();
        match self.recompute(level, &blamed) {
            // A class that is simply absent breaks the certificate without showing where.
            Err(Error::Uncertified { .. }) => {
                tracing::warn!(
                    "no one shard explains the failure: recomputing all {}",
                    found.shards
                );
                let all: Vec<u64> = (0..found.shards).collect();
                self.recompute(level, &all).map(|()| all)
            }
            outcome => outcome.map(|()| blamed),
        }
    }

    /// Recomputes these shards and certifies the level again. If that changes the level, those above
    /// it had the wrong parents, and are deleted.
    pub(crate) fn recompute(&self, level: Level, shards: &[u64]) -> Result<(), Error> {
        let parents = self.parents(level)?;
        let before = self.summary(level)?;
        let keep = before.as_ref().map(|level| level.keep);
        shards.par_iter().try_for_each_init(Recomputer::default, |recomputer, &index| {
            let id = ShardId { level, index };
            let keep = self.record(id).ok().flatten().map(|old| old.keep).or(keep);
            self.compute_shard(recomputer, &parents, id, keep.unwrap_or(Keep::All))
        })?;
        let summary = self.certified_sum(level)?;
        if before.is_some_and(|before| before.digest != summary.digest) {
            self.resting_on(level)?.into_iter().try_for_each(|above| self.forget_from(above))?;
            self.reopen_level(level)?;
        }
        self.put_level(level, &summary)?;
        shards.iter().try_for_each(|&index| self.settle(ShardId { level, index }))
    }

    /// Computes a shard on this thread, and commits it.
    pub(crate) fn compute_shard(
        &self,
        recomputer: &mut Recomputer,
        parents: &Parents,
        id: ShardId,
        keep: Keep,
    ) -> Result<(), Error> {
        let block = recomputer.block(self, parents, id.index)?;
        let start = thread_cpu_time();
        let shard = recomputer.shard(self, id, &block)?;
        self.commit(id, &shard, keep, (thread_cpu_time() - start).as_micros() as u64)
    }
}
