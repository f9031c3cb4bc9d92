//! Single calls, and streams that are taken up again when they break.

use backon::{BackoffBuilder, ConstantBuilder};
use orbitgen_proto::{Access, AccessError, Connection, describe, is_transient};
use std::path::{Path, PathBuf};
use std::time::Duration;
use tokio::runtime::{Builder, Runtime};
use tonic::{Response, Status, Streaming};

/// How often a broken stream is taken up again without progress, a second apart.
const RETRIES: usize = 60;

/// Why a call failed.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The access file cannot be used.
    #[error(transparent)]
    Access(#[from] AccessError),
    /// The coordinator refused the call, or could not be reached.
    #[error("{}", describe(.0))]
    Status(#[from] Status),
    /// The coordinator's answer cannot be used, or the client could not start.
    #[error("{0}")]
    Other(String),
}

/// A coordinator. Each call reads the access file anew, in case the coordinator has moved.
pub struct Client {
    path: PathBuf,
    runtime: Runtime,
}

impl Client {
    /// Checks the access file, but does not connect yet.
    pub fn open(path: &Path) -> Result<Self, Error> {
        Access::read(path)?;
        let runtime = Builder::new_multi_thread().worker_threads(1).enable_all().build();
        let runtime =
            runtime.map_err(|error| Error::Other(format!("cannot start threads: {error}")))?;
        Ok(Self { path: path.into(), runtime })
    }

    pub(crate) fn call<T>(
        &self,
        call: impl AsyncFnOnce(Connection) -> Result<Response<T>, Status>,
    ) -> Result<T, Error> {
        self.runtime.block_on(async { Ok(call(Connection::open(&self.path)?).await?.into_inner()) })
    }

    /// Passes a stream's messages to `take`, which keeps `state` up to date. When the stream breaks,
    /// `open` is called again with that state.
    pub(crate) fn follow<S, T, E: From<Error>>(
        &self,
        state: &mut S,
        open: impl AsyncFn(Connection, &S) -> Result<Response<Streaming<T>>, Status>,
        mut take: impl FnMut(&mut S, T) -> Result<(), E>,
    ) -> Result<(), E> {
        let every_second = ConstantBuilder::new().with_delay(Duration::from_secs(1));
        // A coordinator that never answered is more likely absent than restarting.
        let mut pauses = every_second.with_max_times(0).build().enumerate();
        loop {
            let error = match self.call(async |connection| open(connection, state).await) {
                Err(error) => error,
                Ok(mut stream) => loop {
                    match self.runtime.block_on(stream.message()) {
                        Ok(Some(message)) => take(state, message)?,
                        Ok(None) => return Ok(()),
                        Err(status) => break status.into(),
                    }
                    pauses = every_second.with_max_times(RETRIES).build().enumerate();
                },
            };
            let transient = matches!(&error, Error::Status(status) if is_transient(status));
            let (tries, pause) = pauses.next().filter(|_| transient).ok_or(error)?;
            if tries == 0 {
                tracing::warn!("lost the coordinator; trying again for {RETRIES} s");
            }
            std::thread::sleep(pause);
        }
    }
}
