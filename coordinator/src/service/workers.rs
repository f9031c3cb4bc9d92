//! The service for workers. A local run calls it directly, and a cluster through gRPC.

use super::blocking;
use crate::Coordinator;
use crate::blame::Loss;
use crate::reports::Report;
use crate::roll::{Caller, STRIKES};
use orbitgen_core::SCHEME;
use orbitgen_core::engine::{Keep, ShardId};
use orbitgen_proto::invalid;
use orbitgen_proto::v1::{self, workers_server::Workers};
use orbitgen_store::{JobState, StoredLevel};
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
}

impl Caller {
    fn checked(worker: Option<v1::Worker>) -> Result<Self, Status> {
        let v1::Worker { id, scheme, threads, has_store } =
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
        Ok(Self { id: id.into(), threads: threads as usize, has_store })
    }
}

enum Offer {
    /// A lease that still lacks its parents.
    Shard(ShardId, v1::LeaseResponse, Arc<StoredLevel>),
    Nothing(v1::LeaseResponse),
}

impl Coordinator {
    fn offer(&self, caller: &Caller) -> Result<Offer, Status> {
        let (mut state, now) = (self.lock(), self.now());
        if state.roll.is_set_aside(&caller.id) {
            return Err(Status::failed_precondition(format!(
                "it is set aside after {STRIKES} failures in a row. Check this machine and its network, and then start it again"
            )));
        }
        let present = state.roll.greet(caller, now).threads > 0;
        let (all_threads, closing) = (state.roll.all_threads, state.closing);
        if let Some(level) = &mut state.level
            && present
            && !closing
            && (caller.has_store || level.keep != Keep::Workers)
            && let Some(index) = level.leases.grant(&caller.id, caller.threads, all_threads, now)
        {
            let lease = v1::LeaseResponse {
                shard: Some(level.shard(index).into()),
                keep: v1::Keep::from(level.keep).into(),
                recompute: level.is_in_doubt(index),
                ..Default::default()
            };
            return Ok(Offer::Shard(level.shard(index), lease, level.parents.clone()));
        }
        let all_done = !state.jobs.is_empty() && state.first_open_job().is_none();
        Ok(Offer::Nothing(v1::LeaseResponse { all_done, closing, ..Default::default() }))
    }

    fn with_parents(
        &self,
        id: ShardId,
        lease: v1::LeaseResponse,
        parents: &StoredLevel,
    ) -> v1::LeaseResponse {
        match parents.part(&self.store, id.index) {
            Ok(part) => v1::LeaseResponse { parents: part.block.into_bytes(), ..lease },
            Err(error) => {
                self.end_running((id.kind, id.n), |job| self.failure(&error, job));
                v1::LeaseResponse::default()
            }
        }
    }
}

#[tonic::async_trait]
impl Workers for WorkerService {
    async fn lease(
        &self,
        request: Request<v1::LeaseRequest>,
    ) -> Result<Response<v1::LeaseResponse>, Status> {
        let v1::LeaseRequest { worker, exit_when_done } = request.into_inner();
        let caller = Caller::checked(worker)?;
        let deadline = Instant::now() + LONG_POLL;
        let mut has_waited = false;
        loop {
            let wake =
                self.coordinator.lock().roll.greet(&caller, self.coordinator.now()).wake.clone();
            // Made before we look, so that no wake-up falls between looking and waiting.
            let woken = wake.notified();
            match self.coordinator.offer(&caller)? {
                Offer::Shard(id, lease, parents) => {
                    let read = move |coordinator: &Coordinator| {
                        Ok(coordinator.with_parents(id, lease, &parents))
                    };
                    return blocking(&self.coordinator, read).await.map(Response::new);
                }
                // An older worker does not know `closing`, and would ask again without a pause.
                Offer::Nothing(answer)
                    if Instant::now() >= deadline
                        || answer.all_done && exit_when_done
                        || answer.closing && has_waited =>
                {
                    return Ok(Response::new(answer));
                }
                Offer::Nothing(_) => drop(timeout(LOOK_AGAIN, woken).await),
            }
            has_waited = true;
        }
    }

    async fn heartbeat(
        &self,
        request: Request<v1::HeartbeatRequest>,
    ) -> Result<Response<v1::HeartbeatResponse>, Status> {
        let v1::HeartbeatRequest { worker, held, leaving } = request.into_inner();
        let caller = Caller::checked(worker)?;
        if held.len() > 4 * caller.threads {
            return Err(Status::invalid_argument("a worker may hold at most four shards a thread"));
        }
        let held: Vec<ShardId> =
            held.into_iter().map(|id| v1::ShardId::checked(Some(id))).collect::<Result<_, _>>()?;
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
        let id = v1::ShardId::checked(request.shard)?;
        let remote = self.remote;
        let counted = blocking(&self.coordinator, move |coordinator| {
            if !request.error.is_empty() {
                let cause: String =
                    request.error.chars().filter(|c| !c.is_control()).take(300).collect();
                if remote {
                    coordinator.lose(&caller.id, id, Loss::Failed(&cause));
                } else {
                    // A local run must not wait for another worker, as none may ever come.
                    let message = format!("cannot compute {id}: {cause}");
                    coordinator.end_running((id.kind, id.n), |_| JobState::Failed(message));
                }
                return Ok(false);
            }
            let cpu_microseconds = request.cpu_microseconds;
            let (shard, keep) = request.into_shard(id)?;
            if remote {
                shard.check(id.kind, id.n).map_err(invalid)?;
            }
            coordinator.report(&caller, &Report { id, shard, keep, cpu_microseconds })
        });
        Ok(Response::new(v1::ReportResponse { counted: counted.await? }))
    }
}
