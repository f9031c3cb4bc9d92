//! Opening a store. Nothing is opened for writing until it has passed an inspection.

use crate::folder::{self, Contents, DATABASE};
use crate::inspect::{Inspection, holdings};
use crate::ledger::Ledger;
use crate::store::Writer;
use crate::{Error, Store};
use rocksdb::{DB, DBCompressionType, LogLevel, Options};
use std::path::Path;
use std::time::Duration;

/// How often a reader tries beside a writer, which may retire a file just as the reader opens it.
const TRIES: u32 = 12;

impl Store {
    /// Opens a store for writing, and makes it if the folder is absent or empty.
    pub fn create(path: &Path) -> Result<Self, Error> {
        let open = || {
            folder::contents(path)?;
            let lock = folder::lock(path)?;
            // Asked again, as another process may have made it before we had the lock.
            let contents = folder::contents(path)?;
            let mut options = options();
            match contents {
                Contents::Store { has_ledger } => {
                    Inspection { path, has_ledger, beside_writer: false, thorough: true }.run()?;
                }
                Contents::Nothing | Contents::Beginnings => options.create_if_missing(true),
            }
            let database = DB::open(&options, path.join(DATABASE))
                .map_err(|error| Error::rocks(path, error))?;
            let ledger = Ledger::write(path, &holdings(&database, path)?)?;
            if contents != (Contents::Store { has_ledger: true }) {
                folder::write_marker(path)?;
            }
            Ok(Self::new(database, path, Some(Writer { ledger: ledger.into(), _lock: lock })))
        };
        open().map_err(Error::with_losses)
    }

    /// Opens a store that exists for writing.
    pub fn edit(path: &Path) -> Result<Self, Error> {
        require_store(path).map_err(Error::with_losses)?;
        Self::create(path)
    }

    /// Opens a store as it is now, for reading, even while another process writes to it. This writes
    /// no file, there or elsewhere.
    pub fn read(path: &Path) -> Result<Self, Error> {
        Self::inspected(path, false).map_err(Error::with_losses)
    }

    /// The same, but also refuses a store that could not be opened for writing.
    pub fn read_thoroughly(path: &Path) -> Result<Self, Error> {
        Self::inspected(path, true).map_err(Error::with_losses)
    }

    fn inspected(path: &Path, thorough: bool) -> Result<Self, Error> {
        let mut tries = 0;
        loop {
            tries += 1;
            let (has_ledger, beside_writer) = (require_store(path)?, folder::has_writer(path));
            match (Inspection { path, has_ledger, beside_writer, thorough }).run() {
                // A writer may also have come and gone during the first try.
                Err(_)
                    if tries == 1
                        || tries < TRIES && (beside_writer || folder::has_writer(path)) =>
                {
                    std::thread::sleep(Duration::from_millis(30) * (tries - 1));
                }
                outcome => return outcome.map(|database| Self::new(database, path, None)),
            }
        }
    }
}

/// Refuses a folder that holds no store. Says whether the store should have a ledger.
pub(crate) fn require_store(path: &Path) -> Result<bool, Error> {
    match folder::contents(path)? {
        Contents::Store { has_ledger } => Ok(has_ledger),
        Contents::Beginnings => Err(Error::BeingCreated(path.into())),
        Contents::Nothing => Err(Error::Missing(path.into())),
    }
}

pub(crate) fn options() -> Options {
    let mut options = Options::default();
    // Blocks are dense already. In blob files they are written once and never compacted, and damage
    // to one does not spread to its neighbours.
    options.set_compression_type(DBCompressionType::None);
    options.set_enable_blob_files(true);
    options.set_min_blob_size(1024);
    options.set_write_buffer_size(64 << 20);
    options.set_max_open_files(-1);
    options.set_max_file_opening_threads(1);
    options.set_log_level(LogLevel::Warn);
    options.set_keep_log_file_num(2);
    options.set_stats_dump_period_sec(0);
    options
}
