//! `serve`: a coordinator on the network.

use crate::arguments::{Network, StoreFolder, socket_address};
use crate::failure::Outcome;
use crate::runtime::{interruption, runtime};
use orbitgen_coordinator::{Coordinator, Server, Settings};
use orbitgen_store::{Error, Store};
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
    /// Only answer queries, and write nothing to the database. A store that cannot be written is
    /// always served in this way, and then needs --access-dir
    #[arg(long)]
    read_only: bool,
}

impl Serve {
    fn open_store(&self) -> Result<Store, Error> {
        let path = &self.folder.store;
        match (!self.read_only).then(|| Store::create(path)) {
            None | Some(Err(Error::ReadOnly(_))) => Store::read(path)
                .inspect(|_| tracing::info!("the store is read-only, so no job can be submitted")),
            Some(opened) => opened,
        }
    }

    pub fn run(self) -> Outcome {
        runtime(rayon::current_num_threads())?.block_on(async {
            let interrupted = interruption()?;
            let store = self.open_store()?;
            let (lease, durable_jobs) = (Duration::from_secs(self.lease), !store.is_read_only());
            let coordinator = Coordinator::start(store, Settings { lease, durable_jobs, recheck: false })?;
            let mut server = Server::start(&coordinator, self.network.addresses(self.listen)).await?;
            tokio::select! {
                failure = server.failure() => return Err(failure.into()),
                () = interrupted => tracing::info!("stopping; serving this store again resumes its open jobs"),
            }
            Ok(())
        })
    }
}
