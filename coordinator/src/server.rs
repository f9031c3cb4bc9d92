//! Putting a coordinator on the network.

use crate::credentials::{ACCESS_FILE, Credentials};
use crate::service::{CatalogueService, Guard, Role};
use crate::{Coordinator, WorkerService, accept, page};
use orbitgen_proto::v1::{catalogue_server::CatalogueServer, workers_server::WorkersServer};
use orbitgen_proto::{Access, DESCRIPTORS, MAX_REPORT_BYTES, MAX_REQUEST_BYTES};
use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;
use tokio::net::TcpListener;
use tokio::task::JoinSet;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::server::Router;
use tonic::transport::{Identity, ServerTlsConfig};

/// Why the server could not start or go on.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct ServeError(pub(crate) String);

/// Where to listen, and where to say so. Port 0 means the last one used if it is free, else any.
pub struct Addresses {
    /// For gRPC.
    pub listen: SocketAddr,
    /// For the status page and the metrics.
    pub page: SocketAddr,
    /// The host, or host and port, by which clients reach us. By default the address listened on,
    /// or this machine's name if that is all of them.
    pub advertise: Option<String>,
    /// For the access files. By default the store's folder.
    pub access_folder: Option<PathBuf>,
}

/// Serves until it is dropped.
pub struct Server {
    tasks: JoinSet<ServeError>,
}

impl Server {
    /// Listens, and then writes the access files.
    pub async fn start(
        coordinator: &Arc<Coordinator>,
        addresses: Addresses,
    ) -> Result<Self, ServeError> {
        let store = coordinator.store.path();
        let read_only = coordinator.store.is_read_only();
        let folder = addresses.access_folder.unwrap_or_else(|| store.into());
        let unusable = |error| {
            let advice =
                if read_only { ": give --access-dir a folder that can be written" } else { "" };
            ServeError(format!("{error}{advice}"))
        };
        std::fs::create_dir_all(&folder).map_err(|error| {
            unusable(ServeError(format!("cannot make {}: {error}", folder.display())))
        })?;
        let credentials = Credentials::load_or_make(if read_only { &folder } else { store });
        let credentials = Arc::new(credentials.map_err(unusable)?);
        let last = Access::read(&folder.join(ACCESS_FILE)).ok();
        let (grpc, grpc_address) =
            bind(addresses.listen, last.as_ref().map(|last| last.address.as_str())).await?;
        let (http, http_address) =
            bind(addresses.page, last.as_ref().and_then(|last| last.page.as_deref())).await?;

        let router = router(coordinator, &credentials).await?;
        let address = match addresses.advertise {
            Some(given) if port_of(&given).is_some() => given,
            Some(host) => format!("{host}:{}", grpc_address.port()),
            None => reachable(grpc_address),
        };
        let page = format!("http://{}/", reachable(http_address));
        credentials.publish(&folder, &address, &page).map_err(unusable)?;
        tracing::info!(
            "serving at {address}; the access file is {}",
            folder.join(ACCESS_FILE).display()
        );
        tracing::info!("the status page is {page}");

        let mut tasks = JoinSet::new();
        let incoming = accept::connections(grpc);
        tasks.spawn(async {
            ServeError(format!(
                "the gRPC server stopped: {:?}",
                router.serve_with_incoming(incoming).await
            ))
        });
        let site = page::routes(coordinator.clone());
        tasks.spawn(async {
            ServeError(format!("the status page stopped: {:?}", axum::serve(http, site).await))
        });
        Ok(Self { tasks })
    }

    /// Waits for a failure.
    pub async fn failure(&mut self) -> ServeError {
        self.tasks
            .join_next()
            .await
            .and_then(Result::ok)
            .unwrap_or_else(|| ServeError("the server stopped".into()))
    }
}

async fn router(
    coordinator: &Arc<Coordinator>,
    credentials: &Arc<Credentials>,
) -> Result<Router, ServeError> {
    let guard = |least: Role| Guard { credentials: credentials.clone(), least };
    let catalogue = CatalogueServer::new(CatalogueService::new(coordinator.clone()))
        .max_decoding_message_size(MAX_REQUEST_BYTES);
    let workers = WorkersServer::new(WorkerService::remote(coordinator.clone()))
        .max_decoding_message_size(MAX_REPORT_BYTES);
    let (reporter, health) = tonic_health::server::health_reporter();
    reporter.set_serving::<CatalogueServer<CatalogueService>>().await;
    reporter.set_serving::<WorkersServer<WorkerService>>().await;
    let reflection = || {
        tonic_reflection::server::Builder::configure()
            .register_encoded_file_descriptor_set(DESCRIPTORS)
            .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
    };
    let unreflective = |error| ServeError(format!("cannot serve reflection: {error}"));
    let identity = Identity::from_pem(&credentials.certificate, &credentials.key);
    Ok(tonic::transport::Server::builder()
        .tls_config(ServerTlsConfig::new().identity(identity).timeout(Duration::from_secs(20)))
        .map_err(|_| ServeError("the certificate or key in credentials.json is damaged: delete that file to get new ones".into()))?
        .http2_keepalive_interval(Some(Duration::from_secs(20)))
        .http2_keepalive_timeout(Some(Duration::from_secs(60)))
        .timeout(Duration::from_secs(300))
        .initial_stream_window_size(4 << 20)
        .initial_connection_window_size(16 << 20)
        .max_concurrent_streams(10_000)
        .add_service(health)
        .add_service(InterceptedService::new(catalogue, guard(Role::ReadOnly)))
        .add_service(InterceptedService::new(workers, guard(Role::Full)))
        .add_service(InterceptedService::new(reflection().build_v1().map_err(unreflective)?, guard(Role::ReadOnly)))
        .add_service(InterceptedService::new(reflection().build_v1alpha().map_err(unreflective)?, guard(Role::ReadOnly))))
}

async fn bind(
    address: SocketAddr,
    last: Option<&str>,
) -> Result<(TcpListener, SocketAddr), ServeError> {
    let port = last.and_then(port_of).filter(|_| address.port() == 0).unwrap_or(address.port());
    let choices = [SocketAddr::new(address.ip(), port), address];
    let bound = TcpListener::bind(&choices[..])
        .await
        .and_then(|listener| listener.local_addr().map(|local| (listener, local)));
    bound.map_err(|error| ServeError(format!("cannot listen on {address}: {error}")))
}

fn port_of(address: &str) -> Option<u16> {
    address.trim_end_matches('/').rsplit_once(':')?.1.parse().ok()
}

fn reachable(address: SocketAddr) -> String {
    if address.ip().is_unspecified() {
        format!("{}:{}", rustix::system::uname().nodename().to_string_lossy(), address.port())
    } else {
        address.to_string()
    }
}
