//! The service for workers. A local run calls it directly, and a cluster through gRPC.

use super::blocking;
use crate::Coordinator;
use crate::batch::MAX_BATCH;
use crate::blame::Loss;
use crate::offers::{Amount, Offer};
use crate::reports::Report;
use crate::roll::{Caller, Skills};
use orbitgen_core::SCHEME;
use orbitgen_core::engine::ShardId;
use orbitgen_proto::invalid;
use orbitgen_proto::v1::{self, workers_server::Workers};
use orbitgen_store::JobState;
use std::sync::Arc;
use std::time::Duration;
use tokio::time::{Instant, timeout};
use tonic::{Request, Response, Status};

/// How long a request for a lease may wait, and how often it looks for stragglers meanwhile.
const LONG_POLL: Duration = Duration::from_secs(5);
const LOOK_AGAIN: Duration = Duration::from_millis(500);

const MAX_THREADS: u32 = 4096;

/// Lends shards and takes reports.
pub struct WorkerService {
    coordinator: Arc<Coordinator>,
    /// Whether reports come from outside, so that each must be decoded and checked.
    remote: bool,
}

impl WorkerService {
    /// For a worker in this process.
    pub fn local(coordinator: Arc<Coordinator>) -> Self {
        Self { coordinator, remote: false }
    }

    pub(crate) fn remote(coordinator: Arc<Coordinator>) -> Self {
        Self { coordinator, remote: true }
    }

    /// Lends shards. If there are none, it waits for some, but no longer than `patience`.
    async fn lend(
        &self,
        caller: &Caller,
        amount: Amount,
        exit_when_done: bool,
        patience: Duration,
    ) -> Result<v1::ExchangeResponse, Status> {
        let (deadline, mut has_waited) = (Instant::now() + patience, false);
        loop {
            let wake =
                self.coordinator.lock().roll.greet(caller, self.coordinator.now()).wake.clone();
            // Made before we look, so that no wake-up falls between looking and waiting.
            let woken = wake.notified();
            match self.coordinator.offer(caller, amount)? {
                Offer::Shards(grant) => {
                    let read =
                        move |coordinator: &Coordinator| Ok(coordinator.with_parents(&grant));
                    return blocking(&self.coordinator, read).await;
                }
                // An older worker does not know `closing`, and would ask again without a pause.
                Offer::Nothing { all_done, closing }
                    if Instant::now() >= deadline
                        || all_done && exit_when_done
                        || closing && has_waited =>
                {
                    return Ok(v1::ExchangeResponse { all_done, closing, ..Default::default() });
                }
                Offer::Nothing { .. } => drop(timeout(LOOK_AGAIN, woken).await),
            }
            has_waited = true;
        }
    }

    /// Takes results and failures, and says how many results were counted.
    async fn take(
        &self,
        caller: Caller,
        requests: Vec<v1::ReportRequest>,
    ) -> Result<usize, Status> {
        let remote = self.remote;
        blocking(&self.coordinator, move |coordinator| {
            let (mut reports, mut failures) = (Vec::new(), Vec::new());
            for request in requests {
                let id = v1::ShardId::checked(request.shard.as_ref())?;
                if !request.error.is_empty() {
                    let cause = request.error.chars().filter(|c| !c.is_control()).take(300);
                    failures.push((id, cause.collect::<String>()));
                    continue;
                }
                let cpu_microseconds = request.cpu_microseconds;
                let (shard, keep) = request.into_shard(id)?;
                if remote {
                    shard.check(id.level).map_err(invalid)?;
                }
                reports.push(Report { id, shard, keep, cpu_microseconds });
            }
            let counted = coordinator.report(&caller, &reports);
            for (id, cause) in failures {
                if remote {
                    coordinator.lose(&caller.id, id, Loss::Failed(&cause));
                } else {
                    // A local run must not wait for another worker, as none may ever come.
                    let message = format!("cannot compute {id}: {cause}");
                    coordinator.end_running(id.level, |_| JobState::Failed(message));
                }
            }
            counted
        })
        .await
    }
}

impl Caller {
    fn checked(worker: Option<v1::Worker>) -> Result<Self, Status> {
        let v1::Worker { id, scheme, threads, has_store, protocol } =
            worker.ok_or_else(|| Status::invalid_argument("the worker is missing"))?;
        if scheme != SCHEME {
            let message = format!(
                "the worker has scheme {scheme} and the coordinator {SCHEME}: run one version of orbitgen everywhere"
            );
            return Err(Status::failed_precondition(message));
        }
        if !(1..=128).contains(&id.len()) || !id.bytes().all(|byte| byte.is_ascii_graphic()) {
            return Err(Status::invalid_argument(
                "a worker's id must be 1 to 128 printable ASCII characters",
            ));
        }
        if !(1..=MAX_THREADS).contains(&threads) {
            return Err(Status::invalid_argument(format!(
                "a worker must have 1 to {MAX_THREADS} threads"
            )));
        }
        let skills =
            Skills { has_store, recomputes_parents: protocol >= 1, knows_families: protocol >= 2 };
        Ok(Self { id: id.into(), threads: threads as usize, skills })
    }
}

#[tonic::async_trait]
impl Workers for WorkerService {
    async fn exchange(
        &self,
        request: Request<v1::ExchangeRequest>,
    ) -> Result<Response<v1::ExchangeResponse>, Status> {
        let v1::ExchangeRequest { worker, reports, exit_when_done, reports_only } =
            request.into_inner();
        let caller = Caller::checked(worker)?;
        if reports.len() > MAX_BATCH {
            let message = format!("a call may report at most {MAX_BATCH} shards");
            return Err(Status::invalid_argument(message));
        }
        // The worker holds its results until they are acknowledged, so that must not wait.
        let patience = if reports.is_empty() { LONG_POLL } else { Duration::ZERO };
        if !reports.is_empty() {
            self.take(caller.clone(), reports).await?;
        }
        if reports_only {
            return Ok(Response::new(v1::ExchangeResponse::default()));
        }
        self.lend(&caller, Amount::Batch, exit_when_done, patience).await.map(Response::new)
    }

    async fn lease(
        &self,
        request: Request<v1::LeaseRequest>,
    ) -> Result<Response<v1::LeaseResponse>, Status> {
        let v1::LeaseRequest { worker, exit_when_done } = request.into_inner();
        let mut caller = Caller::checked(worker)?;
        // Its answer has no room for the steps to the parents.
        caller.skills.recomputes_parents = false;
        let v1::ExchangeResponse { mut loans, keep, all_done, closing } =
            self.lend(&caller, Amount::One, exit_when_done, LONG_POLL).await?;
        let v1::Loan { block: parents, mut shards } = loans.pop().unwrap_or_default();
        let v1::LentShard { shard, recompute, .. } = shards.pop().unwrap_or_default();
        Ok(Response::new(v1::LeaseResponse { shard, parents, keep, all_done, recompute, closing }))
    }

    async fn heartbeat(
        &self,
        request: Request<v1::HeartbeatRequest>,
    ) -> Result<Response<v1::HeartbeatResponse>, Status> {
        let v1::HeartbeatRequest { worker, held, leaving } = request.into_inner();
        let caller = Caller::checked(worker)?;
        let most = (4 * caller.threads).max(2 * MAX_BATCH);
        if held.len() > most {
            let message = format!("this worker may hold at most {most} shards");
            return Err(Status::invalid_argument(message));
        }
        let held: Vec<ShardId> =
            held.iter().map(|id| v1::ShardId::checked(Some(id))).collect::<Result<_, _>>()?;
        let (mut state, now) = (self.coordinator.lock(), self.coordinator.now());
        let present = state.roll.greet(&caller, now).threads > 0;
        if leaving {
            state.roll.leave(&caller.id);
            state.level.iter_mut().for_each(|level| level.leases.release_all(&caller.id));
            state.roll.wake_all();
        } else if present && let Some(level) = &mut state.level {
            for id in held {
                if level.has(id) {
                    level.leases.renew(&caller.id, id.index, now);
                }
            }
        }
        Ok(Response::new(v1::HeartbeatResponse {
            lease_seconds: self.coordinator.settings.lease.as_secs_f64(),
            closing: state.closing,
        }))
    }

    async fn report(
        &self,
        request: Request<v1::ReportRequest>,
    ) -> Result<Response<v1::ReportResponse>, Status> {
        let mut request = request.into_inner();
        let caller = Caller::checked(request.worker.take())?;
        let counted = self.take(caller, vec![request]).await? > 0;
        Ok(Response::new(v1::ReportResponse { counted }))
    }
}
