//! Results as they come in: each shard is committed once, and every repeat is compared with it.

use crate::leases::Claim;
use crate::service::store_status;
use crate::state::{Coordinator, State};
use orbitgen_core::engine::{Digest, Keep, Shard, ShardId};
use orbitgen_store::{Error, JobState};
use tonic::Status;

pub(crate) struct Report {
    pub id: ShardId,
    pub shard: Shard,
    /// Where the worker has put the blocks.
    pub keep: Keep,
    pub cpu_microseconds: u64,
}

impl Coordinator {
    /// Says whether the report was counted. Blocks until it is on disk.
    pub(crate) fn report(&self, worker: &str, report: &Report) -> Result<bool, Status> {
        let id = report.id;
        let digest = report.shard.digest(id.kind, id.n);
        let earlier = match self.claim(worker, report, digest)? {
            (Claim::First, keep) => return self.commit(worker, report, digest, keep),
            (Claim::Committing(first), _) => Some(first),
            (Claim::Settled, _) => {
                self.store.record(id).map_err(store_status)?.map(|record| record.digest(id))
            }
        };
        let mut state = self.lock();
        state.totals.repeats += u64::from(earlier.is_some());
        match earlier {
            Some(earlier) if earlier != digest => {
                Err(self.mismatch(&mut state, worker, id, [earlier, digest]))
            }
            _ => Ok(false),
        }
    }

    /// Decides what to do with a report, and says what its level keeps.
    fn claim(
        &self,
        worker: &str,
        report: &Report,
        digest: Digest,
    ) -> Result<(Claim, Keep), Status> {
        let (mut state, id) = (self.lock(), report.id);
        let Some(level) = state.level.as_mut().filter(|level| level.has(id)) else {
            return Ok((Claim::Settled, report.keep));
        };
        if id.index >= level.parents.block_count() {
            return Err(Status::invalid_argument(format!("there is no {id}")));
        }
        let keep = level.keep;
        let claim = if report.keep >= keep {
            level.leases.claim(worker, id.index, digest, self.now())
        } else {
            // It was leased when the job kept less.
            level.leases.release(worker, id.index);
            Claim::Settled
        };
        state.commits += usize::from(claim == Claim::First);
        // Its core is free now, and need not wait for the disk.
        state.workers.get(worker).into_iter().for_each(|member| member.wake.notify_waiters());
        Ok((claim, keep))
    }

    fn commit(
        &self,
        worker: &str,
        report: &Report,
        digest: Digest,
        keep: Keep,
    ) -> Result<bool, Status> {
        let id = report.id;
        // A committed shard can be wanted again, for its blocks or for a recheck. If its stored
        // digest differs from the new one, this returns the stored one and writes nothing.
        let write = || -> Result<Option<Digest>, Error> {
            match self.store.record(id)? {
                Some(old) if old.digest(id) != digest => Ok(Some(old.digest(id))),
                Some(old) if old.keep >= keep => Ok(None),
                _ => self
                    .store
                    .commit(id, &report.shard, keep, report.cpu_microseconds)
                    .map(|()| None),
            }
        };
        let written = write();
        let mut state = self.lock();
        state.commits -= 1;
        let outcome = match written {
            Ok(None) => {
                tracing::debug!("committed {id} from {worker}");
                state.count(worker, id, report.shard.tally.total());
                Ok(true)
            }
            Ok(Some(earlier)) => Err(self.mismatch(&mut state, worker, id, [earlier, digest])),
            Err(error) => {
                self.end_running(&mut state, JobState::Failed(error.to_string()));
                Ok(false)
            }
        };
        self.advance(&mut state);
        outcome
    }

    /// Fails every job, open or done, that rests on the shard.
    fn mismatch(
        &self,
        state: &mut State,
        worker: &str,
        id: ShardId,
        [earlier, later]: [Digest; 2],
    ) -> Status {
        let message = format!(
            "{id} has two different results: {earlier:.16} first, then {later:.16} from {worker}. Suspect that worker's hardware or build, and run `orbitgen verify {} {}`",
            id.kind, id.n
        );
        tracing::error!("{message}");
        state.totals.mismatches += 1;
        let affected = state
            .jobs
            .iter()
            .filter(|job| job.kind == id.kind && job.n >= id.n && job.state != JobState::Cancelled);
        for job in affected.map(|job| job.id()).collect::<Vec<_>>() {
            self.end(state, &job, JobState::CheckFailed(message.clone()));
        }
        self.advance(state);
        Status::data_loss(message)
    }
}

impl State {
    fn count(&mut self, worker: &str, id: ShardId, classes: u64) {
        self.totals.shards += 1;
        self.totals.classes = self.totals.classes.saturating_add(classes);
        self.workers.get_mut(worker).into_iter().for_each(|member| member.shards_done += 1);
        if let Some(level) = self.level.as_mut().filter(|level| level.has(id)) {
            level.leases.committed(id.index);
            level.classes = level.classes.saturating_add(classes);
        }
    }
}
