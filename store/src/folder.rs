//! The folder around the database: its marker with the versions, and its lock.

use crate::Error;
use orbitgen_core::SCHEME;
use std::fs::{self, File, Permissions, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use tempfile::Builder;

/// The version of the keys, records and blocks.
pub const FORMAT: u64 = 1;

const MARKER: &str = "orbitgen.json";
const LOCK: &str = "orbitgen.lock";
pub(crate) const DATABASE: &str = "db";

/// Whether the folder holds a store. `false` means that a store may be made there, and any other
/// content, or a store that this program cannot read, is an error.
pub(crate) fn is_store(path: &Path) -> Result<bool, Error> {
    let bytes = match fs::read(path.join(MARKER)) {
        Ok(bytes) => bytes,
        Err(error) if error.kind() == ErrorKind::NotFound => {
            return check_unused(path).map(|()| false);
        }
        Err(error) if error.kind() == ErrorKind::NotADirectory => {
            return Err(Error::NotAStore(path.into()));
        }
        Err(error) => return Err(Error::io(path, error)),
    };
    let marker: serde_json::Value = serde_json::from_slice(&bytes).unwrap_or_default();
    let version = |name: &str| {
        marker[name]
            .as_u64()
            .ok_or_else(|| Error::damaged(path, format!("{MARKER} gives no {name}")))
    };
    match version("format")? {
        FORMAT => {}
        0 => return Err(Error::damaged(path, format!("{MARKER} gives format 0"))),
        found => return Err(Error::NewerFormat { path: path.into(), found }),
    }
    match version("scheme")? {
        found if found == u64::from(SCHEME) => Ok(true),
        found => Err(Error::OtherScheme { path: path.into(), found }),
    }
}

/// The lock comes first and the marker last, so a lock without a marker is a creation cut short.
fn check_unused(path: &Path) -> Result<(), Error> {
    let entries = match fs::read_dir(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
        entries => entries.map_err(|error| Error::io(path, error))?,
    };
    // A fresh volume has a lost+found.
    let mut names = entries.flatten().map(|entry| entry.file_name());
    if names.all(|name| name == "lost+found") || path.join(LOCK).exists() {
        Ok(())
    } else {
        Err(Error::NotAStore(path.into()))
    }
}

/// Takes the writer's lock, which lasts as long as the file is open.
pub(crate) fn lock(path: &Path) -> Result<File, Error> {
    let file = fs::create_dir_all(path).and_then(|()| File::create(path.join(LOCK)));
    let file = file.map_err(|error| Error::io(path, error))?;
    match file.try_lock() {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => Err(Error::InUse(path.into())),
        Err(TryLockError::Error(error)) => Err(Error::io(
            path,
            format!("its file system cannot lock files, so use local or block storage ({error})"),
        )),
    }
}

pub(crate) fn write_marker(path: &Path) -> Result<(), Error> {
    let marker = format!("{{\"format\": {FORMAT}, \"scheme\": {SCHEME}}}\n");
    replace(&path.join(MARKER), marker.as_bytes(), 0o666)
}

/// Writes a file that only its owner can read, all at once and durably.
pub fn write_private(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    replace(path, bytes, 0o600)
}

fn replace(path: &Path, bytes: &[u8], mode: u32) -> Result<(), Error> {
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
