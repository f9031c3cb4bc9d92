//! The coordinator's shared state, its locks and its clock.

use crate::blame::Loss;
use crate::leases::WorkerId;
use crate::level::ActiveLevel;
use crate::roll::Roll;
use orbitgen_core::engine::ShardId;
use orbitgen_proto::v1;
use orbitgen_store::{Error, JobRecord, JobState, Store};
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use tokio::sync::watch;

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
///
/// It has two locks. `state` is only ever held for work in memory, because every heartbeat needs it.
/// `control` is held while a job starts, ends or changes level, which reads and syncs the store.
/// Whoever needs both takes `control` first.
pub struct Coordinator {
    pub(crate) store: Store,
    pub(crate) settings: Settings,
    /// Signals that a job has changed state or level.
    changes: watch::Sender<()>,
    started: Instant,
    state: Mutex<State>,
    control: Mutex<()>,
}

/// The right to change the jobs and the level.
pub(crate) struct Control<'a> {
    _held: MutexGuard<'a, ()>,
}

#[derive(Default)]
pub(crate) struct State {
    /// In turn.
    pub jobs: Vec<JobRecord>,
    /// A level of the first open job.
    pub level: Option<ActiveLevel>,
    /// Commits under way. No level starts until they have ended, so it reads a settled store.
    pub commits: usize,
    pub roll: Roll,
    pub totals: Totals,
    /// Seconds since the start, and the classes committed by then.
    pub history: VecDeque<(f64, u64)>,
    /// Whether workers are told to leave.
    pub closing: bool,
    last_tick: Duration,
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
            control: Mutex::default(),
        });
        coordinator.advance(&coordinator.control());
        let weak = Arc::downgrade(&coordinator);
        tokio::spawn(async move {
            while let Some(coordinator) = weak.upgrade() {
                // Ending a job waits for the disk, so it must not run on this thread.
                let expire = move || {
                    for (worker, id) in coordinator.tick() {
                        coordinator.lose(&worker, id, Loss::Expired);
                    }
                };
                let _ = tokio::task::spawn_blocking(expire).await;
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
        let workers = state.roll.present().map(|(id, member)| v1::WorkerStatus {
            id: id.to_string(),
            threads: member.threads as u32,
            leases: state.level.as_ref().map_or(0, |level| level.leases.held_by(id) as u32),
            shards_done: member.shards_done,
        });
        let jobs = state.jobs.iter().map(|job| self.describe(&state, job));
        v1::ListJobsResponse { jobs: jobs.collect(), workers: workers.collect() }
    }

    /// Tells every worker, at its next call, to leave.
    pub fn close(&self) {
        self.lock().closing = true;
        self.announce_change();
    }

    pub(crate) fn control(&self) -> Control<'_> {
        Control { _held: self.control.lock().unwrap_or_else(PoisonError::into_inner) }
    }

    pub(crate) fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn now(&self) -> Duration {
        self.started.elapsed()
    }

    pub(crate) fn announce_change(&self) {
        self.lock().roll.wake_all();
        self.changes.send_replace(());
    }

    /// Notes the progress, and returns the leases that have expired.
    fn tick(&self) -> Vec<(WorkerId, ShardId)> {
        let (mut state, now, length) = (self.lock(), self.now(), self.settings.lease);
        // If this process was suspended, the workers' silence is not their fault.
        if now > std::mem::replace(&mut state.last_tick, now) + length * 3 / 4 {
            state.roll.renew_all(now);
            state.level.iter_mut().for_each(|level| level.leases.renew_all(now));
        }
        state.roll.forget_silent(length, now);
        if state.history.back().is_none_or(|&(last, _)| last + 0.99 < now.as_secs_f64()) {
            let classes = state.totals.classes;
            state.history.push_back((now.as_secs_f64(), classes));
            if state.history.len() > HISTORY {
                state.history.pop_front();
            }
            state.level.iter_mut().for_each(|level| level.mark(now));
        }
        let Some(level) = &state.level else { return Vec::new() };
        level
            .leases
            .expired(now)
            .into_iter()
            .map(|(worker, index)| (worker, level.shard(index)))
            .collect()
    }
}

impl State {
    pub fn first_open_job(&self) -> Option<&JobRecord> {
        self.jobs.iter().find(|job| job.state == JobState::Open)
    }

    /// Whether no shard is wanted or being committed.
    pub fn is_between_levels(&self) -> bool {
        self.commits == 0 && self.level.as_ref().is_none_or(|level| level.leases.remaining() == 0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::WorkerService;
    use orbitgen_core::engine::{Keep, Level, Plan};
    use orbitgen_core::{Kind, SCHEME};
    use v1::workers_server::Workers;

    /// A level's end holds `control` for as long as the disk takes.
    #[tokio::test]
    async fn heartbeats_and_leases_do_not_wait_for_a_job_that_waits_for_the_disk() {
        let folder = tempfile::tempdir().unwrap();
        let coordinator =
            Coordinator::start(Store::create(folder.path()).unwrap(), Settings::default()).unwrap();
        coordinator.submit(Plan::new(Level::new(Kind::Lc, 3), Keep::All, None).unwrap()).unwrap();
        let (service, held) = (WorkerService::local(coordinator.clone()), coordinator.control());
        let (sender, answered) = std::sync::mpsc::channel();
        std::thread::spawn(move || {
            let worker = Some(v1::Worker {
                id: "a".into(),
                scheme: SCHEME,
                threads: 1,
                ..Default::default()
            });
            let beat = v1::HeartbeatRequest { worker: worker.clone(), ..Default::default() };
            let calls = async {
                service.heartbeat(tonic::Request::new(beat)).await?;
                service
                    .lease(tonic::Request::new(v1::LeaseRequest { worker, exit_when_done: false }))
                    .await
            };
            sender.send(tokio::runtime::Runtime::new().unwrap().block_on(calls)).unwrap();
        });
        let lease = answered.recv_timeout(Duration::from_secs(60)).unwrap().unwrap();
        assert!(lease.get_ref().shard.is_some() && coordinator.status().workers.len() == 1);
        drop(held);
    }
}
