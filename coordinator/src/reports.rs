//! Results as they come in: each shard is committed once, and every repeat is compared with it.

use crate::leases::{Avoid, Claim, WorkerId};
use crate::level::Purpose;
use crate::roll::Caller;
use crate::service::store_status;
use crate::state::{Coordinator, State};
use orbitgen_core::engine::{Digest, Keep, Shard, ShardId};
use orbitgen_store::{Error, JobState, Ruling};
use tonic::Status;

/// A job fails when a shard has this many results besides the stored one, and no two agree.
const FATAL_CHALLENGES: usize = 4;

pub(crate) struct Report {
    pub id: ShardId,
    pub shard: Shard,
    /// Where the worker has put the blocks.
    pub keep: Keep,
    pub cpu_microseconds: u64,
}

/// How a report is to be committed.
#[derive(Clone, Copy)]
struct Terms {
    keep: Keep,
    /// Whether it is a second opinion on the stored shard.
    in_doubt: bool,
}

/// What came of committing a report.
enum Outcome {
    Done,
    /// It replaced a wrong shard, and its level's certificate now holds.
    Mended,
    /// It agrees with no other result for a shard that is in doubt.
    Undecided,
    /// It differs from the stored result, which has this digest and was not in doubt.
    Differs(Digest),
}

impl Coordinator {
    /// Says whether the report was counted. Blocks until it is on disk.
    pub(crate) fn report(&self, caller: &Caller, report: &Report) -> Result<bool, Status> {
        let id = report.id;
        let digest = report.shard.digest(id.kind, id.n);
        let (claim, terms) = self.claim(caller, report, digest)?;
        let earlier = match claim {
            Claim::First => return self.commit(&caller.id, report, digest, terms),
            // The stored result may be about to change, and the level decides by its own leases.
            _ if terms.in_doubt => return Ok(false),
            Claim::Committing(first) => Some(first),
            Claim::Settled => {
                self.store.record(id).map_err(store_status)?.map(|record| record.digest(id))
            }
        };
        self.lock().totals.repeats += u64::from(earlier.is_some());
        match earlier {
            Some(earlier) if earlier != digest => {
                Err(self.mismatch(&caller.id, id, [earlier, digest]))
            }
            _ => Ok(false),
        }
    }

    fn claim(
        &self,
        caller: &Caller,
        report: &Report,
        digest: Digest,
    ) -> Result<(Claim, Terms), Status> {
        let (mut state, id, worker) = (self.lock(), report.id, &caller.id);
        state.roll.forgive(worker);
        let Some(level) = state.level.as_mut().filter(|level| level.has(id)) else {
            return Ok((Claim::Settled, Terms { keep: report.keep, in_doubt: false }));
        };
        if id.index >= level.parents.block_count() {
            return Err(Status::invalid_argument(format!("there is no {id}")));
        }
        // The shard may have been leased for another job. A worker without a store has kept nothing,
        // so the blocks that it sends are the only copy.
        let keep =
            if level.keep == Keep::Workers && !caller.has_store { Keep::All } else { level.keep };
        let terms = Terms { keep, in_doubt: level.is_in_doubt(id.index) };
        let claim = if report.keep >= keep
            && !(terms.in_doubt && level.leases.is_barred(worker, id.index))
        {
            level.leases.claim(worker, id.index, digest, self.now())
        } else {
            level.leases.release(worker, id.index);
            Claim::Settled
        };
        state.commits += usize::from(claim == Claim::First);
        // Its core is free now, and need not wait for the disk.
        state.roll.members.get(worker).into_iter().for_each(|member| member.wake.notify_waiters());
        Ok((claim, terms))
    }

    fn commit(
        &self,
        worker: &WorkerId,
        report: &Report,
        digest: Digest,
        terms: Terms,
    ) -> Result<bool, Status> {
        let id = report.id;
        let answer = match self.write(worker, report, digest, terms) {
            Ok(Outcome::Differs(earlier)) => Err(self.mismatch(worker, id, [earlier, digest])),
            Ok(Outcome::Undecided) => {
                tracing::warn!(
                    "{id} from {worker} differs from the stored result: computing it once more"
                );
                self.lock().want_again(worker, id, self.now() + self.settings.lease);
                Ok(false)
            }
            Ok(outcome) => {
                tracing::debug!("committed {id} from {worker}");
                self.lock().count(worker, report, matches!(outcome, Outcome::Mended));
                Ok(true)
            }
            Err(error) => {
                self.end_running((id.kind, id.n), |job| self.failure(&error, job));
                Ok(false)
            }
        };
        let mut state = self.lock();
        state.commits -= 1;
        if state.is_between_levels() {
            drop(state);
            self.advance(&self.control());
        }
        answer
    }

    fn write(
        &self,
        worker: &str,
        report: &Report,
        digest: Digest,
        terms: Terms,
    ) -> Result<Outcome, Error> {
        let (&Report { id, ref shard, cpu_microseconds, .. }, keep) = (report, terms.keep);
        if terms.in_doubt {
            return match self.store.weigh(id, worker, (shard, keep, cpu_microseconds))? {
                Ruling::Confirmed => Ok(Outcome::Done),
                Ruling::Replaced => {
                    tracing::warn!(
                        "{id} was wrong, and is replaced by a result that two computations gave"
                    );
                    let holds = self.store.certified_sum(id.kind, id.n).is_ok();
                    Ok(if holds { Outcome::Mended } else { Outcome::Done })
                }
                Ruling::Open(FATAL_CHALLENGES..) => {
                    Err(Error::Disputed { path: self.store.path().into(), id })
                }
                Ruling::Open(_) => Ok(Outcome::Undecided),
            };
        }
        // A committed shard can be wanted again, for its blocks or for a recheck.
        match self.store.record(id)? {
            Some(old) if old.digest(id) != digest => Ok(Outcome::Differs(old.digest(id))),
            Some(old) if old.keep >= keep => Ok(Outcome::Done),
            _ => self.store.commit(id, shard, keep, cpu_microseconds).map(|()| Outcome::Done),
        }
    }

    /// Stores the dispute, and fails every job, open or done, that rests on the shard.
    fn mismatch(&self, worker: &str, id: ShardId, [earlier, later]: [Digest; 2]) -> Status {
        let message = format!(
            "{id} has two different results: {earlier:.16} first, then {later:.16} from {worker}. Suspect the hardware or build of one of the two workers"
        );
        tracing::error!("{message}");
        let control = self.control();
        if let Err(error) = self.store.challenge(id, worker, later) {
            tracing::error!("cannot record the dispute over {id}: {error}");
        }
        let mut state = self.lock();
        state.totals.mismatches += 1;
        let mut affected = state.jobs.clone();
        drop(state);
        affected
            .retain(|job| job.kind == id.kind && job.n >= id.n && job.state != JobState::Cancelled);
        for job in affected {
            let advice =
                format!("{message}. {} settles it with a third", self.command_to_resume(&job));
            self.end(&control, &job.id(), JobState::CheckFailed(advice));
        }
        self.advance(&control);
        Status::data_loss(message)
    }
}

impl State {
    /// Counts a committed shard. If it has `mended` its level, an audit need look no further.
    fn count(&mut self, worker: &str, report: &Report, mended: bool) {
        let (id, classes) = (report.id, report.shard.tally.total());
        self.totals.shards += 1;
        self.totals.classes = self.totals.classes.saturating_add(classes);
        self.roll.members.get_mut(worker).into_iter().for_each(|member| member.shards_done += 1);
        if let Some(level) = self.level.as_mut().filter(|level| level.has(id)) {
            level.leases.committed(id.index);
            level.disputed.remove(&id.index);
            level.classes = level.classes.saturating_add(classes);
            if mended && level.purpose == Purpose::Audit {
                level.leases.retain(|shard| level.disputed.contains(shard));
            }
        }
    }

    /// Asks for one more opinion on a shard. It should be another worker's, at least until `time`.
    fn want_again(&mut self, worker: &WorkerId, id: ShardId, time: std::time::Duration) {
        self.totals.mismatches += 1;
        if let Some(level) = self.level.as_mut().filter(|level| level.has(id)) {
            level.disputed.insert(id.index);
            level.leases.want_again(id.index);
            level.leases.avoid(
                worker,
                id.index,
                if level.certified { Avoid::Always } else { Avoid::Until(time) },
            );
        }
        self.roll.wake_all();
    }
}
