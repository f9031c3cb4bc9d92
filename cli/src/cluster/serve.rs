//! `serve`: a coordinator on the network.

use crate::arguments::{Network, StoreFolder, socket_address};
use crate::failure::Outcome;
use crate::runtime::{interruption, runtime};
use orbitgen_coordinator::{Coordinator, Server, Settings};
use orbitgen_store::Store;
use std::net::SocketAddr;
use std::time::Duration;

#[derive(clap::Args)]
pub struct Serve {
    #[command(flatten)]
    folder: StoreFolder,
    /// The address for gRPC. Port 0 is the one used last time, or else any free one
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:0", value_parser = socket_address)]
    listen: SocketAddr,
    #[command(flatten)]
    network: Network,
    /// How long a silent worker keeps its shards
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = clap::value_parser!(u64).range(1..=86_400))]
    lease: u64,
}

impl Serve {
    pub fn run(self) -> Outcome {
        runtime(rayon::current_num_threads())?.block_on(async {
            let interrupted = interruption()?;
            let settings = Settings { lease: Duration::from_secs(self.lease), ..Settings::default() };
            let coordinator = Coordinator::start(Store::create(&self.folder.store)?, settings)?;
            let mut server = Server::start(&coordinator, self.network.addresses(self.listen)).await?;
            tokio::select! {
                failure = server.failure() => return Err(failure.into()),
                () = interrupted => tracing::info!("stopping; serving this store again resumes its open jobs"),
            }
            Ok(())
        })
    }
}
