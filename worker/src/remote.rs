//! A coordinator across the network, which may restart or move.

use orbitgen_proto::v1::{self, workers_server::Workers};
use orbitgen_proto::{Access, AccessError, Connection};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use tonic::{Request, Response, Status};

/// Forwards a worker's calls, and reads the access file again whenever one fails.
pub struct Remote {
    path: PathBuf,
    connection: Mutex<Connection>,
}

impl Remote {
    /// Must be called inside a tokio runtime.
    pub fn open(path: &Path) -> Result<Self, AccessError> {
        Ok(Self { path: path.into(), connection: Connection::open(path)?.into() })
    }

    fn connection(&self) -> MutexGuard<'_, Connection> {
        self.connection.lock().unwrap_or_else(PoisonError::into_inner)
    }

    async fn forward<T, F: Future<Output = Result<T, Status>>>(
        &self,
        call: impl FnOnce(Connection) -> F,
    ) -> Result<T, Status> {
        let connection = self.connection().clone();
        let used = connection.access.clone();
        call(connection).await.map_err(|status| {
            let mut current = self.connection();
            if Access::read(&self.path).is_ok_and(|access| access != current.access)
                && let Ok(moved) = Connection::open(&self.path)
            {
                tracing::info!(
                    "the access file has changed: the coordinator is at {}",
                    moved.access.address
                );
                *current = moved;
            }
            // Whatever the old coordinator said, the new one deserves a try.
            if current.access == used {
                status
            } else {
                Status::unavailable("the coordinator has moved")
            }
        })
    }
}

#[tonic::async_trait]
impl Workers for Remote {
    async fn lease(
        &self,
        request: Request<v1::LeaseRequest>,
    ) -> Result<Response<v1::LeaseResponse>, Status> {
        self.forward(|connection| async move { connection.workers().lease(request).await }).await
    }

    async fn heartbeat(
        &self,
        request: Request<v1::HeartbeatRequest>,
    ) -> Result<Response<v1::HeartbeatResponse>, Status> {
        self.forward(|connection| async move { connection.workers().heartbeat(request).await })
            .await
    }

    async fn report(
        &self,
        request: Request<v1::ReportRequest>,
    ) -> Result<Response<v1::ReportResponse>, Status> {
        self.forward(|connection| async move { connection.workers().report(request).await }).await
    }
}
