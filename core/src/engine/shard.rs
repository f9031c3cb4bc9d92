//! Computing a shard: all the children of one block of parents.

use super::block::Block;
use super::counter::Counter;
use super::extend::{Extender, Sink, Wanted};
use super::piece::Piece;
use super::walk;
use super::writer::{Child, Order};
use crate::Error;
use crate::counting::{Digest, Extended, Tally};
use crate::family::admissible::extensions;
use crate::family::{Family, Level};
use crate::graph::{Components, Kind, MAX_CANON_VERTICES, SmallGraph};
use crate::simd::Backend;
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
    pub fn check_level(self, level: Level) -> Result<(), Error> {
        let Level { family, n } = level.checked()?;
        match self {
            Self::Augment => Ok(()),
            Self::Walk => Error::check_size(n, walk::max_level(family.kind), "the walk method"),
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
    pub fn digest(&self, level: Level) -> Digest {
        Digest::of_shard(level, self.content, &self.tally)
    }

    /// The number of blocks that its classes fill.
    pub fn block_count(&self, level: Level) -> u64 {
        self.tally.total().div_ceil(Block::capacity(level))
    }

    /// Checks that the blocks, if present, decode and match the hash and the tally.
    pub fn check(&self, level: Level) -> Result<(), Error> {
        // A parent has at most one child for each subset. This bound also keeps the sum over all
        // shards from overflowing.
        let most = Block::capacity(level.parents()) << (level.n.min(MAX_CANON_VERTICES) + 1);
        let extended = self.tally.extended();
        if self.tally.total() > most / 2
            || extended.iter().any(|entry| entry.parents.max(entry.extensions) > most)
        {
            return Err(Error::Damaged("a tally counts more classes than a shard can have"));
        }
        if extended.is_empty() != level.family.is_whole() {
            return Err(Error::Damaged("a tally does not fit its family"));
        }
        let Some(blocks) = &self.blocks else { return Ok(()) };
        if Digest::of_blocks(blocks) != self.content {
            return Err(Error::Damaged("the classes do not match their digest"));
        }
        let mut tally = Tally::default();
        for (index, block) in blocks.iter().enumerate() {
            let part = Tally::of_block(level.family.kind, block)?;
            let least = if index + 1 == blocks.len() { 1 } else { Block::capacity(level) };
            if block.n() != level.n || !(least..=Block::capacity(level)).contains(&part.total()) {
                return Err(Error::Damaged("a block has the wrong size"));
            }
            tally.merge(&part)?;
        }
        if tally.bins().eq(self.tally.bins()) {
            Ok(())
        } else {
            Err(Error::Damaged("the classes do not match their tally"))
        }
    }
}

/// Computes shards on one thread.
pub struct Engine {
    method: Method,
    extender: Extender,
}

/// A piece in the making.
struct Gathered {
    kind: Kind,
    piece: Piece,
    counter: Counter,
}

impl Sink for Gathered {
    #[inline]
    fn take(&mut self, _: &SmallGraph, components: &Components, children: &[Child<impl Order>]) {
        self.piece.push(children);
        self.counter.count_children(self.kind, components, children);
    }
}

impl Engine {
    /// An engine with these choices, neither of which changes a result.
    pub fn new(method: Method, backend: Backend) -> Self {
        Self { method, extender: Extender::new(backend) }
    }

    /// The children of `parents` that are in the family.
    pub fn compute_all(
        &mut self,
        family: impl Into<Family>,
        parents: &Block,
    ) -> Result<Shard, Error> {
        let family = family.into();
        let piece = self.compute(family, parents, 0..usize::MAX, &AtomicBool::new(false))?;
        Shard::of_pieces(family, parents, &[piece])
    }

    /// The piece for one of the [`Piece::ranges`] of `parents`. Setting `stop` ends it with
    /// [`Error::Stopped`].
    pub fn compute(
        &mut self,
        family: Family,
        parents: &Block,
        range: Range<usize>,
        stop: &AtomicBool,
    ) -> Result<Piece, Error> {
        let (kind, n) = (family.kind, parents.n().saturating_add(1));
        self.method.check_level(family.at(n))?;
        let walked =
            (self.method == Method::Walk).then(|| walk::classes(kind, n, stop)).transpose()?;
        let mut gathered = Gathered { kind, piece: Piece::default(), counter: Counter::default() };
        let mut reader = parents.reader();
        while let Some(entry) = reader.next()? {
            match parents.bytes().len() - reader.unread() {
                offset if offset < range.start => continue,
                offset if offset >= range.end => break,
                _ if stop.load(Ordering::Relaxed) => return Err(Error::Stopped),
                _ => {}
            }
            let (parent, aut_order) = (reader.graph(&entry), entry.aut_order);
            let extensions = match &walked {
                None => self.extender.extend(
                    Wanted::Members(family),
                    (&parent, aut_order),
                    &mut gathered,
                    stop,
                ),
                Some(classes) => {
                    let children = classes.get(&parent).map_or(&[][..], Vec::as_slice);
                    self.take_walked(family, &parent, children, &mut gathered, stop)
                }
            }?;
            if let Some(extensions) = extensions {
                gathered.piece.tally.add_extended(Extended {
                    aut_order,
                    parents: 1,
                    extensions,
                })?;
            }
        }
        gathered.piece.tally.merge(&gathered.counter.finish()?)?;
        Ok(gathered.piece)
    }

    /// As [`Extender::extend`], but takes the walked children that meet the family's definition.
    fn take_walked(
        &mut self,
        family: Family,
        parent: &SmallGraph,
        children: &[Child],
        sink: &mut Gathered,
        stop: &AtomicBool,
    ) -> Result<Option<u64>, Error> {
        let mut members = Vec::new();
        for &child in children {
            let graph = parent.child(child.e).to_graph();
            members.extend(family.restrictions().admit(family.kind, &graph)?.then_some(child));
        }
        sink.take(parent, &Components::of(parent), &members);
        if family.is_whole() {
            return Ok(None);
        }
        Ok(Some(extensions(family.kind, self.extender.admissible.of(family, parent, stop)?)))
    }
}

impl Default for Engine {
    fn default() -> Self {
        Self::new(Method::Augment, Backend::detect())
    }
}
