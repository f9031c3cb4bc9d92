//! Computing a shard: all the children of one block of parents.

use super::augment::Augmenter;
use super::block::Block;
use super::counter::Counter;
use super::piece::Piece;
use super::walk;
use crate::Error;
use crate::counting::{Digest, Tally};
use crate::graph::{Components, Kind, MAX_CANON_VERTICES};
use crate::simd::Backend;
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

/// How the classes are found. Both ways give the same shards.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Method {
    /// Canonical augmentation, which never walks an orbit.
    #[default]
    Augment,
    /// The published method, which walks every orbit.
    Walk,
}

impl Method {
    /// Refuses a level that this method cannot reach.
    pub fn check_level(self, kind: Kind, n: usize) -> Result<(), Error> {
        kind.check_level(n)?;
        match self {
            Self::Augment => Ok(()),
            Self::Walk => Error::check_size(n, walk::max_level(kind), "the walk method"),
        }
    }
}

impl Digest {
    /// The hash of a shard's blocks.
    pub fn of_blocks(blocks: &[Block]) -> Self {
        Self::of_level(blocks.iter().map(|block| Self(blake3::hash(block.bytes()).into())))
    }
}

/// The result of a shard.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Shard {
    /// The classes, unless they were dropped after hashing.
    pub blocks: Option<Vec<Block>>,
    /// The hash of the blocks.
    pub content: Digest,
    /// Their tally.
    pub tally: Tally,
}

impl Shard {
    /// What two computations of one shard must agree on.
    pub fn digest(&self, kind: Kind, n: usize) -> Digest {
        Digest::of_shard(kind, n, self.content, &self.tally)
    }

    /// The number of blocks that its classes fill.
    pub fn block_count(&self, kind: Kind, n: usize) -> u64 {
        self.tally.total().div_ceil(Block::capacity(kind, n))
    }

    /// Checks that the blocks, if present, decode and match the hash and the tally.
    pub fn check(&self, kind: Kind, n: usize) -> Result<(), Error> {
        // A parent has at most one child for each subset. This bound also keeps the sum over all
        // shards from overflowing.
        if self.tally.total()
            > Block::capacity(kind, n.saturating_sub(1)) << n.min(MAX_CANON_VERTICES)
        {
            return Err(Error::Damaged("a tally counts more classes than a shard can have"));
        }
        let Some(blocks) = &self.blocks else { return Ok(()) };
        if Digest::of_blocks(blocks) != self.content {
            return Err(Error::Damaged("the classes do not match their digest"));
        }
        let mut tally = Tally::default();
        for (index, block) in blocks.iter().enumerate() {
            let part = Tally::of_block(kind, block)?;
            let least = if index + 1 == blocks.len() { 1 } else { Block::capacity(kind, n) };
            if block.n() != n || !(least..=Block::capacity(kind, n)).contains(&part.total()) {
                return Err(Error::Damaged("a block has the wrong size"));
            }
            tally.merge(&part)?;
        }
        if tally == self.tally {
            Ok(())
        } else {
            Err(Error::Damaged("the classes do not match their tally"))
        }
    }
}

/// Computes shards on one thread.
pub struct Engine {
    method: Method,
    backend: Backend,
    /// For each kind and size of parent. They are kept because their tables are costly to make.
    augmenters: FxHashMap<(Kind, usize), Augmenter>,
}

impl Engine {
    /// An engine with these choices, neither of which changes a result.
    pub fn new(method: Method, backend: Backend) -> Self {
        Self { method, backend, augmenters: FxHashMap::default() }
    }

    /// The children of `parents`.
    pub fn compute_all(&mut self, kind: Kind, parents: &Block) -> Result<Shard, Error> {
        let piece = self.compute(kind, parents, 0..usize::MAX, &AtomicBool::new(false))?;
        Shard::of_pieces(kind, parents, piece.as_slice())
    }

    /// The piece for one of the [`Piece::ranges`] of `parents`, or nothing if `stop` was set first.
    pub fn compute(
        &mut self,
        kind: Kind,
        parents: &Block,
        range: Range<usize>,
        stop: &AtomicBool,
    ) -> Result<Option<Piece>, Error> {
        let (m, n) = (parents.n(), parents.n().saturating_add(1));
        self.method.check_level(kind, n)?;
        let walked = match self.method {
            Method::Augment => None,
            Method::Walk => match walk::classes(kind, n, stop)? {
                None => return Ok(None),
                classes => classes,
            },
        };
        let augmenter = self
            .augmenters
            .entry((kind, m))
            .or_insert_with(|| Augmenter::new(kind, self.backend, m));

        let (mut piece, mut counter) = (Piece::default(), Counter::default());
        let mut children = Vec::new();
        let mut reader = parents.reader();
        while let Some(entry) = reader.next()? {
            match parents.bytes().len() - reader.unread() {
                offset if offset < range.start => continue,
                offset if offset >= range.end => break,
                _ if stop.load(Ordering::Relaxed) => return Ok(None),
                _ => {}
            }
            let parent = reader.graph(&entry);
            let components = Components::of(&parent);
            if kind == Kind::Bipartite && !components.is_bipartite(&parent) {
                return Err(Error::Damaged("a parent is not bipartite"));
            }
            match &walked {
                None => augmenter.children(&parent, &components, entry.aut_order, &mut children)?,
                Some(classes) => children = classes.get(&parent).cloned().unwrap_or_default(),
            }
            piece.push(&children);
            counter.count_children(kind, &components, &children);
        }
        piece.tally = counter.finish()?;
        Ok(Some(piece))
    }
}

impl Default for Engine {
    fn default() -> Self {
        Self::new(Method::Augment, Backend::detect())
    }
}
