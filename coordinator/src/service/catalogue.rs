//! The service for users.

use super::{Role, blocking, classify, formula, store_status};
use crate::Coordinator;
use orbitgen_core::engine::{Family, Filter, Part, Plan};
use orbitgen_core::{Kind, Restrictions, SCHEME};
use orbitgen_proto::invalid;
use orbitgen_proto::v1::{self, catalogue_server::Catalogue};
use orbitgen_store::{Store, StoredLevel};
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;
use tokio::sync::{Semaphore, mpsc};
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Request, Response, Status};

type Reply<T> = Result<Response<T>, Status>;
type Stream<T> = ReceiverStream<Result<T, Status>>;

pub(crate) struct CatalogueService {
    coordinator: Arc<Coordinator>,
    /// A large graph takes seconds, and must not starve the commits of threads or cores.
    classifying: Arc<Semaphore>,
    formula: Arc<formula::Tables>,
}

impl CatalogueService {
    pub fn new(coordinator: Arc<Coordinator>) -> Self {
        Self {
            coordinator,
            classifying: Arc::new(Semaphore::new(2)),
            formula: formula::Tables::new(),
        }
    }

    async fn answer<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Coordinator) -> Result<T, Status> + Send + 'static,
    ) -> Reply<T> {
        blocking(&self.coordinator, work).await.map(Response::new)
    }

    async fn answer_in_turn<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Coordinator) -> Result<T, Status> + Send + 'static,
    ) -> Reply<T> {
        let turn = self.classifying.clone().acquire_owned().await;
        self.answer(move |coordinator| {
            let _turn = turn;
            work(coordinator)
        })
        .await
    }

    /// A request's kind, and its restrictions in their normal form. That classifies the graphs to avoid.
    async fn restrictions(
        &self,
        kind: i32,
        message: Option<v1::Restrictions>,
    ) -> Result<(Kind, Restrictions), Status> {
        let (kind, restrictions) =
            (v1::Kind::checked(kind)?, v1::Restrictions::checked(message.as_ref())?);
        let is_quick = restrictions.avoid.is_empty();
        let normal = move || restrictions.normal(kind).map_err(invalid);
        Ok((
            kind,
            if is_quick {
                normal()?
            } else {
                self.answer_in_turn(move |_| normal()).await?.into_inner()
            },
        ))
    }
}

/// A [`Family`] is never freed, so none is made for a caller who may only read.
fn stored_family(
    store: &Store,
    kind: Kind,
    restrictions: &Restrictions,
) -> Result<Option<Family>, Status> {
    let mut families = store.families().map_err(store_status)?.into_iter();
    Ok(families.find(|family| family.kind == kind && family.restrictions() == restrictions))
}

#[tonic::async_trait]
impl Catalogue for CatalogueService {
    async fn submit_job(&self, request: Request<v1::SubmitJobRequest>) -> Reply<v1::Job> {
        Role::Full.require(&request)?;
        let v1::SubmitJobRequest { kind, n, keep, last_stored, restrictions } =
            request.into_inner();
        self.answer(move |coordinator| {
            let level = v1::Restrictions::family(kind, restrictions.as_ref())?.at(n as usize);
            let last_stored = last_stored.map(|level| level as usize);
            coordinator
                .submit(Plan::new(level, v1::Keep::checked(keep)?, last_stored).map_err(invalid)?)
        })
        .await
    }

    async fn cancel_job(&self, request: Request<v1::CancelJobRequest>) -> Reply<v1::Job> {
        Role::Full.require(&request)?;
        self.answer(move |coordinator| coordinator.cancel(&request.get_ref().id)).await
    }

    async fn list_jobs(&self, _: Request<v1::ListJobsRequest>) -> Reply<v1::ListJobsResponse> {
        Ok(Response::new(self.coordinator.status()))
    }

    type WatchJobStream = Stream<v1::Job>;

    async fn watch_job(
        &self,
        request: Request<v1::WatchJobRequest>,
    ) -> Reply<Self::WatchJobStream> {
        let (id, coordinator) = (request.into_inner().id, self.coordinator.clone());
        coordinator.job(&id)?;
        let (sender, receiver) = mpsc::channel(1);
        tokio::spawn(async move {
            let (mut changes, mut last) = (coordinator.changes(), None);
            while let (Ok(job), false) = (coordinator.job(&id), sender.is_closed()) {
                let open = job.state().is_open();
                if last.replace(job.clone()).as_ref() != Some(&job)
                    && sender.send(Ok(job)).await.is_err()
                    || !open
                {
                    break;
                }
                let _ = tokio::time::timeout(Duration::from_millis(500), changes.changed()).await;
            }
        });
        Ok(Response::new(receiver.into()))
    }

    async fn get_counts(
        &self,
        request: Request<v1::GetCountsRequest>,
    ) -> Reply<v1::GetCountsResponse> {
        let v1::GetCountsRequest { kind, restrictions } = request.into_inner();
        let (kind, restrictions) = self.restrictions(kind, restrictions).await?;
        self.answer(move |Coordinator { store, .. }| {
            let mut levels = Vec::new();
            if let Some(family) = stored_family(store, kind, &restrictions)? {
                let lineage = store.lineage(family).map_err(store_status)?;
                let certified = lineage.levels().iter().zip(lineage.certificates());
                levels.extend(
                    certified.map(|(level, certificate)| v1::Level::of(level, &certificate)),
                );
            }
            let families =
                store.families().map_err(store_status)?.into_iter().filter(|it| it.kind == kind);
            Ok(v1::GetCountsResponse {
                levels,
                scheme: SCHEME,
                restrictions: v1::Restrictions::of(&restrictions),
                families: families
                    .filter_map(|family| v1::Restrictions::of(family.restrictions()))
                    .collect(),
            })
        })
        .await
    }

    async fn count_by_formula(
        &self,
        request: Request<v1::CountByFormulaRequest>,
    ) -> Reply<v1::CountByFormulaResponse> {
        let v1::CountByFormulaRequest { kind, n } = request.into_inner();
        let levels = self.formula.clone().levels(v1::Kind::checked(kind)?, n as usize).await?;
        Ok(Response::new(v1::CountByFormulaResponse { levels }))
    }

    type StreamRepresentativesStream = Stream<v1::Representatives>;

    async fn stream_representatives(
        &self,
        request: Request<v1::StreamRepresentativesRequest>,
    ) -> Reply<Self::StreamRepresentativesStream> {
        let v1::StreamRepresentativesRequest {
            kind,
            n,
            start,
            end,
            connected_only,
            packed,
            restrictions,
        } = request.into_inner();
        let (kind, restrictions) = self.restrictions(kind, restrictions).await?;
        let level = blocking(&self.coordinator, move |Coordinator { store, .. }| {
            let level = stored_family(store, kind, &restrictions)?.ok_or_else(|| {
                let level = format!("{kind} {n}{}", restrictions.flags());
                Status::not_found(format!(
                    "{level} is not finished, and must be computed: submit it"
                ))
            })?;
            let level = level.at(n as usize).checked().map_err(invalid)?;
            let stored = store.level(level).map_err(store_status)?;
            if start > stored.total() {
                return Err(Status::out_of_range(format!(
                    "{level} has only {} classes",
                    stored.total()
                )));
            }
            Ok(stored)
        });
        let level: Arc<StoredLevel> = level.await?.into();
        let wanted = start..end.unwrap_or(u64::MAX);
        let (coordinator, (sender, receiver)) = (self.coordinator.clone(), mpsc::channel(2));
        tokio::spawn(async move {
            for index in level.blocks_at(&wanted) {
                let (level, wanted) = (level.clone(), wanted.clone());
                let read = blocking(&coordinator, move |coordinator| {
                    chunk(
                        level.part(&coordinator.store, index).map_err(store_status)?,
                        &wanted,
                        connected_only,
                        packed,
                    )
                });
                let message = read.await;
                let failed = message.is_err();
                if sender.send(message).await.is_err() || failed {
                    break;
                }
            }
        });
        Ok(Response::new(receiver.into()))
    }

    async fn classify(&self, request: Request<v1::ClassifyRequest>) -> Reply<v1::ClassifyResponse> {
        self.answer_in_turn(move |coordinator| {
            classify::graph(&coordinator.store, request.get_ref())
        })
        .await
    }

    async fn locate(&self, request: Request<v1::LocateRequest>) -> Reply<v1::LocateResponse> {
        self.answer_in_turn(move |coordinator| {
            classify::places(&coordinator.store, request.get_ref())
        })
        .await
    }

    async fn classify_code(
        &self,
        request: Request<v1::ClassifyCodeRequest>,
    ) -> Reply<v1::ClassifyCodeResponse> {
        self.answer_in_turn(move |coordinator| {
            classify::code(&coordinator.store, request.get_ref())
        })
        .await
    }
}

/// A block as text is at most 65,536 lines of 34 bytes, well within a client's 4 MiB.
fn chunk(
    part: Part,
    wanted: &Range<u64>,
    connected_only: bool,
    packed: bool,
) -> Result<v1::Representatives, Status> {
    let Range { start, end } = part.positions;
    if packed {
        return Ok(v1::Representatives {
            first: start,
            next: end,
            packed: part.block.into_bytes(),
            ..Default::default()
        });
    }
    let mut text = Vec::new();
    let filter = Filter { connected: connected_only, ..Filter::default() };
    let written = part.block.write_graph6(part.indices(wanted), &filter, &mut text);
    written.map_err(|error| Status::data_loss(error.to_string()))?;
    let graph6 = String::from_utf8_lossy(&text).into_owned();
    Ok(v1::Representatives {
        first: start.max(wanted.start),
        next: end.min(wanted.end),
        graph6,
        ..Default::default()
    })
}
