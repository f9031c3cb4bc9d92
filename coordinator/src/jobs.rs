//! The life of a job: submitted, taken through its levels, and ended.

use crate::estimate;
use crate::level::ActiveLevel;
use crate::service::store_status;
use crate::state::{Coordinator, State};
use orbitgen_core::Kind;
use orbitgen_core::engine::{Keep, certificates};
use orbitgen_proto::{invalid, v1};
use orbitgen_store::{Error, JobRecord, JobState};
use tonic::Status;

impl Coordinator {
    /// Opens a job, or returns the one that is open already.
    pub fn submit(&self, kind: Kind, n: usize, keep: Keep) -> Result<v1::Job, Status> {
        kind.check_level(n).map_err(invalid)?;
        let mut state = self.lock();
        let turn = state.jobs.last().map_or(0, |last| last.turn.saturating_add(1));
        let mut job = JobRecord { kind, n, keep, turn, state: JobState::Open };
        let id = job.id();
        if let Some(open) =
            state.jobs.iter().find(|old| old.id() == id && old.state == JobState::Open)
        {
            if open.keep >= keep {
                return Ok(self.describe(&state, open));
            }
            job.turn = open.turn;
        }
        let free = self.store.free_bytes().map_err(store_status)?;
        if let Some(shortage) =
            estimate::shortage(&self.store, free, kind, n, keep).map_err(store_status)?
        {
            return Err(Status::resource_exhausted(shortage));
        }
        self.save(&job).map_err(store_status)?;
        state.jobs.retain(|old| old.id() != id);
        state.jobs.push(job);
        state.jobs.sort_by_key(|job| job.turn);
        state.level.take_if(|level| level.job == id);
        self.finish_at_once(&mut state, &id);
        self.advance(&mut state);
        self.find(&state, &id)
    }

    /// Stops a job. Its committed shards stay.
    pub fn cancel(&self, id: &str) -> Result<v1::Job, Status> {
        let mut state = self.lock();
        if self.find(&state, id)?.state().is_open() {
            self.end(&mut state, id, JobState::Cancelled);
            self.advance(&mut state);
        }
        self.find(&state, id)
    }

    /// A job as it stands.
    pub fn job(&self, id: &str) -> Result<v1::Job, Status> {
        self.find(&self.lock(), id)
    }

    fn find(&self, state: &State, id: &str) -> Result<v1::Job, Status> {
        let job = state.jobs.iter().find(|job| job.id() == id);
        let id: String = id.chars().take(40).collect();
        let unknown = || Status::not_found(format!("there is no job {id:?}: ids look like lc-12"));
        job.map(|job| self.describe(state, job)).ok_or_else(unknown)
    }

    pub(crate) fn describe(&self, state: &State, job: &JobRecord) -> v1::Job {
        let id = job.id();
        let level = state.level.as_ref().filter(|level| level.job == id);
        let (job_state, error) = match &job.state {
            JobState::Open if level.is_some() => (v1::JobState::Running, ""),
            JobState::Open => (v1::JobState::Queued, ""),
            JobState::Done => (v1::JobState::Done, ""),
            JobState::Cancelled => (v1::JobState::Cancelled, ""),
            JobState::Failed(error) => (v1::JobState::Failed, error.as_str()),
            JobState::CheckFailed(error) => (v1::JobState::CheckFailed, error.as_str()),
        };
        v1::Job {
            id,
            kind: v1::Kind::from(job.kind).into(),
            n: job.n as u32,
            keep: v1::Keep::from(job.keep).into(),
            state: job_state.into(),
            error: error.into(),
            progress: level.map(|level| level.progress(self.now())),
        }
    }

    /// A job with nothing to compute need not queue behind others.
    fn finish_at_once(&self, state: &mut State, id: &str) {
        let job = state.jobs.iter().find(|job| job.id() == id);
        if job.is_some_and(|job| matches!(self.next_level(job, 0), Ok(None))) {
            self.end(state, id, JobState::Done);
        }
    }

    /// Certifies the level if it is complete, and goes on to the next that needs work.
    pub(crate) fn advance(&self, state: &mut State) {
        while state.commits == 0
            && state.level.as_ref().is_none_or(|level| level.leases.remaining() == 0)
        {
            let Some(job) = state.jobs.iter().find(|job| job.state == JobState::Open).cloned()
            else {
                break;
            };
            match self.step(state, &job) {
                Ok(true) => {}
                Ok(false) => self.end(state, &job.id(), JobState::Done),
                Err(error @ Error::Uncertified { .. }) => {
                    self.end(state, &job.id(), JobState::CheckFailed(error.to_string()))
                }
                Err(error) => self.end(state, &job.id(), JobState::Failed(error.to_string())),
            }
            state.wake_all();
            self.changes.send_replace(());
        }
    }

    /// Says whether the job has another level.
    fn step(&self, state: &mut State, job: &JobRecord) -> Result<bool, Error> {
        let mut passed = 0;
        if let Some(ActiveLevel { kind, n, .. }) = state.level.take() {
            let level = self.store.finish_level(kind, n)?;
            let (total, connected) = (level.tally.total(), level.tally.connected());
            let seconds = level.cpu_microseconds as f64 / 1e6;
            tracing::info!(
                "{kind} {n}: {total} classes, {connected} connected, certified ({seconds:.1} CPU s)"
            );
            passed = n;
        }
        let Some((n, keep)) = self.next_level(job, passed)? else { return Ok(false) };
        let (kind, settings) = (job.kind, &self.settings);
        let mut level = ActiveLevel::open(
            &self.store,
            job.id(),
            (kind, n, keep),
            settings.recheck,
            settings.lease,
        )?;
        if let Some(expectation) = estimate::announcement(kind, n, keep) {
            tracing::info!("{kind} {n}: {expectation}");
        }
        let v1::Progress { shards, shards_done, .. } = level.progress(self.now());
        if shards_done > 0 {
            tracing::info!("{kind} {n}: resuming with {shards_done} of {shards} shards done");
        }
        level.mark(self.now());
        state.level = Some(level);
        Ok(true)
    }

    /// The first level above `passed` that needs work, and what to keep of it.
    fn next_level(&self, job: &JobRecord, passed: usize) -> Result<Option<(usize, Keep)>, Error> {
        let levels = self.store.levels(job.kind)?;
        let certificates = certificates(job.kind, &levels);
        if let Some((n, failed)) =
            (1..=job.n).zip(certificates).find(|(_, certificate)| !certificate.holds())
        {
            return Err(Error::Uncertified { kind: job.kind, n, failures: failed.to_string() });
        }
        let mut wanted =
            (passed + 1..=job.n).map(|n| (n, if n == job.n { job.keep } else { Keep::All }));
        Ok(wanted.find(|&(n, keep)| {
            self.settings.recheck || levels.get(n - 1).is_none_or(|level| level.keep < keep)
        }))
    }

    pub(crate) fn end_running(&self, state: &mut State, outcome: JobState) {
        if let Some(level) = state.level.take() {
            self.end(state, &level.job, outcome);
            self.advance(state);
        }
    }

    pub(crate) fn end(&self, state: &mut State, id: &str, outcome: JobState) {
        state.level.take_if(|level| level.job == id);
        let Some(job) = state.jobs.iter_mut().find(|job| job.id() == id) else { return };
        // A local run reports its own failure.
        if let (JobState::Failed(error) | JobState::CheckFailed(error), true) =
            (&outcome, self.settings.durable_jobs)
        {
            tracing::error!("job {id} failed: {error}");
        }
        job.state = outcome;
        // Unsaved, the job is open again after a restart, which is safe.
        if let Err(error) = self.save(job) {
            tracing::warn!("cannot record the end of job {id}: {error}");
        }
        state.wake_all();
        self.changes.send_replace(());
    }

    fn save(&self, job: &JobRecord) -> Result<(), Error> {
        if self.settings.durable_jobs { self.store.put_job(job) } else { Ok(()) }
    }
}
