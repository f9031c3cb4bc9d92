//! Access files: all that a client needs to reach a coordinator.

use crate::v1::catalogue_client::CatalogueClient;
use crate::v1::workers_client::WorkersClient;
use serde::{Deserialize, Serialize};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;
use tonic::metadata::{Ascii, MetadataValue};
use tonic::service::{Interceptor, interceptor::InterceptedService};
use tonic::transport::{Certificate, Channel, ClientTlsConfig, Endpoint};
use tonic::{Code, Request, Status};

/// The name in every coordinator's certificate. Clients trust only that one certificate, so a
/// fixed name costs nothing, and lets the coordinator move between hosts.
pub const SERVER_NAME: &str = "orbitgen";

const MAX_FILE_BYTES: u64 = 64 << 10;

/// The content of an access file. It has no `Debug`, to keep the token out of logs.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Access {
    /// `host:port`.
    pub address: String,
    /// Sent as `authorization: Bearer TOKEN`.
    pub token: String,
    /// The coordinator's certificate, as PEM.
    pub certificate: String,
    /// The name to expect in the certificate.
    pub server_name: String,
    /// The URL of the status page.
    #[serde(default)]
    pub page: Option<String>,
}

/// An access file that cannot be used.
#[derive(Debug, thiserror::Error)]
#[error("cannot use the access file {}: {cause}", path.display())]
pub struct AccessError {
    path: PathBuf,
    cause: String,
}

impl Access {
    /// Reads an access file.
    pub fn read(path: &Path) -> Result<Self, AccessError> {
        let fault = |cause: String| AccessError { path: path.into(), cause };
        let mut bytes = Vec::new();
        let read = std::fs::File::open(path)
            .and_then(|file| file.take(MAX_FILE_BYTES).read_to_end(&mut bytes));
        read.map_err(|error| fault(error.to_string()))?;
        let text = orbitgen_core::text::decode(&bytes).map_err(|error| fault(error.to_string()))?;
        // serde's own message may quote the text, and so the token.
        serde_json::from_str(&text).map_err(|error| {
            let (line, column) = (error.line(), error.column());
            fault(format!(
                "line {line}, column {column}: not the JSON that `orbitgen serve` writes"
            ))
        })
    }
}

/// A channel to a coordinator, which connects and reconnects on demand.
#[derive(Clone)]
pub struct Connection {
    /// What it was made from.
    pub access: Access,
    path: PathBuf,
    channel: Channel,
    bearer: Bearer,
}

impl Connection {
    /// Reads an access file. Must be called inside a tokio runtime.
    pub fn open(path: &Path) -> Result<Self, AccessError> {
        let fault = |cause: &str| AccessError { path: path.into(), cause: cause.into() };
        let access = Access::read(path)?;
        let header = format!("Bearer {}", access.token).parse::<MetadataValue<Ascii>>();
        let mut header = header.map_err(|_| fault("the token has characters that no token has"))?;
        header.set_sensitive(true);
        let tls = ClientTlsConfig::new()
            .ca_certificate(Certificate::from_pem(&access.certificate))
            .domain_name(&access.server_name)
            // The system accepts connections for a suspended process, which then never answers.
            .timeout(Duration::from_secs(10));
        let channel = Endpoint::from_shared(format!("https://{}", access.address))
            .map_err(|_| fault("the address is not host:port"))?
            .tls_config(tls)
            .map_err(|_| fault("the certificate or the server name is damaged"))?
            .connect_timeout(Duration::from_secs(5))
            // Pings notice a broken network in seconds, where TCP alone would take minutes.
            .http2_keep_alive_interval(Duration::from_secs(5))
            .keep_alive_timeout(Duration::from_secs(20))
            .timeout(Duration::from_secs(300))
            .initial_stream_window_size(4 << 20)
            .initial_connection_window_size(16 << 20)
            .connect_lazy();
        Ok(Self { access, path: path.into(), channel, bearer: Bearer(header) })
    }

    /// Rewrites a failure of the connection itself, so that it names the address and the way out.
    pub fn explain(&self, status: Status) -> Status {
        if status.code() == Code::Unimplemented {
            let address = &self.access.address;
            return Status::unimplemented(format!(
                "the coordinator at {address} is older than this orbitgen: upgrade it"
            ));
        }
        let causes =
            std::iter::successors(std::error::Error::source(&status), |error| error.source());
        let Some(cause) = causes.last().map(|cause| cause.to_string()) else { return status };
        let (address, file) = (&self.access.address, self.path.display());
        if cause.contains("invalid peer certificate") {
            return Status::unauthenticated(format!(
                "the access file {file} is outdated: the coordinator at {address} has another certificate. Replace the file by the one that this coordinator wrote when it started"
            ));
        }
        Status::unavailable(if cause.contains("refused") {
            format!(
                "{address} refused the connection. Start `orbitgen serve` there, or replace {file} if it has moved"
            )
        } else {
            format!("{address} does not answer ({cause})")
        })
    }

    /// The service for users.
    pub fn catalogue(&self) -> CatalogueClient<InterceptedService<Channel, Bearer>> {
        CatalogueClient::with_interceptor(self.channel.clone(), self.bearer.clone())
    }

    /// The service for workers.
    pub fn workers(&self) -> WorkersClient<InterceptedService<Channel, Bearer>> {
        WorkersClient::with_interceptor(self.channel.clone(), self.bearer.clone())
            .max_decoding_message_size(crate::MAX_REPORT_BYTES)
    }

    /// The bare channel, which sends no token.
    pub fn channel(&self) -> Channel {
        self.channel.clone()
    }
}

/// Adds the token to each call.
#[derive(Clone)]
pub struct Bearer(MetadataValue<Ascii>);

impl Interceptor for Bearer {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        request.metadata_mut().insert("authorization", self.0.clone());
        Ok(request)
    }
}
