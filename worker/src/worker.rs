//! The worker's loops: lease, compute, store, report; and heartbeats beside them.

use crate::pool::lock;
use crate::shards::{Lease, Shards};
use crate::{Compute, Link};
use backon::{ExponentialBuilder, Retryable};
use orbitgen_core::SCHEME;
use orbitgen_core::engine::ShardId;
use orbitgen_proto::{PROTOCOL, is_transient, v1};
use orbitgen_store::Store;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};
use tonic::{Code, Response, Status};

/// While the threads compute one batch, a second is being reported or fetched, so that no core waits.
const SLOTS: usize = 2;

/// A batch whose classes take more than this is reported in several calls.
const CALL_BYTES: usize = 16 << 20;

/// How long to wait for a new access file, when the coordinator does not accept the present one.
const NEW_ACCESS_FILE: Duration = Duration::from_secs(5);

/// How a worker behaves.
pub struct Settings {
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

struct Worker<L, C> {
    coordinator: L,
    identity: v1::Worker,
    shards: Shards<C>,
    exit_when_done: bool,
    patience: Duration,
    /// The shards in each slot.
    held: Mutex<[Vec<ShardId>; SLOTS]>,
    /// Whether an outage has been logged.
    cut_off: AtomicBool,
}

/// Works for a coordinator until `stop` comes, then hands its leases back.
pub async fn work(
    coordinator: impl Link,
    pool: impl Compute,
    settings: Settings,
    stop: impl Future<Output = ()>,
) -> Result<(), Error> {
    let Settings { store, exit_when_done, patience } = settings;
    let host = rustix::system::uname()
        .nodename()
        .to_string_lossy()
        .replace(|c: char| !c.is_ascii_graphic(), "_");
    // Process ids repeat across containers and requeues, hence the random part.
    let id = format!("{host:.64}-{}-{:08x}", std::process::id(), fastrand::u32(..));
    let worker = Arc::new(Worker {
        coordinator,
        identity: v1::Worker {
            id,
            scheme: SCHEME,
            threads: pool.threads() as u32,
            has_store: store.is_some(),
            protocol: PROTOCOL,
        },
        shards: Shards::new(pool, store),
        exit_when_done,
        patience,
        held: Mutex::default(),
        cut_off: false.into(),
    });
    let mut tasks = JoinSet::new();
    for slot in 0..SLOTS {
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
    let _ = timeout(Duration::from_secs(1), worker.coordinator.heartbeat(leaving)).await;
    outcome
}

impl<L: Link, C: Compute> Worker<L, C> {
    async fn fill(self: Arc<Self>, slot: usize) -> Result<(), Error> {
        let mut reports = Vec::new();
        loop {
            let answer = self.exchange(reports).await?;
            if answer.closing || answer.all_done && self.exit_when_done {
                tracing::info!("all jobs have ended");
                return Ok(());
            }
            let leases =
                leases(answer).map_err(|status| Error::BadLease(status.message().into()))?;
            lock(&self.held)[slot] = leases.iter().map(|lease| lease.id).collect();
            let mut tasks = JoinSet::new();
            for lease in leases {
                let worker = self.clone();
                tasks.spawn(async move { worker.shards.report(lease).await });
            }
            reports = Vec::new();
            while let Some(report) = tasks.join_next().await {
                reports.push(report.map_err(|error| Error::Thread(error.to_string()))??);
            }
        }
    }

    /// Sends the reports, and asks for the next batch with the last of them.
    async fn exchange(
        &self,
        mut rest: Vec<v1::ReportRequest>,
    ) -> Result<v1::ExchangeResponse, Error> {
        loop {
            let mut bytes = 0;
            let is_over = |report: &v1::ReportRequest| {
                bytes += report.blocks.iter().map(Vec::len).sum::<usize>();
                bytes > CALL_BYTES
            };
            let count = rest.iter().position(is_over).map_or(rest.len(), |count| count.max(1));
            let request = v1::ExchangeRequest {
                worker: Some(self.identity.clone()),
                reports: rest.drain(..count).collect(),
                exit_when_done: self.exit_when_done,
                reports_only: !rest.is_empty(),
            };
            let answer = self.persist(|| self.coordinator.exchange(request.clone())).await?;
            if rest.is_empty() {
                return Ok(answer);
            }
        }
    }

    async fn beat(self: Arc<Self>) -> Result<(), Error> {
        loop {
            let request = || v1::HeartbeatRequest {
                worker: Some(self.identity.clone()),
                held: lock(&self.held).iter().flatten().map(|&id| id.into()).collect(),
                leaving: false,
            };
            let answer = self.persist(|| self.coordinator.heartbeat(request())).await?;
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
}

fn leases(answer: v1::ExchangeResponse) -> Result<Vec<Lease>, Status> {
    let (keep, mut leases) = (v1::Keep::checked(answer.keep)?, Vec::new());
    for v1::Loan { block, shards } in answer.loans {
        let stored = Arc::<[u8]>::from(block);
        for lent in shards {
            let (id, steps) = lent.checked()?;
            leases.push(Lease {
                id,
                keep,
                stored: stored.clone(),
                steps,
                recompute: lent.recompute,
            });
        }
    }
    Ok(leases)
}
