//! Recomputing the shards that failed a verification.

use crate::parents::Recomputer;
use crate::{Error, Parents, Store, Verification};
use orbitgen_core::Kind;
use orbitgen_core::engine::{Keep, ShardId, thread_cpu_time};
use rayon::prelude::*;

impl Store {
    /// Recomputes the shards that `found` blames, and all the level's shards if that is not enough.
    /// Returns the shards that were recomputed.
    pub fn repair(&self, kind: Kind, n: usize, found: &Verification) -> Result<Vec<u64>, Error> {
        for fault in &found.faults {
            tracing::warn!("recomputing {}: {}", fault.id, fault.cause);
        }
        let blamed: Vec<u64> = found.faults.iter().map(|fault| fault.id.index).collect();
        match self.recompute(kind, n, &blamed) {
            // A class that is simply absent breaks the certificate without showing where.
            Err(Error::Uncertified { .. }) => {
                tracing::warn!(
                    "no one shard explains the failure: recomputing all {}",
                    found.shards
                );
                let all: Vec<u64> = (0..found.shards).collect();
                self.recompute(kind, n, &all).map(|()| all)
            }
            outcome => outcome.map(|()| blamed),
        }
    }

    /// Recomputes these shards and certifies the level again. If that changes the level, those above
    /// it had the wrong parents, and are deleted.
    pub(crate) fn recompute(&self, kind: Kind, n: usize, shards: &[u64]) -> Result<(), Error> {
        let parents = self.parents(kind, n)?;
        let before = self.levels(kind)?.into_iter().nth(n - 1);
        let keep = before.as_ref().map(|level| level.keep);
        shards.par_iter().try_for_each_init(Recomputer::default, |recomputer, &index| {
            let id = ShardId { kind, n, index };
            let keep = self.record(id).ok().flatten().map(|old| old.keep).or(keep);
            self.compute_shard(recomputer, &parents, id, keep.unwrap_or(Keep::All))
        })?;
        let level = self.certified_sum(kind, n)?;
        if before.is_some_and(|before| before.digest != level.digest) {
            self.forget_from(kind, n + 1)?;
            self.reopen_level(kind, n)?;
        }
        self.put_level(kind, &level)?;
        shards.iter().try_for_each(|&index| self.settle(ShardId { kind, n, index }))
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
