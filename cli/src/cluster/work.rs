//! `work`: a worker for a coordinator on the network.

use crate::arguments::await_access_file;
use crate::failure::Outcome;
use crate::runtime::{interruption, runtime_beside_workers};
use orbitgen_core::engine::{Backend, Method};
use orbitgen_store::Store;
use orbitgen_worker::{Pool, Remote, Settings, work};
use std::path::PathBuf;
use std::time::Duration;

#[derive(clap::Args)]
pub struct Work {
    /// The coordinator's access file. It is read again if the coordinator moves
    #[arg(long, value_name = "ACCESS_FILE")]
    connect: PathBuf,
    /// Keep each shard in this store of the worker's own, and never compute it twice
    #[arg(long, value_name = "DIR")]
    store: Option<PathBuf>,
    /// Exit once there are jobs and all have ended
    #[arg(long)]
    exit_when_done: bool,
    /// How long to keep trying a coordinator that does not answer, or to wait for its access file
    /// [default: 900, and 60 for the file]
    #[arg(long, value_name = "SECONDS")]
    patience: Option<u64>,
}

impl Work {
    pub fn run(self) -> Outcome {
        await_access_file(&self.connect, self.patience);
        runtime_beside_workers()?.block_on(async {
            let (interrupted, coordinator) = (interruption()?, Remote::open(&self.connect)?);
            let settings = Settings {
                store: self.store.as_deref().map(Store::create).transpose()?,
                exit_when_done: self.exit_when_done,
                patience: Duration::from_secs(self.patience.unwrap_or(900)),
            };
            let (threads, kernels) = (rayon::current_num_threads(), Backend::detect().name());
            tracing::info!("working with {threads} threads and {kernels} kernels");
            Ok(work(coordinator, Pool::start(threads, Method::Augment)?, settings, interrupted)
                .await?)
        })
    }
}
