//! Jobs, shards, leases and the gRPC service.
