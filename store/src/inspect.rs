//! Opening a database without changing it, and checking that it holds all that it should.

use crate::folder::{self, DATABASE, DatabaseFile, LEDGER, Sort};
use crate::holdings::{Holdings, Item};
use crate::open::options;
use crate::records::prefixes;
use crate::remains::{Remains, is_whole_table, size_of_blob_file};
use crate::{Error, ledger, store};
use rocksdb::{DB, DEFAULT_COLUMN_FAMILY_NAME, InfoLogger, LogLevel};
use std::collections::BTreeMap;
use std::path::Path;

/// How to inspect a store.
#[derive(Clone, Copy)]
pub(crate) struct Inspection<'a> {
    pub path: &'a Path,
    /// Whether the marker says that there is a ledger.
    pub has_ledger: bool,
    /// Whether another process is writing, so that files come and go.
    pub beside_writer: bool,
    /// Whether to look also for damage that only a writer would meet or make worse.
    pub thorough: bool,
}

impl Inspection<'_> {
    /// The database, for reading, if nothing is lost that a run would not simply compute again.
    pub fn run(self) -> Result<DB, Error> {
        let path = self.path;
        // The ledger is read first. A writer only adds to the database meanwhile.
        let ledger = ledger::read(path)?;
        if ledger.is_none() && self.has_ledger {
            return Err(Error::damaged(
                path,
                format!("{LEDGER}, which lists what it should hold, is missing"),
            ));
        }
        let database = self.open().map_err(|error| Error::rocks(path, error))?;
        let (sizes, files) = (self.expected_sizes(&database)?, folder::database_files(path));
        self.check_files(&sizes, &files, ledger.is_some())?;

        let found = holdings(&database, path)?;
        let lost = ledger.as_ref().map(|ledger| ledger.holdings.missing_from(&found));
        if !self.beside_writer
            && (self.thorough || lost.as_ref().is_none_or(|lost| !lost.is_empty()))
        {
            // Opening for writing would delete these files, and drop what follows a bad log record.
            let unlisted: Vec<_> =
                files.into_iter().filter(|file| !sizes.contains_key(&file.number)).collect();
            let hidden = Remains::of(&unlisted)?.holdings().missing_from(&found);
            if !hidden.is_empty() {
                return Err(Error::damaged(
                    path,
                    format!("a log or the MANIFEST is damaged, which hides {hidden}"),
                ));
            }
        }
        let Some((ledger, lost)) = ledger.zip(lost) else { return Ok(database) };
        let harmless = lost.levels.is_empty()
            && lost.disputes.is_empty()
            && !lost.shards.keys().any(|id| ledger.holdings.levels.contains_key(&id.level));
        if !lost.is_empty() {
            if !harmless || self.beside_writer {
                return Err(Error::damaged(
                    path,
                    "its database lacks some of what its ledger lists",
                ));
            }
            tracing::warn!(
                "the log of the store {} is damaged at its end, and has lost {lost}. No finished level is affected, and running the job again makes up for it",
                path.display()
            );
        }
        if let Some(line) = ledger.damaged_line {
            let ledger = path.join(LEDGER);
            tracing::warn!(
                "line {line} of {} is damaged. The next writer will mend it",
                ledger.display()
            );
        }
        Ok(database)
    }

    fn open(self) -> Result<DB, rocksdb::Error> {
        let (folder, mut options) = (self.path.join(DATABASE), options());
        // With a logger of our own, RocksDB writes nothing, and a secondary needs no folder.
        options.set_info_logger(InfoLogger::new_callback_logger(LogLevel::Fatal, |_, _| ()));
        if !self.beside_writer {
            // Unless the column family is named, RocksDB may take a shortcut that finds no blob.
            let family = [(DEFAULT_COLUMN_FAMILY_NAME, options.clone())];
            return DB::open_cf_with_opts_for_read_only(&options, folder, family, false);
        }
        // A secondary instance is RocksDB's one safe way to read beside a writer. It is no use for
        // finding damage: it refuses a log with a torn end, and passes over missing files.
        let database = DB::open_as_secondary(&options, &folder, &folder)?;
        database.try_catch_up_with_primary().map(|()| database)
    }

    /// The size of each file that the manifest lists, by its number.
    fn expected_sizes(self, database: &DB) -> Result<BTreeMap<u64, (&'static str, u64)>, Error> {
        let failed = |error| Error::rocks(self.path, error);
        let tables = database.live_files().map_err(failed)?.into_iter().filter_map(|file| {
            let number = file.name.trim_start_matches('/').strip_suffix(".sst")?.parse().ok()?;
            Some((number, ("sst", file.size as u64)))
        });
        // The crate has no call that lists the blob files, but this report does.
        let report =
            database.property_value("rocksdb.sstables").map_err(failed)?.unwrap_or_default();
        let blobs = report.lines().filter_map(|line| {
            let field = |name: &str| line.split_once(name)?.1.split(' ').next()?.parse().ok();
            let bytes = size_of_blob_file(field("total_blob_bytes: ")?);
            Some((field("blob_file_number: ")?, ("blob", bytes)))
        });
        Ok(tables.chain(blobs).collect())
    }

    fn check_files(
        self,
        sizes: &BTreeMap<u64, (&str, u64)>,
        files: &[DatabaseFile],
        has_ledger: bool,
    ) -> Result<(), Error> {
        let present: BTreeMap<u64, &DatabaseFile> =
            files.iter().map(|file| (file.number, file)).collect();
        for (number, &(ending, bytes)) in sizes {
            let fault = match present.get(number) {
                None => "is missing",
                Some(file) if file.bytes < bytes => "is cut short",
                // A bad page stops all writing as soon as RocksDB merges its file with another.
                Some(file) if self.thorough && file.sort == Sort::Table => {
                    if std::fs::read(&file.path).is_ok_and(|table| is_whole_table(&table)) {
                        continue;
                    }
                    "fails its checksums"
                }
                Some(_) => continue,
            };
            return Err(Error::damaged(
                self.path,
                format!("{DATABASE}/{number:06}.{ending} {fault}"),
            ));
        }
        // RocksDB always leaves a log, and only a ledger could show that a missing one was empty.
        if !has_ledger && !files.iter().any(|file| file.sort == Sort::Log) {
            return Err(Error::damaged(self.path, format!("the log in {DATABASE} is missing")));
        }
        Ok(())
    }
}

/// What a database holds.
pub(crate) fn holdings(database: &DB, path: &Path) -> Result<Holdings, Error> {
    let mut holdings = Holdings::default();
    for prefix in Item::TABLES.into_iter().flat_map(prefixes) {
        for entry in store::entries(database, &prefix) {
            let (key, value) = entry.map_err(|error| Error::rocks(path, error))?;
            Item::of(&key, &value).into_iter().for_each(|item| holdings.add(item));
        }
    }
    Ok(holdings)
}

/// A sentence on what a damaged store's files no longer hold.
pub(crate) fn losses(path: &Path) -> String {
    let Ok(remains) = Remains::of(&folder::database_files(path)) else {
        return "Its files cannot be read".into();
    };
    let found = remains.holdings();
    match ledger::read(path).ok().flatten().map(|ledger| ledger.holdings.missing_from(&found)) {
        Some(lost) if lost.is_empty() => "Its files still seem to hold all its data".into(),
        Some(lost) => format!("Lost: {lost}"),
        None if found.is_empty() => {
            "It has no ledger to say what is lost, and nothing can be read".into()
        }
        None => format!("It has no ledger to say what is lost, but its files still hold {found}"),
    }
}
