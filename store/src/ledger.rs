//! The ledger: a list, outside RocksDB's files, of all that the store has acknowledged.
//!
//! RocksDB reads some kinds of damage as an earlier state, without an error. The ledger shows that.
//! It never claims more than the database holds: an item is added after it is on disk, and is taken
//! out before it is deleted. So a ledger that has lost lines is weaker, but never wrong.

use crate::Error;
use crate::folder::{self, FORMAT, LEDGER};
use crate::holdings::{Finished, Holdings, Item};
use orbitgen_core::SCHEME;
use orbitgen_core::engine::{Family, Keep, Level, ShardId};
use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

/// A ledger that is open for adding to.
pub(crate) struct Ledger {
    path: PathBuf,
    file: File,
}

impl Ledger {
    /// Replaces the store's ledger by a list of these holdings.
    pub fn write(store: &Path, holdings: &Holdings) -> Result<Self, Error> {
        let lines = holdings.items().map(|item| line(&words(&item)));
        let (path, text) = (store.join(LEDGER), heading() + &lines.collect::<String>());
        folder::replace(&path, text.as_bytes(), 0o666)?;
        let file =
            File::options().append(true).open(&path).map_err(|error| Error::io(&path, error))?;
        Ok(Self { path, file })
    }

    pub fn add(&mut self, items: &[Item]) -> Result<(), Error> {
        let lines: String = items.iter().map(|item| line(&words(item))).collect();
        let written = self.file.write_all(lines.as_bytes());
        // A second sync for shards would halve the rate of commits, and a lost line is harmless.
        let only_shards = items.iter().all(|item| matches!(item, Item::Shard(..)));
        let synced = |()| if only_shards { Ok(()) } else { self.file.sync_data() };
        written.and_then(synced).map_err(|error| Error::io(&self.path, error))
    }
}

/// What a ledger says.
pub(crate) struct Entries {
    pub holdings: Holdings,
    /// The number of the first line that cannot be read.
    pub damaged_line: Option<usize>,
}

/// Reads the store's ledger, if there is one.
pub(crate) fn read(store: &Path) -> Result<Option<Entries>, Error> {
    let path = store.join(LEDGER);
    let bytes = match fs::read(&path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        bytes => bytes.map_err(|error| Error::io(&path, error))?,
    };
    let (mut holdings, mut damaged_line) = (Holdings::default(), None);
    // A last line without its end is one that a writer is adding, or was adding when it died.
    let text = String::from_utf8_lossy(&bytes);
    let lines = (1..).zip(text.split_inclusive('\n')).filter(|(_, text)| text.ends_with('\n'));
    for (number, text) in lines {
        let words =
            text.rsplit_once(' ').map(|(words, _)| words).filter(|words| line(words) == text);
        match words.and_then(parse) {
            Some(item) => holdings.add(item),
            None if text == heading() => {}
            None => damaged_line = damaged_line.or(Some(number)),
        }
    }
    Ok(Some(Entries { holdings: holdings.with_implied_shards(), damaged_line }))
}

/// Whether the store has a ledger that was written with this program's format and scheme.
pub(crate) fn has_our_versions(store: &Path) -> bool {
    fs::read(store.join(LEDGER)).is_ok_and(|bytes| bytes.starts_with(heading().as_bytes()))
}

fn heading() -> String {
    line(&format!("orbitgen {FORMAT} {SCHEME}"))
}

/// Every line ends with the checksum of its words.
fn line(words: &str) -> String {
    format!("{words} {:08x}\n", crc32c::crc32c(words.as_bytes()))
}

fn words(item: &Item) -> String {
    let name = |Level { family, n }: &Level| format!("{} {n}", family.name());
    match item {
        Item::Shard(ShardId { level, index }, keep) => {
            format!("shard {} {index} {}", name(level), keep.name())
        }
        Item::Level(level, Finished { shards, keep, digest }) => {
            format!("level {} {shards} {} {digest}", name(level), keep.name())
        }
        Item::Job(level) => format!("job {}", name(level)),
        Item::Dispute(ShardId { level, index }) => format!("dispute {} {index}", name(level)),
    }
}

fn parse(words: &str) -> Option<Item> {
    /// Far more than any level has. It bounds the memory that one line can ask for.
    const MAX_SHARDS: u64 = 1 << 26;
    let words: Vec<&str> = words.split(' ').collect();
    let [sort, family, n, rest @ ..] = &words[..] else { return None };
    let level = family.parse::<Family>().ok()?.at(n.parse().ok()?).checked().ok()?;
    let number = |word: &str| word.parse().ok().filter(|&number| number < MAX_SHARDS);
    Some(match (*sort, rest) {
        ("shard", [index, keep]) => {
            Item::Shard(ShardId { level, index: number(index)? }, Keep::named(keep)?)
        }
        ("level", [shards, keep, digest]) => {
            let (shards, keep) = (number(shards)?, Keep::named(keep)?);
            Item::Level(level, Finished { shards, keep, digest: digest.to_string() })
        }
        ("job", []) => Item::Job(level),
        ("dispute", [index]) => Item::Dispute(ShardId { level, index: number(index)? }),
        _ => return None,
    })
}
