//! The folder around the database: its marker with the versions, its lock, and its files.

use crate::Error;
use orbitgen_core::SCHEME;
use std::fs::{self, File, Permissions, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::time::Duration;
use tempfile::Builder;

/// The version of the keys, records and blocks.
pub const FORMAT: u64 = 1;

pub(crate) const MARKER: &str = "orbitgen.json";
pub(crate) const LEDGER: &str = "orbitgen.ledger";
const LOCK: &str = "orbitgen.lock";
pub(crate) const DATABASE: &str = "db";

/// What a folder holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Contents {
    /// Nothing, so a store may be made there.
    Nothing,
    /// The beginnings of a store, with no data. A writer is creating it, or was cut short.
    Beginnings,
    /// A store that this program can read.
    Store { has_ledger: bool },
}

/// Any other content is an error.
pub(crate) fn contents(path: &Path) -> Result<Contents, Error> {
    // The marker is written before any data. Looking for data first, a reader therefore cannot find
    // data without a marker just because a writer is quick.
    let has_data = database_files(path).iter().any(|file| file.bytes > 0);
    match fs::read(path.join(MARKER)) {
        Ok(bytes) => read_marker(path, &bytes),
        Err(error) if error.kind() == ErrorKind::NotADirectory => {
            Err(Error::NotAStore(path.into()))
        }
        Err(error) if error.kind() != ErrorKind::NotFound => Err(Error::io(path, error)),
        Err(_) => {
            let is_ours = [LOCK, LEDGER].iter().any(|name| path.join(name).exists());
            match (is_ours, has_data) {
                (true, true) => Err(Error::damaged(
                    path,
                    format!("{MARKER}, which gives its versions, is missing"),
                )),
                (true, false) => Ok(Contents::Beginnings),
                (false, _) => require_empty(path).map(|()| Contents::Nothing),
            }
        }
    }
}

fn read_marker(path: &Path, bytes: &[u8]) -> Result<Contents, Error> {
    let marker: serde_json::Value = serde_json::from_slice(bytes).unwrap_or_default();
    let version = |name: &str| {
        let version = marker[name].as_u64().filter(|&version| version > 0);
        version.ok_or_else(|| Error::damaged(path, format!("{MARKER} gives no {name}")))
    };
    match version("format")? {
        FORMAT => {}
        found => return Err(Error::NewerFormat { path: path.into(), found }),
    }
    match version("scheme")? {
        found if found == u64::from(SCHEME) => {
            Ok(Contents::Store { has_ledger: marker["ledger"] == true })
        }
        found => Err(Error::OtherScheme { path: path.into(), found }),
    }
}

fn require_empty(path: &Path) -> Result<(), Error> {
    let entries = match fs::read_dir(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
        entries => entries.map_err(|error| Error::io(path, error))?,
    };
    // A fresh volume has a lost+found. The lock may have appeared since the caller looked for it.
    let mut names = entries.flatten().map(|entry| entry.file_name());
    if names.all(|name| name == "lost+found") || path.join(LOCK).exists() {
        Ok(())
    } else {
        Err(Error::NotAStore(path.into()))
    }
}

pub(crate) fn write_marker(path: &Path) -> Result<(), Error> {
    let marker = format!("{{\"format\": {FORMAT}, \"scheme\": {SCHEME}, \"ledger\": true}}\n");
    replace(&path.join(MARKER), marker.as_bytes(), 0o666)
}

/// Takes the writer's lock, which lasts as long as the file is open.
pub(crate) fn lock(path: &Path) -> Result<File, Error> {
    let file = fs::create_dir_all(path).and_then(|()| File::create(path.join(LOCK)));
    let file = file.map_err(|error| match error.kind() {
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem
            if path.join(MARKER).exists() =>
        {
            Error::ReadOnly(path.into())
        }
        _ => Error::io(path, error),
    })?;
    // A reader holds the lock for a moment, to see whether there is a writer.
    for _ in 0..20 {
        match file.try_lock() {
            Ok(()) => return Ok(file),
            Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(10)),
            Err(TryLockError::Error(error)) => {
                let advice = "its file system cannot lock files, so use local or block storage";
                return Err(Error::io(path, format!("{advice} ({error})")));
            }
        }
    }
    Err(Error::InUse(path.into()))
}

/// Whether some process holds the writer's lock.
pub(crate) fn has_writer(path: &Path) -> bool {
    let file = File::open(path.join(LOCK));
    file.is_ok_and(|file| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)))
}

/// The sorts of file in which RocksDB keeps data, from the oldest data to the newest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sort {
    Table,
    Blob,
    Log,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct DatabaseFile {
    pub sort: Sort,
    pub number: u64,
    pub path: PathBuf,
    pub bytes: u64,
}

/// The files of those sorts in the database's folder, in order.
pub(crate) fn database_files(store: &Path) -> Vec<DatabaseFile> {
    let file = |entry: fs::DirEntry| {
        let path = entry.path();
        let sort = match path.extension()?.to_str()? {
            "sst" => Sort::Table,
            "blob" => Sort::Blob,
            "log" => Sort::Log,
            _ => return None,
        };
        let number = path.file_stem()?.to_str()?.parse().ok()?;
        Some(DatabaseFile { sort, number, bytes: path.metadata().ok()?.len(), path })
    };
    let entries = fs::read_dir(store.join(DATABASE)).into_iter().flatten().flatten();
    let mut files: Vec<_> = entries.filter_map(file).collect();
    files.sort();
    files
}

/// Writes a file that only its owner can read, all at once and durably.
pub fn write_private(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    replace(path, bytes, 0o600)
}

/// Writes a file with these permissions, all at once and durably.
pub(crate) fn replace(path: &Path, bytes: &[u8], mode: u32) -> Result<(), Error> {
    let write = || -> io::Result<()> {
        let absolute = std::path::absolute(path)?;
        let folder = absolute.parent().unwrap_or(&absolute);
        let permissions = Permissions::from_mode(mode);
        let mut draft =
            Builder::new().suffix(".draft").permissions(permissions).tempfile_in(folder)?;
        draft.write_all(bytes)?;
        draft.as_file().sync_all()?;
        draft.persist(path)?;
        File::open(folder)?.sync_all()
    };
    write().map_err(|error| Error::io(path, error))
}
