//! Encoding classes into [blocks](super::block).

use super::block::Block;
use crate::Error;
use crate::counting::leb128::{read_number, write_number};
use crate::family::Level;
use crate::graph::SmallGraph;
use std::hint::select_unpredictable;

/// A type for |Aut|. In a whole level that is below 2^62, and a `u64` is quicker. Families need a `u128`.
pub(crate) trait Order: Copy + Into<u128> {}

impl Order for u64 {}
impl Order for u128 {}

/// A class, as its parent's child for the set `e`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub(crate) struct Child<O = u64> {
    pub e: u32,
    pub aut_order: O,
}

/// Takes classes in ascending order, and fills whole blocks and a last partial one.
pub(crate) struct Writer {
    n: usize,
    capacity: usize,
    blocks: Vec<Block>,
    bytes: Vec<u8>,
    count: usize,
    /// The last parent in this block.
    written: SmallGraph,
}

impl Writer {
    pub fn new(level: Level) -> Self {
        let capacity = Block::capacity(level) as usize;
        Self {
            n: level.n,
            capacity,
            blocks: Vec::new(),
            bytes: Vec::new(),
            count: 0,
            written: SmallGraph::default(),
        }
    }

    /// Takes a parent's `count` children, as [`write_children`] encodes them.
    pub fn push(&mut self, parent: &SmallGraph, count: usize, bytes: &[u8]) -> Result<(), Error> {
        if self.count + count < self.capacity {
            self.write_parent(parent);
            self.bytes.extend_from_slice(bytes);
            self.count += count;
            return Ok(());
        }
        // Steps start afresh in each block, so children that fill one are encoded again.
        let mut children = &read_children(bytes)?[..];
        while !children.is_empty() {
            let fitting;
            (fitting, children) = children.split_at(children.len().min(self.capacity - self.count));
            self.write_parent(parent);
            write_children(&mut self.bytes, fitting);
            self.count += fitting.len();
            if self.count == self.capacity {
                self.close_block();
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> Vec<Block> {
        if self.count > 0 {
            self.close_block();
        }
        self.blocks
    }

    fn write_parent(&mut self, parent: &SmallGraph) {
        let column = |graph: &SmallGraph, v: usize| graph.rows[v] & ((1 << v) - 1);
        let shared = (0..self.written.n)
            .take_while(|&v| column(&self.written, v) == column(parent, v))
            .count();
        self.bytes.extend([0, shared as u8]);
        for v in shared..parent.n {
            write_number(&mut self.bytes, column(parent, v).into());
        }
        self.written = *parent;
    }

    fn close_block(&mut self) {
        self.blocks.push(Block::from_bytes(self.n, self.bytes.clone()));
        self.bytes.clear();
        (self.count, self.written) = (0, SmallGraph::default());
    }
}

/// The inverse of [`write_children`].
fn read_children(mut bytes: &[u8]) -> Result<Vec<Child<u128>>, Error> {
    let (mut children, mut next_e) = (Vec::new(), 0);
    while !bytes.is_empty() {
        let head = read_number(&mut bytes)? as u32;
        let aut_order = if head % 2 == 1 { read_number(&mut bytes)? } else { 1 };
        next_e += head / 2;
        children.push(Child { e: next_e - 1, aut_order });
    }
    Ok(children)
}

/// Appends all of a parent's children that go in one block.
#[inline(never)]
pub(super) fn write_children(bytes: &mut Vec<u8>, children: &[Child<impl Order>]) {
    let (mut end, mut next_e) = (bytes.len(), 0);
    bytes.resize(end + 4 * children.len(), 0);
    let mut room = &mut bytes[..];
    for &Child { e, aut_order } in children {
        let aut_order: u128 = aut_order.into();
        let head = (e + 1 - next_e) << 1 | u32::from(aut_order > 1);
        next_e = e + 1;
        if head < 1 << 14 && aut_order < 0x80 {
            // The lengths are too random to branch on: write four bytes, and keep one to three.
            let (long, order) = (head >= 0x80, aut_order as u32);
            let packed = select_unpredictable(
                long,
                (head + (head & !0x7f)) | 0x80 | order << 16,
                head | order << 8,
            );
            room[end..end + 4].copy_from_slice(&packed.to_le_bytes());
            end += 1 + usize::from(long) + (head & 1) as usize;
        } else {
            end = write_long(bytes, end, head, aut_order);
            room = &mut bytes[..];
        }
    }
    bytes.truncate(end);
}

/// Writes an entry of any length at `end`, and returns the new end. As many spare bytes follow it
/// as before.
#[cold]
fn write_long(bytes: &mut Vec<u8>, end: usize, head: u32, aut_order: u128) -> usize {
    let room = bytes.len() - end;
    bytes.truncate(end);
    write_number(bytes, head.into());
    if aut_order > 1 {
        write_number(bytes, aut_order);
    }
    let end = bytes.len();
    bytes.resize(end + room, 0);
    end
}
