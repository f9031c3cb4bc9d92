//! Choosing the shards for a worker, and reading what they are computed from.

use crate::Coordinator;
use crate::leases::Demand;
use crate::level::Purpose;
use crate::roll::{Caller, STRIKES};
use orbitgen_core::engine::{Keep, ShardId};
use orbitgen_proto::v1;
use orbitgen_store::{Error, Parents};
use std::sync::Arc;
use tonic::Status;

/// How many shards a call takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Amount {
    One,
    Batch,
}

pub(crate) enum Offer {
    Shards(Grant),
    Nothing { all_done: bool, closing: bool },
}

/// Shards that are lent, but still lack their parents.
pub(crate) struct Grant {
    /// Each with whether it is in doubt.
    shards: Vec<(ShardId, bool)>,
    keep: Keep,
    parents: Arc<Parents>,
}

impl Coordinator {
    /// Never waits for the disk.
    pub(crate) fn offer(&self, caller: &Caller, amount: Amount) -> Result<Offer, Status> {
        let (mut state, now, threads) = (self.lock(), self.now(), caller.threads);
        if state.roll.is_set_aside(&caller.id) {
            return Err(Status::failed_precondition(format!(
                "it is set aside after {STRIKES} failures in a row. Check this machine and its network, and then start it again"
            )));
        }
        let present = state.roll.greet(caller, now).threads > 0;
        let (all_threads, closing) = (state.roll.all_threads, state.closing);
        if let Some(level) = &mut state.level
            && present
            && !closing
            && level.suits(caller.skills)
        {
            let batch = level.batch_size.for_worker(threads, all_threads);
            let demand = match amount {
                Amount::One => Demand::single(threads),
                // An audit ends as soon as it meets the wrong shard, and the rest is wasted.
                _ if level.purpose == Purpose::Audit => {
                    Demand::batch(threads, batch.map(|size| size.min(threads)))
                }
                Amount::Batch => Demand::batch(threads, batch),
            };
            let lent = level.leases.grant(&caller.id, demand, all_threads, now);
            if !lent.is_empty() {
                let shards =
                    lent.iter().map(|&index| (level.shard(index), level.is_in_doubt(index)));
                let (keep, parents) = (level.keep, level.parents.clone());
                return Ok(Offer::Shards(Grant { shards: shards.collect(), keep, parents }));
            }
        }
        let all_done = !state.jobs.is_empty() && state.first_open_job().is_none();
        Ok(Offer::Nothing { all_done, closing })
    }

    /// Reads the blocks that a grant needs. If that fails, so does the job, and nothing is lent.
    pub(crate) fn with_parents(&self, grant: &Grant) -> v1::ExchangeResponse {
        let loans = self.loans(grant).unwrap_or_else(|error| {
            let (ShardId { level, .. }, _) = grant.shards[0];
            self.end_running(level, |job| self.failure(&error, job));
            Vec::new()
        });
        v1::ExchangeResponse {
            loans,
            keep: v1::Keep::from(grant.keep).into(),
            ..Default::default()
        }
    }

    fn loans(&self, Grant { shards, parents, .. }: &Grant) -> Result<Vec<v1::Loan>, Error> {
        let (mut loans, mut last) = (Vec::new(), None);
        for &(id, recompute) in shards {
            let (start, steps) = parents.descent(id.index);
            if last.replace(start) != Some(start) {
                let block = parents.stored_block(&self.store, start)?.into_bytes();
                loans.push(v1::Loan { block, shards: Vec::new() });
            }
            let steps = steps.into_iter().map(Into::into).collect();
            if let Some(loan) = loans.last_mut() {
                loan.shards.push(v1::LentShard { shard: Some(id.into()), steps, recompute });
            }
        }
        Ok(loans)
    }
}
