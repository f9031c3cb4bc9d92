//! What can go wrong with a store, each with the way out.

use orbitgen_core::Kind;
use orbitgen_core::engine::{Keep, ShardId};
use std::path::{Path, PathBuf};

/// A failure of the store. The messages document the variants.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum Error {
    #[error("there is no store at {}: `orbitgen run` makes one, and --store names another", .0.display())]
    Missing(PathBuf),
    #[error("{} is not an orbitgen store, and was left as it is: give --store a new or empty folder", .0.display())]
    NotAStore(PathBuf),
    #[error("the store {} is in use by another orbitgen process: wait for it, or give another --store", .0.display())]
    InUse(PathBuf),
    #[error("the store {} has format {found}, newer than this orbitgen reads: upgrade orbitgen", path.display())]
    NewerFormat { path: PathBuf, found: u64 },
    #[error(
        "the store {} has representatives of scheme {found}, and this orbitgen uses scheme {}: use the version that wrote it, or another --store",
        path.display(), orbitgen_core::SCHEME
    )]
    OtherScheme { path: PathBuf, found: u64 },
    #[error("the disk that holds {} is full. Committed shards are safe: make room, then repeat the command ({cause})", path.display())]
    DiskFull { path: PathBuf, cause: String },
    #[error("the store {} is damaged, and was left as it is: restore it, or start anew with another --store ({cause})", path.display())]
    Damaged { path: PathBuf, cause: String },
    #[error("{id} is damaged: `orbitgen verify {} {} --shard {} --repair` recomputes it ({cause})", id.kind, id.n, id.index)]
    DamagedShard { id: ShardId, cause: String },
    #[error("cannot use {}: {cause}", path.display())]
    Io { path: PathBuf, cause: String },
    #[error("{kind} {n} is not finished: `orbitgen run {kind} {n}` computes it")]
    NotFinished { kind: Kind, n: usize },
    #[error(
        "the representatives of {kind} {n} are not in this store: {}`orbitgen run {kind} {n}` recomputes them",
        if *keep == Keep::Workers { "`orbitgen merge` gathers them from the workers' stores, or " } else { "" }
    )]
    NotKept { kind: Kind, n: usize, keep: Keep },
    #[error(
        "{kind} {n} fails its certificate ({failures}): `orbitgen verify {kind} {n} --repair` looks for the shard at fault"
    )]
    Uncertified { kind: Kind, n: usize, failures: String },
}

impl Error {
    /// Neither RocksDB's nor Rust's error kinds tell a full disk reliably, but the text does.
    pub(crate) fn io(path: &Path, error: impl ToString) -> Self {
        let (path, cause) = (path.to_owned(), error.to_string());
        if ["No space left", "uota exceeded", "File too large"]
            .iter()
            .any(|sign| cause.contains(sign))
        {
            Self::DiskFull { path, cause }
        } else {
            Self::Io { path, cause }
        }
    }

    pub(crate) fn rocks(path: &Path, error: rocksdb::Error) -> Self {
        use rocksdb::ErrorKind::{Corruption, InvalidArgument, NotFound};
        if matches!(error.kind(), Corruption | InvalidArgument | NotFound)
            || error.as_ref().contains("No such file")
        {
            Self::damaged(path, error)
        } else {
            Self::io(path, error)
        }
    }

    pub(crate) fn damaged(path: &Path, cause: impl ToString) -> Self {
        Self::Damaged { path: path.to_owned(), cause: cause.to_string() }
    }

    pub(crate) fn unmarked(path: &Path) -> Self {
        Self::damaged(path, "orbitgen.json, which gives its versions, is missing")
    }

    pub(crate) fn shard(id: ShardId, cause: impl ToString) -> Self {
        Self::DamagedShard { id, cause: cause.to_string() }
    }
}
