//! The `orbitgen.v1` gRPC interface, and connecting to it with an access file.
//!
//! The `.proto` files are the stable interface; this crate is internal to orbitgen.

mod access;
mod convert;
pub mod numbers;

/// The code generated from the `.proto` files.
#[allow(missing_docs, clippy::all)]
pub mod v1 {
    tonic::include_proto!("orbitgen.v1");
}

pub use access::{Access, AccessError, Connection, SERVER_NAME};
pub use convert::{invalid, is_callers_fault, is_transient};

/// The encoded `FileDescriptorSet`, for reflection.
pub const DESCRIPTORS: &[u8] = tonic::include_file_descriptor_set!("descriptors");

/// The largest message from or to a worker: several times the mean shard of the largest level.
pub const MAX_REPORT_BYTES: usize = 128 << 20;

/// The largest request from a user.
pub const MAX_REQUEST_BYTES: usize = 64 << 10;

/// The most representatives that one call locates. They fit in a request at any size.
pub const MAX_LOCATED: usize = 1000;

/// What this program's workers can do. `workers.proto` gives the meaning.
pub const PROTOCOL: u32 = 2;
