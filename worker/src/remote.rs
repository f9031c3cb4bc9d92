//! A coordinator across the network, which may restart or move.

use crate::Link;
use orbitgen_proto::{Access, AccessError, Connection, v1};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard};
use std::time::Duration;
use tokio::time::timeout;
use tonic::{Response, Status};

/// How long a heartbeat may take. A coordinator that is well answers it at once.
const QUICK: Duration = Duration::from_secs(8);
/// How long a call that carries shards, or waits for the disk, may take.
const SLOW: Duration = Duration::from_secs(300);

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
        crate::pool::lock(&self.connection)
    }

    async fn forward<T, F: Future<Output = Result<T, Status>>>(
        &self,
        limit: Duration,
        call: impl FnOnce(Connection) -> F,
    ) -> Result<T, Status> {
        let connection = self.connection().clone();
        let answer = timeout(limit, call(connection.clone())).await.unwrap_or_else(|_| {
            let (address, seconds) = (&connection.access.address, limit.as_secs());
            Err(Status::unavailable(format!("{address} has not answered for {seconds} s")))
        });
        answer.map_err(|status| {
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
            if current.access == connection.access {
                connection.explain(status)
            } else {
                Status::unavailable("the coordinator has moved")
            }
        })
    }
}

impl Link for Remote {
    async fn exchange(
        &self,
        request: v1::ExchangeRequest,
    ) -> Result<Response<v1::ExchangeResponse>, Status> {
        self.forward(SLOW, |connection| async move { connection.workers().exchange(request).await })
            .await
    }

    async fn heartbeat(
        &self,
        request: v1::HeartbeatRequest,
    ) -> Result<Response<v1::HeartbeatResponse>, Status> {
        self.forward(
            QUICK,
            |connection| async move { connection.workers().heartbeat(request).await },
        )
        .await
    }
}
