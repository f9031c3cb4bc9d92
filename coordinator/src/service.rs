//! The gRPC services, and what they share.

mod auth;
mod catalogue;
mod classify;
mod workers;

pub(crate) use auth::{Guard, Role};
pub(crate) use catalogue::CatalogueService;
pub use workers::WorkerService;

use crate::Coordinator;
use orbitgen_store::Error;
use std::sync::Arc;
use tonic::Status;

pub(crate) fn store_status(error: Error) -> Status {
    let message = error.to_string();
    match error {
        Error::NotFinished { .. } => Status::not_found(message),
        Error::NotKept { .. } => Status::failed_precondition(message),
        Error::DiskFull { .. } => Status::resource_exhausted(message),
        Error::Damaged { .. } | Error::DamagedShard { .. } | Error::Uncertified { .. } => {
            Status::data_loss(message)
        }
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
