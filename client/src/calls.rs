//! Single calls, and streams that are taken up again when they break.

use backon::{BlockingRetryable, ConstantBuilder};
use orbitgen_proto::{Access, AccessError, Connection, is_transient};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use tokio::runtime::{Builder, Runtime};
use tonic::{Response, Status, Streaming};

/// How long a client keeps trying, unless it is told otherwise.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// Why a call failed.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The access file cannot be used.
    #[error(transparent)]
    Access(#[from] AccessError),
    /// The coordinator refused the call, or could not be reached.
    #[error("{}", .0.message())]
    Status(#[from] Status),
    /// The coordinator's answer cannot be used, or the client could not start.
    #[error("{0}")]
    Other(String),
}

/// A coordinator. Each call reads the access file anew, in case the coordinator has moved.
pub struct Client {
    path: PathBuf,
    /// The connection of the last call, unless that failed.
    connection: Mutex<Option<Connection>>,
    runtime: Runtime,
    /// How long to keep trying for a job, or for the rest of a stream, while nobody answers.
    pub patience: Duration,
}

impl Client {
    /// Checks the access file, but does not connect yet.
    pub fn open(path: &Path) -> Result<Self, Error> {
        Access::read(path)?;
        let runtime = Builder::new_multi_thread().worker_threads(1).enable_all().build();
        let runtime =
            runtime.map_err(|error| Error::Other(format!("cannot start threads: {error}")))?;
        Ok(Self { path: path.into(), connection: Mutex::default(), runtime, patience: PATIENCE })
    }

    /// Makes a call once.
    pub(crate) fn call<T>(
        &self,
        call: impl AsyncFnOnce(&Connection) -> Result<Response<T>, Status>,
    ) -> Result<T, Error> {
        self.runtime.block_on(async {
            let connection = self.connect()?;
            let answer = call(&connection).await.inspect_err(|_| *self.connection() = None);
            Ok(answer.map_err(|status| connection.explain(status))?.into_inner())
        })
    }

    fn connect(&self) -> Result<Connection, AccessError> {
        let (access, mut last) = (Access::read(&self.path)?, self.connection());
        match last.as_ref().filter(|connection| connection.access == access) {
            Some(connection) => Ok(connection.clone()),
            None => Ok(last.insert(Connection::open(&self.path)?).clone()),
        }
    }

    fn connection(&self) -> MutexGuard<'_, Option<Connection>> {
        self.connection.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Repeats an attempt while the coordinator cannot be reached, until the patience runs out.
    pub(crate) fn persist<T>(&self, attempt: impl FnMut() -> Result<T, Error>) -> Result<T, Error> {
        let (start, mut warned) = (Instant::now(), false);
        let warn_once = |error: &Error, _| {
            if !std::mem::replace(&mut warned, true) {
                let seconds = self.patience.as_secs();
                tracing::warn!("cannot reach the coordinator; trying for {seconds} s: {error}");
            }
        };
        let pauses =
            ConstantBuilder::new().with_delay(Duration::from_millis(500)).without_max_times();
        let worth_retrying = |error: &Error| {
            matches!(error, Error::Status(status) if is_transient(status))
                && start.elapsed() < self.patience
        };
        attempt.retry(pauses).when(worth_retrying).notify(warn_once).call()
    }

    /// Passes a stream's messages to `take`, which keeps `state` up to date, until `is_complete`
    /// holds. If the stream breaks or ends before that, `open` is called again with the state.
    pub(crate) fn follow<S, T, E: From<Error>>(
        &self,
        state: &mut S,
        open: impl AsyncFn(&Connection, &S) -> Result<Response<Streaming<T>>, Status>,
        mut take: impl FnMut(&mut S, T) -> Result<(), E>,
        is_complete: impl Fn(&S) -> bool,
    ) -> Result<(), E> {
        let mut stream: Option<Streaming<T>> = None;
        while !is_complete(state) {
            let next = |stream: &mut Streaming<T>| {
                let message = self.runtime.block_on(stream.message())?;
                message.ok_or_else(|| Status::unavailable("its answer ended early"))
            };
            let reopen = || {
                let mut stream = self.call(async |connection| open(connection, state).await)?;
                Ok((next(&mut stream)?, stream))
            };
            let message = match stream.as_mut().map(next) {
                Some(Ok(message)) => message,
                Some(Err(status)) if !is_transient(&status) => {
                    return Err(Error::from(status).into());
                }
                _ => {
                    let (message, reopened) = self.persist(reopen)?;
                    stream = Some(reopened);
                    message
                }
            };
            take(state, message)?;
        }
        Ok(())
    }
}
