//! Jobs, shards, leases, the gRPC services and the status page. Internal to orbitgen.

mod accept;
mod batch;
mod blame;
mod credentials;
mod estimate;
mod jobs;
mod leases;
mod level;
mod metrics;
mod offers;
mod page;
mod reports;
mod roll;
mod server;
mod service;
mod state;

pub use server::{Addresses, ServeError, Server};
pub use service::WorkerService;
pub use state::{Coordinator, Settings};
