//! `serve`: a coordinator on the network.

use super::{StoreFolder, interruption};
use crate::failure::Outcome;
use crate::source::runtime;
use orbitgen_coordinator::{Addresses, Coordinator, Server, Settings};
use orbitgen_store::Store;
use std::net::{SocketAddr, ToSocketAddrs};
use std::path::PathBuf;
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

#[derive(clap::Args)]
pub struct Network {
    /// The address for the status page and /metrics, which need no token
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:0", value_parser = socket_address)]
    page: SocketAddr,
    /// The address to put in the access files [default: the one listened on, or this host's name]
    #[arg(long, value_name = "HOST[:PORT]")]
    advertise: Option<String>,
    /// Where to write access.json and access-read-only.json [default: the store's folder]
    #[arg(long, value_name = "DIR")]
    access_dir: Option<PathBuf>,
}

impl Network {
    pub fn addresses(self, listen: SocketAddr) -> Addresses {
        Addresses {
            listen,
            page: self.page,
            advertise: self.advertise,
            access_folder: self.access_dir,
        }
    }
}

pub fn socket_address(text: &str) -> Result<SocketAddr, String> {
    let mut found = text
        .to_socket_addrs()
        .map_err(|error| format!("write HOST:PORT, such as 0.0.0.0:7465 ({error})"))?;
    found.next().ok_or_else(|| "that host has no address".into())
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
