//! The life of a job: submitted, taken through its levels, and ended.

use crate::estimate;
use crate::level::{ActiveLevel, Purpose};
use crate::service::store_status;
use crate::state::{Control, Coordinator, State};
use orbitgen_core::engine::{Keep, Level, LevelSummary, Plan};
use orbitgen_proto::numbers::{count, counted};
use orbitgen_proto::v1;
use orbitgen_store::{Error, JobRecord, JobState, command};
use tonic::Status;

impl Coordinator {
    /// Opens a job, or returns the one that is open already.
    pub fn submit(&self, plan: Plan) -> Result<v1::Job, Status> {
        if self.store.is_read_only() {
            return Err(Status::failed_precondition(
                "this coordinator serves its store read-only, and takes no jobs",
            ));
        }
        let (control, state) = (self.control(), self.lock());
        let turn = state.jobs.last().map_or(0, |last| last.turn.saturating_add(1));
        let mut job = JobRecord { plan, turn, state: JobState::Open };
        let id = job.id();
        if let Some(open) =
            state.jobs.iter().find(|old| old.id() == id && old.state == JobState::Open)
        {
            (job.plan, job.turn) = (open.plan.with(plan), open.turn);
            if job == *open {
                return Ok(self.describe(&state, open));
            }
        }
        drop(state);

        let free = self.store.free_bytes().map_err(store_status)?;
        if let Some(shortage) =
            estimate::shortage(&self.store, free, job.plan).map_err(store_status)?
        {
            return Err(Status::resource_exhausted(shortage));
        }
        self.save(&job).map_err(|error| {
            Status::new(store_status(&error).code(), self.explain(&error, &job))
        })?;
        // A job with nothing to compute need not queue behind others.
        let is_done = matches!(self.next_level(&job, None), Ok(None));

        let mut state = self.lock();
        state.jobs.retain(|old| old.id() != id);
        state.jobs.push(job);
        state.jobs.sort_by_key(|job| job.turn);
        state.level.take_if(|level| level.job == id);
        drop(state);
        if is_done {
            self.end(&control, &id, JobState::Done);
        }
        self.advance(&control);
        self.job(&id)
    }

    /// Stops a job. Its committed shards stay.
    pub fn cancel(&self, id: &str) -> Result<v1::Job, Status> {
        let control = self.control();
        if self.job(id)?.state().is_open() {
            self.end(&control, id, JobState::Cancelled);
            self.advance(&control);
        }
        self.job(id)
    }

    /// A job as it stands.
    pub fn job(&self, id: &str) -> Result<v1::Job, Status> {
        let state = self.lock();
        let job = state.jobs.iter().find(|job| job.id() == id);
        let id: String = id.chars().take(120).collect();
        let unknown = || Status::not_found(format!("there is no job {id:?}: ids look like lc-12"));
        job.map(|job| self.describe(&state, job)).ok_or_else(unknown)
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
        let waiting_for = match level {
            Some(level) => state.roll.waiting_for(level),
            None if job.state == JobState::Open && state.first_open_job() != Some(job) => {
                v1::WaitingFor::EarlierJob
            }
            None => v1::WaitingFor::Unspecified,
        };
        v1::Job {
            id,
            kind: v1::Kind::from(job.plan.last.family.kind).into(),
            restrictions: v1::Restrictions::of(job.plan.last.family.restrictions()),
            n: job.plan.last.n as u32,
            keep: v1::Keep::from(job.plan.keep).into(),
            last_stored: Some(job.plan.last_stored as u32),
            state: job_state.into(),
            error: error.into(),
            progress: level.map(|level| level.progress(self.now())),
            waiting_for: waiting_for.into(),
        }
    }

    /// Certifies the level if it is complete, and goes on to the next that needs work.
    pub(crate) fn advance(&self, control: &Control) {
        loop {
            let state = self.lock();
            let Some(job) = state.first_open_job().filter(|_| state.is_between_levels()).cloned()
            else {
                return;
            };
            let complete =
                state.level.as_ref().map(|active| (active.level, active.keep, active.purpose));
            // No shard is wanted now, so nothing is committed while the store is read.
            drop(state);
            match self.step(&job, complete) {
                Ok(Some(mut level)) => {
                    level.mark(self.now());
                    self.lock().level = Some(level);
                    self.announce_change();
                }
                Ok(None) => self.end(control, &job.id(), JobState::Done),
                Err(error) => self.end(control, &job.id(), self.failure(&error, &job)),
            }
        }
    }

    /// Finishes the level that is complete, and opens the job's next one if it has one.
    fn step(
        &self,
        job: &JobRecord,
        complete: Option<(Level, Keep, Purpose)>,
    ) -> Result<Option<ActiveLevel>, Error> {
        let open = |level, keep, purpose| {
            ActiveLevel::open(&self.store, job.id(), (level, keep), purpose, self.settings.lease)
        };
        if let Some((level, keep, purpose)) = complete {
            let summary = match self.store.finish_level(level) {
                // `verify` can find the fault among stored classes. Without them, only computing can.
                Err(Error::Uncertified { failures, .. })
                    if keep != Keep::All && purpose == Purpose::Compute =>
                {
                    tracing::warn!(
                        "{level} fails its certificate ({failures}): recomputing its shards until the wrong one is found"
                    );
                    return open(level, keep, Purpose::Audit).map(Some);
                }
                finished => finished?,
            };
            let (total, connected) =
                (counted(summary.tally.total(), "class"), count(summary.tally.connected()));
            let seconds = summary.cpu_microseconds as f64 / 1e6;
            let line =
                format!("{level}: {total}, {connected} connected, certified ({seconds:.1} CPU s)");
            // A family may descend from dozens of small levels, which nobody has asked for.
            if level.family == job.plan.last.family || seconds >= 1.0 {
                tracing::info!("{line}");
            } else {
                tracing::debug!("{line}");
            }
        }
        let Some((level, keep)) = self.next_level(job, complete.map(|(level, ..)| level))? else {
            return Ok(None);
        };
        let active = open(
            level,
            keep,
            if self.settings.recheck { Purpose::Recheck } else { Purpose::Compute },
        )?;
        let v1::Progress { shards, shards_done, .. } = active.progress(self.now());
        if shards_done > 0 {
            tracing::info!("{level}: resuming with {shards_done} of {shards} shards done");
        }
        Ok(Some(active))
    }

    /// The first level that needs work, and what to keep of it. The job has `passed` the levels up to
    /// one, if it is under way.
    fn next_level(
        &self,
        job: &JobRecord,
        passed: Option<Level>,
    ) -> Result<Option<(Level, Keep)>, Error> {
        let levels = job.plan.last.with_those_below();
        let start = levels.iter().position(|&level| Some(level) == passed).unwrap_or(0);
        for &level in &levels[start..] {
            let keep = job.plan.keep_of(level.n);
            let Some(LevelSummary { tally, keep: kept, disputed, .. }) =
                self.store.summary(level)?
            else {
                return Ok(Some((level, keep)));
            };
            self.store.certify(level, &tally)?;
            if kept < keep || !disputed.is_empty() || self.settings.recheck && Some(level) != passed
            {
                // A shard that replaces a disputed one must keep its blocks if that one did.
                return Ok(Some((level, if kept == Keep::All { Keep::All } else { keep })));
            }
        }
        Ok(None)
    }

    /// How a job ends on this error.
    pub(crate) fn failure(&self, error: &Error, job: &JobRecord) -> JobState {
        match error {
            Error::Uncertified { .. } | Error::Disputed { .. } | Error::Overruled { .. } => {
                JobState::CheckFailed(self.explain(error, job))
            }
            _ => JobState::Failed(self.explain(error, job)),
        }
    }

    /// The store's own advice is for a command that has ended. A server must be stopped first.
    fn explain(&self, error: &Error, job: &JobRecord) -> String {
        match error {
            _ if !self.settings.durable_jobs => error.to_string(),
            Error::DiskFull { path, cause } => format!(
                "the coordinator's disk is full ({cause}). Committed shards are safe. Make room, and stop the coordinator. Then start it as before, such as with {}, and run {}",
                command(path, "serve"),
                self.command_to_resume(job)
            ),
            Error::Io { .. } | Error::NoRoom(_) => error.to_string(),
            _ => format!("{error}. Stop the coordinator first"),
        }
    }

    pub(crate) fn command_to_resume(&self, job: &JobRecord) -> String {
        let verb = if self.settings.durable_jobs { "submit" } else { "run" };
        command(self.store.path(), format!("{verb} {}", job.plan))
    }

    /// Ends the job that is computing this level, if one is, and goes on to the next.
    pub(crate) fn end_running(&self, level: Level, outcome: impl FnOnce(&JobRecord) -> JobState) {
        let (control, state) = (self.control(), self.lock());
        let is_running = state.level.as_ref().is_some_and(|active| active.level == level);
        let job = state.first_open_job().filter(|_| is_running).cloned();
        drop(state);
        if let Some(job) = job {
            self.end(&control, &job.id(), outcome(&job));
        }
        self.advance(&control);
    }

    pub(crate) fn end(&self, _: &Control, id: &str, outcome: JobState) {
        let Some(job) = self.lock().jobs.iter().find(|job| job.id() == id).cloned() else { return };
        // A local run reports its own failure.
        if let (JobState::Failed(error) | JobState::CheckFailed(error), true) =
            (&outcome, self.settings.durable_jobs)
        {
            tracing::error!("job {id} failed: {error}");
        }
        let job = JobRecord { state: outcome, ..job };
        // If this fails, the job is open again after a restart, which is safe.
        if let Err(error) = self.save(&job) {
            tracing::warn!("cannot record the end of job {id}: {error}");
        }
        let mut state = self.lock();
        state.level.take_if(|level| level.job == id);
        state.jobs.iter_mut().filter(|old| old.id() == id).for_each(|old| *old = job.clone());
        drop(state);
        self.announce_change();
    }

    fn save(&self, job: &JobRecord) -> Result<(), Error> {
        if self.settings.durable_jobs { self.store.put_job(job) } else { Ok(()) }
    }
}
