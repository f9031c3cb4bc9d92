//! The worker's loops: lease, compute, store, report; and heartbeats beside them.

use crate::pool::Pool;
use backon::{ExponentialBuilder, Retryable};
use orbitgen_core::SCHEME;
use orbitgen_core::engine::{Block, Digest, Keep, Method, Shard, ShardId};
use orbitgen_proto::is_transient;
use orbitgen_proto::v1::{self, workers_server::Workers};
use orbitgen_store::Store;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use tokio::task::{JoinSet, spawn_blocking};
use tokio::time::{sleep, timeout};
use tonic::{Code, Request, Response, Status};

/// While a thread computes one shard, a second is being fetched or reported, so that no core waits.
const SLOTS_PER_THREAD: usize = 2;

/// How long to wait for a new access file, when the coordinator does not accept the present one.
const NEW_ACCESS_FILE: Duration = Duration::from_secs(5);

/// How a worker behaves.
pub struct Settings {
    /// How many shards it computes at once.
    pub threads: usize,
    /// How it computes them.
    pub method: Method,
    /// Its own store, if it has one.
    pub store: Option<Store>,
    /// Whether to return once all jobs have ended.
    pub exit_when_done: bool,
    /// How long to keep trying a coordinator that does not answer.
    pub patience: Duration,
}

/// Why a worker gave up. The messages document the variants.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum Error {
    #[error("this worker cannot work for the coordinator: {}", .0.message())]
    Refused(Status),
    #[error("gave up on the coordinator after {seconds} s: {cause}")]
    Unreachable { seconds: u64, cause: String },
    #[error("the coordinator sent a bad lease: {0}")]
    BadLease(String),
    #[error(transparent)]
    Store(#[from] orbitgen_store::Error),
    #[error("cannot run a thread: {0}")]
    Thread(String),
}

struct Worker<C> {
    coordinator: C,
    identity: v1::Worker,
    pool: Pool,
    store: Option<Arc<Store>>,
    exit_when_done: bool,
    patience: Duration,
    /// The shard in each slot.
    held: Mutex<Vec<Option<ShardId>>>,
    /// Whether an outage has been logged.
    cut_off: AtomicBool,
}

/// Works for a coordinator until `stop` comes, then hands its leases back.
pub async fn work(
    coordinator: impl Workers,
    settings: Settings,
    stop: impl Future<Output = ()>,
) -> Result<(), Error> {
    let Settings { threads, method, store, exit_when_done, patience } = settings;
    let host = rustix::system::uname()
        .nodename()
        .to_string_lossy()
        .replace(|c: char| !c.is_ascii_graphic(), "_");
    // Process ids repeat across containers and requeues, hence the random part.
    let id = format!("{host:.64}-{}-{:04x}", std::process::id(), fastrand::u16(..));
    let worker = Arc::new(Worker {
        coordinator,
        identity: v1::Worker {
            id,
            scheme: SCHEME,
            threads: threads as u32,
            has_store: store.is_some(),
        },
        pool: Pool::start(threads, method).map_err(|error| Error::Thread(error.to_string()))?,
        store: store.map(Arc::new),
        exit_when_done,
        patience,
        held: vec![None; SLOTS_PER_THREAD * threads].into(),
        cut_off: false.into(),
    });
    let mut tasks = JoinSet::new();
    for slot in 0..SLOTS_PER_THREAD * threads {
        tasks.spawn(worker.clone().fill(slot));
    }
    tasks.spawn(worker.clone().beat());
    let outcome = tokio::select! {
        Some(ended) = tasks.join_next() => ended.unwrap_or_else(|error| Err(Error::Thread(error.to_string()))),
        () = stop => Ok(()),
    };
    tasks.shutdown().await;
    let leaving = v1::HeartbeatRequest {
        worker: Some(worker.identity.clone()),
        held: Vec::new(),
        leaving: true,
    };
    // If this is lost, the leases expire instead.
    let _ =
        timeout(Duration::from_secs(1), worker.coordinator.heartbeat(Request::new(leaving))).await;
    outcome
}

impl<C: Workers> Worker<C> {
    async fn fill(self: Arc<Self>, slot: usize) -> Result<(), Error> {
        let request = v1::LeaseRequest {
            worker: Some(self.identity.clone()),
            exit_when_done: self.exit_when_done,
        };
        loop {
            let lease =
                self.persist(|| self.coordinator.lease(Request::new(request.clone()))).await?;
            if lease.closing || lease.all_done && self.exit_when_done {
                tracing::info!("all jobs have ended");
                return Ok(());
            }
            if lease.shard.is_none() {
                continue;
            }
            let bad = |status: Status| Error::BadLease(status.message().into());
            let (id, keep) = (
                v1::ShardId::checked(lease.shard).map_err(bad)?,
                v1::Keep::checked(lease.keep).map_err(bad)?,
            );
            self.held()[slot] = Some(id);
            let mut report = self
                .obtain(id, keep, Block::from_bytes(id.n - 1, lease.parents), lease.recompute)
                .await?;
            report.worker = Some(self.identity.clone());
            self.persist(|| self.coordinator.report(Request::new(report.clone()))).await?;
            self.held()[slot] = None;
        }
    }

    /// The report of a shard. It comes from the worker's store if it may and can, and is otherwise
    /// computed.
    async fn obtain(
        &self,
        id: ShardId,
        keep: Keep,
        parents: Block,
        recompute: bool,
    ) -> Result<v1::ReportRequest, Error> {
        let own_keep = if keep == Keep::Counts { Keep::Counts } else { Keep::All };
        let hash = self.store.is_some().then(|| Digest::of_blocks(std::slice::from_ref(&parents)));
        let recalled = match hash.filter(|_| !recompute) {
            Some(hash) => {
                self.with_store(move |store| Ok(recall(store, id, own_keep, hash))).await?.flatten()
            }
            None => None,
        };
        let (shard, cpu_microseconds) = match recalled {
            Some(recalled) => recalled,
            None => match self.pool.compute(id.kind, parents).await {
                Ok((shard, cpu)) => {
                    tracing::debug!("computed {id}");
                    let (shard, cpu) = (Arc::new(shard), cpu.as_micros() as u64);
                    let stored = shard.clone();
                    self.with_store(move |store| {
                        store.commit_with_parents(id, &stored, own_keep, cpu, hash)
                    })
                    .await?;
                    (Arc::unwrap_or_clone(shard), cpu)
                }
                Err(error) => {
                    tracing::warn!("cannot compute {id}: {error}");
                    return Ok(v1::ReportRequest {
                        shard: Some(id.into()),
                        error,
                        ..Default::default()
                    });
                }
            },
        };
        Ok(v1::ReportRequest { cpu_microseconds, ..v1::ReportRequest::of(id, shard, keep) })
    }

    async fn with_store<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Store) -> Result<T, orbitgen_store::Error> + Send + 'static,
    ) -> Result<Option<T>, Error> {
        let Some(store) = self.store.clone() else { return Ok(None) };
        let done = spawn_blocking(move || work(&store))
            .await
            .map_err(|error| Error::Thread(error.to_string()))?;
        Ok(Some(done?))
    }

    async fn beat(self: Arc<Self>) -> Result<(), Error> {
        loop {
            let request = || v1::HeartbeatRequest {
                worker: Some(self.identity.clone()),
                held: self.held().iter().flatten().map(|&id| id.into()).collect(),
                leaving: false,
            };
            let answer =
                self.persist(|| self.coordinator.heartbeat(Request::new(request()))).await?;
            if answer.closing {
                tracing::info!("all jobs have ended");
                return Ok(());
            }
            let period =
                Duration::try_from_secs_f64(answer.lease_seconds / 5.0).unwrap_or_default();
            sleep(period.clamp(Duration::from_millis(50), Duration::from_secs(10))).await;
        }
    }

    /// Repeats a call through outages.
    async fn persist<T, F: Future<Output = Result<Response<T>, Status>>>(
        &self,
        call: impl Fn() -> F,
    ) -> Result<T, Error> {
        let seconds = self.patience.as_secs();
        // The jitter spreads out the workers' return.
        let pauses = ExponentialBuilder::new()
            .with_min_delay(Duration::from_millis(100))
            .with_max_delay(Duration::from_millis(1500))
            .with_jitter()
            .without_max_times();
        let start = Instant::now();
        let worth_retrying = |status: &Status| match status.code() {
            Code::Unauthenticated => start.elapsed() < self.patience.min(NEW_ACCESS_FILE),
            _ => is_transient(status) && start.elapsed() < self.patience,
        };
        let warn_once = |status: &Status, _| {
            if !self.cut_off.swap(true, Ordering::Relaxed) {
                let cause = status.message();
                tracing::warn!("cannot reach the coordinator; trying for {seconds} s: {cause}");
            }
        };
        match call.retry(pauses).when(worth_retrying).notify(warn_once).await {
            Ok(response) => {
                if self.cut_off.swap(false, Ordering::Relaxed) {
                    tracing::info!("the coordinator answers again");
                }
                Ok(response.into_inner())
            }
            Err(status) if is_transient(&status) => {
                Err(Error::Unreachable { seconds, cause: status.message().into() })
            }
            Err(status) => Err(Error::Refused(status)),
        }
    }

    fn held(&self) -> MutexGuard<'_, Vec<Option<ShardId>>> {
        self.held.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The shard and its CPU time, if the store has computed it from the same parents and kept enough of
/// it. A damaged copy is passed over.
fn recall(store: &Store, id: ShardId, keep: Keep, parents: Digest) -> Option<(Shard, u64)> {
    let read = || match store.record(id)? {
        Some(record) if record.keep >= keep && store.has_parents(id, parents)? => {
            store.shard(id, &record).map(|shard| Some((shard, record.cpu_microseconds)))
        }
        _ => Ok(None),
    };
    let found = read()
        .inspect_err(|_| tracing::warn!("our copy of {id} is damaged: computing it again"))
        .ok()?;
    found.inspect(|_| tracing::debug!("recalled {id}"))
}
