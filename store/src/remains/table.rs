//! RocksDB's table files (`table/format.cc`, `table/block_based/block_builder.cc`), as we write them:
//! uncompressed, in format version 7, with XXH3 checksums.
//!
//! A file is *pages* of entries, which RocksDB calls data blocks, then an index and a footer. An entry
//! is three lengths, the part of its key that the entry before does not share, and its value. After a
//! page's entries come the offsets of those that share nothing, their number, a zero byte and a
//! checksum. A page thus shows its own end, and the index is not needed.

use super::{MAX_KEY, take_number, u32_at};
use xxhash_rust::xxh3::xxh3_64;

const FOOTER: usize = 53;
const TRAILER: usize = 5;

/// A key ends with 8 bytes of RocksDB's own. The first of them is 1 if the value is in the entry.
const KEY_SUFFIX: usize = 8;
const INLINE: u8 = 1;

struct Page<'a> {
    entries: Vec<(Vec<u8>, &'a [u8])>,
    end: usize,
    /// RocksDB mixes a random number for each file into its checksums. This is the number that would
    /// make this page's checksum right.
    salt: u32,
}

impl<'a> Page<'a> {
    fn at(file: &'a [u8], start: usize) -> Option<Self> {
        let (mut rest, mut key, mut entries) = (file.get(start..)?, Vec::new(), Vec::new());
        // The first offset is zero, and no entry starts with four zero bytes.
        while u32_at(rest, 0)? != 0 {
            let (shared, own, length) =
                (take_number(&mut rest)?, take_number(&mut rest)?, take_number(&mut rest)?);
            if shared > key.len() || own > MAX_KEY - shared {
                return None;
            }
            key.truncate(shared);
            key.extend_from_slice(rest.split_off(..own)?);
            entries.push((key.clone(), rest.split_off(..length)?));
        }
        // The offsets are followed by their number, which is smaller than any offset in its place.
        let offsets =
            (1..=entries.len()).find(|&count| u32_at(rest, 4 * count) == Some(count as u32))?;
        let end = file.len() - rest.len() + 4 * offsets + 4;
        let checksum = u32_at(file, end + 1)?.wrapping_sub(xxh3_64(&file[start..end]) as u32);
        let place = (start as u32).wrapping_add((start as u64 >> 32) as u32);
        (file[end] == 0).then_some(Self { entries, end: end + TRAILER, salt: checksum ^ place })
    }
}

/// The salt that the footer gives, and the page that lists the parts of the file after the entries.
fn footer(file: &[u8]) -> Option<(u32, Page<'_>)> {
    let start = file.len().checked_sub(FOOTER)?;
    let (salt, length) = (u32_at(file, start + 9)?, u32_at(file, start + 13)?);
    let parts = Page::at(file, start.checked_sub(length as usize + TRAILER)?)?;
    (parts.salt == salt).then_some((salt, parts))
}

/// Whether every page of entries is sound. RocksDB checks the rest of a file when it opens it.
pub(crate) fn is_whole_table(file: &[u8]) -> bool {
    let Some((salt, parts)) = footer(file) else { return false };
    let end = parts.entries.into_iter().filter_map(|(_, mut place)| take_number(&mut place)).min();
    let next = |&start: &usize| {
        Page::at(file, start).filter(|page| page.salt == salt).map(|page| page.end)
    };
    std::iter::successors(Some(0), next).any(|start| Some(start) == end)
}

/// The keys and values of all the sound pages, except for values that are in blob files.
pub(super) fn entries(file: &[u8]) -> Vec<(Vec<u8>, &[u8])> {
    let mut salt = footer(file).map(|(salt, _)| salt);
    let (mut pages, mut start): (Vec<Page>, _) = (Vec::new(), 0);
    while start < file.len() {
        let Some(page) = Page::at(file, start) else {
            start += 1;
            continue;
        };
        // Without a footer, the salt is that of two neighbours. A damaged page gives a random one.
        let follows = |earlier: &Page| earlier.end == start && earlier.salt == page.salt;
        salt = salt.or_else(|| pages.iter().any(follows).then_some(page.salt));
        // The end of a page that is in doubt could lie past the start of the next sound one.
        start = if Some(page.salt) == salt { page.end } else { start + 1 };
        pages.push(page);
    }
    let sound = pages.into_iter().filter(|page| Some(page.salt) == salt);
    let inline = |(mut key, value): (Vec<u8>, _)| {
        let suffix = key.split_off(key.len().checked_sub(KEY_SUFFIX)?);
        (suffix[0] == INLINE).then_some((key, value))
    };
    sound.flat_map(|page| page.entries).filter_map(inline).collect()
}
