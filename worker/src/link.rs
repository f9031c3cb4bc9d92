//! The calls that a worker makes.

use orbitgen_proto::v1::{self, workers_server::Workers};
use tonic::{Request, Response, Status};

/// A coordinator, in this process or across the network.
pub trait Link: Send + Sync + 'static {
    /// Reports results, and asks for more shards.
    fn exchange(
        &self,
        request: v1::ExchangeRequest,
    ) -> impl Future<Output = Result<Response<v1::ExchangeResponse>, Status>> + Send;

    /// Renews leases, or hands them back.
    fn heartbeat(
        &self,
        request: v1::HeartbeatRequest,
    ) -> impl Future<Output = Result<Response<v1::HeartbeatResponse>, Status>> + Send;
}

impl<Service: Workers> Link for Service {
    async fn exchange(
        &self,
        request: v1::ExchangeRequest,
    ) -> Result<Response<v1::ExchangeResponse>, Status> {
        Workers::exchange(self, Request::new(request)).await
    }

    async fn heartbeat(
        &self,
        request: v1::HeartbeatRequest,
    ) -> Result<Response<v1::HeartbeatResponse>, Status> {
        Workers::heartbeat(self, Request::new(request)).await
    }
}
