//! The orbitgen.v1 gRPC interface.
