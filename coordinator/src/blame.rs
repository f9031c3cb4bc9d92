//! Leases that come to nothing: whether the worker is at fault, or the shard.

use crate::Coordinator;
use crate::leases::{Avoid, FATAL_LOSSES, WorkerId};
use crate::roll::STRIKES;
use crate::state::State;
use orbitgen_core::engine::ShardId;
use orbitgen_store::JobState;
use std::time::Duration;

/// How a lease was lost.
#[derive(Clone, Copy)]
pub(crate) enum Loss<'a> {
    /// The worker fell silent. It may be dead, or only cut off.
    Expired,
    /// The worker could not compute the shard, for this reason. It would fail again.
    Failed(&'a str),
}

impl Coordinator {
    /// Frees a lease, sets the worker aside if it keeps failing, and fails the job if the shard does.
    pub(crate) fn lose(&self, worker: &WorkerId, id: ShardId, loss: Loss) {
        let (mut state, now, length) = (self.lock(), self.now(), self.settings.lease);
        let State { level, roll, totals, .. } = &mut *state;
        let Some(level) = level.as_mut().filter(|level| level.has(id)) else { return };
        let (cause, avoid, grace) = match loss {
            Loss::Expired => ("its lease expired", Avoid::Until(now + length), length),
            Loss::Failed(cause) => (cause, Avoid::Always, Duration::ZERO),
        };
        let Some(losers) = level.leases.lose(worker, id.index, avoid) else { return };
        totals.lost_leases += 1;
        let nobody_is_left = avoid == Avoid::Always
            && roll.able(level).all(|other| level.leases.is_barred(other, id.index));
        let set_aside = roll.strike(worker, grace, now);
        set_aside.then(|| level.leases.release_all(worker));
        roll.wake_all();
        drop(state);

        tracing::warn!("{worker} lost {id}: {cause}");
        set_aside
            .then(|| tracing::warn!("{worker} is set aside after {STRIKES} failures in a row"));
        // It takes two workers to show that the fault is the shard's.
        if losers >= FATAL_LOSSES || losers >= 2 && nobody_is_left {
            let message = format!("{id} was lost by {losers} workers, last by {worker}: {cause}");
            self.end_running(id.level, |_| JobState::Failed(message));
        }
    }
}
