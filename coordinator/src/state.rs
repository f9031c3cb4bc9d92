//! The coordinator's shared state, its clock, and its roll of workers.

use crate::leases::{FATAL_LOSSES, WorkerId};
use crate::level::ActiveLevel;
use orbitgen_core::engine::ShardId;
use orbitgen_proto::v1;
use orbitgen_store::{Error, JobRecord, JobState, Store};
use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use tokio::sync::{Notify, watch};

/// How many seconds the throughput plot shows.
const HISTORY: usize = 600;

/// How a coordinator behaves.
#[derive(Debug, Clone)]
pub struct Settings {
    /// How long a lease lasts without a heartbeat.
    pub lease: Duration,
    /// Whether jobs are stored, and resumed at the start. A local run has just its own.
    pub durable_jobs: bool,
    /// Whether committed shards are computed again and compared.
    pub recheck: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { lease: Duration::from_secs(30), durable_jobs: true, recheck: false }
    }
}

/// Runs jobs one level at a time, by lending shards to whoever asks.
pub struct Coordinator {
    pub(crate) store: Store,
    pub(crate) settings: Settings,
    /// Signals that a job has changed state or level.
    pub(crate) changes: watch::Sender<()>,
    started: Instant,
    state: Mutex<State>,
}

#[derive(Default)]
pub(crate) struct State {
    /// In turn.
    pub jobs: Vec<JobRecord>,
    pub level: Option<ActiveLevel>,
    /// Commits under way. No level starts until they have ended, so it reads a settled store.
    pub commits: usize,
    pub workers: BTreeMap<WorkerId, Member>,
    pub all_threads: usize,
    pub totals: Totals,
    /// Seconds since the start, and the classes committed by then.
    pub history: VecDeque<(f64, u64)>,
}

pub(crate) struct Member {
    /// Zero once it has left.
    pub threads: usize,
    pub seen: Duration,
    pub shards_done: u64,
    /// Wakes its waiting requests for leases.
    pub wake: Arc<Notify>,
}

/// Since the coordinator started.
#[derive(Default, Clone, Copy)]
pub(crate) struct Totals {
    pub shards: u64,
    pub classes: u64,
    pub repeats: u64,
    pub lost_leases: u64,
    pub mismatches: u64,
}

impl Coordinator {
    /// Takes over a store and resumes its open jobs. Must be called inside a tokio runtime.
    pub fn start(store: Store, settings: Settings) -> Result<Arc<Self>, Error> {
        let jobs = if settings.durable_jobs { store.jobs()? } else { Vec::new() };
        let period = (settings.lease / 4).min(Duration::from_secs(1));
        let state = Mutex::new(State { jobs, ..State::default() });
        let coordinator = Arc::new(Self {
            store,
            settings,
            changes: watch::Sender::new(()),
            started: Instant::now(),
            state,
        });
        coordinator.advance(&mut coordinator.lock());
        let weak = Arc::downgrade(&coordinator);
        tokio::spawn(async move {
            while weak.upgrade().map(|coordinator| coordinator.tick()).is_some() {
                tokio::time::sleep(period).await;
            }
        });
        Ok(coordinator)
    }

    /// The catalogue.
    pub fn store(&self) -> &Store {
        &self.store
    }

    /// Signals each change of a job's state or level.
    pub fn changes(&self) -> watch::Receiver<()> {
        self.changes.subscribe()
    }

    /// The jobs and the workers.
    pub fn status(&self) -> v1::ListJobsResponse {
        let state = self.lock();
        let present = state.workers.iter().filter(|(_, member)| member.threads > 0);
        let workers = present.map(|(id, member)| v1::WorkerStatus {
            id: id.to_string(),
            threads: member.threads as u32,
            leases: state.level.as_ref().map_or(0, |level| level.leases.held_by(id) as u32),
            shards_done: member.shards_done,
        });
        let jobs = state.jobs.iter().map(|job| self.describe(&state, job));
        v1::ListJobsResponse { jobs: jobs.collect(), workers: workers.collect() }
    }

    pub(crate) fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn now(&self) -> Duration {
        self.started.elapsed()
    }

    fn tick(&self) {
        let (mut state, now) = (self.lock(), self.now());
        state.workers.retain(|_, member| member.seen + self.settings.lease > now);
        state.all_threads = state.workers.values().map(|member| member.threads).sum();
        if state.history.back().is_none_or(|&(last, _)| last + 0.99 < now.as_secs_f64()) {
            let classes = state.totals.classes;
            state.history.push_back((now.as_secs_f64(), classes));
            if state.history.len() > HISTORY {
                state.history.pop_front();
            }
            state.level.iter_mut().for_each(|level| level.mark(now));
        }
        let Some(level) = &state.level else { return };
        let expired: Vec<_> = level
            .leases
            .expired(now)
            .into_iter()
            .map(|(worker, index)| (worker, level.shard(index)))
            .collect();
        for (worker, id) in expired {
            self.lose(&mut state, &worker, id, "its lease expired");
        }
    }

    /// Frees a lease that came to nothing, and fails the job if the shard keeps doing that.
    pub(crate) fn lose(&self, state: &mut State, worker: &str, id: ShardId, cause: &str) {
        let Some(level) = state.level.as_mut().filter(|level| level.has(id)) else { return };
        tracing::warn!("{worker} lost {id}: {cause}");
        state.totals.lost_leases += 1;
        if level.leases.lose(worker, id.index) {
            let message =
                format!("{id} was lost by {FATAL_LOSSES} workers, last by {worker}: {cause}");
            self.end_running(state, JobState::Failed(message));
        }
        state.wake_all();
    }
}

impl State {
    /// Notes that a worker is alive.
    pub fn greet(&mut self, id: &WorkerId, threads: usize, now: Duration) -> &mut Member {
        let member = self.workers.entry(id.clone()).or_insert_with(|| {
            tracing::debug!("{id} joined with {threads} threads");
            self.all_threads += threads;
            Member { threads, seen: now, shards_done: 0, wake: Arc::default() }
        });
        member.seen = now;
        member
    }

    pub fn wake_all(&self) {
        self.workers.values().for_each(|member| member.wake.notify_waiters());
    }
}
