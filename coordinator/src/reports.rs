//! Results as they come in: each shard is committed once, and every repeat is compared with it.

use crate::leases::{Avoid, Claim, WorkerId};
use crate::level::Purpose;
use crate::roll::Caller;
use crate::service::store_status;
use crate::state::{Coordinator, State};
use orbitgen_core::engine::{Digest, Keep, Shard, ShardId};
use orbitgen_store::{Commit, Error, JobState, Ruling};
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

/// The first report for a wanted shard.
struct First<'a> {
    report: &'a Report,
    digest: Digest,
    terms: Terms,
}

/// What came of weighing a report against the store.
enum Outcome {
    /// The store lacks it, or keeps less of it.
    New,
    /// The store has it.
    Done,
    /// It replaced a wrong shard, and its level's certificate now holds.
    Mended,
    /// It agrees with no other result for a shard that is in doubt.
    Undecided,
    /// It differs from the stored result, which has this digest and was not in doubt.
    Differs(Digest),
}

impl Coordinator {
    /// Says how many of the reports were counted. Blocks until they are on disk.
    pub(crate) fn report(&self, caller: &Caller, reports: &[Report]) -> Result<usize, Status> {
        let (mut firsts, mut repeats, mut refusal) = (Vec::new(), Vec::new(), None);
        for report in reports {
            let digest = report.shard.digest(report.id.level);
            match self.claim(caller, report, digest) {
                Ok((Claim::First, terms)) => firsts.push(First { report, digest, terms }),
                // The stored result may be about to change, and the level decides by its own leases.
                Ok((_, terms)) if terms.in_doubt => {}
                Ok((Claim::Committing(first), _)) => repeats.push((report.id, Some(first), digest)),
                Ok((Claim::Settled, _)) => repeats.push((report.id, None, digest)),
                // What is claimed already must still be committed.
                Err(status) => refusal = Some(status),
            }
        }
        let counted = self.commit(&caller.id, &firsts);
        for (id, first, digest) in repeats {
            refusal = self.compare(&caller.id, id, first, digest).err().or(refusal);
        }
        refusal.map_or(counted, Err)
    }

    /// Compares a repeated result with the `first`, or else with the stored one.
    fn compare(
        &self,
        worker: &str,
        id: ShardId,
        first: Option<Digest>,
        digest: Digest,
    ) -> Result<(), Status> {
        let earlier = match first {
            None => self.store.record(id).map_err(store_status)?.map(|record| record.digest(id)),
            first => first,
        };
        self.lock().totals.repeats += u64::from(earlier.is_some());
        match earlier {
            Some(earlier) if earlier != digest => Err(self.mismatch(worker, id, [earlier, digest])),
            _ => Ok(()),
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
        let keep = if level.keep == Keep::Workers && !caller.skills.has_store {
            Keep::All
        } else {
            level.keep
        };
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

    /// They are all of one level, as no level starts while a commit is under way.
    fn commit(&self, worker: &WorkerId, firsts: &[First]) -> Result<usize, Status> {
        let Some(ShardId { level, .. }) = firsts.first().map(|first| first.report.id) else {
            return Ok(0);
        };
        let outcomes = self.write(worker, firsts).unwrap_or_else(|error| {
            self.end_running(level, |job| self.failure(&error, job));
            Vec::new()
        });
        let (mut counted, mut refusal) = (0, None);
        for (&First { report, digest, .. }, outcome) in firsts.iter().zip(outcomes) {
            let id = report.id;
            match outcome {
                Outcome::Differs(earlier) => {
                    refusal = Some(self.mismatch(worker, id, [earlier, digest]));
                }
                Outcome::Undecided => {
                    tracing::warn!(
                        "{id} from {worker} differs from the stored result: computing it once more"
                    );
                    self.lock().want_again(worker, id, self.now() + self.settings.lease);
                }
                Outcome::New | Outcome::Done | Outcome::Mended => {
                    tracing::debug!("committed {id} from {worker}");
                    self.lock().count(worker, report, matches!(outcome, Outcome::Mended));
                    counted += 1;
                }
            }
        }
        let mut state = self.lock();
        state.commits -= firsts.len();
        if state.is_between_levels() {
            drop(state);
            self.advance(&self.control());
        }
        refusal.map_or(Ok(counted), Err)
    }

    /// Weighs each result, and puts the new ones on disk in one write.
    fn write(&self, worker: &str, firsts: &[First]) -> Result<Vec<Outcome>, Error> {
        let (mut outcomes, mut commits) = (Vec::new(), Vec::new());
        for first @ &First { report, terms: Terms { keep, .. }, .. } in firsts {
            let outcome = self.weigh(worker, first)?;
            if matches!(outcome, Outcome::New) {
                let &Report { id, ref shard, cpu_microseconds, .. } = report;
                commits.push(Commit { id, shard, keep, cpu_microseconds, parents: None });
            }
            outcomes.push(outcome);
        }
        self.store.commit_all(&commits).map(|()| outcomes)
    }

    fn weigh(
        &self,
        worker: &str,
        &First { report, digest, terms }: &First,
    ) -> Result<Outcome, Error> {
        let (&Report { id, ref shard, cpu_microseconds, .. }, keep) = (report, terms.keep);
        if terms.in_doubt {
            return match self.store.weigh(id, worker, (shard, keep, cpu_microseconds))? {
                Ruling::Confirmed => Ok(Outcome::Done),
                Ruling::Replaced => {
                    tracing::warn!(
                        "{id} was wrong, and is replaced by a result that two computations gave"
                    );
                    let holds = self.store.certified_sum(id.level).is_ok();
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
            _ => Ok(Outcome::New),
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
        affected.retain(|job| {
            job.plan.last.with_those_below().contains(&id.level) && job.state != JobState::Cancelled
        });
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
            level.batch_size.measure(report.cpu_microseconds);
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
