//! What can go wrong with a store, each with the way out.

use orbitgen_core::engine::{Keep, Level, ShardId};
use std::fmt::Display;
use std::path::{Path, PathBuf};

/// A failure of the store. The messages document the variants.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum Error {
    #[error("there is no store at {}: `orbitgen run` makes one, and --store names another", .0.display())]
    Missing(PathBuf),
    #[error("the store {} is still being created, and holds nothing yet", .0.display())]
    BeingCreated(PathBuf),
    #[error("{} is not an orbitgen store, and was left as it is: give --store a new or empty folder", .0.display())]
    NotAStore(PathBuf),
    #[error("the store {} is in use by another orbitgen process: wait for it, or give another --store", .0.display())]
    InUse(PathBuf),
    #[error("the store {} is read-only: copy it, or give another --store", .0.display())]
    ReadOnly(PathBuf),
    #[error(
        "the store {} has format {found}, newer than this orbitgen reads: upgrade orbitgen{}",
        path.display(), doubt(path)
    )]
    NewerFormat { path: PathBuf, found: u64 },
    #[error(
        "the store {} has representatives of scheme {found}, and this orbitgen uses scheme {}: use the version that wrote it, or another --store{}",
        path.display(), orbitgen_core::SCHEME, doubt(path)
    )]
    OtherScheme { path: PathBuf, found: u64 },
    #[error("the disk that holds {} is full. Committed shards are safe: make room, then repeat the command ({cause})", path.display())]
    DiskFull { path: PathBuf, cause: String },
    #[error("{0}")]
    NoRoom(String),
    #[error(
        "the store {} is damaged, and was left as it is: {cause}. {} keeps all that is sound, and recomputes the rest",
        path.display(), command(path, "salvage")
    )]
    Damaged { path: PathBuf, cause: String },
    #[error("{id} is damaged: {} recomputes it ({cause})", repair(path, *id))]
    DamagedShard { path: PathBuf, id: ShardId, cause: String },
    #[error("cannot use {}: {cause}", path.display())]
    Io { path: PathBuf, cause: String },
    #[error("{level} is not finished: {} computes it", command(path, format!("run {level}")))]
    NotFinished { path: PathBuf, level: Level },
    #[error(
        "the representatives of {level} are not in this store: {}{} recomputes them",
        if *keep == Keep::Workers { format!("{} followed by the workers' stores gathers them, or ", command(path, "merge")) } else { String::new() },
        command(path, format!("run {level}"))
    )]
    NotKept { path: PathBuf, level: Level, keep: Keep },
    #[error(
        "{level} fails its certificate ({failures}): {} looks for the shard at fault",
        command(path, format!("verify {level} --repair"))
    )]
    Uncertified { path: PathBuf, level: Level, failures: String },
    #[error(
        "{id} is disputed, because two computations of it differed: {} settles that with a third",
        command(path, format!("run {}", id.level))
    )]
    Disputed { path: PathBuf, id: ShardId },
    #[error(
        "two computations agree that the stored {id} is wrong, and higher levels rest on it: {} replaces it, and deletes them",
        repair(path, *id)
    )]
    Overruled { path: PathBuf, id: ShardId },
}

/// A path as one word for a shell. It is absolute, so that it works in any folder.
pub fn shell_word(path: &Path) -> String {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    // Quoting fails only for a NUL, which no path can hold.
    shlex::try_quote(&path.to_string_lossy()).unwrap_or_default().into_owned()
}

/// An orbitgen command for this store, ready to be pasted, between backticks.
pub fn command(store: &Path, arguments: impl Display) -> String {
    format!("`orbitgen {arguments} --store {}`", shell_word(store))
}

fn repair(store: &Path, ShardId { level, index }: ShardId) -> String {
    command(store, format!("verify {level} --shard {index} --repair"))
}

/// One flipped bit can change a version in the marker. The ledger then still has the right one.
fn doubt(store: &Path) -> String {
    if !crate::ledger::has_our_versions(store) {
        return String::new();
    }
    format!(
        ". Its ledger disagrees, so orbitgen.json may be damaged: {} mends that",
        command(store, "salvage")
    )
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
        use rocksdb::ErrorKind::{Corruption, InvalidArgument, NotFound, NotSupported};
        if matches!(error.kind(), Corruption | InvalidArgument | NotFound | NotSupported)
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

    /// Adds to a report of damage what the store has lost. That means searching all its files.
    pub(crate) fn with_losses(self) -> Self {
        let Self::Damaged { path, cause } = self else { return self };
        Self::Damaged { cause: format!("{cause}. {}", crate::inspect::losses(&path)), path }
    }
}
