//! Pieces: the children of some of a block's parents. Several threads can share a shard as pieces.

use super::writer::{Child, Order, Writer, write_children};
use super::{Block, Shard};
use crate::Error;
use crate::counting::{Digest, Tally};
use crate::family::Family;
use std::ops::Range;

/// A piece should have a dozen parents or more, to be worth handing to a thread.
const LEAST_BYTES: usize = 32;

/// The children of consecutive parents, encoded but not yet cut into blocks.
#[derive(Default)]
pub struct Piece {
    bytes: Vec<u8>,
    /// For each parent, the number of its children and of their bytes.
    runs: Vec<[u32; 2]>,
    pub(super) tally: Tally,
}

impl Piece {
    /// Shares out a block's parents among at most `count` pieces. Each gets a range of offsets, and
    /// takes the parents whose bytes end there.
    pub fn ranges(parents: &Block, count: usize) -> Vec<Range<usize>> {
        let length = parents.bytes().len() + 1;
        let count = count.min(length / LEAST_BYTES).max(1);
        (0..count).map(|index| length * index / count..length * (index + 1) / count).collect()
    }

    pub(super) fn push(&mut self, children: &[Child<impl Order>]) {
        let start = self.bytes.len();
        write_children(&mut self.bytes, children);
        self.runs.push([children.len() as u32, (self.bytes.len() - start) as u32]);
    }

    /// About the room that it will take in blocks, where a parent with children takes some too.
    pub(super) fn byte_count(&self) -> usize {
        const PARENT_BYTES: usize = 5;
        self.bytes.len() + PARENT_BYTES * self.runs().filter(|&(count, _)| count > 0).count()
    }

    fn runs(&self) -> impl Iterator<Item = (usize, &[u8])> {
        self.runs.iter().scan(&self.bytes[..], |rest, &[count, length]| {
            Some((count as usize, rest.split_off(..length as usize)?))
        })
    }
}

impl Shard {
    /// Joins all the pieces of a block of parents, in order.
    pub fn of_pieces(family: Family, parents: &Block, pieces: &[Piece]) -> Result<Self, Error> {
        let misfit = Error::SelfCheck("a shard's pieces do not match its parents");
        let (mut writer, mut reader) = (Writer::new(family.at(parents.n() + 1)), parents.reader());
        let mut tally = Tally::default();
        for piece in pieces {
            tally.merge(&piece.tally)?;
            for (count, bytes) in piece.runs() {
                let Some(entry) = reader.next()? else { return Err(misfit) };
                if count > 0 {
                    writer.push(&reader.graph(&entry), count, bytes)?;
                }
            }
        }
        if reader.next()?.is_some() {
            return Err(misfit);
        }
        let blocks = writer.finish();
        Ok(Self { content: Digest::of_blocks(&blocks), blocks: Some(blocks), tally })
    }
}
