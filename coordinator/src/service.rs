//! The gRPC services, and what they share.

mod auth;
mod catalogue;
mod classify;
mod formula;
mod workers;

pub(crate) use auth::{Guard, Role};
pub(crate) use catalogue::CatalogueService;
pub use workers::WorkerService;

use crate::Coordinator;
use orbitgen_core::engine::Keep;
use orbitgen_store::{Error, command};
use std::borrow::Borrow;
use std::sync::Arc;
use tonic::Status;

pub(crate) fn store_status(error: impl Borrow<Error>) -> Status {
    let message = error.borrow().to_string();
    // The store's own advice is `run`, which cannot open a store that is being served.
    let submit = |path, level| {
        format!(
            "{} does that, or the same with --connect in place of --store",
            command(path, format!("submit {level}"))
        )
    };
    match error.borrow() {
        Error::NotFinished { path, level } => Status::not_found(format!(
            "{level} is not finished, and must be computed: {}",
            submit(path, level)
        )),
        Error::NotKept { path, level, keep: Keep::Counts } => Status::failed_precondition(format!(
            "the representatives of {level} are not in this store, and must be recomputed: {}",
            submit(path, level)
        )),
        Error::Disputed { path, id } => Status::data_loss(format!(
            "{id} is disputed, and must be computed a third time: {}",
            submit(path, &id.level)
        )),
        Error::NotKept { .. } => {
            Status::failed_precondition(message + ". Stop the coordinator first")
        }
        Error::Damaged { .. } | Error::DamagedShard { .. } | Error::Uncertified { .. } => {
            Status::data_loss(message + ". Stop the coordinator first")
        }
        Error::DiskFull { .. } => Status::resource_exhausted(message),
        _ => Status::internal(message),
    }
}

/// Runs work that touches the disk or computes. It goes on to its end even if the caller hangs up.
pub(crate) async fn blocking<T: Send + 'static>(
    coordinator: &Arc<Coordinator>,
    work: impl FnOnce(&Coordinator) -> Result<T, Status> + Send + 'static,
) -> Result<T, Status> {
    let coordinator = coordinator.clone();
    let finished = tokio::task::spawn_blocking(move || work(&coordinator)).await;
    finished.map_err(|_| Status::unavailable("the coordinator is stopping"))?
}
