//! The folder around the database: its marker with the versions, and its lock.

use crate::Error;
use orbitgen_core::SCHEME;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

/// The version of the keys, records and blocks.
pub const FORMAT: u64 = 1;

const MARKER: &str = "orbitgen.json";
const LOCK: &str = "orbitgen.lock";
pub(crate) const DATABASE: &str = "db";

/// Whether the folder holds a store that this program can read. If not, it is absent or ours to fill.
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
        let draft = path.with_extension("draft");
        // A draft left by a crash may have other permissions.
        let _ = fs::remove_file(&draft);
        let mut file = File::options().write(true).create_new(true).mode(mode).open(&draft)?;
        file.write_all(bytes)?;
        file.sync_all()?;
        fs::rename(&draft, path)?;
        File::open(std::path::absolute(path)?.parent().unwrap_or(path))?.sync_all()
    };
    write().map_err(|error| Error::io(path, error))
}
